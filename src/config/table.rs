//! A TOML table with fixed keys, whose parts may stand in several files.
//!
//! Reading never stops at an error. The error is recorded, and the setting reads as absent.

use super::{
    diagnostic::{Location, Problem, Problems},
    keys,
    value::{Value, nearest},
};

pub struct Table<'a> {
    values: Vec<Value<'a>>,
    pub problems: &'a Problems,
}

impl<'a> Table<'a> {
    /// Records an error for each key that is not among `keys`. `place` is for that error, such as
    /// "in [dns]".
    pub fn new(values: Vec<Value<'a>>, place: &str, keys: &[&str], problems: &'a Problems) -> Self {
        for value in values.iter().filter(|value| !keys.contains(&value.key)) {
            problems.error(unknown_key(*value, place, keys));
        }
        Self { values, problems }
    }

    /// Whether it holds nothing, or nothing but empty tables.
    pub fn is_empty(&self) -> bool {
        self.values
            .iter()
            .all(|value| value.entries("").is_ok_and(|mut inner| inner.next().is_none()))
    }

    /// The value of a key, as the first file gives it.
    pub fn get(&self, key: &'static str) -> Option<Value<'a>> {
        self.all(key).next()
    }

    /// The values of a key in all the files.
    pub fn all(&self, key: &'static str) -> impl Iterator<Item = Value<'a>> {
        self.values.iter().copied().filter(move |value| value.key == key)
    }

    /// A table such as `[dns]`, put together from all the files. One that is absent is empty.
    pub fn section(&self, key: &'static str, keys: &[&str]) -> Self {
        let values = self.entries(key, &format!("a table, [{key}]"));
        let section = Self::new(values, &format!("in [{key}]"), keys, self.problems);
        for &again in section.values.iter().filter(|value| keys.contains(&value.key)) {
            let first = section.values.iter().find(|first| first.key == again.key);
            if let Some(first) = first.filter(|first| !first.is_same(again)) {
                let title = format!("`{}` in [{key}] is given twice", again.key);
                self.problems.error(given_twice(title, first.key_location(), again.key_location()));
            }
        }
        section
    }

    /// Each of the tables under a key, such as `[[rule]]`, with its place. `name` is for errors.
    pub fn list(&self, key: &'static str, name: &str, keys: &[&str]) -> Vec<(Location, Self)> {
        let (what, place) = (format!("a table, {name}"), format!("in {name}"));
        let table = |item: Value<'a>| {
            let values = self.problems.check(item.entries(&what))?.collect();
            Some((item.location(), Self::new(values, &place, keys, self.problems)))
        };
        self.all(key).flat_map(Value::items).filter_map(table).collect()
    }

    /// The values in the table under a key, from all the files.
    pub fn entries(&self, key: &'static str, what: &str) -> Vec<Value<'a>> {
        self.all(key)
            .filter_map(|table| self.problems.check(table.entries(what)))
            .flatten()
            .collect()
    }

    pub fn read<T>(
        &self,
        key: &'static str,
        read: impl FnOnce(Value<'a>) -> Result<T, Problem>,
    ) -> Option<T> {
        self.problems.check(read(self.get(key)?))
    }

    pub fn read_list<T>(
        &self,
        key: &'static str,
        mut read: impl FnMut(Value<'a>) -> Result<T, Problem>,
    ) -> Option<Vec<T>> {
        Some(self.get(key)?.items().filter_map(|item| self.problems.check(read(item))).collect())
    }
}

pub fn given_twice(title: String, first: Location, again: Location) -> Problem {
    Problem::new(again, title).first_given_at(first).help("keep only one of the two")
}

fn unknown_key(value: Value<'_>, place: &str, keys: &[&str]) -> Problem {
    let name = value.key;
    let nearest = nearest(name, keys.iter().copied());
    let is_one_letter_off = nearest.is_some_and(|nearest| strsim::levenshtein(name, nearest) == 1);
    let label = match (keys::home_of(name), nearest) {
        (Some(home), _) if !is_one_letter_off => format!("it belongs {home}"),
        (_, Some(nearest)) => format!("did you mean `{nearest}`?"),
        (_, None) => String::new(),
    };
    Problem::new(value.key_location(), format!("unknown key `{name}` {place}"))
        .label(label)
        .help(format!("expected one of: {}", keys.join(", ")))
}
