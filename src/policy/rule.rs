//! One `[[rule]]`: its conditions and its effect.

use super::{
    Action,
    address::AddressSet,
    origin::{Envelope, Origin},
    pattern::Patterns,
};
use crate::{
    lookup::ddds::Outcome,
    message::{
        extract::Source,
        findings::{ContactStatus, Finding, Findings},
    },
    render::{Field, reply::ReplyCode},
    text::named::named_enum,
};

named_enum! {
    /// A rule's conditions, by their keys.
    pub enum Condition {
        Keywords = "keywords",
        Sources = "sources",
        Results = "results",
        Dnssec = "dnssec",
        Contact = "contact",
        Senders = "senders",
        Recipients = "recipients",
        Clients = "clients",
        Authenticated = "authenticated",
    }
}

impl Condition {
    pub(super) fn require(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}

/// A condition that is not set allows everything.
pub(super) fn allows<T>(condition: &Option<T>, test: impl FnOnce(&T) -> bool) -> bool {
    condition.as_ref().is_none_or(test)
}

/// Whether one condition allows all that another does.
pub(super) fn covers<T>(
    ours: &Option<T>,
    theirs: &Option<T>,
    test: impl FnOnce(&T, &T) -> bool,
) -> bool {
    allows(ours, |ours| theirs.as_ref().is_some_and(|theirs| test(ours, theirs)))
}

#[derive(Debug)]
pub struct Effect {
    pub action: Action,
    /// The text of a refusal, or the reason for a hold. Printable ASCII.
    pub reply: Option<String>,
    pub reply_code: Option<ReplyCode>,
    pub subject_prefix: Option<String>,
    pub add_headers: Vec<Field>,
}

impl Effect {
    /// What happens when no rule matches.
    pub const NONE: Self = Self {
        action: Action::Accept,
        reply: None,
        reply_code: None,
        subject_prefix: None,
        add_headers: Vec::new(),
    };

    /// Whether a recipient could not tell the two apart.
    pub fn is_like(&self, other: &Self) -> bool {
        self.action == other.action
            && self.subject_prefix == other.subject_prefix
            && self.add_headers == other.add_headers
    }
}

#[derive(Debug)]
pub struct Rule {
    pub name: String,
    pub keywords: Option<Patterns>,
    pub sources: Option<Vec<Source>>,
    pub results: Option<Vec<Outcome>>,
    pub dnssec: Option<bool>,
    pub contact: Option<Vec<ContactStatus>>,
    pub origin: Origin,
    pub recipients: Option<AddressSet>,
    pub effect: Effect,
}

impl Rule {
    /// Tries every condition but `recipients`, and names one that fails.
    pub fn check(&self, envelope: &Envelope, findings: &Findings) -> Result<(), Condition> {
        // The keyword that came closest says most about why the rule missed.
        let mut closest = Condition::Keywords;
        for finding in &findings.keywords {
            match self.check_keyword(finding) {
                Err(missed) if missed as u8 > closest as u8 => closest = missed,
                Err(_) => {}
                Ok(()) => {
                    let status = findings.contact_status;
                    Condition::Contact.require(allows(&self.contact, |wanted| {
                        status.is_some_and(|status| wanted.contains(&status))
                    }))?;
                    return self.origin.check(envelope);
                }
            }
        }
        Err(closest)
    }

    /// The conditions that must hold for one and the same keyword.
    pub fn check_keyword(&self, finding: &Finding) -> Result<(), Condition> {
        let Finding { keyword, sources, outcome, dnssec, .. } = finding;
        Condition::Keywords
            .require(allows(&self.keywords, |wanted| wanted.matches(&keyword.class)))?;
        Condition::Sources.require(allows(&self.sources, |wanted| {
            wanted.iter().any(|&source| sources.contains(source))
        }))?;
        Condition::Results.require(allows(&self.results, |wanted| wanted.contains(outcome)))?;
        Condition::Dnssec
            .require(allows(&self.dnssec, |wanted| *outcome == Outcome::Found && wanted == dnssec))
    }
}
