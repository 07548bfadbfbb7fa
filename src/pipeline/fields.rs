//! What is kept of a message's header. Other fields leave nothing behind.

use super::{
    limit::{Limit, MAX_FORGED_FIELDS},
    second_pass::EarlierPass,
    settings::PipelineSettings,
};
use crate::{
    classify,
    message::{
        envelope::Envelope,
        extract::Keywords,
        field::{CONTACT, Field, Forged, RESULTS},
        mime,
    },
    policy::field_expressions::MetExpressions,
};

/// How many `Subject:` fields get a prefix. A message should have one, but clients differ in which
/// of several they show.
const MAX_SUBJECTS: usize = 16;

#[derive(Default)]
pub struct Fields {
    pub keywords: Keywords,
    pub forged: Forged,
    pub subjects: Vec<Vec<u8>>,
    /// The value of the first `From:` field, if anything needs it.
    pub from: Option<Vec<u8>>,
    /// The first `Return-Path:`, which stands in for the sender of stored mail in classing it.
    pub return_path: Option<Vec<u8>>,
    pub met_expressions: MetExpressions,
    /// The signs of the built-in classes, unless this message cannot get one.
    pub signs: Option<classify::Reader>,
    /// Only for a client that is exempt from the built-in classes, and has not logged in.
    earlier_pass: Option<EarlierPass>,
    /// For each of the settings' `added_fields`, whether the message has it already.
    added_present: Vec<bool>,
}

impl Fields {
    pub fn new(settings: &PipelineSettings, envelope: &Envelope) -> Self {
        let classify = settings.policy.classify.as_ref();
        let may_restore =
            !envelope.authenticated && classify.is_some_and(|scope| scope.exempts_client(envelope));
        Self {
            keywords: Keywords::new(classify.is_some()),
            signs: classify
                .filter(|scope| may_restore || scope.may_apply(envelope))
                .map(|_| classify::Reader::default()),
            earlier_pass: may_restore.then(EarlierPass::default),
            added_present: vec![false; settings.added_fields.len()],
            ..Self::default()
        }
    }

    pub fn read(&mut self, settings: &PipelineSettings, name: &[u8], value: &[u8]) {
        let is = |wanted: &str| name.eq_ignore_ascii_case(wanted.as_bytes());
        if let Some(earlier_pass) = &mut self.earlier_pass {
            earlier_pass.read_field(name, value);
        }
        if is(RESULTS) {
            self.forged.results += 1;
            return;
        }
        if is(CONTACT) {
            self.forged.contacts += 1;
            return;
        }
        self.keywords.read_field(name, value);
        settings.policy.field_expressions.apply(name, value, &mut self.met_expressions);
        // A field that a rule added on an earlier pass, such as `Precedence: bulk`, is no sign.
        let is_ours = self.note_if_added(settings, name, value)
            && self.earlier_pass.as_ref().is_some_and(|pass| pass.is_in_its_fields);
        if let Some(signs) = self.signs.as_mut().filter(|_| !is_ours) {
            signs.read_field(name, value, &settings.subject_prefixes);
            if is("Return-Path") {
                self.return_path.get_or_insert_with(|| value.to_vec());
            }
        }
        if !settings.subject_prefixes.is_empty()
            && is("Subject")
            && self.subjects.len() < MAX_SUBJECTS
        {
            self.subjects.push(value.to_vec());
        }
        if settings.reads_from && is("From") {
            self.from.get_or_insert_with(|| value.to_vec());
        }
    }

    /// Says whether some rule adds this very field, and notes that the message has it.
    fn note_if_added(&mut self, settings: &PipelineSettings, name: &[u8], value: &[u8]) -> bool {
        let mut is_added = false;
        for (field, is_present) in settings.added_fields.iter().zip(&mut self.added_present) {
            if name.eq_ignore_ascii_case(field.name.as_bytes())
                && mime::decode(value) == mime::decode(field.value.as_bytes())
            {
                (*is_present, is_added) = (true, true);
            }
        }
        is_added
    }

    /// Whether the message is to be classed again, although its client is exempt.
    pub fn is_second_pass(&self) -> bool {
        self.earlier_pass.as_ref().is_some_and(|pass| pass.gave_class)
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
}
