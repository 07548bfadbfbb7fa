//! The names of the conditions, and what holds for a condition that is not set.

use super::field_expressions::ExpressionId;
use crate::text::named::named_enum;

named_enum! {
    /// A rule's conditions, by their keys. The first four are in the order in which a keyword is
    /// tested.
    #[derive(PartialOrd, Ord)]
    pub enum Condition {
        Keywords = "keywords",
        Sources = "sources",
        Results = "results",
        Dnssec = "dnssec",
        Contact = "contact",
        From = "from",
        Headers = "headers",
        Unless = "unless",
        Senders = "senders",
        Recipients = "recipients",
        Clients = "clients",
        Authenticated = "authenticated",
    }
}

/// Why a rule or a label does not apply to a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unmet {
    Condition(Condition),
    /// No field met this expression of `headers`.
    Field(ExpressionId),
    /// The exception with this index in `unless` holds.
    Exception(usize),
    /// The rule stops mail, and only a restored class meets it.
    Restored,
}

impl From<Condition> for Unmet {
    fn from(condition: Condition) -> Self {
        Self::Condition(condition)
    }
}

impl Condition {
    /// Gives this condition as the error, unless it holds.
    pub(super) fn require(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}

/// Whether a condition holds. One that is not set always does.
pub(super) fn allows<T>(condition: &Option<T>, test: impl FnOnce(&T) -> bool) -> bool {
    condition.as_ref().is_none_or(test)
}

/// Whether one condition allows all that another does.
pub(super) fn covers<T>(
    ours: &Option<T>,
    theirs: &Option<T>,
    test: impl FnOnce(&T, &T) -> bool,
) -> bool {
    allows(ours, |ours| theirs.as_ref().is_some_and(|theirs| test(ours, theirs)))
}

/// Whether two lists of these lengths are compared, each item with each. That serves only for
/// warnings, and must not make a huge policy slow to load.
pub(super) fn are_comparable(ours: usize, theirs: usize) -> bool {
    const SHORT: usize = 500;
    ours.min(theirs) <= SHORT
}
