//! Typed access to a TOML document that keeps each value's place, so that every complaint can
//! point at it.

use std::{
    fmt::Display,
    ops::{Range, RangeInclusive},
};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{diagnostic::Problem, keys};
use crate::text::named::Named;

/// How alike a typed word and a valid one must be for a suggestion.
const MIN_SIMILARITY: f64 = 0.7;

/// A table whose keys are all known. A section that is absent reads as an empty one.
pub struct Table<'a> {
    entries: Option<&'a DeTable<'a>>,
    pub span: Range<usize>,
}

impl<'a> Table<'a> {
    pub fn root(entries: &'a DeTable<'a>, keys: &[&str]) -> Result<Self, Problem> {
        Self::checked(entries, 0..0, "at the top level", keys)
    }

    fn checked(
        entries: &'a DeTable<'a>,
        span: Range<usize>,
        place: &str,
        keys: &[&str],
    ) -> Result<Self, Problem> {
        let Some(key) = entries.keys().find(|key| !keys.contains(&key.get_ref().as_ref())) else {
            return Ok(Self { entries: Some(entries), span });
        };
        let name = key.get_ref().as_ref();
        let mut problem = Problem::new(key.span(), format!("unknown key `{name}` {place}"));
        let home = keys::TABLES.iter().find(|(_, keys)| keys.contains(&name));
        let nearest = nearest(name, keys.iter().copied());
        let is_near_twin = nearest.is_some_and(|nearest| strsim::levenshtein(name, nearest) == 1);
        if let Some((table, _)) = home.filter(|_| !is_near_twin) {
            problem = problem.label(format_args!("it belongs under {table}"));
        } else if let Some(nearest) = nearest {
            problem = problem.label(format_args!("did you mean `{nearest}`?"));
        }
        Err(problem.help(format!("expected one of: {}", keys.join(", "))))
    }

    pub fn get(&self, key: &'a str) -> Option<Value<'a>> {
        self.entries?.get(key).map(|value| Value { key, value })
    }

    pub fn section(&self, key: &'a str, keys: &[&str]) -> Result<Self, Problem> {
        match self.get(key) {
            Some(value) => value.table(&format!("[{key}]"), keys),
            None => Ok(Self { entries: None, span: 0..0 }),
        }
    }

    pub fn read<T>(
        &self,
        key: &'a str,
        read: impl FnOnce(Value<'a>) -> Result<T, Problem>,
    ) -> Result<Option<T>, Problem> {
        self.get(key).map(read).transpose()
    }

    pub fn read_list<T>(
        &self,
        key: &'a str,
        mut read: impl FnMut(Value<'a>) -> Result<T, Problem>,
    ) -> Result<Option<Vec<T>>, Problem> {
        self.read(key, |list| list.items().map(&mut read).collect())
    }
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    pub fn span(self) -> Range<usize> {
        self.value.span()
    }

    pub fn invalid(self, why: impl Display) -> Problem {
        Problem::new(self.span(), format!("invalid value for `{}`", self.key)).label(why)
    }

    fn expected(self, what: &str) -> Problem {
        self.invalid(format_args!("expected {what}, found {}", self.value.get_ref().type_str()))
    }

    /// With its blanks, for the few values in which they count.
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
        let found = T::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        found.map(|(_, value)| *value).ok_or_else(|| {
            let names: Vec<&str> = T::NAMES.iter().map(|(name, _)| *name).collect();
            let problem = self.invalid(format_args!("expected one of: {}", names.join(", ")));
            match nearest(text, names) {
                Some(nearest) => problem.help(format!("did you mean \"{nearest}\"?")),
                None => problem,
            }
        })
    }

    /// A single value stands for a list of one.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let values = match self.value.get_ref() {
            DeValue::Array(array) => array,
            _ => std::slice::from_ref(self.value),
        };
        values.iter().map(move |value| Self { key: self.key, value })
    }

    pub fn table(self, name: &str, keys: &[&str]) -> Result<Table<'a>, Problem> {
        let entries = self
            .value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.expected(&format!("a table, {name}")))?;
        Table::checked(entries, self.span(), &format!("in {name}"), keys)
    }

    /// A table whose keys the user chooses: each value, with the place of its key.
    pub fn entries(self) -> Result<impl Iterator<Item = (Range<usize>, Self)>, Problem> {
        let table = self
            .value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.expected("a table of names and values"))?;
        Ok(table.iter().map(|(key, value)| (key.span(), Self { key: key.get_ref(), value })))
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }
}

fn nearest<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let scored = valid.into_iter().map(|word| (strsim::jaro_winkler(&typed, word), word));
    let (score, word) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score >= MIN_SIMILARITY).then_some(word)
}
