//! The `[dns]` table.

use std::{sync::Arc, time::Duration};

use super::{diagnostic::Problem, keys, parse_server, table::Table, value::Value};
use crate::{
    lookup::dns::{self, Domain, TlsRoots, Upstream, UpstreamSettings},
    message::field::is_host_id,
    pipeline::DnsSettings,
};

/// Looks up the servers' host names, which takes up to two seconds.
pub fn settings(root: &Table<'_>) -> DnsSettings {
    let table = root.section("dns", keys::DNS);
    let servers = at_least_one(&table, "servers", |value| value.parse(parse_server));
    let suffixes = at_least_one(&table, "e164_suffixes", |value| value.parse(suffix));
    let timeout = table.read("timeout", timeout).unwrap_or(dns::DEFAULT_TIMEOUT);
    let trust_ad = table.read("trust_ad", Value::boolean);
    let cache_entries = table.read("cache_entries", |value| value.count(0..=100_000_000));
    let tls_roots = table.read("tls_ca_file", tls_roots);
    let upstream = Upstream::new(UpstreamSettings { servers, timeout, trust_ad, tls_roots });
    warn_of_unknown_hosts(&table, &upstream);
    DnsSettings {
        upstream: Arc::new(upstream),
        trust_ad,
        max_lookups: table.read("max_lookups", |value| value.count(0..=1000)).unwrap_or(32),
        cache_entries: cache_entries.unwrap_or(dns::DEFAULT_CACHE_ENTRIES),
        e164_suffixes: suffixes.unwrap_or_else(|| vec![Domain::e164_arpa()]),
    }
}

/// An unknown host is no error. The resolver's container may start after ours, and the MTA would
/// defer all mail until then.
fn warn_of_unknown_hosts(table: &Table<'_>, upstream: &Upstream) {
    for item in table.get("servers").into_iter().flat_map(Value::items) {
        if item.parse(parse_server).is_ok_and(|server| upstream.lacks_address(&server)) {
            let title = format!(
                "no address was found for the DNS server `{}`",
                item.text().unwrap_or_default()
            );
            table.problems.warn(Problem::new(item.location(), title).help(
                "it is looked up again every few seconds; while no server has an address, lookups give temperror",
            ));
        }
    }
}

fn tls_roots(value: Value<'_>) -> Result<TlsRoots, Problem> {
    TlsRoots::from_pem(&value.file_text()?).map_err(|why| value.invalid(why))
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
    let timeout = value
        .duration()
        .filter(|timeout| (Duration::from_millis(1)..=dns::MAX_TIMEOUT).contains(timeout));
    timeout.ok_or_else(|| {
        value.invalid("expected a time from \"1ms\" to \"60s\", in quotes and with its unit")
    })
}

fn suffix(text: &str) -> Result<Domain, &'static str> {
    let domain = is_host_id(text).then(|| Domain::parse(text).ok()).flatten();
    domain.ok_or("expected a domain name, such as \"e164.arpa\"")
}
