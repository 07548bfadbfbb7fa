//! The `[dns]` table.

use std::{sync::Arc, time::Duration};

use super::{diagnostic::Problem, keys, parse_server, table::Table, value::Value};
use crate::{
    lookup::dns::{self, Domain, Upstream},
    message::field::is_host_id,
    pipeline::DnsSettings,
};

pub fn settings(root: &Table<'_>) -> DnsSettings {
    let table = root.section("dns", keys::DNS);
    let servers = at_least_one(&table, "servers", |value| value.parse(parse_server));
    let suffixes = at_least_one(&table, "e164_suffixes", |value| value.parse(suffix));
    let timeout = table.read("timeout", timeout).unwrap_or(dns::DEFAULT_TIMEOUT);
    let trust_ad = table.read("trust_ad", Value::boolean);
    let cache_entries = table.read("cache_entries", |value| value.count(0..=100_000_000));
    DnsSettings {
        upstream: Arc::new(Upstream::new(
            servers.unwrap_or_else(dns::system_servers),
            timeout,
            trust_ad,
        )),
        trust_ad,
        max_lookups: table.read("max_lookups", |value| value.count(0..=1000)).unwrap_or(32),
        cache_entries: cache_entries.unwrap_or(dns::DEFAULT_CACHE_ENTRIES),
        e164_suffixes: suffixes.unwrap_or_else(|| vec![Domain::e164_arpa()]),
    }
}

fn at_least_one<'a, T>(
    table: &Table<'a>,
    key: &'static str,
    read: impl FnMut(Value<'a>) -> Result<T, Problem>,
) -> Option<Vec<T>> {
    let list = table.get(key)?;
    if list.items().next().is_none() {
        table.problems.error(list.invalid("name at least one, or remove the key for the default"));
    }
    table.read_list(key, read).filter(|items| !items.is_empty())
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
    let domain = is_host_id(text).then(|| Domain::parse(text).ok()).flatten();
    domain.ok_or("expected a domain name, such as \"e164.arpa\"")
}
