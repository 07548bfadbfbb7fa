//! A site's labels and rules, and how the rules rule on a message with several recipients.

use super::{condition::Condition, effect::Effect, label::Label, rule::Rule};
use crate::message::{address::Address, envelope::Envelope, findings::Findings};

#[derive(Debug, Default)]
pub struct Policy {
    pub labels: Vec<Label>,
    pub rules: Vec<Rule>,
}

/// The rules with a `recipients` condition that apply to a recipient, by ascending index.
/// Recipients of one audience have the same outcome, whatever the message holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Audience(Vec<usize>);

/// What the rules say for all of a message's recipients together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruling {
    NoRule,
    Rule(usize),
    /// The recipients' outcomes differ, and SMTP has only one reply for them.
    Mixed,
}

impl Policy {
    pub fn audience_of(&self, recipient: &Address, envelope: &Envelope) -> Audience {
        let applies = |rule: &Rule| {
            rule.recipients.as_ref().is_some_and(|set| set.contains(recipient))
                && rule.origin.check(envelope).is_ok()
        };
        let rules = self.rules.iter().enumerate();
        Audience(rules.filter(|(_, rule)| applies(rule)).map(|(index, _)| index).collect())
    }

    pub fn tells_recipients_apart(&self) -> bool {
        self.rules.iter().any(|rule| rule.recipients.is_some())
    }

    /// Tries the rules in order until every audience has met one. `on_try` hears of each
    /// rule that is tried, and of a condition that failed if it matched for no one.
    pub fn decide<'a>(
        &self,
        envelope: &Envelope,
        audiences: impl IntoIterator<Item = &'a Audience>,
        findings: &Findings,
        mut on_try: impl FnMut(usize, Option<Condition>),
    ) -> Ruling {
        let mut undecided: Vec<&Audience> = audiences.into_iter().collect();
        let mut ruling = Ruling::NoRule;
        for (index, rule) in self.rules.iter().enumerate() {
            if let Err(condition) = rule.check(envelope, findings) {
                on_try(index, Some(condition));
                continue;
            }
            let before = undecided.len();
            if rule.recipients.is_none() {
                undecided.clear();
            } else {
                undecided.retain(|audience| audience.0.binary_search(&index).is_err());
                if undecided.len() == before {
                    on_try(index, Some(Condition::Recipients));
                    continue;
                }
            }
            on_try(index, None);
            match ruling {
                Ruling::Rule(first) if !self.rules[first].effect.is_like(&rule.effect) => {
                    return Ruling::Mixed;
                }
                Ruling::NoRule => ruling = Ruling::Rule(index),
                _ => {}
            }
            if undecided.is_empty() {
                return ruling;
            }
        }
        match ruling {
            Ruling::Rule(first) if !self.rules[first].effect.is_like(&Effect::NONE) => {
                Ruling::Mixed
            }
            _ => Ruling::NoRule,
        }
    }
}
