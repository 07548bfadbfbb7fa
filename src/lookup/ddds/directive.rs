//! What a usable record tells the engine: an answer, or another name to ask.

use crate::lookup::dns::Domain;

/// What a usable record says.
pub enum Directive {
    Terminal(Output),
    NonTerminal(Domain),
}

pub struct Output {
    /// Each gives an answer of its own (RFC 6116 section 3.4.3.2).
    pub services: Vec<String>,
    pub value: String,
    pub is_text: bool,
    /// Only the outputs with the lowest step in a set count.
    pub locale_step: usize,
}

impl Output {
    pub fn uri(service: impl Into<String>, value: String) -> Self {
        Self { services: vec![service.into()], value, is_text: false, locale_step: 0 }
    }
}

impl Directive {
    /// Among equal records: text, then URIs, then non-terminal rules; each by value.
    pub(super) fn rank(&self) -> (u8, &str) {
        match self {
            Self::Terminal(output) => (u8::from(!output.is_text), &output.value),
            Self::NonTerminal(next) => (2, next.as_str()),
        }
    }
}
