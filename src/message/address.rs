//! An email address, in the forms in which it is compared with the entries of a list.

use std::{borrow::Cow, fmt};

use super::{address_syntax, batv, srs};
use crate::text::unicode::composed;

/// The longest domain that is compared. MTAs take longer ones, and a match must stay cheap.
const MAX_DOMAIN_LEN: usize = 255;
/// Steps of routing or forwarding, and BATV tags, that are taken off one address. Real ones have few.
const MAX_LAYERS: usize = 16;

/// What an address's meaning depends on.
#[derive(Clone, Copy)]
pub struct AddressRules<'a> {
    /// Each of these characters begins an extension, as in `ann+shop@`.
    pub delimiters: &'a str,
    /// The MTA's own name. It completes an address without a domain, and routes one that has it.
    pub host: &'a str,
}

/// An address in lower case, with composed accents and A-labels, and without brackets. The null
/// sender is empty.
#[derive(Clone, Debug)]
pub struct Address {
    /// As it was written.
    written: Spelling,
    /// What else it stands for, from the first reading to the plainest. Usually nothing.
    readings: Vec<Spelling>,
    /// Its text in the field, if it comes from one.
    in_field: Option<String>,
}

#[derive(Clone, Debug)]
struct Spelling {
    text: String,
    /// Where the local part ends.
    at: usize,
    /// Where the extension of `ann+shop@` begins.
    extension: Option<usize>,
}

impl Address {
    /// An address that means what it says: with or without brackets, source route or quotes.
    pub fn new(raw: &[u8], delimiters: &str) -> Self {
        let written = Spelling::new(normalise(&String::from_utf8_lossy(raw)), delimiters);
        Self { written, readings: Vec::new(), in_field: None }
    }

    /// The first address of a `From:` field.
    pub fn in_field(value: &[u8], delimiters: &str) -> Option<Self> {
        let text = address_syntax::first_in_field(&String::from_utf8_lossy(value))?;
        let written = Spelling::new(folded(&text), delimiters);
        Some(Self { written, readings: Vec::new(), in_field: Some(text) })
    }

    /// The argument of RCPT, with what an MTA takes it for. `resolved` is the MTA's own reading.
    pub fn recipient(raw: &[u8], resolved: Option<&[u8]>, rules: AddressRules<'_>) -> Self {
        let mut address = Self::new(raw, rules.delimiters);
        if address.written.text.is_empty() || is_plain(raw) {
            return address;
        }
        let mut text = folded(&address_syntax::in_envelope(&String::from_utf8_lossy(raw)));
        // Only the MTA knows all its domains. Where it has nothing to route or complete, its reading
        // could differ only by an alias, which rules do not see.
        let resolved = resolved.filter(|_| !is_plain(text.as_bytes()));
        for _ in 0..MAX_LAYERS {
            address.add_reading(text.clone(), rules.delimiters);
            match routed(&text, rules.host) {
                Some(next) => text = refolded(&next),
                None => break,
            }
        }
        if let Some(resolved) = resolved {
            address.add_reading(normalise(&String::from_utf8_lossy(resolved)), rules.delimiters);
        }
        address
    }

    /// The argument of MAIL. It is read as a recipient is, and also without BATV tags and as it
    /// was before forwarders rewrote it.
    pub fn sender(raw: &[u8], resolved: Option<&[u8]>, rules: AddressRules<'_>) -> Self {
        let mut address = Self::recipient(raw, resolved, rules);
        for _ in 0..MAX_LAYERS {
            let (local, at_domain) = split(address.as_str());
            // Every form of both has this character, and few other addresses do.
            if !local.contains('=') {
                break;
            } else if let Some(plain) = batv::untagged(local) {
                address.add_reading(format!("{plain}{at_domain}"), rules.delimiters);
            } else if let Some(srs::Forwarded { mailbox, sender }) = srs::unpack(local) {
                if let Some(mailbox) = mailbox {
                    address.add_reading(format!("{mailbox}{at_domain}"), rules.delimiters);
                }
                address.add_reading(refolded(&sender), rules.delimiters);
            } else {
                break;
            }
        }
        address
    }

    fn add_reading(&mut self, text: String, delimiters: &str) {
        if text != self.as_str() {
            self.readings.push(Spelling::new(text, delimiters));
        }
    }

    /// The plainest reading.
    pub fn as_str(&self) -> &str {
        &self.readings.last().unwrap_or(&self.written).text
    }

    /// [`Self::as_str`], but an address from a field has the capitals that it had there.
    pub fn with_case(&self) -> &str {
        let text = self.in_field.as_deref().unwrap_or(self.as_str());
        text.strip_suffix('.').unwrap_or(text)
    }

    pub fn domain(&self) -> &str {
        self.as_str().rsplit_once('@').map_or("", |(_, domain)| domain)
    }

    /// Whether `is_listed` holds for any entry that covers this address, in any reading.
    pub fn is_covered(&self, is_listed: impl Fn(&str) -> bool) -> bool {
        self.written.is_covered(&is_listed)
            || self.readings.iter().any(|reading| reading.is_covered(&is_listed))
    }
}

/// As it was written, in brackets.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>", self.written.text)
    }
}

impl Spelling {
    fn new(text: String, delimiters: &str) -> Self {
        let is_delimiter = |byte: u8| delimiters.bytes().any(|delimiter| delimiter == byte);
        let (local, _) = split(&text);
        let extension = local.bytes().position(is_delimiter).filter(|&at| at > 0);
        Self { at: local.len(), text, extension }
    }

    fn is_covered(&self, is_listed: impl Fn(&str) -> bool) -> bool {
        if self.text.is_empty() {
            return is_listed("<>");
        }
        let (local, at_domain) = self.text.split_at(self.at);
        let names_person = |local: &str| {
            is_listed(&[local, "@"].concat()) || is_listed(&[local, at_domain].concat())
        };
        let end = at_domain.ceil_char_boundary(at_domain.len().saturating_sub(MAX_DOMAIN_LEN));
        let end = &at_domain[end..];
        let mut parents = end.rmatch_indices('.').map(|(dot, _)| &end[dot..]);
        names_person(local)
            || self.extension.is_some_and(|at| names_person(&local[..at]))
            || is_listed(at_domain)
            || parents.any(|parent| is_listed(&["@", parent].concat()))
    }
}

/// The local part, and the domain with its `@`, which is empty if there is none.
fn split(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().rposition(|byte| byte == b'@').unwrap_or(text.len()))
}

/// Whether an address is `name@host.domain`, with nothing for an MTA to interpret.
fn is_plain(raw: &[u8]) -> bool {
    let text = raw.strip_prefix(b"<").and_then(|rest| rest.strip_suffix(b">")).unwrap_or(raw);
    let is_special = |byte: &u8| {
        matches!(byte, 0..=b' ' | b'<' | b'>' | b'(' | b')' | b'[' | b']' | b'\\' | b'"')
            || matches!(byte, b',' | b';' | b':' | b'%' | b'!' | b'@')
    };
    let Some(at) = text.iter().position(is_special) else {
        return false;
    };
    let domain = &text[at + 1..];
    text[at] == b'@' && domain.contains(&b'.') && !domain.iter().any(is_special)
}

/// The address that an MTA on `host` makes of this one, if that is another: `x!ann` and `ann%x`
/// are `ann@x`, also with the host's own name behind them.
fn routed(text: &str, host: &str) -> Option<String> {
    let (local, at_domain) = split(text);
    let is_for_host = |domain: &str| domain.eq_ignore_ascii_case(host) || domain == "localhost";
    if local.is_empty() || !at_domain.strip_prefix('@').is_none_or(is_for_host) {
        None
    } else if local.contains('@') {
        Some(local.to_owned())
    } else if let Some((domain, name)) = local.split_once('!') {
        Some(format!("{name}@{domain}"))
    } else if let Some((name, domain)) = local.rsplit_once('%') {
        Some(format!("{name}@{domain}"))
    } else {
        at_domain.is_empty().then(|| format!("{local}@{host}"))
    }
}

/// An address as a person writes it, in the form in which it is compared.
pub fn normalise(raw: &str) -> String {
    let text = raw.trim();
    let text =
        text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(text).trim();
    // RFC 5321 section 4.1.1.3: a source route is ignored.
    let route = text.strip_prefix('@').and_then(|route| route.split_once(':'));
    let text = route.map(|(_, rest)| rest).filter(|rest| rest.contains('@')).unwrap_or(text);
    let (local, at_domain) = split(text);
    joined(&unquoted(local), at_domain)
}

/// A bare address in lower case, with composed accents and A-labels, and without a final dot.
fn folded(text: &str) -> String {
    let (local, at_domain) = split(text);
    joined(local, at_domain)
}

fn joined(local: &str, at_domain: &str) -> String {
    let at_domain = at_domain.strip_suffix('.').unwrap_or(at_domain);
    if local.is_ascii() && at_domain.is_ascii() {
        let mut address = [local, at_domain].concat();
        address.make_ascii_lowercase();
        return address;
    }
    with_domain(composed(&local.to_lowercase()).into_owned(), at_domain)
}

/// [`folded`], for an address that was cut out of a folded local part. Only its domain can change,
/// and folding all of a long address anew for each of its layers would be slow.
fn refolded(text: &str) -> String {
    let (local, at_domain) = split(text);
    with_domain(local.to_owned(), at_domain.strip_suffix('.').unwrap_or(at_domain))
}

/// Appends a domain, in lower case and with A-labels, to a local part.
fn with_domain(mut address: String, at_domain: &str) -> String {
    if let Some(domain) = at_domain.strip_prefix('@') {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_behind_layers_is_folded_as_a_plain_one_is() {
        let rules = AddressRules { delimiters: "", host: "MX.example" };
        for (raw, plain) in [
            (
                "<SRS0=a=b=BÜCHER.example.=JOSE\u{301}@fwd.example>",
                "jos\u{e9}@xn--bcher-kva.example",
            ),
            ("<BÜCHER.example!JOSE\u{301}@mx.example>", "jos\u{e9}@xn--bcher-kva.example"),
            ("<JOSÉ>", "jos\u{e9}@mx.example"),
        ] {
            assert_eq!(Address::sender(raw.as_bytes(), None, rules).as_str(), plain);
        }
    }
}
