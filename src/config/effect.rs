//! The settings of a `[[rule]]` that say what it does.

use super::{diagnostic::Problem, field_names::by_field_name, table::Table, value::Value};
use crate::{
    message::field::{Field, MAX_LINE_LEN},
    policy::{Action, effect::Effect, reply_code::ReplyCode},
    render::reply::MAX_TEXT_LEN,
    text::{encoded_word, escape},
};

const MAX_PREFIX_LEN: usize = 200;

pub fn read(table: &Table<'_>) -> Effect {
    let action = table.read("action", Value::named).unwrap_or(Action::Accept);
    let reply_class = match action {
        Action::Reject => Some(5),
        Action::Tempfail => Some(4),
        _ => None,
    };
    let mut effect = Effect {
        action,
        reply: table.read("reply", reply),
        reply_code: table.read("reply_code", |value| reply_code(value, action, reply_class)),
        subject_prefix: table.read("subject_prefix", subject_prefix),
        add_headers: by_field_name(table, "add_headers", added_field),
    };
    for (key, has_effect) in [
        ("reply", reply_class.is_some() || action == Action::Quarantine),
        ("reply_code", reply_class.is_some()),
        ("subject_prefix", action.keeps_message()),
        ("add_headers", action.keeps_message()),
    ] {
        if let Some(value) = table.get(key).filter(|_| !has_effect) {
            table.problems.warn(Problem::new(
                value.location(),
                format!("`{key}` has no effect with action \"{action}\""),
            ));
        }
    }
    if !action.keeps_message() {
        effect.subject_prefix = None;
        effect.add_headers.clear();
    }
    effect
}

/// A string that is not empty and has no line break or other control character.
fn one_line(value: Value<'_>, max_len: usize) -> Result<&str, Problem> {
    match value.exact_text()? {
        text if text.contains(['\r', '\n']) => Err(value.invalid("it holds a line break")),
        text if text.contains(escape::is_active) => {
            Err(value.invalid("it holds a control character"))
        }
        text if text.trim().is_empty() => Err(value.invalid("it is empty")),
        text if text.len() > max_len => {
            Err(value.invalid(format_args!("it is longer than {max_len} bytes")))
        }
        text => Ok(text),
    }
}

fn reply(value: Value<'_>) -> Result<String, Problem> {
    let text = one_line(value, MAX_TEXT_LEN)?.trim();
    text.is_ascii()
        .then(|| text.to_owned())
        .ok_or_else(|| value.invalid("an SMTP reply holds only ASCII"))
}

fn reply_code(value: Value<'_>, action: Action, class: Option<u16>) -> Result<ReplyCode, Problem> {
    let code: ReplyCode = value.digits()?.parse().map_err(|why| value.invalid(why))?;
    match class {
        Some(class) if class != code.class() => Err(value
            .invalid(format_args!("action \"{action}\" needs a code that begins with {class}"))),
        _ => Ok(code),
    }
}

fn subject_prefix(value: Value<'_>) -> Result<String, Problem> {
    match one_line(value, MAX_PREFIX_LEN)?.trim_start() {
        prefix if prefix.contains("=?") => {
            Err(value.invalid("write the text itself: it is encoded where it must be"))
        }
        prefix => Ok(prefix.to_owned()),
    }
}

fn added_field(name: &str, value: Value<'_>) -> Result<Field, Problem> {
    if name.eq_ignore_ascii_case("Subject") {
        return Err(value.invalid("a message has one subject: use subject_prefix"));
    }
    let text = one_line(value, MAX_LINE_LEN - name.len() - ": ".len())?.trim();
    Ok(Field { name: name.to_owned().into(), value: encoded_word::field_value(name, text) })
}
