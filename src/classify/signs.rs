//! Reads the table in `signs.txt`, and finds the signs that a field's value shows.

use std::sync::LazyLock;

use regex::bytes::{Regex, RegexBuilder};

use crate::{
    message::{by_name::ByName, mime},
    text::named::{Named, named_enum},
};

/// How much of a value is searched. Signs stand near the start, and a value can have a megabyte.
const SEARCHED_LEN: usize = 512;

pub static SIGNS: LazyLock<Signs> = LazyLock::new(|| {
    // A test makes sure that no row is left out here.
    Signs::new(rows(include_str!("signs.txt")).filter_map(Sign::parse).collect())
});

/// Builds the table, so that the first message does not have to wait for that.
pub fn prepare() {
    LazyLock::force(&SIGNS);
}

named_enum! {
    /// What a sign is evidence of: the first column of the table.
    pub enum Weight {
        /// Only a report on delivery has it.
        Bounce = "bounce",
        /// Reports on delivery have it, and so does some other mail.
        BounceHint = "bounce-hint",
        /// The message must not be answered, as it is itself an answer or a report.
        Null = "null",
        /// Only an automatic answer has it.
        Reply = "reply",
        /// Automatic answers have it, and so does some mail from people.
        ReplyHint = "reply-hint",
        /// The message came through a list manager.
        List = "list",
        /// The recipient can unsubscribe.
        Unsubscribe = "unsubscribe",
        /// A product for campaigns sent it.
        Campaign = "campaign",
        /// It went to many people.
        Bulk = "bulk",
        /// It may be a receipt or the like, whatever else it has.
        Notice = "notice",
        /// It may be a receipt or the like, unless it is part of a campaign.
        Doubt = "doubt",
        /// No person wrote it.
        Machine = "machine",
        /// A program sent it, perhaps for a person.
        Program = "program",
        /// A sending service carried it, perhaps for a person.
        Service = "service",
        /// Mail from machines has it more often than mail from people.
        Hint = "hint",
        /// A person's mail client sent it.
        Person = "person",
    }
}

/// One row of the table.
pub struct Sign {
    pub weights: Vec<Weight>,
    pub field: &'static str,
    pub name: &'static str,
    test: ValueTest,
}

enum ValueTest {
    Any,
    NotEmpty,
    Matches(Regex),
}

/// The lines of a table that are not empty or comments.
pub fn rows(table: &str) -> impl Iterator<Item = &str> {
    table.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
}

impl Sign {
    pub fn parse(row: &'static str) -> Option<Self> {
        let columns: Vec<&str> =
            row.split("  ").map(str::trim).filter(|column| !column.is_empty()).collect();
        let [weights, field, pattern, name, _source] = columns[..] else {
            return None;
        };
        let weight = |word: &str| Weight::NAMES.iter().find(|(name, _)| *name == word);
        let test = match pattern {
            "^" => ValueTest::Any,
            "." => ValueTest::NotEmpty,
            // Without Unicode classes the expressions stay small. Literals may be in any script.
            _ => ValueTest::Matches(RegexBuilder::new(pattern).unicode(false).build().ok()?),
        };
        Some(Self {
            weights: weights.split('+').map(|word| Some(weight(word)?.1)).collect::<Option<_>>()?,
            field,
            name: if name == "-" { field } else { name },
            test,
        })
    }
}

pub struct Signs {
    pub all: Vec<Sign>,
    /// For each field, the indexes of its signs in `all`.
    by_field: ByName<Vec<usize>>,
}

impl Signs {
    fn new(all: Vec<Sign>) -> Self {
        let mut by_field = ByName::<Vec<usize>>::default();
        for (index, sign) in all.iter().enumerate() {
            by_field.entry(sign.field).push(index);
        }
        Self { all, by_field }
    }

    /// Gives `found` the index of each sign that this field shows, perhaps more than once.
    pub fn find(&self, field: &[u8], value: &[u8], mut found: impl FnMut(usize)) {
        let Some(indexes) = self.by_field.get(field) else {
            return;
        };
        let value = value.trim_ascii();
        let mut needs_text = false;
        for &index in indexes {
            match self.all[index].test {
                ValueTest::Any => found(index),
                ValueTest::NotEmpty if value.is_empty() => {}
                ValueTest::NotEmpty => found(index),
                ValueTest::Matches(_) => needs_text = true,
            }
        }
        if !needs_text {
            return;
        }
        // A value in an undeclared charset has several readings, and each is searched.
        mime::any_reading(start_of(value), |text| {
            // French puts a no-break space before a colon.
            let text = text.to_lowercase().replace('\u{a0}', " ");
            for &index in indexes {
                if let ValueTest::Matches(pattern) = &self.all[index].test
                    && pattern.is_match(text.as_bytes())
                {
                    found(index);
                }
            }
            false
        });
    }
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
