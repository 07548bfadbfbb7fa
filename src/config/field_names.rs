//! Tables whose keys are the names of header fields: `headers` and `add_headers`.

use super::{diagnostic::Problem, table::Table, value::Value};
use crate::message::{by_name::MAX_FIELD_NAME_LEN, field::is_result_field};

/// Checks each name in the table under `key`, and has `read` read its value.
pub fn by_field_name<'a, T>(
    table: &Table<'a>,
    key: &'static str,
    mut read: impl FnMut(&str, Value<'a>) -> Result<T, Problem>,
) -> Vec<T> {
    let mut read_entry = |value: Value<'a>| {
        let name = value.key.trim().trim_end_matches(':');
        let is_name = name.bytes().all(|byte| byte.is_ascii_graphic() && byte != b':');
        let why = if !is_name || !(1..=MAX_FIELD_NAME_LEN).contains(&name.len()) {
            "expected up to 76 ASCII characters, without spaces, line breaks or colons"
        } else if is_result_field(name.as_bytes()) {
            "only nosolicit writes this field, and it removes those that arrive"
        } else {
            return read(name, value);
        };
        Err(Problem::new(value.key_location(), format!("invalid header name in `{key}`"))
            .label(why))
    };
    let entries = table.entries(key, "a table of names and values");
    entries.into_iter().filter_map(|value| table.problems.check(read_entry(value))).collect()
}
