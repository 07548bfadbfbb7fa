//! Finds the signs that a field's value shows, by the tables in `carriers.txt` and `signs.txt`.

use std::sync::LazyLock;

use super::{
    sign::{Sign, Test},
    table,
    tags::{self, OwnPrefixes},
    words::{self, Words},
};
use crate::message::{by_name::ByName, mime};

/// How much of a value is searched. Signs stand near the start, and a value can have a megabyte.
const SEARCHED_LEN: usize = 1024;
/// How many tags before a subject are skipped.
const MAX_TAGS: usize = 8;

pub static SIGNS: LazyLock<Signs> = LazyLock::new(|| Signs::new(all_signs().collect()));

/// The rows of both tables. Tests make sure that each is read, and that each can be found.
pub fn all_signs() -> impl Iterator<Item = Sign> {
    table::carriers().filter_map(Sign::of_carrier).chain(table::signs().filter_map(Sign::of_row))
}

pub struct Signs {
    pub all: Vec<Sign>,
    by_field: ByName<FieldSigns>,
}

/// The signs of one field, as indexes into [`Signs::all`].
#[derive(Default)]
pub struct FieldSigns {
    indexes: Vec<usize>,
    /// Whether any of them depends on the value's text.
    needs_text: bool,
    /// Whether a carrier keeps the writer's address in this field.
    pub may_name_writer: bool,
    is_subject: bool,
}

impl Signs {
    pub fn new(all: Vec<Sign>) -> Self {
        let mut by_field = ByName::<FieldSigns>::default();
        for (index, sign) in all.iter().enumerate() {
            let signs = by_field.entry(sign.field);
            signs.indexes.push(index);
            signs.needs_text |= matches!(sign.test, Test::HasWords(_) | Test::Matches { .. });
            signs.is_subject = sign.field == "Subject";
            if let Some(field) = sign.carrier.as_ref().and_then(|carrier| carrier.writer_field) {
                by_field.entry(field).may_name_writer = true;
            }
        }
        Self { all, by_field }
    }

    /// The signs that a field of this name can show.
    pub fn of_field(&self, name: &[u8]) -> Option<&FieldSigns> {
        self.by_field.get(name)
    }

    /// Gives `found` the index of each sign that this field shows, perhaps more than once.
    pub fn find(
        &self,
        signs: &FieldSigns,
        value: &[u8],
        prefixes: &OwnPrefixes,
        mut found: impl FnMut(usize),
    ) {
        let value = value.trim_ascii();
        for &index in &signs.indexes {
            match self.all[index].test {
                Test::Present => found(index),
                Test::NotEmpty if !value.is_empty() => found(index),
                _ => {}
            }
        }
        if signs.needs_text {
            each_reading(start_of(value), prefixes, |text| {
                self.find_in_text(signs, text, prefixes, &mut found);
            });
        }
    }

    /// A subject is searched as it is, and behind each tag that stands before it.
    fn find_in_text(
        &self,
        signs: &FieldSigns,
        text: &str,
        prefixes: &OwnPrefixes,
        found: &mut impl FnMut(usize),
    ) {
        let words = if signs.is_subject { words::find(text) } else { Words::default() };
        let most = if signs.is_subject { 1 + MAX_TAGS } else { 1 };
        let texts = std::iter::successors(Some(text), |text| prefixes.after_any_tag(text));
        for text in texts.take(most) {
            for &index in &signs.indexes {
                let is_shown = match &self.all[index].test {
                    Test::HasWords(has) => has(words),
                    Test::Matches { pattern, exception } => {
                        pattern.matches(text) && !exception.iter().any(|it| it.matches(text))
                    }
                    Test::Present | Test::NotEmpty => false,
                };
                if is_shown {
                    found(index);
                }
            }
        }
    }
}

/// Gives `search` the decoded value in lower case. One in an undeclared charset has several readings.
fn each_reading(value: &[u8], prefixes: &OwnPrefixes, mut search: impl FnMut(&str)) {
    if is_plain_text(value) {
        return search(&String::from_utf8_lossy(value).to_ascii_lowercase());
    }
    let decoded = (!prefixes.is_empty()).then(|| mime::decode(value));
    let behind_prefix = decoded.as_ref().and_then(|decoded| prefixes.after_bytes(decoded));
    for text in [Some(value), behind_prefix].into_iter().flatten() {
        mime::any_reading(text, |text| {
            search(&tags::folded(text));
            false
        });
    }
}

/// Whether a value is printable ASCII on one line, and cannot hold an encoded word.
fn is_plain_text(value: &[u8]) -> bool {
    // Without an early exit, the compiler checks many bytes at once.
    value.iter().fold(true, |all, &byte| all & matches!(byte, b' '..=b'~') & (byte != b'?'))
}

/// The part of a value that is searched. UTF-8 is not cut within a character.
fn start_of(value: &[u8]) -> &[u8] {
    let start = &value[..value.len().min(SEARCHED_LEN)];
    match str::from_utf8(start) {
        Err(error) if error.error_len().is_none() && start.len() < value.len() => {
            &start[..error.valid_up_to()]
        }
        _ => start,
    }
}
