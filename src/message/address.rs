//! An envelope address, in the form in which it is compared.

use std::{borrow::Cow, fmt};

/// RFC 5321 allows 256 with the brackets. MTAs take more, and a match must stay cheap.
const MAX_DOMAIN_LEN: usize = 255;

/// An envelope address in the form in which it is compared. The null sender is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    text: String,
    /// Where the extension of `ann+shop@` begins.
    extension: Option<usize>,
}

impl Address {
    /// Takes whatever an MTA passes on: with or without brackets, source route or quotes.
    pub fn new(raw: &[u8], delimiters: &str) -> Self {
        let text = normalise(&String::from_utf8_lossy(raw));
        let local = text.rsplit_once('@').map_or(&text[..], |(local, _)| local);
        let extension = local.find(|c| delimiters.contains(c)).filter(|&at| at > 0);
        Self { text, extension }
    }

    pub fn domain(&self) -> &str {
        self.text.rsplit_once('@').map_or("", |(_, domain)| domain)
    }

    /// Whether `is_listed` holds for any entry that covers this address.
    pub fn is_covered(&self, is_listed: impl Fn(&str) -> bool) -> bool {
        let text = self.text.as_str();
        if text.is_empty() {
            return is_listed("<>");
        }
        let (local, at_domain) = text.split_at(text.rfind('@').unwrap_or(text.len()));
        let names_person = |local: &str| {
            let mut entry = format!("{local}@");
            is_listed(&entry) || {
                entry.push_str(self.domain());
                is_listed(&entry)
            }
        };
        let mut parents = at_domain.rmatch_indices('.').map(|(dot, _)| &at_domain[dot..]);
        names_person(local)
            || self.extension.is_some_and(|at| names_person(&local[..at]))
            || is_listed(at_domain)
            || parents
                .any(|parent| parent.len() <= MAX_DOMAIN_LEN && is_listed(&format!("@{parent}")))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>", self.text)
    }
}

pub fn normalise(raw: &str) -> String {
    let text = raw.trim();
    let text =
        text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(text).trim();
    // RFC 5321 section 4.1.1.3: a source route is ignored.
    let route = text.strip_prefix('@').and_then(|route| route.split_once(':'));
    let text = route.map(|(_, rest)| rest).filter(|rest| rest.contains('@')).unwrap_or(text);
    let (local, domain) = match text.rsplit_once('@') {
        Some((local, domain)) => (local, Some(domain)),
        None => (text, None),
    };
    let mut address = unquoted(local).to_lowercase();
    if let Some(domain) = domain.map(|domain| domain.strip_suffix('.').unwrap_or(domain)) {
        let is_idn = !domain.is_ascii() && domain.len() <= 4 * MAX_DOMAIN_LEN;
        let a_labels = is_idn.then(|| idna::domain_to_ascii(domain).ok()).flatten();
        address.push('@');
        address.push_str(&a_labels.unwrap_or_else(|| domain.to_lowercase()));
    }
    address
}

fn unquoted(local: &str) -> Cow<'_, str> {
    match local.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) => Cow::Owned(inner.replace('\\', "")),
        None => Cow::Borrowed(local),
    }
}
