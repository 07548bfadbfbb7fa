//! The sections that are not policy, with their defaults.

use std::{
    collections::HashMap,
    net::{Ipv4Addr, SocketAddr},
    path::Path,
    sync::Arc,
    time::Duration,
};

use nix::unistd::{Gid, Group};

use super::{
    Socket,
    diagnostic::Problem,
    parse_server,
    reader::{Table, Value},
    rules,
};
use crate::{
    lookup::{
        ddds::{Filter, locale, uri},
        dns::{self, Domain, Upstream},
        keyword::{Class, Keyword},
    },
    render::{self, results::MAX_URI_LEN},
    telemetry::log,
    text::{escape::without_encoded_words, named::named_enum},
};

const MILTER: &[&str] = &[
    "socket",
    "socket_mode",
    "socket_group",
    "host_id",
    "dry_run",
    "mixed_recipients",
    "recipient_delimiter",
    "max_connections",
];
const DNS: &[&str] =
    &["servers", "timeout", "trust_ad", "max_lookups", "cache_entries", "e164_suffixes"];
const LOG: &[&str] = &["level", "format", "destination"];
const METRICS: &[&str] = &["listen"];
const CONTACTS: &[&str] = &["enabled", "geo", "lang"];

/// Every table that has fixed keys.
pub const TABLES: [(&str, &[&str]); 7] = [
    ("[milter]", MILTER),
    ("[dns]", DNS),
    ("[log]", LOG),
    ("[metrics]", METRICS),
    ("[contacts]", CONTACTS),
    ("[[rule]]", rules::RULE),
    ("[[label]]", rules::LABEL),
];

named_enum! {
    /// What to do about recipients to whom different rules apply.
    pub enum MixedRecipients {
        Deliver = "deliver",
        Split = "split",
    }
}

#[derive(Debug)]
pub struct MilterSettings {
    pub socket: Socket,
    pub socket_mode: u32,
    pub socket_group: Option<Gid>,
    pub host_id: Option<String>,
    pub dry_run: bool,
    pub mixed_recipients: MixedRecipients,
    /// Each of its characters begins an extension, as in Postfix.
    pub recipient_delimiter: String,
    pub max_connections: usize,
}

#[derive(Debug)]
pub struct DnsSettings {
    pub upstream: Arc<Upstream>,
    /// As configured, for `resolve --server` to apply to other servers.
    pub trust_ad: Option<bool>,
    pub max_lookups: usize,
    pub cache_entries: usize,
    pub e164_suffixes: Vec<Domain>,
}

pub fn milter(root: &Table<'_>, folder: &Path) -> Result<MilterSettings, Problem> {
    let table = root.section("milter", MILTER)?;
    let socket = match table.read("socket", |value| value.parse(str::parse))? {
        Some(Socket::Unix(path)) => Socket::Unix(folder.join(path)),
        Some(inet) => inet,
        None => Socket::Inet((Ipv4Addr::LOCALHOST, 8865).into()),
    };
    Ok(MilterSettings {
        socket,
        socket_mode: table.read("socket_mode", mode)?.unwrap_or(0o660),
        socket_group: table.read("socket_group", group)?,
        host_id: table.read("host_id", |value| value.parse(host_id))?,
        dry_run: table.read("dry_run", Value::boolean)?.unwrap_or(false),
        mixed_recipients: table
            .read("mixed_recipients", Value::named)?
            .unwrap_or(MixedRecipients::Deliver),
        recipient_delimiter: table
            .read("recipient_delimiter", |value| value.parse(delimiters))?
            .unwrap_or("+")
            .to_owned(),
        max_connections: table
            .read("max_connections", |value| value.count(1..=1_000_000))?
            .unwrap_or(4096),
    })
}

fn mode(value: Value<'_>) -> Result<u32, Problem> {
    let mode = u32::from_str_radix(value.digits()?, 8).ok().filter(|mode| *mode <= 0o777);
    mode.ok_or_else(|| value.invalid("expected octal permissions, such as \"0660\""))
}

fn group(value: Value<'_>) -> Result<Gid, Problem> {
    let name = value.digits()?;
    let by_name = Group::from_name(name).map_err(|error| value.invalid(error))?;
    let by_number = name.parse().ok().map(Gid::from_raw);
    by_name
        .map(|group| group.gid)
        .or(by_number)
        .ok_or_else(|| value.invalid("this host has no such group"))
}

fn host_id(text: &str) -> Result<String, &'static str> {
    let name =
        crate::lookup::keyword::with_a_labels(text).ok().filter(|name| render::is_host_id(name));
    name.map(String::from).ok_or("expected a host name, such as \"mx.example.net\"")
}

fn delimiters(text: &str) -> Result<&str, &'static str> {
    let is_sound = text.chars().all(|c| c.is_ascii_punctuation() && c != '@');
    is_sound.then_some(text).ok_or("expected characters such as \"+\" or \"+-\", or \"\" for none")
}

pub fn dns(root: &Table<'_>) -> Result<DnsSettings, Problem> {
    let table = root.section("dns", DNS)?;
    let servers = at_least_one(&table, "servers", |value| value.parse(parse_server))?;
    let suffixes = at_least_one(&table, "e164_suffixes", |value| value.parse(suffix))?;
    let timeout = table.read("timeout", timeout)?.unwrap_or(dns::DEFAULT_TIMEOUT);
    let trust_ad = table.read("trust_ad", Value::boolean)?;
    let cache_entries = table.read("cache_entries", |value| value.count(0..=100_000_000))?;
    Ok(DnsSettings {
        upstream: Arc::new(Upstream::new(
            servers.unwrap_or_else(dns::system_servers),
            timeout,
            trust_ad,
        )),
        trust_ad,
        max_lookups: table.read("max_lookups", |value| value.count(0..=1000))?.unwrap_or(32),
        cache_entries: cache_entries.unwrap_or(dns::DEFAULT_CACHE_ENTRIES),
        e164_suffixes: suffixes.unwrap_or_else(|| vec![Domain::e164_arpa()]),
    })
}

fn at_least_one<'a, T>(
    table: &Table<'a>,
    key: &'a str,
    read: impl FnMut(Value<'a>) -> Result<T, Problem>,
) -> Result<Option<Vec<T>>, Problem> {
    match table.get(key) {
        Some(list) if list.items().next().is_none() => {
            Err(list.invalid("name at least one, or remove the key for the default"))
        }
        _ => table.read_list(key, read),
    }
}

fn timeout(value: Value<'_>) -> Result<Duration, Problem> {
    let parsed =
        value.text().ok().and_then(|text| humantime::parse_duration(&text.to_lowercase()).ok());
    let timeout =
        parsed.filter(|timeout| (Duration::from_millis(1)..=dns::MAX_TIMEOUT).contains(timeout));
    timeout.ok_or_else(|| {
        value.invalid("expected a time from \"1ms\" to \"60s\", in quotes and with its unit")
    })
}

fn suffix(text: &str) -> Result<Domain, &'static str> {
    let domain = render::is_host_id(text).then(|| Domain::parse(text).ok()).flatten();
    domain.ok_or("expected a domain name, such as \"e164.arpa\"")
}

pub fn log(root: &Table<'_>) -> Result<log::Settings, Problem> {
    let table = root.section("log", LOG)?;
    Ok(log::Settings {
        level: table.read("level", Value::named)?.unwrap_or(log::Level::Info),
        format: table.read("format", Value::named)?.unwrap_or(log::Format::Text),
        destination: table.read("destination", Value::named)?.unwrap_or(log::Destination::Stderr),
    })
}

pub fn metrics(root: &Table<'_>) -> Result<Option<SocketAddr>, Problem> {
    root.section("metrics", METRICS)?.read("listen", |value| {
        match format!("inet:{}", value.text()?).parse() {
            Ok(Socket::Inet(address)) => Ok(address),
            _ => {
                Err(value.invalid("expected an IP address and a port, such as \"127.0.0.1:9865\""))
            }
        }
    })
}

pub fn contacts(root: &Table<'_>) -> Result<Option<Filter>, Problem> {
    let table = root.section("contacts", CONTACTS)?;
    let geo = table.read("geo", |value| value.parse(locale::parse_code))?;
    let lang = table.read("lang", |value| value.parse(locale::parse_code))?;
    let is_enabled = table.read("enabled", Value::boolean)?.unwrap_or(false);
    Ok(is_enabled.then(|| Filter::of(None, geo, lang)))
}

pub fn explanations(root: &Table<'_>) -> Result<HashMap<Class, String>, Problem> {
    let mut explanations = HashMap::new();
    for (key_span, value) in root.read("explanations", Value::entries)?.into_iter().flatten() {
        let bad_key = |why: &str| {
            Problem::new(key_span.clone(), "invalid keyword in [explanations]").label(why)
        };
        if value.is_table() {
            return Err(bad_key("put the whole keyword in quotes"));
        }
        let keyword = rules::own_keyword(value.key.trim()).map_err(|why| bad_key(&why))?;
        let Keyword { class, .. } = keyword;
        let uri = value
            .parse(|text| uri::explanation(text.into()).map_err(|_| uri::EXPECTED_EXPLANATION))?;
        if without_encoded_words(&uri).len() > MAX_URI_LEN {
            return Err(value.invalid(format_args!("a URI has at most {MAX_URI_LEN} characters")));
        }
        if explanations.insert(class, uri).is_some() {
            return Err(bad_key("an earlier keyword names the same class"));
        }
    }
    Ok(explanations)
}
