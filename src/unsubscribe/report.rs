//! What became of one request, as `nosolicit unsubscribe --json` prints it.

use serde::{Deserialize, Serialize};

/// Whether the sender was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RequestResult {
    Sent,
    /// A dry run found nothing that stands in the way.
    Possible,
    Impossible,
    TryAgain,
}

/// Why the sender was not asked, or did not take the request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    Spam,
    NotAMailing,
    NoField,
    CarriersField,
    RepeatedField,
    NoOneClick,
    NotHttps,
    /// The link is malformed, or has a port or a host to which no request can go.
    BadLink,
    TooLarge,
    Unsigned,
    BadSignature,
    SubjectChanged,
    PrivateAddress,
    Certificate,
    Refused,
    Dns,
    Unreachable,
    ServerError,
}

impl Reason {
    pub fn result(self) -> RequestResult {
        match self {
            Self::Dns | Self::Unreachable | Self::ServerError => RequestResult::TryAgain,
            _ => RequestResult::Impossible,
        }
    }

    /// Whether a person may be given the message's link. Following it would show a spammer that
    /// the address is read, or would turn off an alias.
    pub fn allows_by_hand(self) -> bool {
        !matches!(self, Self::Spam | Self::CarriersField)
    }
}

/// What stands in the way of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obstacle {
    pub reason: Reason,
    /// One sentence for the recipient. It is fixed text, so no sender has a say in it.
    pub message: &'static str,
}

impl Obstacle {
    pub const fn new(reason: Reason, message: &'static str) -> Self {
        Self { reason, message }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Report {
    pub result: RequestResult,
    /// `None` if the request was sent or is possible.
    pub reason: Option<Reason>,
    /// One plain sentence, with no link in it.
    pub message: String,
    /// The host of the link. Unlike the link, it does not identify the recipient.
    pub host: Option<String>,
    /// The HTTP status, if the server answered.
    pub status: Option<u16>,
    /// An http, https or mailto URI in printable ASCII, with which a person can unsubscribe.
    pub by_hand: Option<String>,
}

impl Report {
    /// The report on a message for which no attempt was made.
    pub fn of_obstacle(reason: Reason, message: &str) -> Self {
        let (result, message) = (reason.result(), message.to_owned());
        Self { result, reason: Some(reason), message, host: None, status: None, by_hand: None }
    }
}
