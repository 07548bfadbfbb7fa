//! The sections that are not policy, with their defaults.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv4Addr, SocketAddr},
};

use nix::unistd::{Gid, Group};

use super::{
    Socket,
    diagnostic::Problem,
    keys, rules,
    table::{Table, given_twice},
    value::Value,
};
use crate::{
    lookup::{
        ddds::{Filter, locale, uri},
        keyword::Class,
    },
    message::field::{MAX_URI_LEN, is_host_id},
    pipeline::MixedRecipients,
    telemetry::log,
    text::encoded_word::without_encoded_words,
};

const DEFAULT_SOCKET: Socket = Socket::Inet(SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 8865));

/// How the daemon listens for the MTA.
#[derive(Debug)]
pub struct ListenSettings {
    pub socket: Socket,
    pub socket_mode: u32,
    pub socket_group: Option<Gid>,
    pub max_connections: usize,
}

/// The `[milter]` table.
pub struct MilterSettings {
    pub listen: ListenSettings,
    pub host_id: Option<String>,
    pub dry_run: bool,
    pub mixed_recipients: MixedRecipients,
    pub recipient_delimiter: String,
}

pub fn milter(root: &Table<'_>) -> MilterSettings {
    let table = root.section("milter", keys::MILTER);
    let socket = table.read("socket", socket).unwrap_or(DEFAULT_SOCKET);
    MilterSettings {
        listen: ListenSettings {
            socket,
            socket_mode: table.read("socket_mode", mode).unwrap_or(0o660),
            socket_group: table.read("socket_group", group),
            max_connections: table
                .read("max_connections", |value| value.count(1..=1_000_000))
                .unwrap_or(4096),
        },
        host_id: table.read("host_id", |value| value.parse(host_id)),
        dry_run: table.read("dry_run", Value::boolean).unwrap_or(false),
        mixed_recipients: table
            .read("mixed_recipients", Value::named)
            .unwrap_or(MixedRecipients::Deliver),
        recipient_delimiter: table
            .read("recipient_delimiter", |value| value.parse(delimiters))
            .unwrap_or("+")
            .to_owned(),
    }
}

fn socket(value: Value<'_>) -> Result<Socket, Problem> {
    Ok(match value.parse(str::parse)? {
        Socket::Unix(path) => Socket::Unix(value.path(path)),
        inet => inet,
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
    let name = crate::lookup::keyword::with_a_labels(text).ok().filter(|name| is_host_id(name));
    name.map(String::from).ok_or("expected a host name, such as \"mx.example.net\"")
}

fn delimiters(text: &str) -> Result<&str, &'static str> {
    let is_sound = text.chars().all(|c| c.is_ascii_punctuation() && c != '@');
    is_sound.then_some(text).ok_or("expected characters such as \"+\" or \"+-\", or \"\" for none")
}

pub fn log(root: &Table<'_>) -> log::LogSettings {
    let table = root.section("log", keys::LOG);
    log::LogSettings {
        level: table.read("level", Value::named).unwrap_or(log::Level::Info),
        format: table.read("format", Value::named).unwrap_or(log::Format::Text),
        destination: table.read("destination", Value::named).unwrap_or(log::Destination::Stderr),
    }
}

pub fn metrics(root: &Table<'_>) -> Option<SocketAddr> {
    root.section("metrics", keys::METRICS).read("listen", |value| {
        match format!("inet:{}", value.text()?).parse() {
            Ok(Socket::Inet(address)) => Ok(address),
            _ => {
                Err(value.invalid("expected an IP address and a port, such as \"127.0.0.1:9865\""))
            }
        }
    })
}

pub fn contacts(root: &Table<'_>) -> Option<Filter> {
    let table = root.section("contacts", keys::CONTACTS);
    let geo = table.read("geo", |value| value.parse(locale::parse_code));
    let lang = table.read("lang", |value| value.parse(locale::parse_code));
    let is_enabled = table.read("enabled", Value::boolean).unwrap_or(false);
    is_enabled.then(|| Filter::of(None, geo, lang))
}

pub fn explanations(root: &Table<'_>) -> HashMap<Class, String> {
    let mut explanations = HashMap::new();
    let mut first_uses = HashMap::new();
    for value in root.entries("explanations", "a table of names and values") {
        let Some((class, uri)) = root.problems.check(explanation(value)) else {
            continue;
        };
        if let Some(first) = first_uses.insert(class.clone(), value.key_location()) {
            let title = format!("the class {class} is explained twice");
            root.problems.error(given_twice(title, first, value.key_location()));
        }
        explanations.insert(class, uri);
    }
    explanations
}

fn explanation(value: Value<'_>) -> Result<(Class, String), Problem> {
    let bad_key = |why: &str| {
        Problem::new(value.key_location(), "invalid keyword in [explanations]").label(why)
    };
    if value.is_table() {
        return Err(bad_key("put the whole keyword in quotes"));
    }
    let keyword = rules::own_keyword(value.key.trim()).map_err(|why| bad_key(&why))?;
    let uri =
        value.parse(|text| uri::explanation(text.into()).map_err(|_| uri::EXPECTED_EXPLANATION))?;
    if without_encoded_words(&uri).len() > MAX_URI_LEN {
        return Err(value.invalid(format_args!("a URI has at most {MAX_URI_LEN} characters")));
    }
    Ok((keyword.class, uri))
}
