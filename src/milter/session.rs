//! The protocol state of one connection: packets in, replies out, and no I/O but DNS.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    time::Instant,
};

use futures_util::FutureExt;
use indymilter::message::{
    command::{CommandKind, OptNegPayload, ParseCommandError},
    reply::Reply,
};

use super::{
    Shared, apply,
    macros::Macros,
    negotiate::{Terms, negotiate},
    report,
    wire::{Fault, Packet, Replies},
};
use crate::{
    message::address::Address,
    pipeline::{Admission, MAX_DEFERRALS, MixedRecipients, PipelineSettings, Transaction},
    policy::Action,
};

/// What the connection has to do after a packet.
#[derive(PartialEq, Eq)]
pub enum Next {
    Read,
    Judge,
    Close,
}

enum Stage {
    /// No message has begun. The MTA has connected for one that is about to.
    Fresh,
    Between,
    Message(Box<Transaction>),
    /// The message met an internal error, and can only be deferred.
    Failed,
}

pub struct Session {
    shared: Shared,
    terms: Option<Terms>,
    macros: Macros,
    stage: Stage,
    /// Recipients that were deferred on this connection.
    deferrals: usize,
}

impl Session {
    pub fn new(shared: Shared) -> Self {
        Self { shared, terms: None, macros: Macros::default(), stage: Stage::Fresh, deferrals: 0 }
    }

    pub fn is_negotiated(&self) -> bool {
        self.terms.is_some()
    }

    pub fn is_fresh(&self) -> bool {
        matches!(self.stage, Stage::Fresh)
    }

    pub fn is_in_message(&self) -> bool {
        matches!(self.stage, Stage::Message(_) | Stage::Failed)
    }

    /// Whether the message under way has met a panic.
    #[cfg(any(test, fuzzing))]
    pub fn has_failed(&self) -> bool {
        matches!(self.stage, Stage::Failed)
    }

    pub fn handle(&mut self, packet: Packet<'_>, replies: &mut Replies) -> Result<Next, Fault> {
        let kind = CommandKind::try_from(packet.kind)
            .map_err(|_| ParseCommandError::UnknownCommand(packet.kind))?;
        let payload = packet.payload;
        let terms = match (kind, self.terms) {
            (CommandKind::Quit, _) => return Ok(Next::Close),
            (CommandKind::OptNeg, _) => {
                let splits =
                    self.shared.config.borrow().pipeline.mixed_recipients == MixedRecipients::Split;
                let offer = OptNegPayload::parse_buffer(payload.to_vec().into())?;
                let (terms, reply) = negotiate(&offer, splits)?;
                self.terms = Some(terms);
                replies.push(reply);
                return Ok(Next::Read);
            }
            (_, Some(terms)) => terms,
            (_, None) => return Err(Fault::Protocol("the peer did not begin with negotiation")),
        };
        let mut reply = Reply::Continue;
        match kind {
            CommandKind::DefMacros => self.macros.define(payload),
            CommandKind::Mail => self.begin(address(payload)?),
            CommandKind::Rcpt => {
                reply = self.add_recipient(address(payload)?, terms.awaits_reply(kind));
            }
            CommandKind::Header => {
                let (name, value) =
                    name_and_value(payload).ok_or(ParseCommandError::NotNulTerminated)?;
                self.stage.feed(|transaction| transaction.add_field(name, value));
            }
            CommandKind::BodyEnd => return Ok(Next::Judge),
            CommandKind::Abort if self.is_in_message() => self.end(),
            CommandKind::QuitNc => {
                *self = Self { terms: self.terms, ..Self::new(self.shared.clone()) }
            }
            _ => {}
        }
        if terms.awaits_reply(kind) {
            replies.push(reply);
        }
        Ok(Next::Read)
    }

    fn begin(&mut self, sender: &[u8]) {
        let settings = self.shared.config.borrow().pipeline.clone();
        let resolved = self.macros.take_address();
        let begun = guarded(|| {
            let rules = settings.address_rules(self.macros.host());
            let sender = Address::sender(sender, resolved.as_deref(), rules);
            Box::new(Transaction::new(settings, self.macros.envelope(sender)))
        });
        self.stage = begun.map_or(Stage::Failed, Stage::Message);
    }

    /// `can_answer` is false if the MTA waits for no reply, as on a connection that was negotiated
    /// before a reload turned splitting on.
    fn add_recipient(&mut self, recipient: &[u8], can_answer: bool) -> Reply {
        let may_defer = can_answer && self.deferrals < MAX_DEFERRALS;
        let resolved = self.macros.take_address();
        let read = |settings: &PipelineSettings| {
            let rules = settings.address_rules(self.macros.host());
            Address::recipient(recipient, resolved.as_deref(), rules)
        };
        let reply = self.stage.feed(|transaction| {
            if transaction.add_recipient(read, may_defer) == Admission::Accepted {
                return Reply::Continue;
            }
            self.deferrals += 1;
            report::deferred(self.macros.queue_id(), transaction, recipient);
            if transaction.settings().dry_run { Reply::Continue } else { apply::send_separately() }
        });
        reply.unwrap_or(Reply::Continue)
    }

    fn end(&mut self) {
        self.stage = Stage::Between;
        self.macros.end_message();
    }

    /// Answers the end of a message.
    pub async fn judge(&mut self, replies: &mut Replies) {
        let answer = match std::mem::replace(&mut self.stage, Stage::Between) {
            Stage::Message(transaction) => AssertUnwindSafe(self.answer(transaction))
                .catch_unwind()
                .await
                .map_err(|_| "internal error"),
            Stage::Failed => Err("internal error"),
            Stage::Fresh | Stage::Between => Err("the MTA ended a message that it never began"),
        };
        let answer = answer.flatten().unwrap_or_else(|reason| {
            report::failed(self.macros.queue_id(), reason);
            vec![apply::local_error()]
        });
        answer.into_iter().for_each(|reply| replies.push(reply));
        self.end();
    }

    async fn answer(&self, transaction: Box<Transaction>) -> Result<Vec<Reply>, &'static str> {
        let started = Instant::now();
        let decision = transaction.decide(&self.shared.dns, self.macros.host()).await;
        let took = started.elapsed();
        let is_dry_run = decision.settings.dry_run;
        // The log line is the only trace of a discarded message, so nothing is discarded while
        // the log has no room for it.
        if decision.action() == Action::Discard && !is_dry_run && !self.shared.logger.can_log() {
            return Err("its discard could not be logged");
        }
        report::log(self.macros.queue_id(), &decision, took);
        report::count(&decision, took);
        Ok(if is_dry_run { vec![Reply::Continue] } else { apply::replies(decision) })
    }
}

impl Stage {
    fn feed<T>(&mut self, work: impl FnOnce(&mut Transaction) -> T) -> Option<T> {
        let Self::Message(transaction) = self else {
            return None;
        };
        let result = guarded(|| work(transaction));
        if result.is_none() {
            *self = Self::Failed;
        }
        result
    }
}

/// Gives nothing if the work panics, so that a bug costs no more than a retry of one message.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// A header packet's name and value. indymilter's parser would copy both.
fn name_and_value(payload: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut ends = memchr::memchr_iter(0, payload);
    let (name_end, value_end) = (ends.next()?, ends.next()?);
    Some((&payload[..name_end], &payload[name_end + 1..value_end]))
}

/// The address in a MAIL or RCPT packet. The ESMTP parameters behind it are of no interest.
fn address(payload: &[u8]) -> Result<&[u8], ParseCommandError> {
    let end = memchr::memchr(0, payload).ok_or(ParseCommandError::NotNulTerminated)?;
    Ok(&payload[..end])
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::config::Config;

    #[test]
    fn a_panic_fails_its_message_and_goes_no_further() {
        let config = Config::parse(Path::new(""), String::new()).unwrap().pipeline;
        let mut stage = Stage::Message(Box::new(Transaction::new(config, Default::default())));
        assert_eq!(stage.feed(|_| 1), Some(1));
        assert_eq!(stage.feed(|_| -> u8 { panic!("a bug") }), None);
        assert!(matches!(stage, Stage::Failed));
    }
}
