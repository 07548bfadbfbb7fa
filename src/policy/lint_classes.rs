//! Rules that will meet a built-in class by accident, or never meet the one that they name.

use std::collections::HashSet;

use super::{
    Policy,
    address_set::AddressSet,
    condition::{Condition, allows, covers},
    effect::Effect,
    pattern::{self, Patterns},
    rule::Rule,
};
use crate::{
    classify::BuiltInClass,
    lookup::{ddds::Outcome, keyword::Class},
    message::extract::{OWN_PREFIX, Source},
};

/// For the rule with this index: the condition to point at, what is doubtful, and a remedy.
/// `assigned` are the classes that this site gives.
pub fn lint(
    policy: &Policy,
    index: usize,
    assigned: &HashSet<String>,
) -> Option<(Option<Condition>, String, &'static str)> {
    let rule = &policy.rules[index];
    let keywords = rule.keywords.as_ref().map(|_| Condition::Keywords);
    if let Some(pattern) = unassigned_pattern(rule, assigned) {
        let help = match policy.classify {
            Some(_) => "the classes are bounce, autoreply, list, newsletter and automated",
            None => "it needs enabled = true under [classify], or the flag --classify",
        };
        return Some((keywords, format!("names {pattern}, which nothing assigns"), help));
    }
    let class = accidental_class(policy, index)?;
    let help = "name the classes that it is for in `keywords`, or leave out the built-in ones \
                with sources = [\"header\", \"received\"]";
    Some((keywords, format!("also acts on the built-in class {class}"), help))
}

/// A pattern under the built-in classes' prefix that fits no class of this site.
fn unassigned_pattern<'a>(rule: &'a Rule, assigned: &HashSet<String>) -> Option<&'a str> {
    let own = rule.keywords.as_ref()?.starting_with(OWN_PREFIX);
    own.filter(|pattern| !pattern::fits_any(pattern, assigned)).min()
}

/// A built-in class whose mail this rule would stop or change, though it does not name that class.
fn accidental_class(policy: &Policy, index: usize) -> Option<Class> {
    let rule = &policy.rules[index];
    let is_classed = !policy.classify.as_ref()?.exempts(&rule.scope.criteria);
    if !is_classed || rule.effect.is_like(&Effect::NONE) {
        return None;
    }
    let is_named = |class: &Class| {
        let mut own = rule.keywords.iter().flat_map(|patterns| patterns.starting_with(OWN_PREFIX));
        own.any(|pattern| pattern::fits(pattern, class.as_str()))
    };
    let is_caught_earlier = |class: &Class| {
        policy.rules_to_compare(index).any(|earlier| {
            takes(earlier, class)
                && earlier.scope.covers(&rule.scope)
                && covers(&earlier.recipients, &rule.recipients, AddressSet::covers)
        })
    };
    let mut classes =
        BuiltInClass::all().filter_map(BuiltInClass::keyword).map(|keyword| keyword.class);
    classes.find(|class| takes(rule, class) && !is_named(class) && !is_caught_earlier(class))
}

/// Whether a built-in class alone meets the rule's conditions on keywords. Such a class is found,
/// without DNSSEC, and causes no contact to be looked up.
fn takes(rule: &Rule, class: &Class) -> bool {
    allows(&rule.keywords, |patterns: &Patterns| patterns.matches(class))
        && allows(&rule.sources, |sources| sources.contains(&Source::Label))
        && allows(&rule.results, |results| results.contains(&Outcome::Found))
        && rule.dnssec != Some(true)
        && rule.contact.is_none()
}
