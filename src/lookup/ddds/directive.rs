//! What a usable record tells the engine: an answer, or another name to ask.

use crate::lookup::dns::Domain;

/// What a usable record says.
pub enum Directive {
    Terminal(Output),
    NonTerminal(Domain),
}

/// The result of a terminal record.
pub struct Output {
    /// Each gives an answer of its own (RFC 6116 section 3.4.3.2).
    pub services: Vec<String>,
    pub value: String,
    pub is_text: bool,
    /// For an EADDR record, how well it fits the reader's locale: 0 is best. Of the records for one
    /// service, only those that fit best count.
    pub locale_step: Option<usize>,
}

impl Output {
    pub fn uri(service: impl Into<String>, value: String) -> Self {
        Self { services: vec![service.into()], value, is_text: false, locale_step: None }
    }
}

impl Directive {
    /// The sort key among records of equal order and preference: text comes first, then URIs, then
    /// non-terminal rules, and each of these by value.
    pub(super) fn rank(&self) -> (u8, &str) {
        match self {
            Self::Terminal(output) if output.is_text => (0, &output.value),
            Self::Terminal(output) => (1, &output.value),
            Self::NonTerminal(next) => (2, next.as_str()),
        }
    }
}
