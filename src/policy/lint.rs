//! Rules that are valid, but will not do what their author hopes.

use std::collections::HashSet;

use super::{
    Action, Policy,
    address_set::AddressSet,
    condition::{Condition, allows, covers},
    lint_classes,
    pattern::Patterns,
    rule::Rule,
    scope::Scope,
};
use crate::{
    lookup::ddds::Outcome,
    message::{contact::ContactStatus, extract::Source},
    text::named::Named,
};

pub struct Lint {
    pub rule: usize,
    /// The condition to point at; the whole rule if there is none.
    pub condition: Option<Condition>,
    pub title: String,
    pub help: &'static str,
}

pub fn lints(policy: &Policy, has_contacts: bool, splits: bool) -> Vec<Lint> {
    let mut lints = Vec::new();
    let mut is_split_mentioned = splits;
    let assigned: HashSet<String> =
        policy.assigned_classes().map(|class| class.to_string()).collect();
    for (index, rule) in policy.rules.iter().enumerate() {
        let mut lint = |condition: Option<Condition>, problem: &str, help: &'static str| {
            let title = format!("rule \"{}\" {problem}", rule.name);
            lints.push(Lint { rule: index, condition, title, help });
        };
        if let Some((condition, help)) = impossible(rule, &assigned, has_contacts) {
            lint(Some(condition), "can never match", help);
        } else if let Some(earlier) =
            policy.rules_to_compare(index).find(|earlier| hides(earlier, rule))
        {
            let problem = format!("can never match: it is hidden by rule \"{}\"", earlier.name);
            lint(
                None,
                &problem,
                "the first rule that matches decides, so put the narrower one first",
            );
        }
        if index == 0 && !rule.effect.action.keeps_message() && meets_all_mail(rule, policy) {
            lint(
                None,
                "stops all mail",
                "a [[label]] without conditions gives every message this keyword",
            );
        }
        if let Some((condition, problem, help)) = lint_classes::lint(policy, index, &assigned) {
            lint(condition, &problem, help);
        }
        if let Some(condition) = defers_on(rule, Outcome::TempError, ContactStatus::TempError) {
            let help = "a BIND resolver fails on RFC 4095 records every time, so such mail would never arrive";
            lint(Some(condition), "defers mail on temperror", help);
        }
        if let Some(condition) = defers_on(rule, Outcome::Skipped, ContactStatus::Skipped) {
            let help = "the same lookup is skipped at every retry, so such mail would never arrive";
            lint(Some(condition), "defers mail on skipped", help);
        }
        if rule.effect.action == Action::Accept && rule.contact.is_some() {
            let help = "anyone can forge From:, so a contact does not show who sent the message";
            lint(Some(Condition::Contact), "accepts mail on its contact", help);
        }
        if rule.recipients.is_some() && !is_split_mentioned {
            is_split_mentioned = true;
            let help = "mail whose recipients' outcomes differ is delivered to all; \
                        mixed_recipients = \"split\" makes such rules exact";
            lint(Some(Condition::Recipients), "tells recipients apart", help);
        }
    }
    lints
}

/// A condition that no message can meet, and why. `assigned` are the classes that this site gives.
fn impossible(
    rule: &Rule,
    assigned: &HashSet<String>,
    has_contacts: bool,
) -> Option<(Condition, &'static str)> {
    let emptiness = [
        (Condition::Keywords, rule.keywords.as_ref().map(Patterns::is_empty)),
        (Condition::Sources, rule.sources.as_ref().map(Vec::is_empty)),
        (Condition::Results, rule.results.as_ref().map(Vec::is_empty)),
        (Condition::Contact, rule.contact.as_ref().map(Vec::is_empty)),
        (Condition::From, rule.scope.criteria.from.as_ref().map(AddressSet::is_empty)),
        (Condition::Senders, rule.scope.criteria.senders.as_ref().map(AddressSet::is_empty)),
        (Condition::Recipients, rule.recipients.as_ref().map(AddressSet::is_empty)),
        (Condition::Clients, rule.scope.criteria.clients.as_ref().map(Vec::is_empty)),
    ];
    let is_labelled = || {
        !assigned.is_empty() && allows(&rule.keywords, |patterns| patterns.matches_any(assigned))
    };
    if let Some((condition, _)) =
        emptiness.into_iter().find(|(_, is_empty)| *is_empty == Some(true))
    {
        Some((condition, "this list is empty"))
    } else if rule.dnssec.is_some()
        && !allows(&rule.results, |results| results.contains(&Outcome::Found))
    {
        Some((
            Condition::Dnssec,
            "dnssec matches found keywords only, and results leaves those out",
        ))
    } else if rule.scope.exempts(&rule.scope.criteria) {
        Some((Condition::Unless, "an exception takes out all the mail that the rule is for"))
    } else if rule.contact.is_some() && !has_contacts {
        Some((Condition::Contact, "it needs enabled = true under [contacts]"))
    } else if rule.sources.as_deref() == Some(&[Source::Label]) && !is_labelled() {
        Some((Condition::Sources, "no [[label]] assigns such a keyword"))
    } else {
        None
    }
}

/// Whether a label gives every message a keyword that this rule matches without further ado.
fn meets_all_mail(rule: &Rule, policy: &Policy) -> bool {
    let all_mail = Scope::default();
    let mut unconditional = policy.labels.iter().filter(|label| label.scope.covers(&all_mail));
    rule.scope.covers(&all_mail)
        && rule.results.is_none()
        && rule.dnssec.is_none()
        && rule.contact.is_none()
        && rule.recipients.is_none()
        && allows(&rule.sources, |sources| sources.contains(&Source::Label))
        && unconditional
            .any(|label| allows(&rule.keywords, |patterns| patterns.matches(&label.keyword.class)))
}

/// The condition by which a rule defers mail whose keyword or contact ended in this way.
fn defers_on(rule: &Rule, result: Outcome, status: ContactStatus) -> Option<Condition> {
    if rule.effect.action != Action::Tempfail {
        None
    } else if rule.results.as_ref().is_some_and(|results| results.contains(&result)) {
        Some(Condition::Results)
    } else {
        let has_status = rule.contact.as_ref().is_some_and(|statuses| statuses.contains(&status));
        has_status.then_some(Condition::Contact)
    }
}

/// Whether the earlier rule matches all the mail that the later one would.
fn hides(earlier: &Rule, later: &Rule) -> bool {
    fn covers_names<T: Named>(ours: &Option<Vec<T>>, theirs: &Option<Vec<T>>) -> bool {
        let has = |list: &Option<Vec<T>>, value: &T| allows(list, |list| list.contains(value));
        T::NAMES.iter().all(|(_, value)| has(ours, value) || !has(theirs, value))
    }
    let later_results =
        later.dnssec.map(|_| vec![Outcome::Found]).or_else(|| later.results.clone());
    (allows(&earlier.keywords, Patterns::matches_everything)
        || covers(&earlier.keywords, &later.keywords, Patterns::covers))
        && covers_names(&earlier.sources, &later.sources)
        && covers_names(&earlier.results, &later_results)
        && covers(&earlier.dnssec, &later.dnssec, bool::eq)
        && covers(&earlier.contact, &later.contact, |ours, theirs| {
            theirs.iter().all(|s| ours.contains(s))
        })
        && earlier.scope.covers(&later.scope)
        && covers(&earlier.recipients, &later.recipients, AddressSet::covers)
}
