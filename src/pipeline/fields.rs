//! What is kept of a message's header. Other fields leave nothing behind.

use super::limit::Limit;
use super::{limit::MAX_FORGED_FIELDS, settings::PipelineSettings};
use crate::{
    message::{
        envelope::Envelope,
        extract::{Keywords, Source},
        field::{CONTACT, Field, Forged, RESULTS},
        mime,
    },
    policy::{
        Policy,
        label::{LabelMiss, Publish},
    },
};

/// A message should have one subject. Clients differ in which of several they show.
const MAX_SUBJECTS: usize = 16;

#[derive(Default)]
pub struct Fields {
    pub keywords: Keywords,
    pub forged: Forged,
    pub subjects: Vec<Vec<u8>>,
    pub from: Option<Vec<u8>>,
    /// For each field test of each label in turn, whether a field has met it.
    tests_met: Vec<bool>,
    /// For each of the configuration's `added_fields`, whether the message has it already.
    added_present: Vec<bool>,
}

impl Fields {
    pub fn new(settings: &PipelineSettings) -> Self {
        let tests = settings.policy.labels.iter().map(|label| label.headers.len()).sum();
        Self {
            tests_met: vec![false; tests],
            added_present: vec![false; settings.added_fields.len()],
            ..Self::default()
        }
    }

    pub fn read(&mut self, settings: &PipelineSettings, name: &[u8], value: &[u8]) {
        let is = |wanted: &str| name.eq_ignore_ascii_case(wanted.as_bytes());
        if is(RESULTS) {
            self.forged.results += 1;
            return;
        }
        if is(CONTACT) {
            self.forged.contacts += 1;
            return;
        }
        self.keywords.read_field(name, value);
        if settings.tags_subjects && is("Subject") && self.subjects.len() < MAX_SUBJECTS {
            self.subjects.push(value.to_vec());
        }
        if settings.contacts.is_some() && is("From") && self.from.is_none() {
            self.from = Some(value.to_vec());
        }
        let tests = settings.policy.labels.iter().flat_map(|label| &label.headers);
        for (test, met) in tests.zip(&mut self.tests_met) {
            *met = *met || test.matches(name, value);
        }
        for (field, present) in settings.added_fields.iter().zip(&mut self.added_present) {
            *present = *present
                || (is(&field.name) && mime::decode(value) == mime::decode(field.value.as_bytes()));
        }
    }

    pub fn has_already(&self, settings: &PipelineSettings, field: &Field) -> bool {
        settings.added_fields.get_index_of(field).is_some_and(|index| self.added_present[index])
    }

    pub fn exceeded_limit(&self) -> Option<Limit> {
        if self.keywords.over_limit {
            Some(Limit::Keywords)
        } else {
            (self.forged.total() > MAX_FORGED_FIELDS).then_some(Limit::ForgedFields)
        }
    }

    /// Adds the keywords of the labels that match, and gives the index of each label that is to be
    /// published and is not in such a field yet. `on_miss` hears of each label that does not match.
    pub fn assign_labels(
        &mut self,
        policy: &Policy,
        envelope: &Envelope,
        mut on_miss: impl FnMut(usize, LabelMiss),
    ) -> Vec<usize> {
        let mut published: Vec<usize> = Vec::new();
        let mut tests_met = &self.tests_met[..];
        for (index, label) in policy.labels.iter().enumerate() {
            let own = tests_met.split_off(..label.headers.len()).unwrap_or_default();
            let unmet = own.iter().position(|met| !met).map(LabelMiss::Field);
            if let Some(miss) =
                unmet.or_else(|| label.origin.check(envelope).err().map(LabelMiss::Origin))
            {
                on_miss(index, miss);
                continue;
            }
            let sources = self.keywords.insert(label.keyword.clone(), Source::Label);
            let is_in_field = match label.publish {
                None => continue,
                Some(Publish::Received) => sources.contains(Source::Received),
                Some(Publish::Header) => sources.contains(Source::Header),
            };
            let is_planned =
                published.iter().map(|&earlier| &policy.labels[earlier]).any(|earlier| {
                    earlier.publish == label.publish && earlier.keyword.class == label.keyword.class
                });
            if !is_in_field && !is_planned {
                published.push(index);
            }
        }
        published
    }
}
