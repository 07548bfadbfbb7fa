//! An expression of the tables, as the automaton that `build.rs` has made of it.

use std::sync::OnceLock;

use regex_automata::{
    Input,
    dfa::{Automaton, dense::DFA},
    util::wire::AlignAs,
};

static AUTOMATA: &AlignAs<[u8], u32> =
    &AlignAs { _align: [], bytes: *include_bytes!(concat!(env!("OUT_DIR"), "/automata.bin")) };
/// Each expression with the start of its automaton, sorted by the expression.
static STARTS: &[(&str, usize)] = include!(concat!(env!("OUT_DIR"), "/automata.rs"));

/// Its automaton is loaded when it is first needed, as most messages need few of them.
pub struct Expression {
    text: &'static str,
    automaton: OnceLock<Option<Box<DFA<&'static [u32]>>>>,
}

impl Expression {
    pub fn new(text: &'static str) -> Self {
        Self { text, automaton: OnceLock::new() }
    }

    /// Loads the automaton. A test makes sure that each expression has one.
    pub fn automaton(&self) -> Option<&DFA<&'static [u32]>> {
        let load = || {
            let found = STARTS.binary_search_by_key(&self.text, |&(text, _)| text).ok()?;
            let (_, start) = STARTS[found];
            let (automaton, _) = DFA::from_bytes(AUTOMATA.bytes.get(start..)?).ok()?;
            Some(Box::new(automaton))
        };
        self.automaton.get_or_init(load).as_deref()
    }

    pub fn matches(&self, text: &str) -> bool {
        let input = Input::new(text).earliest(true);
        self.automaton().is_some_and(|it| matches!(it.try_search_fwd(&input), Ok(Some(_))))
    }
}
