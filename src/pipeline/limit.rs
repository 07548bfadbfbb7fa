//! The limits past which a message is refused.

use std::fmt;

use crate::message::extract::MAX_KEYWORDS;

pub const MAX_FORGED_FIELDS: usize = 1000;

/// A limit past which a message is refused, as policy could otherwise be evaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Keywords,
    ForgedFields,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Keywords => write!(f, "More than {MAX_KEYWORDS} solicitation class keywords"),
            Self::ForgedFields => {
                write!(f, "More than {MAX_FORGED_FIELDS} forged solicitation result fields")
            }
        }
    }
}
