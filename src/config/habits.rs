//! Values that are valid here, but were probably written in another program's syntax.

use super::{diagnostic::Problem, table::Table, value::Value};
use crate::policy::reply_code::ReplyCode;

/// Records the warnings for a `[[rule]]`, a `[[label]]` or an exception.
pub fn warn(table: &Table<'_>) {
    let items = |key: &'static str| table.get(key).into_iter().flat_map(Value::items);
    let warn_if = |value: Value<'_>, is_habit: fn(&str) -> bool, title: &str, help: &str| {
        if value.text().is_ok_and(is_habit) {
            table.problems.warn(Problem::new(value.location(), title).help(help));
        }
    };
    for value in items("keywords") {
        let help = "a keyword is compared whole: \"*:ADV\" matches the ADV of any domain";
        warn_if(value, |text| !text.contains(['.', ':', '*']), "this keyword has no domain", help);
    }
    for value in items("reply") {
        let help = "put the code into `reply_code`";
        warn_if(value, begins_with_code, "this reply would have two codes", help);
    }
    for value in items("headers").filter_map(|headers| headers.entries("").ok()).flatten() {
        let help = "leave them out, and write (?i) in front to ignore case";
        warn_if(value, is_in_slashes, "these slashes are matched as text", help);
    }
}

fn begins_with_code(reply: &str) -> bool {
    reply.split(' ').next().is_some_and(|word| word.parse::<ReplyCode>().is_ok())
}

fn is_in_slashes(expression: &str) -> bool {
    expression.strip_prefix('/').is_some_and(|rest| rest.ends_with('/') || rest.ends_with("/i"))
}
