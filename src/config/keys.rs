//! The keys that each table may have.

pub const TOP_LEVEL: &[&str] =
    &["include", "milter", "dns", "log", "metrics", "contacts", "explanations", "label", "rule"];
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
pub const LABEL: &[&str] =
    &["keyword", "headers", "publish", "senders", "clients", "authenticated"];
pub const RULE: &[&str] = &[
    "name",
    "keywords",
    "sources",
    "results",
    "dnssec",
    "contact",
    "senders",
    "recipients",
    "clients",
    "authenticated",
    "action",
    "reply",
    "reply_code",
    "subject_prefix",
    "add_headers",
];

/// Every table that has fixed keys.
pub const TABLES: [(&str, &[&str]); 7] = [
    ("[milter]", MILTER),
    ("[dns]", DNS),
    ("[log]", LOG),
    ("[metrics]", METRICS),
    ("[contacts]", CONTACTS),
    ("[[rule]]", RULE),
    ("[[label]]", LABEL),
];

/// Where a key that stands in the wrong table belongs.
pub fn home_of(key: &str) -> Option<String> {
    if key == "include" {
        return Some("at the top of the file, above the first table".to_owned());
    }
    let (table, _) = TABLES.iter().find(|(_, keys)| keys.contains(&key))?;
    Some(format!("under {table}"))
}
