//! What the lookups found out about a message: the input of the rules and of the result fields.

use crate::{
    ddds::Outcome,
    extract::{Malformed, Sources},
    keyword::Keyword,
    named::named_enum,
};

/// Why a well-formed keyword has no DNS name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameFault {
    EmptyPart,
    TooLong,
}

/// A keyword and its explanation.
#[derive(Clone, Debug)]
pub struct Finding {
    pub keyword: Keyword,
    pub sources: Sources,
    pub outcome: Outcome,
    pub name_fault: Option<NameFault>,
    pub uri: Option<String>,
    pub dnssec: bool,
    /// For people: why the outcome is an error.
    pub reason: Option<String>,
}

impl Finding {
    pub fn skipped(keyword: Keyword, sources: Sources) -> Self {
        let outcome = Outcome::Skipped;
        Self { keyword, sources, outcome, name_fault: None, uri: None, dnssec: false, reason: None }
    }
}

/// One way to reach the owner of the `From:` address.
#[derive(Clone, Debug)]
pub struct ContactPoint {
    pub uri: String,
    /// The caller name of a `tel:` URI. It may hold any character.
    pub name: Option<String>,
    pub unused: bool,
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
        match self.outcome {
            Outcome::Found if self.points.iter().any(|point| point.unused) => {
                Some(ContactStatus::Unused)
            }
            Outcome::Found => Some(ContactStatus::Found),
            Outcome::None | Outcome::PermError => Some(ContactStatus::None),
            Outcome::TempError => Some(ContactStatus::TempError),
            Outcome::Skipped => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub keywords: Vec<Finding>,
    pub malformed: Option<Malformed>,
    /// Missing if contacts are off, or the message has no `From:` address to look up.
    pub contact: Option<Contact>,
    pub contact_status: Option<ContactStatus>,
}
