//! The keys that each table may have.

pub const TOP_LEVEL: &[&str] = &[
    "include",
    "milter",
    "dns",
    "log",
    "metrics",
    "contacts",
    "classify",
    "unsubscribe",
    "explanations",
    "label",
    "rule",
];
pub const MILTER: &[&str] = &[
    "socket",
    "socket_mode",
    "socket_group",
    "host_id",
    "dry_run",
    "mixed_recipients",
    "recipient_delimiter",
    "max_connections",
];
pub const DNS: &[&str] = &[
    "servers",
    "timeout",
    "trust_ad",
    "max_lookups",
    "cache_entries",
    "e164_suffixes",
    "tls_ca_file",
];
pub const LOG: &[&str] = &["level", "format", "destination"];
pub const METRICS: &[&str] = &["listen"];
pub const CONTACTS: &[&str] = &["enabled", "geo", "lang"];
pub const CLASSIFY: &[&str] = &["enabled", "unless"];
pub const UNSUBSCRIBE: &[&str] = &["wait", "ca_file", "allow_networks"];
pub const UNLESS: &[&str] = &["from", "senders", "clients", "authenticated", "headers"];
pub const LABEL: &[&str] =
    &["keyword", "headers", "publish", "from", "senders", "clients", "authenticated", "unless"];
pub const RULE: &[&str] = &[
    "name",
    "keywords",
    "sources",
    "results",
    "dnssec",
    "contact",
    "from",
    "senders",
    "recipients",
    "clients",
    "authenticated",
    "headers",
    "unless",
    "action",
    "reply",
    "reply_code",
    "subject_prefix",
    "add_headers",
];

/// Every table that has fixed keys.
pub const TABLES: [(&str, &[&str]); 9] = [
    ("[milter]", MILTER),
    ("[dns]", DNS),
    ("[log]", LOG),
    ("[metrics]", METRICS),
    ("[contacts]", CONTACTS),
    ("[classify]", CLASSIFY),
    ("[unsubscribe]", UNSUBSCRIBE),
    ("[[rule]]", RULE),
    ("[[label]]", LABEL),
];

/// Where a key that stands in the wrong table belongs.
pub fn home_of(key: &str) -> Option<String> {
    if key == "include" {
        return Some("at the top of the file, above the first table".to_owned());
    }
    let homes = TABLES.iter().filter(|(_, keys)| keys.contains(&key));
    let homes: Vec<&str> = homes.map(|(table, _)| *table).collect();
    (!homes.is_empty()).then(|| format!("under {}", homes.join(" or ")))
}
