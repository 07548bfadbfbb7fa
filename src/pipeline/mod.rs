//! One message: its envelope and header fields in, a decision out. `serve` and `scan` both feed a
//! [`Transaction`], so they cannot disagree.

mod assign;
mod contact;
mod decision;
mod fields;
mod limit;
mod lookup;
mod second_pass;
mod settings;

use std::sync::Arc;

use indexmap::IndexSet;

use self::{assign::Assigned, fields::Fields};
pub use self::{
    decision::{Decision, Edits},
    settings::{DnsSettings, MixedRecipients, PipelineSettings},
};
use crate::{
    classify::Profile,
    lookup::{dns::Dns, keyword::Class},
    message::{
        address::Address,
        envelope::Envelope,
        extract::{Keywords, Source},
    },
    policy::{Audience, DecidingRule, scope::Facts},
};

/// Recipients that may be deferred on one connection. Postfix counts each as an error, and hangs
/// up at 20.
pub const MAX_DEFERRALS: usize = 5;

/// Whether a recipient is part of this transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    Accepted,
    /// Other rules apply to it than to the first, so the sender must bring the message again.
    Deferred,
}

/// What [`Transaction::classes`] finds.
pub struct Classed {
    /// Each class, and whether the site gave it.
    pub classes: Vec<(Class, bool)>,
    /// The names of the signs that speak for its built-in class.
    pub because: Vec<&'static str>,
    /// What the signs say, if they were weighed.
    pub profile: Option<Profile>,
}

/// A message under way. One version of the configuration judges it throughout.
pub struct Transaction {
    settings: Arc<PipelineSettings>,
    envelope: Envelope,
    audiences: IndexSet<Audience>,
    recipients: usize,
    fields: Fields,
}

impl Transaction {
    pub fn new(settings: Arc<PipelineSettings>, envelope: Envelope) -> Self {
        let fields = Fields::new(&settings, &envelope);
        Self { settings, envelope, audiences: IndexSet::new(), recipients: 0, fields }
    }

    pub fn settings(&self) -> &PipelineSettings {
        &self.settings
    }

    pub fn envelope(&self) -> &Envelope {
        &self.envelope
    }

    /// `read` gives the recipient's address, and is called only if a rule needs it. If `may_defer`
    /// is false, the recipient is accepted whatever its rules.
    pub fn add_recipient(
        &mut self,
        read: impl FnOnce(&PipelineSettings) -> Address,
        may_defer: bool,
    ) -> Admission {
        let settings = &*self.settings;
        if settings.policy.tells_recipients_apart() {
            let audience = settings.policy.audience_of(&read(settings), &self.envelope);
            if settings.mixed_recipients == MixedRecipients::Split
                && self.envelope.has_queue()
                && may_defer
                && self.audiences.first().is_some_and(|first| *first != audience)
            {
                return Admission::Deferred;
            }
            self.audiences.insert(audience);
        }
        self.recipients += 1;
        Admission::Accepted
    }

    pub fn add_field(&mut self, name: &[u8], value: &[u8]) {
        self.fields.read(&self.settings, name.trim_ascii_end(), value);
    }

    /// The message's classes, with no lookup and no rule.
    pub fn classes(mut self) -> Classed {
        let from = self.author();
        let (assigned, keywords) = self.assign(from.as_ref());
        let keywords = keywords.into_keywords();
        let classes =
            keywords.map(|(keyword, sources)| (keyword.class, sources.contains(Source::Label)));
        Classed { classes: classes.collect(), because: assigned.because, profile: assigned.profile }
    }

    /// The `From:` address.
    fn author(&self) -> Option<Address> {
        Address::in_field(self.fields.from.as_deref()?, &self.settings.recipient_delimiter)
    }

    /// Adds the site's classes to the keywords that the message came with.
    fn assign(&mut self, from: Option<&Address>) -> (Assigned, Keywords) {
        let Self { settings, envelope, fields, .. } = self;
        let (mut keywords, signs) = (std::mem::take(&mut fields.keywords), fields.signs.take());
        let facts = Facts { envelope, from, met_expressions: &fields.met_expressions };
        let mut assigned = Assigned::labels(&settings.policy, facts, &mut keywords);
        assigned.add_built_in(settings, facts, signs, fields, &mut keywords);
        (assigned, keywords)
    }

    /// Judges the message, in no more than `dns.timeout`. `mta_name` stands in for a `host_id` that is not set.
    pub async fn decide(mut self, dns: &Arc<Dns>, mta_name: Option<&str>) -> Decision {
        let (limit, from) = (self.fields.exceeded_limit(), self.author());
        let (assigned, keywords) = self.assign(from.as_ref());
        let Self { settings, envelope, audiences, recipients, fields } = self;
        let facts = Facts {
            envelope: &envelope,
            from: from.as_ref(),
            met_expressions: &fields.met_expressions,
        };

        let mut findings = lookup::unresolved(&settings, keywords, &assigned);
        let mut tried = Vec::new();
        let mut deciding_rule = DecidingRule::None;
        if limit.is_none() && !findings.keywords.is_empty() {
            let from_len = fields.from.as_ref().map_or(0, Vec::len);
            lookup::resolve(&mut findings, from.as_ref(), from_len, &settings, &envelope, dns)
                .await;
            deciding_rule = settings.policy.decide(facts, &audiences, &findings, |rule, unmet| {
                tried.push((rule, unmet));
            });
        }
        let mut decision = Decision {
            settings,
            envelope,
            from,
            recipients,
            assigned,
            findings,
            limit,
            deciding_rule,
            tried,
            edits: Edits::default(),
        };
        decision.edits = decision.plan_edits(&fields, mta_name);
        decision
    }
}

#[cfg(test)]
mod tests;
