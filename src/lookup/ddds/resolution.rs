//! The result of a lookup.

use std::fmt::Display;

use crate::text::named::named_enum;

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
    pub(crate) is_text: bool,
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
    /// For people: what went wrong. Its wording may change between releases.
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
            reason: Some(reason.to_string()),
        }
    }
}
