//! One `[[label]]`: a class that this site assigns.

use regex::Regex;

use super::{condition::Condition, origin::Origin};
use crate::{lookup::keyword::Keyword, message::mime, text::named::named_enum};

named_enum! {
    /// The field in which a label is passed on.
    pub enum Publish {
        Received = "received",
        Header = "header",
    }
}

#[derive(Debug)]
pub struct Label {
    pub keyword: Keyword,
    /// All must match, each on any field of its name.
    pub headers: Vec<FieldTest>,
    pub origin: Origin,
    pub publish: Option<Publish>,
}

/// Why a label was not assigned.
#[derive(Clone, Copy, Debug)]
pub enum LabelMiss {
    /// No field met the test with this index.
    Field(usize),
    Origin(Condition),
}

#[derive(Debug)]
pub struct FieldTest {
    pub name: String,
    pub pattern: Regex,
}

impl FieldTest {
    pub fn matches(&self, name: &[u8], value: &[u8]) -> bool {
        name.eq_ignore_ascii_case(self.name.as_bytes())
            && mime::any_reading(value, |text| self.pattern.is_match(text))
    }
}
