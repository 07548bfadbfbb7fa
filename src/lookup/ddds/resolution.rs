//! The result of a lookup.

use std::fmt::Display;

use crate::{lookup::dns::DnsError, text::named::named_enum};

named_enum! {
    /// How a lookup ended.
    #[non_exhaustive]
    pub enum Outcome {
        /// At least one usable record gave an answer.
        Found = "found",
        /// There is no such name, no record for the service, or none that matches the query.
        None = "none",
        /// The query forms no DNS name, or the service has records and all are faulty.
        PermError = "permerror",
        /// DNS gave no answer. The same lookup may succeed later.
        TempError = "temperror",
        /// The limit on lookups was reached first.
        Skipped = "skipped",
    }
}

/// Why a lookup gave no answers, or not all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The keyword, address, number or E.164 suffix is malformed, so nothing was asked.
    InvalidQuery,
    /// The service has records, and all are faulty.
    FaultyRecords,
    /// The name's CNAMEs form a loop or too long a chain.
    AliasLoop,
    /// A number's record says that the caller's name is withheld.
    NameWithheld,
    /// No server answered in time.
    Timeout,
    /// No connection to a server could be made.
    Unreachable,
    /// A server answered with an error such as SERVFAIL or REFUSED, or with no usable response.
    ServerFailure,
    /// DNSSEC validation failed, so the records may be forged.
    Bogus,
    /// Too many other lookups were under way.
    Busy,
    /// The limit on lookups was reached.
    LookupLimit,
}

impl Cause {
    /// The outcome of a lookup that has no answers for this cause.
    pub(crate) fn outcome(self) -> Outcome {
        match self {
            Self::InvalidQuery | Self::FaultyRecords | Self::AliasLoop => Outcome::PermError,
            Self::NameWithheld => Outcome::None,
            Self::Timeout | Self::Unreachable | Self::ServerFailure | Self::Bogus | Self::Busy => {
                Outcome::TempError
            }
            Self::LookupLimit => Outcome::Skipped,
        }
    }

    pub(super) fn of(failure: DnsError) -> Self {
        match failure {
            DnsError::Timeout => Self::Timeout,
            DnsError::Unreachable
            | DnsError::NoAddress
            | DnsError::Handshake
            | DnsError::Certificate(_) => Self::Unreachable,
            DnsError::ServFail
            | DnsError::Refused
            | DnsError::OtherCode(_)
            | DnsError::Lame
            | DnsError::Malformed => Self::ServerFailure,
            DnsError::Bogus => Self::Bogus,
            DnsError::Busy => Self::Busy,
            DnsError::AliasLoop => Self::AliasLoop,
            DnsError::OverBudget => Self::LookupLimit,
        }
    }
}

impl Outcome {
    /// When the parts of one lookup end differently, the lowest rank speaks for all. A part that
    /// was not answered ranks before one that was, as it might have had records.
    pub(super) fn rank(self) -> u8 {
        match self {
            Self::Found => 0,
            Self::TempError => 1,
            Self::Skipped => 2,
            Self::PermError => 3,
            Self::None => 4,
        }
    }
}

/// What one record says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// In lower case and without the application's tag: `no-solicit`, `tel`, `unused:http`.
    pub service: String,
    /// The record's order. Lower is better.
    pub order: u16,
    /// The record's preference within its order. Lower is better.
    pub preference: u16,
    /// A checked URI, or text. A `cnam` value may hold any character, controls included.
    pub value: String,
    /// Whether the value is text, which may be empty. Otherwise it is a URI.
    pub is_text: bool,
}

/// The result of a lookup.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resolution {
    /// The absolute DNS name that was asked for, if one could be formed.
    pub domain: Option<String>,
    /// How the lookup ended.
    pub outcome: Outcome,
    /// Whether there are answers and a trusted resolver validated them.
    pub dnssec: bool,
    /// Best first. Empty unless the outcome is [`Outcome::Found`].
    pub answers: Vec<Answer>,
    /// For programs: what went wrong. Beside [`Outcome::Found`] it says why answers may be missing,
    /// as when one of several queries for a number failed.
    pub cause: Option<Cause>,
    /// For people: the same in words, which may change between releases.
    pub reason: Option<String>,
}

impl Resolution {
    /// The result for a query that was never sent.
    pub(crate) fn invalid(reason: impl Display) -> Self {
        Self {
            domain: None,
            outcome: Outcome::PermError,
            dnssec: false,
            answers: Vec::new(),
            cause: Some(Cause::InvalidQuery),
            reason: Some(reason.to_string()),
        }
    }

    /// `TempError` or `Skipped` if a query went unanswered for that reason, whether or not others
    /// gave answers.
    pub(crate) fn unanswered(&self) -> Option<Outcome> {
        let outcome: Outcome = self.cause?.outcome();
        matches!(outcome, Outcome::TempError | Outcome::Skipped).then_some(outcome)
    }
}
