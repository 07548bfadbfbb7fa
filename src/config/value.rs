//! One value of a TOML file, read as a type. It keeps its place, so that a complaint can point at it.

use std::{fmt::Display, ops::RangeInclusive, path::PathBuf, sync::Arc, time::Duration};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    diagnostic::{Location, Problem, SourceFile},
    text,
};
use crate::text::named::Named;

/// How alike a typed word and a valid one must be for a suggestion.
const MIN_SIMILARITY: f64 = 0.7;

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub key: &'a str,
    key_span: (usize, usize),
    value: &'a Spanned<DeValue<'a>>,
    file: &'a Arc<SourceFile>,
}

impl<'a> Value<'a> {
    /// The values of a TOML table, in the order of the file.
    pub fn all_in(table: &'a DeTable<'a>, file: &'a Arc<SourceFile>) -> impl Iterator<Item = Self> {
        table.iter().map(move |(key, value)| Self {
            key: key.get_ref(),
            key_span: (key.span().start, key.span().end),
            value,
            file,
        })
    }

    pub fn location(self) -> Location {
        self.file.at(self.value.span())
    }

    pub fn key_location(self) -> Location {
        self.file.at(self.key_span.0..self.key_span.1)
    }

    /// A path that this value names, which is relative to the value's own file.
    pub fn path(self, path: impl AsRef<std::path::Path>) -> PathBuf {
        self.file.folder().join(path)
    }

    /// The text of the file that this value names.
    pub fn file_text(self) -> Result<String, Problem> {
        let path = self.path(self.text()?);
        text::read(&path).map_err(|error| {
            Problem::new(self.location(), format!("cannot read {}", path.display())).label(error)
        })
    }

    pub fn invalid(self, why: impl Display) -> Problem {
        Problem::new(self.location(), format!("invalid value for `{}`", self.key)).label(why)
    }

    fn expected(self, what: &str) -> Problem {
        self.invalid(format_args!("expected {what}, found {}", self.value.get_ref().type_str()))
    }

    /// The string with the spaces at its ends, for the few values in which they count.
    pub fn exact_text(self) -> Result<&'a str, Problem> {
        let text =
            self.value.get_ref().as_str().ok_or_else(|| self.expected("a string in quotes"))?;
        if text.contains('\u{fffd}') {
            return Err(self.invalid("this is not UTF-8: save the file in that encoding"));
        }
        Ok(text)
    }

    pub fn text(self) -> Result<&'a str, Problem> {
        self.exact_text().map(str::trim)
    }

    pub fn parse<T, E: Display>(
        self,
        parse: impl FnOnce(&'a str) -> Result<T, E>,
    ) -> Result<T, Problem> {
        parse(self.text()?).map_err(|error| self.invalid(error))
    }

    /// A string, or the digits of a number as they were written.
    pub fn digits(self) -> Result<&'a str, Problem> {
        match self.value.get_ref().as_integer() {
            Some(number) if matches!(number.radix(), 8 | 10) => Ok(number.as_str()),
            _ => self.text(),
        }
    }

    /// A time with its unit, such as "2s", in any case.
    pub fn duration(self) -> Option<Duration> {
        humantime::parse_duration(&self.text().ok()?.to_lowercase()).ok()
    }

    pub fn boolean(self) -> Result<bool, Problem> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false without quotes"))
    }

    pub fn count(self, range: RangeInclusive<usize>) -> Result<usize, Problem> {
        let expected = format!("a number from {} to {}", range.start(), range.end());
        let number = self.value.get_ref().as_integer().ok_or_else(|| self.expected(&expected))?;
        let count = usize::from_str_radix(number.as_str(), number.radix()).ok();
        count
            .filter(|count| range.contains(count))
            .ok_or_else(|| self.invalid(format_args!("expected {expected}")))
    }

    /// One of an enum's names, in any case.
    pub fn named<T: Named>(self) -> Result<T, Problem> {
        let text = self.text()?;
        T::by_name_in_any_case(text).ok_or_else(|| {
            let names: Vec<&str> = T::NAMES.iter().map(|(name, _)| *name).collect();
            let problem = self.invalid(format_args!("expected one of: {}", names.join(", ")));
            match nearest(text, names) {
                Some(nearest) => problem.help(format!("did you mean \"{nearest}\"?")),
                None => problem,
            }
        })
    }

    /// The items of a list. Any other value counts as a list of one.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let values = match self.value.get_ref() {
            DeValue::Array(array) => array,
            _ => std::slice::from_ref(self.value),
        };
        values.iter().map(move |value| Self { value, ..self })
    }

    /// The values in a table. `what` describes that table, for the error if this is none.
    pub fn entries(self, what: &str) -> Result<impl Iterator<Item = Self> + use<'a>, Problem> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected(what))?;
        Ok(Self::all_in(table, self.file))
    }

    /// Whether both are the same place in the same file.
    pub fn is_same(self, other: Self) -> bool {
        std::ptr::eq(self.value, other.value)
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }
}

/// The valid word that was probably meant.
pub fn nearest<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let scored = valid.into_iter().map(|word| (strsim::jaro_winkler(&typed, word), word));
    let (score, word) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score >= MIN_SIMILARITY).then_some(word)
}
