//! How to reach the owner of a message's `From:` address, as far as DNS told us.

use crate::{lookup::ddds::Outcome, text::named::named_enum};

/// One way to reach the owner of the `From:` address.
#[derive(Clone, Debug)]
pub struct ContactPoint {
    pub uri: String,
    /// The caller name of a `tel:` URI. It may hold any character.
    pub name: Option<String>,
    /// Unknown if DNS failed for the number.
    pub unused: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Contact {
    pub address: String,
    pub outcome: Outcome,
    pub dnssec: bool,
    pub points: Vec<ContactPoint>,
}

named_enum! {
    /// What a rule's `contact` condition compares.
    pub enum ContactStatus {
        Found = "found",
        None = "none",
        Unused = "unused",
        TempError = "temperror",
    }
}

impl Contact {
    /// A lookup that was skipped says nothing, so it meets no condition.
    pub fn status(&self) -> Option<ContactStatus> {
        let any = |unused: Option<bool>| self.points.iter().any(|point| point.unused == unused);
        match self.outcome {
            Outcome::Found if any(Some(true)) => Some(ContactStatus::Unused),
            Outcome::Found if any(None) => Some(ContactStatus::TempError),
            Outcome::Found => Some(ContactStatus::Found),
            Outcome::None | Outcome::PermError => Some(ContactStatus::None),
            Outcome::TempError => Some(ContactStatus::TempError),
            Outcome::Skipped => None,
        }
    }
}
