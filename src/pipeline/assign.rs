//! The classes that this site gives to a message: those of its labels, and a built-in one.

use super::{fields::Fields, settings::PipelineSettings};
use crate::{
    classify::{self, BuiltInClass, Profile},
    message::{
        address::Address,
        extract::{Keywords, Source},
    },
    policy::{
        Policy,
        condition::Unmet,
        label::{Label, Publish},
        scope::Facts,
    },
};

/// What was assigned, and what was not and why.
#[derive(Default)]
pub struct Assigned {
    /// The built-in class.
    pub built_in: Option<BuiltInClass>,
    /// The names of the signs that speak for it. Empty if a label assigned it.
    pub because: Vec<&'static str>,
    /// What the signs say, if they were weighed.
    pub profile: Option<Profile>,
    /// Whether it was given on a second pass, in spite of an exempt client.
    pub is_restored: bool,
    /// Why the built-in classes were not tried, though they are on.
    pub not_classed: Option<Unmet>,
    /// The labels, by index, that are to be published and are not in such a field yet.
    pub published: Vec<usize>,
    /// The labels, by index, that do not apply.
    pub missed: Vec<(usize, Unmet)>,
}

impl Assigned {
    /// Adds the keywords of the labels that apply.
    pub fn labels(policy: &Policy, facts: Facts<'_>, keywords: &mut Keywords) -> Self {
        let mut assigned = Self::default();
        for (index, label) in policy.labels.iter().enumerate() {
            if let Err(unmet) = label.scope.check(facts) {
                assigned.missed.push((index, unmet));
                continue;
            }
            // A message has at most one built-in class, so the first label for one counts.
            let built_in =
                BuiltInClass::of(&label.keyword.class).filter(|_| policy.classify.is_some());
            if built_in
                .is_some_and(|built_in| *assigned.built_in.get_or_insert(built_in) != built_in)
            {
                continue;
            }
            let sources = keywords.insert(label.keyword.clone(), Source::Label);
            let is_in_field = match label.publish {
                None => continue,
                Some(Publish::Received) => sources.contains(Source::Received),
                Some(Publish::Header) => sources.contains(Source::Header),
            };
            let is_same = |other: &Label| {
                other.publish == label.publish && other.keyword.class == label.keyword.class
            };
            if !is_in_field && !assigned.published.iter().any(|&at| is_same(&policy.labels[at])) {
                assigned.published.push(index);
            }
        }
        assigned
    }

    /// Adds the built-in class that the signs speak for, unless a label has assigned one.
    /// `Return-Path:` stands in for an envelope sender that is not known.
    pub fn add_built_in(
        &mut self,
        settings: &PipelineSettings,
        facts: Facts<'_>,
        signs: Option<classify::Reader>,
        fields: &Fields,
        keywords: &mut Keywords,
    ) {
        let Some(scope) = settings.policy.classify.as_ref().filter(|_| self.built_in.is_none())
        else {
            return;
        };
        self.not_classed = scope.check(facts).err();
        let is_restored = self.not_classed.is_some() && fields.is_second_pass();
        if is_restored {
            self.not_classed = scope.check_for_any_client(facts).err();
        }
        let Some(signs) = signs.filter(|_| self.not_classed.is_none()) else {
            return;
        };
        let stored_sender = fields
            .return_path
            .as_deref()
            .filter(|_| facts.envelope.sender.is_none())
            .map(|path| Address::sender(path.trim_ascii(), None, settings.address_rules(None)));
        let sender = facts.envelope.sender.as_ref().or(stored_sender.as_ref());
        let profile = signs.finish(facts.from, sender, &settings.recipient_delimiter);
        if let Some(built_in) = profile.class
            && let Some(keyword) = built_in.keyword()
        {
            keywords.insert(keyword, Source::Label);
            (self.built_in, self.because, self.is_restored) =
                (Some(built_in), profile.because.clone(), is_restored);
        }
        self.profile = Some(profile);
    }
}
