//! `[[label]]` and `[[rule]]`.

use std::{collections::HashSet, path::Path};

use regex::RegexBuilder;

use super::{
    diagnostic::Problem,
    habits, keys,
    lists::Lists,
    reader::{Table, Value},
};
use crate::{
    lookup::keyword::Keyword,
    message::field::{Field, MAX_LINE_LEN, is_result_field},
    policy::{
        Action, Policy,
        effect::Effect,
        label::{FieldTest, Label},
        lint::{Lint, lints},
        origin::{Origin, parse_network},
        pattern::Patterns,
        reply_code::ReplyCode,
        rule::Rule,
    },
    render::{reply::MAX_TEXT_LEN, results::MAX_RULE_NAME_LEN},
    text::{encoded_word, escape},
};

const MAX_PREFIX_LEN: usize = 200;
const MAX_FIELD_NAME_LEN: usize = 76;

/// The policy, and warnings about it.
pub fn policy(
    root: &Table<'_>,
    folder: &Path,
    has_contacts: bool,
    splits: bool,
) -> Result<(Policy, Vec<Problem>), Problem> {
    let mut lists = Lists::new(folder);
    let mut warnings = Vec::new();
    let label_tables =
        root.read_list("label", |item| item.table("[[label]]", keys::LABEL))?.unwrap_or_default();
    let labels =
        label_tables.iter().map(|table| label(table, &mut lists)).collect::<Result<_, _>>()?;
    let tables =
        root.read_list("rule", |item| item.table("[[rule]]", keys::RULE))?.unwrap_or_default();

    let mut policy = Policy { labels, rules: Vec::new() };
    let mut names = HashSet::new();
    let place = |table: &Table<'_>, key: Option<&'static str>| {
        key.and_then(|key| table.get(key)).map_or(table.span.clone(), Value::span)
    };
    for (number, table) in (1..).zip(&tables) {
        let rule = rule(table, number, &mut lists, &mut warnings)?;
        if !names.insert(rule.name.clone()) {
            let problem = Problem::new(
                place(table, Some("name")),
                format!("two rules are named \"{}\"", rule.name),
            );
            return Err(problem.label("logs and metrics could not tell them apart"));
        }
        policy.rules.push(rule);
    }
    warnings.extend(tables.iter().chain(&label_tables).flat_map(habits::warnings));
    for Lint { rule, condition, title, help } in lints(&policy, has_contacts, splits) {
        let span = place(&tables[rule], condition.map(|condition| condition.as_str()));
        warnings.push(Problem::new(span, title).help(help));
    }
    Ok((policy, warnings))
}

/// A keyword that this site assigns or explains. Others must be able to look it up.
pub fn own_keyword(text: &str) -> Result<Keyword, String> {
    let keyword = Keyword::parse(text.as_bytes()).map_err(|error| error.to_string())?;
    keyword.class.domain().map_err(|error| error.to_string())?;
    Ok(keyword)
}

fn label(table: &Table<'_>, lists: &mut Lists<'_>) -> Result<Label, Problem> {
    let missing = || {
        Problem::new(table.span.clone(), "a [[label]] needs a `keyword`")
            .help("for example: keyword = \"net.example:bulk\"")
    };
    Ok(Label {
        keyword: table.read("keyword", |value| value.parse(own_keyword))?.ok_or_else(missing)?,
        headers: by_field_name(table, "headers", field_test)?,
        origin: origin(table, lists)?,
        publish: table.read("publish", Value::named)?,
    })
}

fn origin(table: &Table<'_>, lists: &mut Lists<'_>) -> Result<Origin, Problem> {
    Ok(Origin {
        senders: table.read("senders", |list| lists.address_set(list))?,
        clients: table.read_list("clients", |value| value.parse(parse_network))?,
        authenticated: table.read("authenticated", Value::boolean)?,
    })
}

/// Reads a table whose keys are names of header fields.
fn by_field_name<'a, T>(
    table: &Table<'a>,
    key: &'a str,
    read: fn(&str, Value<'a>) -> Result<T, Problem>,
) -> Result<Vec<T>, Problem> {
    let entries = table.read(key, Value::entries)?.into_iter().flatten();
    let read_entry = |(span, value): (_, Value<'a>)| {
        let name = value.key.trim().trim_end_matches(':');
        let is_name = name.bytes().all(|byte| byte.is_ascii_graphic() && byte != b':');
        let why = if !is_name || !(1..=MAX_FIELD_NAME_LEN).contains(&name.len()) {
            "expected up to 76 ASCII characters, without blanks, line breaks or colons"
        } else if is_result_field(name.as_bytes()) {
            "only nosolicit writes this field, and it removes those that arrive"
        } else {
            return read(name, value);
        };
        Err(Problem::new(span, format!("invalid header name in `{key}`")).label(why))
    };
    entries.map(read_entry).collect()
}

fn field_test(name: &str, value: Value<'_>) -> Result<FieldTest, Problem> {
    let pattern = RegexBuilder::new(value.exact_text()?).dot_matches_new_line(true).build();
    let pattern = pattern.map_err(|error| {
        // The last line of the crate's message says what is wrong; the others repeat the pattern.
        let message = error.to_string();
        let why = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
        value.invalid(format_args!("this is no regular expression: {why}"))
    })?;
    Ok(FieldTest { name: name.to_owned(), pattern })
}

fn rule(
    table: &Table<'_>,
    number: usize,
    lists: &mut Lists<'_>,
    warnings: &mut Vec<Problem>,
) -> Result<Rule, Problem> {
    Ok(Rule {
        name: table.read("name", rule_name)?.unwrap_or_else(|| format!("rule-{number}")),
        keywords: table.read("keywords", patterns)?,
        sources: table.read_list("sources", Value::named)?,
        results: table.read_list("results", Value::named)?,
        dnssec: table.read("dnssec", Value::boolean)?,
        contact: table.read_list("contact", Value::named)?,
        origin: origin(table, lists)?,
        recipients: table.read("recipients", |list| lists.address_set(list))?,
        effect: effect(table, warnings)?,
    })
}

fn rule_name(value: Value<'_>) -> Result<String, Problem> {
    let name = value.text()?;
    let is_plain =
        escape::is_printable_ascii(name) && !name.contains(['"', '\\']) && !name.contains("=?");
    if is_plain && (1..=MAX_RULE_NAME_LEN).contains(&name.len()) {
        return Ok(name.to_owned());
    }
    Err(value.invalid(format_args!(
        "it goes into a header: expected 1 to {MAX_RULE_NAME_LEN} ASCII characters without \", \\ or =?"
    )))
}

fn patterns(list: Value<'_>) -> Result<Patterns, Problem> {
    let mut patterns = Patterns::default();
    list.items().try_for_each(|item| item.parse(|text| patterns.insert(text))).map_err(
        |problem| {
            problem.help(
                "write a list, with * for any run of characters: [\"com.example:ADV\", \"*:ADLT\"]",
            )
        },
    )?;
    Ok(patterns)
}

fn effect(table: &Table<'_>, warnings: &mut Vec<Problem>) -> Result<Effect, Problem> {
    let action = table.read("action", Value::named)?.unwrap_or(Action::Accept);
    let reply_class = match action {
        Action::Reject => Some(5),
        Action::Tempfail => Some(4),
        _ => None,
    };
    let mut effect = Effect {
        action,
        reply: table.read("reply", reply)?,
        reply_code: table.read("reply_code", |value| reply_code(value, action, reply_class))?,
        subject_prefix: table.read("subject_prefix", subject_prefix)?,
        add_headers: by_field_name(table, "add_headers", added_field)?,
    };
    for (key, has_effect) in [
        ("reply", reply_class.is_some() || action == Action::Quarantine),
        ("reply_code", reply_class.is_some()),
        ("subject_prefix", action.keeps_message()),
        ("add_headers", action.keeps_message()),
    ] {
        if let Some(value) = table.get(key).filter(|_| !has_effect) {
            warnings.push(Problem::new(
                value.span(),
                format!("`{key}` has no effect with action \"{action}\""),
            ));
        }
    }
    if !action.keeps_message() {
        effect.subject_prefix = None;
        effect.add_headers.clear();
    }
    Ok(effect)
}

/// Text that stays on its line, whatever it is written into.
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
    Ok(Field { name: name.to_owned().into(), value: encoded_word::header_text(text) })
}
