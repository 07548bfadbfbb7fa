//! Which mail a rule, a label or the built-in classes apply to: conditions on where a message comes
//! from and on its header, and the exceptions of `unless`.

use ipnet::IpNet;

use super::{
    address_set::AddressSet,
    condition::{Condition, Unmet, allows, are_comparable, covers},
    field_expressions::{ExpressionId, MetExpressions},
};
use crate::message::{address::Address, envelope::Envelope};

/// What is known of a message at its end, apart from its keywords and recipients.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub envelope: &'a Envelope,
    /// The first `From:` address.
    pub from: Option<&'a Address>,
    pub met_expressions: &'a MetExpressions,
}

/// Conditions that must all hold. One that is not set holds for every message.
#[derive(Debug, Default)]
pub struct Criteria {
    pub from: Option<AddressSet>,
    pub senders: Option<AddressSet>,
    pub clients: Option<Vec<IpNet>>,
    pub authenticated: Option<bool>,
    pub headers: Vec<ExpressionId>,
}

impl Criteria {
    /// Names a condition that fails, if one does.
    pub fn check(&self, facts: Facts<'_>) -> Result<(), Unmet> {
        if let Some(&id) = self.headers.iter().find(|&&id| !facts.met_expressions.has(id)) {
            return Err(Unmet::Field(id));
        }
        self.check_envelope(facts.envelope)?;
        let is_listed = |set: &AddressSet| facts.from.is_some_and(|from| set.contains(from));
        Ok(Condition::From.require(allows(&self.from, is_listed))?)
    }

    fn check_envelope(&self, envelope: &Envelope) -> Result<(), Condition> {
        let Envelope { sender, client, authenticated, .. } = envelope;
        Condition::Authenticated
            .require(allows(&self.authenticated, |wanted| wanted == authenticated))?;
        Condition::Clients.require(allows(&self.clients, |networks| {
            client.is_some_and(|client| networks.iter().any(|network| network.contains(&client)))
        }))?;
        Condition::Senders.require(allows(&self.senders, |senders| {
            sender.as_ref().is_some_and(|sender| senders.contains(sender))
        }))
    }

    /// The conditions that are set.
    pub fn conditions(&self) -> impl Iterator<Item = Condition> + use<> {
        let is_set = [
            (Condition::From, self.from.is_some()),
            (Condition::Senders, self.senders.is_some()),
            (Condition::Clients, self.clients.is_some()),
            (Condition::Authenticated, self.authenticated.is_some()),
            (Condition::Headers, !self.headers.is_empty()),
        ];
        is_set.into_iter().filter(|(_, is_set)| *is_set).map(|(condition, _)| condition)
    }

    /// Whether these hold for all the mail that `other` holds for.
    pub fn covers(&self, other: &Self) -> bool {
        covers(&self.authenticated, &other.authenticated, bool::eq)
            && covers(&self.clients, &other.clients, |ours, theirs| {
                are_comparable(ours.len(), theirs.len())
                    && theirs.iter().all(|inner| ours.iter().any(|outer| outer.contains(inner)))
            })
            && covers(&self.senders, &other.senders, AddressSet::covers)
            && covers(&self.from, &other.from, AddressSet::covers)
            && are_comparable(self.headers.len(), other.headers.len())
            && self.headers.iter().all(|id| other.headers.contains(id))
    }
}

/// The mail that meets the criteria and none of the exceptions.
#[derive(Debug, Default)]
pub struct Scope {
    pub criteria: Criteria,
    pub unless: Vec<Criteria>,
}

impl Scope {
    /// Names a condition that fails or an exception that holds, if there is one.
    pub fn check(&self, facts: Facts<'_>) -> Result<(), Unmet> {
        self.check_with(facts, |_| true)
    }

    /// The same, without the exceptions that have `clients`.
    pub fn check_for_any_client(&self, facts: Facts<'_>) -> Result<(), Unmet> {
        self.check_with(facts, |exception| exception.clients.is_none())
    }

    fn check_with(&self, facts: Facts<'_>, counts: fn(&Criteria) -> bool) -> Result<(), Unmet> {
        self.criteria.check(facts)?;
        let holds = |exception: &Criteria| counts(exception) && exception.check(facts).is_ok();
        match self.unless.iter().position(holds) {
            Some(index) => Err(Unmet::Exception(index)),
            None => Ok(()),
        }
    }

    /// Whether an exception that has `clients` can hold for a message with this envelope.
    pub fn exempts_client(&self, envelope: &Envelope) -> bool {
        let mut by_client = self.unless.iter().filter(|exception| exception.clients.is_some());
        by_client.any(|exception| exception.check_envelope(envelope).is_ok())
    }

    /// Whether some header could bring a message with this envelope into the scope.
    pub fn may_apply(&self, envelope: &Envelope) -> bool {
        let is_certain = |exception: &Criteria| {
            exception.from.is_none()
                && exception.headers.is_empty()
                && exception.check_envelope(envelope).is_ok()
        };
        self.criteria.check_envelope(envelope).is_ok() && !self.unless.iter().any(is_certain)
    }

    /// The criteria, and then each exception.
    pub fn parts(&self) -> impl Iterator<Item = &Criteria> {
        std::iter::once(&self.criteria).chain(&self.unless)
    }

    /// Whether one exception takes out all the mail that meets these criteria.
    pub fn exempts(&self, criteria: &Criteria) -> bool {
        self.unless.iter().any(|exception| exception.covers(criteria))
    }

    /// Whether this holds all the mail that `other` holds.
    pub fn covers(&self, other: &Self) -> bool {
        self.criteria.covers(&other.criteria)
            && are_comparable(self.unless.len(), other.unless.len())
            && self.unless.iter().all(|exception| other.exempts(exception))
    }
}

#[cfg(test)]
mod tests {
    use std::net::{IpAddr, Ipv4Addr};

    use super::*;

    #[test]
    fn two_lists_are_compared_unless_both_are_long() {
        let with = |count: u32| {
            let clients = (0..count).map(|n| IpAddr::from(Ipv4Addr::from(n)).into()).collect();
            Criteria { clients: Some(clients), ..Criteria::default() }
        };
        assert!(with(100_000).covers(&with(500)));
        assert!(!with(100_000).covers(&with(100_000)));
    }
}
