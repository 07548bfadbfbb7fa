//! A carrier: something between the writer and us that changes the header. See `carriers.txt`.

use super::table::CarrierRow;
use crate::text::named::{Named, named_enum};

named_enum! {
    /// The column "Kind".
    pub enum CarrierKind {
        /// It forwards mail from an address that hides the recipient's own.
        Alias = "alias",
        /// It hands mail to each member. Its own signs are what makes a person's mail a post.
        Group = "group",
        /// A list that has put its own address into `From:`.
        List = "list",
        /// It sends or passes on mail for the writer, or for the recipient.
        Service = "service",
    }
}

pub struct Carrier {
    pub kind: CarrierKind,
    pub writer_field: Option<&'static str>,
    /// Fields and meanings, with commas between them.
    own_signs: &'static str,
}

impl Carrier {
    pub fn of(row: &CarrierRow) -> Option<Self> {
        let kind = CarrierKind::by_name(row.kind)?;
        let writer_field = Some(row.writer_field).filter(|&name| name != "-");
        Some(Self { kind, writer_field, own_signs: row.own_signs })
    }

    /// The fields and meanings of the signs that it adds.
    pub fn own_signs(&self) -> impl Iterator<Item = &'static str> {
        self.own_signs.split(',')
    }
}
