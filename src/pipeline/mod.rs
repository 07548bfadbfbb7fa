//! One message: its envelope and header fields in, a decision out. `serve` and `scan` both feed a
//! [`Transaction`], so they cannot disagree.

mod contact;
mod decision;
mod fields;
mod limit;
mod lookup;
mod settings;

use std::sync::Arc;

use indexmap::IndexSet;

use self::fields::Fields;
pub use self::{
    decision::{Decision, Edits},
    settings::{DnsSettings, MixedRecipients, PipelineSettings},
};
use crate::{
    lookup::dns::Dns,
    message::{address::Address, envelope::Envelope},
    policy::{Audience, Ruling},
};

/// Postfix counts each deferral as an error, and hangs up at 20.
pub const MAX_DEFERRALS: usize = 5;

/// Whether a recipient is part of this transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    Accepted,
    /// Other rules apply to it than to the first, so the sender must bring the message again.
    Deferred,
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
        let fields = Fields::new(&settings);
        Self { settings, envelope, audiences: IndexSet::new(), recipients: 0, fields }
    }

    pub fn settings(&self) -> &PipelineSettings {
        &self.settings
    }

    pub fn envelope(&self) -> &Envelope {
        &self.envelope
    }

    /// `deferrals_left` belongs to the connection, and is counted down.
    pub fn add_recipient(&mut self, recipient: &[u8], deferrals_left: &mut usize) -> Admission {
        let PipelineSettings { recipient_delimiter, mixed_recipients, policy, .. } =
            &*self.settings;
        if policy.tells_recipients_apart() {
            let recipient = Address::new(recipient, recipient_delimiter);
            let audience = policy.audience_of(&recipient, &self.envelope);
            if *mixed_recipients == MixedRecipients::Split
                && self.envelope.has_queue()
                && *deferrals_left > 0
                && self.audiences.first().is_some_and(|first| *first != audience)
            {
                *deferrals_left -= 1;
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

    /// Takes no longer than `dns.timeout`. `mta_name` stands in for a `host_id` that is not set.
    pub async fn decide(self, dns: &Arc<Dns>, mta_name: Option<&str>) -> Decision {
        let Self { settings, envelope, audiences, recipients, mut fields } = self;
        let limit = fields.exceeded_limit();
        let mut label_misses = Vec::new();
        let published = fields.assign_labels(&settings.policy, &envelope, |label, miss| {
            label_misses.push((label, miss));
        });
        let mut findings = lookup::unresolved(&settings, std::mem::take(&mut fields.keywords));
        let mut tried = Vec::new();
        let mut ruling = Ruling::NoRule;
        if limit.is_none() && !findings.keywords.is_empty() {
            lookup::resolve(&mut findings, fields.from.as_deref(), &settings, &envelope, dns).await;
            ruling = settings.policy.decide(&envelope, &audiences, &findings, |rule, condition| {
                tried.push((rule, condition));
            });
        }
        let mut decision = Decision {
            settings,
            envelope,
            recipients,
            findings,
            limit,
            ruling,
            tried,
            label_misses,
            edits: Edits::default(),
        };
        decision.edits = decision.plan_edits(&fields, &published, mta_name);
        decision
    }
}

#[cfg(test)]
mod tests;
