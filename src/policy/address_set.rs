//! Sets of addresses, whose size does not change the cost of a match.

use std::{collections::HashSet, sync::Arc};

use crate::message::address::{Address, normalise};

/// Checked entries: `ann@x`, `ann@`, `@domain`, `@.domain` or `<>`.
#[derive(Debug, Default)]
pub struct Entries {
    all: HashSet<Box<str>>,
    /// The length of the longest. A longer address is not hashed, which every rule would do anew.
    max_len: usize,
}

impl Entries {
    pub fn insert(&mut self, entry: Box<str>) {
        self.max_len = self.max_len.max(entry.len());
        self.all.insert(entry);
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    fn contains(&self, entry: &str) -> bool {
        entry.len() <= self.max_len && self.all.contains(entry)
    }
}

impl Extend<Box<str>> for Entries {
    fn extend<I: IntoIterator<Item = Box<str>>>(&mut self, entries: I) {
        entries.into_iter().for_each(|entry| self.insert(entry));
    }
}

/// One entry as a person writes it, in the form that [`Entries`] holds.
pub fn parse_entry(text: &str) -> Result<Box<str>, &'static str> {
    let entry = normalise(text);
    if entry.is_empty() && !text.trim().is_empty() {
        return Ok("<>".into());
    }
    let is_quoted = text.trim_start_matches([' ', '<']).starts_with('"');
    let is_stray = |c: char| c.is_whitespace() || c.is_control() || "<>,;@\"\u{fffd}".contains(c);
    let is_domain = |domain: &str| {
        let is_label = |label: &str| {
            !label.is_empty()
                && label.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_".contains(&b))
        };
        domain.split('.').all(is_label) || (domain.starts_with('[') && domain.ends_with(']'))
    };
    match entry.rsplit_once('@') {
        _ if entry.starts_with("*@") || entry.contains("@*") => {
            Err("there are no wildcards: write @domain, or @.domain for its subdomains")
        }
        Some((local, _)) if !is_quoted && local.contains(is_stray) => Err("expected one address"),
        Some(("", domain)) if is_domain(domain.strip_prefix('.').unwrap_or(domain)) => {
            Ok(entry.into())
        }
        Some((local, domain)) if !local.is_empty() && (domain.is_empty() || is_domain(domain)) => {
            Ok(entry.into())
        }
        _ => Err("expected name@domain, name@, @domain, @.domain or <>"),
    }
}

/// A condition's own entries and those of its list files, which rules may share.
#[derive(Debug, Default)]
pub struct AddressSet(pub Vec<Arc<Entries>>);

impl AddressSet {
    pub fn contains(&self, address: &Address) -> bool {
        address.is_covered(|entry| self.has_entry(entry))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|entries| entries.all.is_empty())
    }

    /// Whether every address of `other` is in this set too.
    pub fn covers(&self, other: &Self) -> bool {
        let is_shared = |theirs: &Arc<Entries>| self.0.iter().any(|ours| Arc::ptr_eq(ours, theirs));
        let mut entries = other.0.iter().filter(|theirs| !is_shared(theirs)).flat_map(|e| &e.all);
        entries.all(|entry| {
            self.has_entry(entry) || self.contains(&Address::new(entry.as_bytes(), ""))
        })
    }

    fn has_entry(&self, entry: &str) -> bool {
        self.0.iter().any(|entries| entries.contains(entry))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(entry: &str, address: &str) -> bool {
        let mut entries = Entries::default();
        entries.insert(parse_entry(entry).unwrap());
        AddressSet(vec![Arc::new(entries)]).contains(&Address::new(address.as_bytes(), "+"))
    }

    #[test]
    fn every_spelling_of_an_address_matches() {
        for address in [
            "ann@example.com",
            "<ANN@Example.COM.>",
            "<ann+shop@example.com>",
            "<\"ann\"@example.com>",
            "<@a.example,@b.example:ann@example.com>",
        ] {
            for entry in ["Ann@example.com", "@example.com", "@.com", "ann@"] {
                assert!(matches(entry, address), "{entry} {address}");
            }
        }
        assert!(matches("@bücher.example", "<a@xn--bcher-kva.example>"));
        assert!(matches("@.xn--bcher-kva.example", "<a@x.BÜCHER.example>"));
        assert!(
            matches("jos\u{e9}@", "JOSE\u{301}@x") && matches("jose\u{301}@x", "jos\u{e9}+a@x")
        );
        assert!(matches("<>", "<>") && matches("<>", ""));
        assert!(matches("postmaster@", "<Postmaster>"));
    }

    #[test]
    fn a_long_part_of_an_address_does_not_hide_the_other() {
        let long = "x.".repeat(50_000);
        assert!(matches("@example.com", &format!("{long}x@example.com")));
        assert!(matches("ann@example.com", &format!("ann+{long}x@example.com")));
        for entry in ["ann@", "@.example.com", &format!("ann@{long}example.com")] {
            assert!(matches(entry, &format!("ann@{long}example.com")), "{entry:.20}");
        }
    }

    #[test]
    fn near_misses_do_not() {
        for (entry, address) in [
            ("@example.com", "ann@sub.example.com"),
            ("@.example.com", "ann@example.com"),
            ("@.example.com", "ann@badexample.com"),
            ("@example.com", "\"ann@example.com\"@example.org"),
            ("ann+shop@example.com", "ann@example.com"),
            ("ann@example.com", "anna@example.com"),
            ("<>", "ann@example.com"),
            ("@example.com", "<>"),
        ] {
            assert!(!matches(entry, address), "{entry} {address}");
        }
    }

    #[test]
    fn entries_that_could_never_match_are_refused() {
        for entry in ["", "@", "example.com", "*@example.com", "@*.example", "a@x b@y", "a@x..y"] {
            assert!(parse_entry(entry).is_err(), "{entry}");
        }
    }
}
