//! How to reach the owner of a message's `From:` address, as far as DNS told us.

use crate::{lookup::ddds::Outcome, text::named::named_enum};

/// One way to reach the owner of the `From:` address.
#[derive(Clone, Debug)]
pub struct ContactPoint {
    pub uri: String,
    /// The caller name of a `tel:` URI. It may hold any character.
    pub name: Option<String>,
    /// Unknown if a lookup for the number failed or was skipped.
    pub unused: Option<bool>,
}

/// What DNS says of the `From:` address.
#[derive(Clone, Debug)]
pub struct Contact {
    pub address: String,
    pub outcome: Outcome,
    pub dnssec: bool,
    pub points: Vec<ContactPoint>,
    /// Why some of the address's numbers were not fully looked up, if any were not: `TempError`
    /// if DNS failed for one, and otherwise `Skipped`.
    pub unanswered: Option<Outcome>,
}

named_enum! {
    /// What a rule's `contact` condition compares.
    pub enum ContactStatus {
        Found = "found",
        None = "none",
        Unused = "unused",
        TempError = "temperror",
        Skipped = "skipped",
    }
}

impl Contact {
    /// An address is `found` only if none of its numbers can be unused. A number that was not
    /// looked up might be, so it gives the address the reason for that as its status.
    pub fn status(&self) -> Option<ContactStatus> {
        if self.points.iter().any(|point| point.unused == Some(true)) {
            return Some(ContactStatus::Unused);
        }
        Some(match self.unanswered.unwrap_or(self.outcome) {
            Outcome::Found => ContactStatus::Found,
            Outcome::None | Outcome::PermError => ContactStatus::None,
            Outcome::TempError => ContactStatus::TempError,
            Outcome::Skipped => ContactStatus::Skipped,
        })
    }
}
