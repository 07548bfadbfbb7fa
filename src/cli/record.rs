//! `nosolicit record`

use std::{
    fmt::Display,
    io::{self, Write},
};

use serde_json::json;

use super::{
    exit::{Failure, Status},
    resolve::NameKind,
    terminal::{self, counted},
};
use crate::{
    lookup::{
        ddds::{
            e164::Number,
            email::EmailAddress,
            locale,
            publish::{self, PublishError},
        },
        dns::{Domain, Naptr},
        keyword::Keyword,
    },
    text::escape::json_line,
};

/// RFC 2181 section 8.
const MAX_TTL: i64 = i32::MAX as i64;

#[derive(clap::Args)]
pub struct Args {
    /// A keyword such as com.example:ADV or com.example:promo:*, an email address, or a telephone number that starts with +
    #[arg(value_name = "NAME")]
    subject: String,
    /// The page that explains the keyword, or a way to reach the address's or number's owner
    #[arg(required_unless_present_any = ["name", "unused"], conflicts_with_all = ["name", "unused"])]
    uri: Option<String>,
    /// For a keyword: write the form that BIND accepts too
    #[arg(long)]
    bind: bool,
    /// For an address: only for readers at this location, such as us or us-va
    #[arg(long, value_name = "G", value_parser = locale::parse_code)]
    geo: Vec<String>,
    /// For an address: only for readers of this language, such as es or es-MX
    #[arg(long, value_name = "L", value_parser = locale::parse_code)]
    lang: Vec<String>,
    /// For an address or a number: this service, not the one that follows from the URI's scheme
    #[arg(long, value_name = "S", conflicts_with_all = ["name", "unused"])]
    service: Option<String>,
    /// For a number: publish this caller name
    #[arg(long, value_name = "TEXT", conflicts_with = "unused")]
    name: Option<String>,
    /// For a number: publish that it is not in use
    #[arg(long)]
    unused: bool,
    /// For a number: the tree that it stands in [default: e164.arpa]
    #[arg(long, value_name = "DOMAIN", value_parser = parse_suffix)]
    suffix: Option<Domain>,
    /// Seconds for which the record may be cached [default: that of the zone]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(..=MAX_TTL))]
    ttl: Option<u32>,
    /// The record's order; lower goes first
    #[arg(long, value_name = "N", default_value_t = 1)]
    order: u16,
    /// The record's preference within its order; lower goes first
    #[arg(long, value_name = "N", default_value_t = 1)]
    preference: u16,
    /// Print the record's fields as one JSON object, without zone-file escaping
    #[arg(long)]
    json: bool,
}

/// The name at which a record stands.
struct Owner {
    domain: Domain,
    /// The record is for every name below `domain`.
    is_wildcard: bool,
}

impl Owner {
    fn exactly(domain: Domain) -> Self {
        Self { domain, is_wildcard: false }
    }

    fn prefix(&self) -> &'static str {
        if self.is_wildcard { "*." } else { "" }
    }
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let kind = NameKind::of(&args.subject);
    check_flags(args, &kind)?;
    let uri: &str = args.uri.as_deref().unwrap_or_default().trim();
    let service: Option<&str> = args.service.as_deref();
    let bad_name = |why: &dyn Display| cannot_publish(&args.subject, why);
    let (owner, record) = match &kind {
        NameKind::Keyword(text) => {
            (keyword_owner(text).map_err(|why| bad_name(&why))?, publish::keyword(uri, args.bind))
        }
        NameKind::Address(text) => {
            let email = EmailAddress::parse(text).map_err(|why| bad_name(&why))?;
            if email.key.labels().next().is_some_and(|label| label == b"*") {
                return Err(bad_name(&"DNS would take its * for a wildcard"));
            }
            let record = publish::contact(&email, &args.geo, &args.lang, uri, service);
            (Owner::exactly(email.key), record)
        }
        NameKind::Number(text) => {
            let number = Number::parse(text).map_err(|why| bad_name(&why))?;
            let suffix: Domain = args.suffix.clone().unwrap_or_else(Domain::e164_arpa);
            let record = match &args.name {
                Some(name) => publish::caller_name(name),
                None if args.unused => publish::unused(),
                None => publish::number_uri(uri, service),
            };
            (Owner::exactly(number.key(&suffix).map_err(|why| bad_name(&why))?), record)
        }
    };
    let record: Naptr = record.map_err(|error| explain(&error, args))?;
    let record = Naptr { order: args.order, preference: args.preference, ..record };
    print(&owner, &record, args).map_err(Failure::Output)?;

    if matches!(kind, NameKind::Keyword(_)) {
        let note = if args.bind {
            "BIND refuses the empty expression that RFC 4095 requires, so this record has .* in its place"
        } else {
            "BIND refuses this form of RFC 4095, in a zone and as a resolver; --bind prints one that it accepts"
        };
        terminal::remark("note", note);
    }
    Ok(Status::Success)
}

/// Refuses a flag that would have no effect on this kind of name.
fn check_flags(args: &Args, kind: &NameKind) -> Result<(), Failure> {
    let is_address: bool = matches!(kind, NameKind::Address(_));
    let is_number: bool = matches!(kind, NameKind::Number(_));
    let number = "a telephone number, which starts with +";
    for (flag, is_misplaced, meant_for) in [
        ("--geo", !args.geo.is_empty() && !is_address, "an email address"),
        ("--lang", !args.lang.is_empty() && !is_address, "an email address"),
        (
            "--service",
            args.service.is_some() && !is_address && !is_number,
            "an address or a number",
        ),
        ("--name", args.name.is_some() && !is_number, number),
        ("--unused", args.unused && !is_number, number),
        ("--suffix", args.suffix.is_some() && !is_number, number),
    ] {
        if is_misplaced {
            return Err(cannot_publish(&args.subject, &format!("{flag} is only for {meant_for}")));
        }
    }
    Ok(())
}

fn keyword_owner(text: &str) -> Result<Owner, String> {
    let stem: Option<&str> = text.strip_suffix(":*").or_else(|| text.strip_suffix(".*"));
    let word: &str = stem.unwrap_or(text);
    if word.contains('*') {
        return Err("a * can only be a keyword's whole last part, as in com.example:promo:*".into());
    }
    let keyword = Keyword::parse(word.as_bytes()).map_err(|why| {
        let is_digits: bool = word.starts_with(|c: char| c.is_ascii_digit());
        format!("{why}{}", if is_digits { ", and a telephone number with +" } else { "" })
    })?;
    let domain: Domain = keyword.class.domain().map_err(|why| why.to_string())?;
    if stem.is_some() {
        // The name must have room for the asterisk too.
        let labels = [b"*".to_vec()].into_iter().chain(domain.labels());
        Domain::from_labels(labels).map_err(|why| why.to_string())?;
    }
    Ok(Owner { domain, is_wildcard: stem.is_some() })
}

fn parse_suffix(text: &str) -> Result<Domain, &'static str> {
    Domain::parse_host(text.trim()).ok_or("expected a domain name, such as \"e164.arpa\"")
}

fn cannot_publish(what: &str, why: &dyn Display) -> Failure {
    Failure::Other(Status::Usage, format!("cannot publish {what:?}: {why}"))
}

/// Names the argument that is at fault.
fn explain(error: &PublishError, args: &Args) -> Failure {
    let value: &str = args.name.as_deref().or(args.uri.as_deref()).unwrap_or_default();
    match error {
        PublishError::TooLong(excess) => {
            let what: &str = match (&args.name, NameKind::of(&args.subject)) {
                (Some(_), _) => "the name, once it is percent-encoded,",
                (None, NameKind::Address(_)) => "the URI, with the address and its locales,",
                (None, _) => "the URI",
            };
            let excess: String = counted(*excess, "character");
            Failure::Other(Status::Usage, format!("{what} is {excess} too long for a NAPTR record"))
        }
        PublishError::Service | PublishError::ServiceTag => {
            cannot_publish(args.service.as_deref().unwrap_or_default(), error)
        }
        PublishError::SchemeIsNoService => {
            cannot_publish(value, &format!("{error}; name one with --service"))
        }
        _ => cannot_publish(value, error),
    }
}

fn print(owner: &Owner, record: &Naptr, args: &Args) -> io::Result<()> {
    if !args.json {
        let ttl: String = args.ttl.map(|ttl| format!(" {ttl}")).unwrap_or_default();
        return writeln!(io::stdout(), "{}{}{ttl} IN NAPTR {record}", owner.prefix(), owner.domain);
    }
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let name: String = owner.domain.labels().map(|label| text(&label) + ".").collect();
    let fields = json!({
        "name": format!("{}{name}", owner.prefix()),
        "ttl": args.ttl,
        "type": "NAPTR",
        "order": record.order,
        "preference": record.preference,
        "flags": text(&record.flags),
        "service": text(&record.service),
        "regexp": text(&record.regexp),
        "replacement": ".",
    });
    writeln!(io::stdout(), "{}", json_line(&fields)?)
}
