//! An expression of the tables, as the automaton that `build.rs` has made of it.
//!
//! An automaton is read in place, so it costs nothing at the program's start. It begins with 256
//! bytes that give each byte its column. Then comes a row for each state, with the next state for
//! each column and last for the end of the text. A state has two bytes, the low one first.

use super::table::{FAILED, MATCHED, START};

static AUTOMATA: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/automata.bin"));
/// Each expression, where its automaton begins, and how many columns it has. They are sorted.
static INDEX: &[(&str, usize, usize)] = include!(concat!(env!("OUT_DIR"), "/automata.rs"));

pub struct Expression {
    column_of: &'static [u8; 256],
    rows: &'static [[u8; 2]],
    columns: usize,
}

impl Expression {
    /// A test makes sure that each expression of the tables is found.
    pub fn of(text: &str) -> Option<Self> {
        let (_, start, columns) = INDEX[INDEX.binary_search_by_key(&text, |&(it, ..)| it).ok()?];
        let (column_of, rest) = AUTOMATA.get(start..)?.split_first_chunk()?;
        let (rows, _) = rest.as_chunks();
        Some(Self { column_of, rows, columns })
    }

    pub fn matches(&self, text: &str) -> bool {
        let mut state = START;
        for byte in text.bytes() {
            state = self.next(state, self.column_of[usize::from(byte)].into());
            if state == FAILED || state == MATCHED {
                return state == MATCHED;
            }
        }
        self.next(state, self.columns - 1) == MATCHED
    }

    fn next(&self, state: u16, column: usize) -> u16 {
        let next = self.rows.get(usize::from(state) * self.columns + column);
        next.map_or(FAILED, |&next| u16::from_le_bytes(next))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classify::table;

    #[test]
    fn each_automaton_matches_what_its_expression_does() {
        let cases = include_str!("cases.txt").to_lowercase();
        let mut values: Vec<&str> =
            cases.lines().filter_map(|it| Some(it.split_once(": ")?.1)).collect();
        values.extend(["", "配信不能: x", "é", "mailer-daemon"]);
        for (text, ..) in INDEX {
            let mut regex = regex::bytes::RegexBuilder::new(&table::with_word_ends(text));
            let (regex, ours) =
                (regex.unicode(false).build().unwrap(), Expression::of(text).unwrap());
            for value in &values {
                assert_eq!(
                    ours.matches(value),
                    regex.is_match(value.as_bytes()),
                    "{text}: {value}"
                );
            }
        }
    }
}
