//! One `[[rule]]`: its conditions and its effect.

use super::{
    address_set::AddressSet,
    condition::{Condition, allows},
    effect::Effect,
    origin::Origin,
    pattern::Patterns,
};
use crate::{
    lookup::ddds::Outcome,
    message::{
        contact::ContactStatus,
        envelope::Envelope,
        extract::Source,
        findings::{Finding, Findings},
    },
};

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
