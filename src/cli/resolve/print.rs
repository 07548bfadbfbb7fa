//! The output of `resolve` for one name: the result on standard output, and remarks on standard error.

use std::io::{self, Write};

use serde_json::json;

use crate::{
    cli::{
        terminal::{self, counted},
        trace,
    },
    lookup::ddds::{Answer, Cause, Outcome, Resolution, trace::Trace},
    text::escape::{for_terminal, json_line},
};

/// What the flags ask to be shown.
#[derive(Clone, Copy)]
pub struct Style {
    pub is_json: bool,
    pub has_trace: bool,
}

pub fn result(name: &str, resolution: &Resolution, trace: &Trace, style: Style) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if style.is_json {
        if style.has_trace {
            // Standard output stays JSON.
            trace::write(&mut io::stderr(), trace, resolution)?;
        }
        writeln!(out, "{}", json_line(&as_json(name, resolution))?)?;
    } else {
        if style.has_trace {
            trace::write(&mut out, trace, resolution)?;
        }
        write_text(&mut out, name, resolution)?;
    }
    remark_on(name, resolution, trace, style);
    Ok(())
}

fn write_text(out: &mut impl Write, name: &str, resolution: &Resolution) -> io::Result<()> {
    let dnssec = if resolution.dnssec { " (validated by DNSSEC)" } else { "" };
    writeln!(out, "{}: {}{dnssec}", for_terminal(name), resolution.outcome)?;
    let width = resolution.answers.iter().map(|answer| answer.service.len()).max().unwrap_or(0);
    for Answer { service, value, .. } in &resolution.answers {
        writeln!(out, "{}", format!("  {service:width$}  {}", for_terminal(value)).trim_end())?;
    }
    // This is what the record says, so it belongs to the result.
    if let (Some(Cause::NameWithheld), Some(reason)) = (resolution.cause, &resolution.reason) {
        writeln!(out, "  ({reason})")?;
    }
    Ok(())
}

fn remark_on(name: &str, resolution: &Resolution, trace: &Trace, style: Style) {
    let is_found: bool = resolution.outcome == Outcome::Found;
    match (&resolution.reason, &resolution.domain) {
        _ if resolution.cause == Some(Cause::NameWithheld) => {}
        (Some(reason), _) if is_found => {
            terminal::remark("note", &format!("{name}: answers may be missing: {reason}"));
        }
        (Some(reason), _) => {
            let is_digits = name.starts_with(|c: char| c.is_ascii_digit()) && !name.contains('@');
            let hint = if is_digits { ", and a telephone number with +" } else { "" };
            terminal::remark("error", &format!("{name}: {reason}{hint}"));
        }
        (None, Some(domain)) if !is_found && !style.is_json && !style.has_trace => {
            let note = format!("no record at {domain} fits; --trace shows what is there");
            terminal::remark("note", &note);
        }
        (None, _) => {}
    }
    let faulty: usize = trace.faulty_records();
    if is_found && faulty > 0 && !style.has_trace {
        let records: String = counted(faulty, "faulty record");
        terminal::remark("note", &format!("{name}: ignored {records}; --trace shows why"));
    }
}

fn as_json(name: &str, resolution: &Resolution) -> serde_json::Value {
    let answers = resolution.answers.iter().map(|Answer { service, order, preference, value, .. }| {
        json!({ "service": service, "order": order, "preference": preference, "value": value })
    });
    json!({
        "query": name,
        "domain": resolution.domain,
        "result": resolution.outcome.as_str(),
        "dnssec": resolution.dnssec,
        "answers": answers.collect::<Vec<_>>(),
        "reason": resolution.reason,
    })
}
