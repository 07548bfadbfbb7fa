//! Parses one file's TOML, and says what is wrong with its syntax.

use std::sync::Arc;

use toml::de::{DeTable, DeValue, Error};

use super::{
    diagnostic::{Problem, Problems, SourceFile},
    table::given_twice,
};

/// Syntax errors that are reported for one file. A file with more is probably no TOML at all.
const MAX_ERRORS: usize = 10;
/// Of a larger file only one syntax error is reported. The parser can keep only one or all, and
/// each takes a hundred times the memory of a damaged character.
const MAX_LEN_FOR_ALL_ERRORS: usize = 1 << 20;

/// Gives the file's top-level table. If the syntax is broken, that table is empty: the parser's
/// guesses would cause errors that are not there.
pub fn parse<'a>(file: &'a Arc<SourceFile>, problems: &Problems) -> DeTable<'a> {
    let (document, mut errors) = document_and_errors(&file.text);
    errors.sort_by_key(start_of);
    let mut previous: Option<usize> = None;
    let is_first_on_its_line = |error: &&Error| {
        let start = start_of(error).min(file.text.len());
        let since = previous.replace(start).map(|previous| &file.text.as_bytes()[previous..start]);
        since.is_none_or(|text| text.contains(&b'\n'))
    };
    for error in errors.iter().filter(is_first_on_its_line).take(MAX_ERRORS) {
        problems.error(problem(error, file, &document));
    }
    if errors.iter().all(is_duplicate) { document } else { DeTable::new() }
}

fn document_and_errors(text: &str) -> (DeTable<'_>, Vec<Error>) {
    if text.len() <= MAX_LEN_FOR_ALL_ERRORS {
        let (document, errors) = DeTable::parse_recoverable(text);
        return (document.into_inner(), errors);
    }
    match DeTable::parse(text) {
        Ok(document) => (document.into_inner(), Vec::new()),
        Err(error) => (DeTable::new(), vec![error]),
    }
}

fn start_of(error: &Error) -> usize {
    error.span().map_or(0, |span| span.start)
}

fn is_duplicate(error: &Error) -> bool {
    error.message().contains("duplicate")
}

fn problem(error: &Error, file: &Arc<SourceFile>, document: &DeTable<'_>) -> Problem {
    let span = error.span().unwrap_or_default();
    let key = file.text.get(span.clone()).unwrap_or_default().trim_matches(['"', '\'']);
    let location = file.at(span.clone());
    if is_duplicate(error)
        && let Some(first) = last_use(document, key, span.start)
    {
        return given_twice(format!("`{key}` is given twice"), file.at(first), location)
            .help("merge this with the earlier one of the same name");
    }
    let problem = Problem::new(location, "this is not valid TOML").label(error.message());
    if error.message().contains("escape") {
        problem.help("between single quotes, a backslash needs no escape")
    } else {
        problem
    }
}

/// The last place before `end` where a key of this name stands, at any depth.
fn last_use(table: &DeTable<'_>, name: &str, end: usize) -> Option<std::ops::Range<usize>> {
    let mut places = Vec::new();
    for (key, value) in table {
        if key.get_ref() == name && key.span().start < end {
            places.push(key.span());
        }
        let items = match value.get_ref() {
            DeValue::Array(items) => items,
            _ => std::slice::from_ref(value),
        };
        let tables = items.iter().filter_map(|item| item.get_ref().as_table());
        places.extend(tables.filter_map(|table| last_use(table, name, end)));
    }
    places.into_iter().max_by_key(|place| place.start)
}
