//! One message's result, for a person or as JSON.

use std::{
    borrow::Cow,
    io::{self, Write},
};

use serde::Serialize;

use super::judge::{Location, Scanned};
use crate::{
    cli::terminal::counted,
    message::findings::Finding,
    pipeline::Decision,
    policy::{
        Action, DecidingRule, Policy,
        condition::{Condition, Unmet},
        label::Label,
        rule::Rule,
        scope::Scope,
    },
    text::escape::{for_terminal, json_line},
};

#[derive(Serialize)]
struct JsonMessage<'a> {
    path: &'a str,
    index: Option<usize>,
    action: &'static str,
    rule: Option<&'a str>,
    reply: Option<String>,
    keywords: Vec<JsonKeyword<'a>>,
    headers: Vec<JsonHeader<'a>>,
    forged: usize,
    mixed: bool,
    deferred: &'a [String],
    dry_run: bool,
    #[serde(flatten)]
    other_signs: OtherSigns,
}

/// The signs that are not the reason for a built-in class.
#[derive(Default, Serialize)]
struct OtherSigns {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    too_weak: Vec<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    against: Vec<&'static str>,
}

impl OtherSigns {
    fn of(Decision { assigned, .. }: &Decision) -> Self {
        let Some(profile) = &assigned.profile else {
            return Self::default();
        };
        let is_classed = assigned.built_in.is_some();
        let too_weak = if is_classed { Vec::new() } else { profile.too_weak() };
        let mut against = profile.against(assigned.built_in);
        // On a plain letter, there was nothing to speak against.
        against.retain(|name| {
            !assigned.because.contains(name) && (is_classed || !too_weak.is_empty())
        });
        Self { too_weak, against }
    }
}

#[derive(Serialize)]
struct JsonKeyword<'a> {
    class: &'a str,
    sources: Vec<&'static str>,
    result: &'static str,
    uri: Option<&'a str>,
    dnssec: bool,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    because: &'a [&'static str],
}

#[derive(Serialize)]
struct JsonHeader<'a> {
    name: &'a str,
    value: Cow<'a, str>,
}

/// The fields that would be added, and then the changed subjects.
fn headers(decision: &Decision) -> Vec<JsonHeader<'_>> {
    let edits = &decision.edits;
    let added = edits
        .inserted
        .iter()
        .map(|field| JsonHeader { name: &field.name, value: field.value.as_str().into() });
    let changed = edits
        .subjects
        .iter()
        .map(|(_, value)| JsonHeader { name: "Subject", value: String::from_utf8_lossy(value) });
    added.chain(changed).filter(|_| decision.action().keeps_message()).collect()
}

pub fn json(
    out: &mut impl Write,
    Scanned { location, deferred, decision }: &Scanned,
) -> io::Result<()> {
    let keywords = decision.findings.keywords.iter().map(|finding| JsonKeyword {
        class: finding.keyword.class.as_str(),
        sources: finding.sources.names().collect(),
        result: finding.outcome.as_str(),
        uri: finding.uri.as_deref(),
        dnssec: finding.dnssec,
        because: &finding.because,
    });
    let message = JsonMessage {
        path: &location.path,
        index: location.index,
        action: decision.action().as_str(),
        rule: decision.rule_name(),
        reply: decision.reply().map(|reply| reply.to_string()),
        keywords: keywords.collect(),
        headers: headers(decision),
        forged: decision.edits.forged.total(),
        mixed: decision.deciding_rule.outcomes_differ(),
        deferred,
        dry_run: decision.settings.dry_run,
        other_signs: OtherSigns::of(decision),
    };
    writeln!(out, "{}", json_line(&message)?)
}

pub fn text(
    out: &mut impl Write,
    Scanned { location, deferred, decision }: &Scanned,
    in_colour: bool,
) -> io::Result<()> {
    let Decision { settings, findings, tried, assigned, edits, .. } = decision;
    writeln!(out, "{}", headline(location, decision, in_colour))?;
    let mut row = |kind: &str, text: &str| write_row(out, kind, text);
    let OtherSigns { too_weak, against } = OtherSigns::of(decision);
    if !too_weak.is_empty() {
        row("weak", &too_weak.join(", "))?;
    }
    for finding in &findings.keywords {
        row("keyword", &keyword_line(finding))?;
        if !finding.because.is_empty() {
            row("because", &finding.because.join(", "))?;
        }
    }
    if !against.is_empty() {
        row("against", &against.join(", "))?;
    }
    if let Some(words) = &findings.malformed {
        let (count, first) = (counted(words.count, "malformed word"), for_terminal(&words.first));
        row("ignored", &format!("{count}, such as \"{first}\": {}", words.reason))?;
    }
    if let Some(keywords) = &findings.reserved {
        let (count, first) = (counted(keywords.count, "keyword"), &keywords.first);
        row("ignored", &format!("{count}, such as {first}, that only this site may assign"))?;
    }
    let policy = &settings.policy;
    for &(index, unmet) in &assigned.missed {
        let Label { keyword, scope, .. } = &policy.labels[index];
        row("tried", &format!("label {}: {}", keyword.spelling, why(unmet, scope, policy)))?;
    }
    if let (Some(unmet), Some(scope)) = (assigned.not_classed, &policy.classify) {
        row("tried", &format!("built-in classes: {}", why(unmet, scope, policy)))?;
    }
    for &(index, unmet) in tried {
        let Rule { name, effect, scope, .. } = &policy.rules[index];
        let outcome = match unmet {
            Some(unmet) => why(unmet, scope, policy),
            None if decision.deciding_rule.index() == Some(index) => continue,
            None => format!("{} for some recipients only", effect.action),
        };
        row("tried", &format!("rule \"{name}\": {outcome}"))?;
    }
    if let Some(name) = decision.rule_name() {
        let classes: Vec<&str> =
            decision.matched().iter().map(|finding| finding.keyword.class.as_str()).collect();
        row("matched", &format!("rule \"{name}\" on {}", classes.join(", ")))?;
    }
    for recipient in deferred {
        row("defers", &format!("{recipient}, to whom other rules apply"))?;
    }
    if let Some(reply) = decision.reply() {
        row("replies", &reply.to_string())?;
    }
    let forged: usize = edits.forged.total();
    if forged > 0 && decision.action().keeps_message() {
        row("removes", &counted(forged, "forged result field"))?;
    }
    headers(decision)
        .iter()
        .try_for_each(|JsonHeader { name, value }| row("writes", &format!("{name}: {value}")))
}

/// Further lines of the text stand below its first, and a fold's tab becomes an indent.
fn write_row(out: &mut impl Write, mut kind: &str, text: &str) -> io::Result<()> {
    const COLUMN: &str = "         ";
    for line in text.split('\n') {
        let (indent, line) = line.strip_prefix('\t').map_or(("", line), |rest| ("  ", rest));
        for part in ["  ", kind, &COLUMN[kind.len()..], indent, &for_terminal(line), "\n"] {
            out.write_all(part.as_bytes())?;
        }
        kind = "";
    }
    Ok(())
}

fn headline(location: &Location, decision: &Decision, in_colour: bool) -> String {
    let index = location.index.map(|index| format!(", message {index}")).unwrap_or_default();
    let action = match (in_colour, decision.action()) {
        (false, action) => action.to_string(),
        (true, action @ Action::Accept) => format!("\x1b[1;32m{action}\x1b[0m"),
        (true, action) => format!("\x1b[1;31m{action}\x1b[0m"),
    };
    let why = match decision.rule_name() {
        Some(name) if decision.deciding_rule.outcomes_differ() => {
            &format!("by rule \"{name}\", the gentlest of its recipients' rules")
        }
        Some(name) => &format!("by rule \"{name}\""),
        None if decision.limit.is_some() => "as it is over a limit",
        None if decision.findings.keywords.is_empty() => "as it has no keywords",
        None if decision.deciding_rule == DecidingRule::Mixed => {
            "as its recipients' outcomes differ"
        }
        None => "as no rule matches",
    };
    let dry_run = if decision.settings.dry_run { " (but for dry_run)" } else { "" };
    format!("{}{index}: {action} {why}{dry_run}", for_terminal(&location.path))
}

fn keyword_line(finding: &Finding) -> String {
    let sources: Vec<&str> = finding.sources.names().collect();
    let detail = match (&finding.uri, &finding.reason) {
        (Some(uri), _) => format!(" {uri}"),
        (None, Some(reason)) => format!(", as {reason}"),
        (None, None) => String::new(),
    };
    let dnssec = if finding.dnssec { " (validated by DNSSEC)" } else { "" };
    format!(
        "{} ({}): {}{detail}{dnssec}",
        finding.keyword.class,
        sources.join(", "),
        finding.outcome
    )
}

/// Why a message is not in a rule's or a label's scope.
fn why(unmet: Unmet, scope: &Scope, policy: &Policy) -> String {
    match unmet {
        Unmet::Condition(condition) => why_missed(condition).to_owned(),
        Unmet::Field(id) => format!("no {} field matches", policy.field_expressions.name(id)),
        Unmet::Exception(index) => {
            let keys: Vec<&str> = scope.unless[index].conditions().map(Condition::as_str).collect();
            format!("exception {} of `unless` holds ({})", index + 1, keys.join(", "))
        }
        Unmet::Restored => "a class that a second pass restores stops no mail".to_owned(),
    }
}

fn why_missed(condition: Condition) -> &'static str {
    match condition {
        Condition::Keywords => "no keyword is in `keywords`",
        Condition::Sources => "the keyword's source is not in `sources`",
        Condition::Results => "the keyword's result is not in `results`",
        Condition::Dnssec => "the keyword was not found with that `dnssec`",
        Condition::Contact => "the contact's result is not in `contact`",
        Condition::From => "the From: address is not in `from`",
        Condition::Headers => "no field matches `headers`",
        Condition::Unless => "an exception of `unless` holds",
        Condition::Senders => "the sender is not in `senders`",
        Condition::Recipients => "no recipient is in `recipients`",
        Condition::Clients => "the client is not in `clients`",
        Condition::Authenticated => "`authenticated` does not hold",
    }
}
