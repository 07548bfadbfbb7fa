//! Values that are valid here, but were probably written in another program's syntax.

use super::{diagnostic::Problem, table::Table, value::Value};
use crate::policy::reply_code::ReplyCode;

/// For a `[[rule]]` or a `[[label]]`.
pub fn warnings(table: &Table<'_>) -> Vec<Problem> {
    let items = |key: &'static str| table.get(key).into_iter().flat_map(Value::items);
    let expressions =
        table.get("headers").and_then(|headers| headers.entries("").ok()).into_iter().flatten();
    let warn = |value: Value<'_>, is_habit: fn(&str) -> bool, title: &str, help: &str| {
        value.text().is_ok_and(is_habit).then(|| Problem::new(value.location(), title).help(help))
    };
    let keywords = items("keywords").map(|value| {
        let help = "a keyword is compared whole: \"*:ADV\" matches the ADV of any domain";
        warn(value, |text| !text.contains(['.', ':', '*']), "this keyword has no domain", help)
    });
    let replies = items("reply").map(|value| {
        warn(
            value,
            begins_with_code,
            "this reply would have two codes",
            "put the code into `reply_code`",
        )
    });
    let expressions = expressions.map(|value| {
        let help = "leave them out, and write (?i) in front to ignore case";
        warn(value, is_in_slashes, "these slashes are matched as text", help)
    });
    keywords.chain(replies).chain(expressions).flatten().collect()
}

fn begins_with_code(reply: &str) -> bool {
    reply.split(' ').next().is_some_and(|word| word.parse::<ReplyCode>().is_ok())
}

fn is_in_slashes(expression: &str) -> bool {
    expression.strip_prefix('/').is_some_and(|rest| rest.ends_with('/') || rest.ends_with("/i"))
}
