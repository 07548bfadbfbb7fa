//! The output of `resolve --trace`, for someone who publishes records.

use std::io::{self, Write};

use super::terminal::counted;
use crate::{
    Resolution,
    lookup::{
        ddds::{
            no_solicit,
            reason::{Ignored, Miss},
            subst::Substitution,
            trace::{Fate, Trace, TracedQuery},
            uri,
        },
        dns::{DnsError, Naptr, RecordSet},
    },
    text::escape::for_terminal,
};

pub fn write(out: &mut impl Write, trace: &Trace, resolution: &Resolution) -> io::Result<()> {
    for TracedQuery { domain, fetched, fates } in trace.queries() {
        writeln!(out, "query {domain} NAPTR")?;
        let set = match fetched {
            Ok(set) => set,
            Err(failure) => {
                writeln!(out, "  failed: {failure}")?;
                if let Some(hint) = hint(*failure) {
                    writeln!(out, "  hint: {hint}")?;
                }
                continue;
            }
        };
        writeln!(out, "  {}", summary(set))?;
        for (record, fate) in
            fates.iter().filter_map(|(index, fate)| Some((set.records.get(*index)?, fate)))
        {
            writeln!(out, "  {record}")?;
            for (kind, text) in remarks(record, fate, resolution) {
                writeln!(out, "    {kind}: {}", for_terminal(&text))?;
            }
        }
    }
    Ok(())
}

fn summary(set: &RecordSet) -> String {
    let alias = set.alias_target.as_ref().map(|target| format!("a CNAME leads to {target} with "));
    let content = match set.records.len() {
        0 if set.name_exists => "no NAPTR record, though the name exists".to_owned(),
        0 => "no such name".to_owned(),
        count => counted(count, "record"),
    };
    format!(
        "{}{content}{}",
        alias.unwrap_or_default(),
        if set.authentic { ", validated by DNSSEC" } else { "" }
    )
}

fn hint(failure: DnsError) -> Option<&'static str> {
    match failure {
        DnsError::ServFail => Some(
            "a BIND resolver fails on a record with an empty expression (\"!!URI!\"), so publish \"!.*!URI!\" \
             or ask Unbound; a validating resolver also fails on broken DNSSEC signatures",
        ),
        DnsError::Bogus => {
            Some("sign the zone again, and compare its keys with the parent's DS record")
        }
        DnsError::AliasLoop => Some("point the CNAME at a name that holds the records"),
        DnsError::Certificate(_) => Some(
            "the name after # must be in the certificate, and its authority among the system's or in dns.tls_ca_file",
        ),
        _ => None,
    }
}

fn remarks(record: &Naptr, fate: &Fate, resolution: &Resolution) -> Vec<(&'static str, String)> {
    let mut remarks = match fate {
        Fate::Used(value) if value.is_empty() => vec![("used", "it has no value".to_owned())],
        Fate::Used(value) => vec![("used", value.clone())],
        Fate::Followed(next) => vec![("followed", next.to_string())],
        // Where another record fits, one for another locale needs no fix.
        Fate::Ignored(reason @ Ignored::Missed(Miss::Locale)) if !resolution.answers.is_empty() => {
            vec![("ignored", reason.to_string())]
        }
        Fate::Ignored(reason @ Ignored::Missed(Miss::Locale)) => vec![
            ("ignored", reason.to_string()),
            ("fix", "ask with --geo and --lang, or add a record without g= and l=".to_owned()),
        ],
        Fate::Ignored(reason) => [("ignored", reason.to_string())]
            .into_iter()
            .chain(reason.fix().map(|fix| ("fix", fix)))
            .collect(),
    };
    // RFC 4095 section 5.
    let is_explanation = record.service.eq_ignore_ascii_case(no_solicit::SERVICE.as_bytes());
    if is_explanation
        && !resolution.dnssec
        && matches!(fate, Fate::Used(value) if uri::has_scheme(value, &["https"]))
    {
        let note = "https without DNSSEC: the page is protected, but the record that names it could be forged";
        remarks.push(("note", note.to_owned()));
        remarks.push(("fix", "sign the zone, and ask a validating resolver".to_owned()));
    }
    if Substitution::parse(&record.regexp).is_ok_and(|substitution| substitution.ere.is_empty()) {
        remarks.push((
            "note",
            "BIND refuses an empty expression, in a zone and as a resolver".to_owned(),
        ));
        remarks.push(("fix", "write \"!.*!URI!\", as `nosolicit record --bind` does".to_owned()));
    }
    remarks
}
