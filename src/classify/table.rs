//! The rows of `signs.txt` and `carriers.txt`, as text. `build.rs` reads them through this file too.
//!
//! A row with the wrong number of columns is left out. A test makes sure that there is none.

// The build script and the program each need a part of this.
#![allow(dead_code)]

pub const SIGNS: &str = include_str!("signs.txt");
pub const CARRIERS: &str = include_str!("carriers.txt");
/// What begins a value that names a kind of word in `words.txt`, and is no expression.
pub const WORDS: &str = "WORDS ";

/// The states of an automaton that have a meaning. The first two end the search.
pub const FAILED: u16 = 0;
pub const MATCHED: u16 = 1;
pub const START: u16 = 2;

/// What `\<` and `\>` stand for in a table. The letters of Latin, Greek and Cyrillic have two
/// bytes and continue a word. Longer characters, such as emoji and Chinese, end one.
const WORD_START: &str = r"(^|[\x00-/:-`{-\x7f]|\xc2[\x80-\xbf]|[\xe0-\xff][\x80-\xbf]{2,3})";
const WORD_END: &str = r"($|[\x00-/:-`{-\x7f\xc2\xe0-\xff])";

pub struct SignRow {
    pub meanings: &'static str,
    pub field: &'static str,
    pub value: Value,
    pub name: &'static str,
}

pub struct CarrierRow {
    pub field: &'static str,
    pub value: Value,
    pub writer_field: &'static str,
    pub own_signs: &'static str,
    pub kind: &'static str,
}

/// The column "Value".
#[derive(Clone, Copy)]
pub struct Value {
    pub pattern: &'static str,
    /// A field that matches this too does not count.
    pub exception: Option<&'static str>,
}

pub fn signs() -> impl Iterator<Item = SignRow> {
    rows(SIGNS).filter_map(|row| {
        let [meanings, field, value, name] = columns(row)?;
        Some(SignRow { meanings, field, value: Value::parse(value), name })
    })
}

pub fn carriers() -> impl Iterator<Item = CarrierRow> {
    rows(CARRIERS).filter_map(|row| {
        let [field, value, writer_field, own_signs, kind] = columns(row)?;
        Some(CarrierRow { field, value: Value::parse(value), writer_field, own_signs, kind })
    })
}

/// An expression of the tables in the regex crate's syntax.
pub fn with_word_ends(expression: &str) -> String {
    expression.replace(r"\<", WORD_START).replace(r"\>", WORD_END)
}

/// The lines of a table that are not empty or comments.
pub fn rows(table: &str) -> impl Iterator<Item = &str> {
    table.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
}

/// The columns before the source, which is the last. Two or more spaces separate them.
fn columns<const COUNT: usize>(row: &str) -> Option<[&str; COUNT]> {
    let (mut columns, mut rest) = ([""; COUNT], row);
    for column in &mut columns {
        let end = rest.as_bytes().windows(2).position(|pair| pair == b"  ")?;
        (*column, rest) = (&rest[..end], rest[end..].trim_ascii_start());
    }
    Some(columns)
}

impl Value {
    fn parse(text: &'static str) -> Self {
        match text.split_once(" EXCEPT ") {
            Some((pattern, exception)) => Self { pattern, exception: Some(exception) },
            None => Self { pattern: text, exception: None },
        }
    }
}
