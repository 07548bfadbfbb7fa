//! What the lookups found out about a message: the input of the rules and of the result fields.

use super::extract::{Malformed, Sources};
use crate::{
    lookup::{ddds::Outcome, dns::DomainError, keyword::Keyword},
    text::named::named_enum,
};

/// A keyword and its explanation.
#[derive(Clone, Debug)]
pub struct Finding {
    pub keyword: Keyword,
    pub sources: Sources,
    pub outcome: Outcome,
    /// Why it has no DNS name.
    pub name_fault: Option<DomainError>,
    pub uri: Option<String>,
    pub dnssec: bool,
    /// For people: why the outcome is an error.
    pub reason: Option<String>,
}

impl Finding {
    /// `skipped` until it is looked up, or `permerror` if it cannot be.
    pub fn unresolved(keyword: Keyword, sources: Sources) -> Self {
        let error = keyword.class.domain().err();
        Self {
            keyword,
            sources,
            outcome: if error.is_some() { Outcome::PermError } else { Outcome::Skipped },
            name_fault: error,
            uri: None,
            dnssec: false,
            reason: error.map(|error| error.to_string()),
        }
    }
}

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

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub keywords: Vec<Finding>,
    pub malformed: Option<Malformed>,
    /// Missing if contacts are off, or the message has no `From:` address to look up.
    pub contact: Option<Contact>,
    pub contact_status: Option<ContactStatus>,
}
