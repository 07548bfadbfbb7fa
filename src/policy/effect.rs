//! What a rule does to a message.

use super::reply_code::ReplyCode;
use crate::{message::field::Field, text::named::named_enum};

named_enum! {
    /// What becomes of a message.
    pub enum Action {
        Accept = "accept",
        Reject = "reject",
        Tempfail = "tempfail",
        Quarantine = "quarantine",
        Discard = "discard",
    }
}

impl Action {
    /// How hard the action is to undo, from 0. A deferred message is still with its sender, a held
    /// one is here, and only of a discarded one is no one told.
    pub fn harshness(self) -> u8 {
        match self {
            Self::Accept => 0,
            Self::Tempfail => 1,
            Self::Quarantine => 2,
            Self::Reject => 3,
            Self::Discard => 4,
        }
    }

    /// Whether the MTA keeps the message, so that changes to it matter.
    pub fn keeps_message(self) -> bool {
        matches!(self, Self::Accept | Self::Quarantine)
    }
}

#[derive(Debug)]
pub struct Effect {
    pub action: Action,
    /// The text of a refusal, or the reason for a hold. Printable ASCII.
    pub reply: Option<String>,
    pub reply_code: Option<ReplyCode>,
    pub subject_prefix: Option<String>,
    pub add_headers: Vec<Field>,
}

impl Effect {
    /// What happens when no rule matches.
    pub const NONE: Self = Self {
        action: Action::Accept,
        reply: None,
        reply_code: None,
        subject_prefix: None,
        add_headers: Vec::new(),
    };

    /// Whether a recipient could not tell the two apart.
    pub fn is_like(&self, other: &Self) -> bool {
        self.action == other.action
            && self.subject_prefix == other.subject_prefix
            && self.add_headers == other.add_headers
    }
}
