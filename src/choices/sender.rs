//! Whom a choice is about:
//!
//! - `name@domain`, `@domain`, `@.domain` for the subdomains, or `list:ID`
//! - `name+*@domain`, for an address that has a new token in each message
//! - `WRITER,via:ORIGIN`, for one writer's mail through another address or a list
//!
//! A sender is one word of visible characters. Any other that mail brings is percent-encoded and
//! never decoded again, so the word is as safe in the file as on a terminal.

use std::{borrow::Cow, fmt};

use percent_encoding::percent_encode_byte;

use crate::{
    classify::DELIMITER,
    message::address::{Address, normalise},
    text::{
        escape::{is_active, truncated},
        unicode::composed,
    },
};

const LIST_PREFIX: &str = "list:";
/// The longest address or list, in bytes. SMTP allows an address 254, and RFC 2919 a list's id 255.
const MAX_LEN: usize = 512;
const MAX_DOMAIN_LEN: usize = 255;
const VIA: &str = ",via:";
/// What stands for a token, at the end of a name.
const ANY_TOKEN: &str = "*";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sender(String);

impl Sender {
    /// What can stand between a name and a token.
    pub const BEFORE_TOKEN: [char; 5] = ['+', '-', '_', '.', '='];

    /// Only a whole address gives one: mail cannot make its recipient choose for a domain. An
    /// overlong one keeps the start of its name and the end of its domain, which choices can name.
    pub fn of_address(address: &Address) -> Option<Self> {
        let (local, domain) = address.as_str().rsplit_once('@')?;
        let word = joined(local, domain).filter(|_| !local.is_empty())?;
        if word.len() <= MAX_LEN {
            return Some(Self(word));
        }
        let (local, domain) = word.rsplit_once('@')?;
        let domain = &domain[domain.len().saturating_sub(MAX_DOMAIN_LEN)..];
        Some(Self(format!("{}@{domain}", truncated(local, MAX_LEN - 1 - domain.len()))))
    }

    /// Every address at this domain whose name is `start` and then a token.
    pub fn with_any_token(start: &str, domain: &str) -> Option<Self> {
        let word = joined(&start.to_lowercase(), domain).filter(|word| word.len() < MAX_LEN)?;
        Some(Self(word.replacen('@', &format!("{ANY_TOKEN}@"), 1)))
    }

    /// This writer's mail through `origin`, which is an address or a list.
    pub fn via(&self, origin: &Self) -> Self {
        Self(format!("{self}{VIA}{origin}"))
    }

    /// The list that a `List-Id:` field names (RFC 2919).
    pub fn of_list_id(value: &str) -> Option<Self> {
        let in_brackets = value.rsplit_once('<').and_then(|(_, rest)| rest.split('>').next());
        let id: String = in_brackets.unwrap_or(value).split_whitespace().collect();
        let word = format!("{LIST_PREFIX}{}", encoded(&id.to_lowercase(), |_| false));
        (!id.is_empty() && word.len() <= MAX_LEN).then_some(Self(word))
    }

    /// A sender as a person writes it.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        Self::word_for(text).map(Self::of_word)
    }

    /// The word that [`Self::parse`] would give.
    pub(super) fn word_for(text: &str) -> Result<Cow<'_, str>, &'static str> {
        // Each delivery reads thousands of these, nearly all as we wrote them.
        if is_plain_address(text) {
            return Ok(Cow::Borrowed(text));
        }
        let sender = match text.split_once(VIA).filter(|_| after(LIST_PREFIX, text).is_none()) {
            Some((writer, origin)) => Self::parse_any(writer)?.via(&Self::parse_any(origin)?),
            None => Self::parse_any(text)?,
        };
        Ok(Cow::Owned(sender.0))
    }

    pub(super) fn of_word(word: Cow<'_, str>) -> Self {
        Self(word.into_owned())
    }

    fn parse_any(text: &str) -> Result<Self, &'static str> {
        const EXPECTED: &str = "expected name@domain, @domain, @.domain or list:ID";
        let text = text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c));
        if let Some(id) = after(LIST_PREFIX, text) {
            return Self::of_list_id(id).ok_or(EXPECTED);
        }
        let text = after("mailto:", text).unwrap_or(text);
        let address = if text.ends_with('>') && text.contains('@') {
            Address::in_field(text.as_bytes(), "").ok_or(EXPECTED)?.as_str().to_owned()
        } else {
            normalise(text)
        };
        match address.rsplit_once('@') {
            None if text.starts_with('<') => Self::of_list_id(text).ok_or(EXPECTED),
            Some((local, domain)) if is_start_and_token(local) && !domain.contains('*') => {
                Self::with_any_token(local.trim_end_matches(ANY_TOKEN), domain).ok_or(EXPECTED)
            }
            Some((local, domain)) if local.contains('*') || domain.contains('*') => {
                Err("there are no wildcards: write @domain, or @.domain for its subdomains")
            }
            Some((local, _)) if !text.contains('"') && local.contains([' ', ',', '@']) => {
                Err("expected one address")
            }
            Some((local, domain)) if !domain.is_empty() && !domain.contains([' ', ',', ';']) => {
                let word = joined(local, domain).filter(|word| word.len() <= MAX_LEN);
                word.map(Self).ok_or("the sender is too long")
            }
            _ => Err(EXPECTED),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The list's id or address, if it is a list.
    pub fn list(&self) -> Option<&str> {
        self.0.strip_prefix(LIST_PREFIX)
    }

    /// The writer and the origin, if it is one writer's mail through another address or a list.
    pub fn writer_and_origin(&self) -> Option<(Self, Self)> {
        let (writer, origin) = self.0.split_once(VIA).filter(|_| self.list().is_none())?;
        Some((Self(writer.to_owned()), Self(origin.to_owned())))
    }

    /// The other senders whose choices hold for an address: its name without an extension, and its
    /// domains from the narrowest.
    pub fn wider(&self) -> Vec<Self> {
        let is_address = self.list().is_none() && !self.0.contains(VIA);
        let Some((local, domain)) = self.0.rsplit_once('@').filter(|_| is_address) else {
            return Vec::new();
        };
        let mut words = Vec::new();
        if let Some((name, _)) = local.split_once(DELIMITER).filter(|(name, _)| !name.is_empty()) {
            words.push(format!("{name}@{domain}"));
        }
        words.push(format!("@{domain}"));
        words.extend(domain.match_indices('.').map(|(dot, _)| format!("@{}", &domain[dot..])));
        words.into_iter().map(Self).collect()
    }
}

impl fmt::Display for Sender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// What has a meaning to [`Sender::parse`] is encoded too, so that it reads this word unchanged.
fn joined(local: &str, domain: &str) -> Option<String> {
    let is_special = |c: char| "\"*,:;<>@\\".contains(c);
    // A domain that is not ASCII by now has no A-labels.
    let domain = encoded(domain.trim_end_matches('.'), |c| is_special(c) || !c.is_ascii());
    (!domain.is_empty()).then(|| [&encoded(local, is_special), "@", &domain].concat())
}

/// Whether it is a name such as `alerts+*`.
fn is_start_and_token(local: &str) -> bool {
    local.strip_suffix(ANY_TOKEN).is_some_and(|start| {
        start.len() > 1 && start.ends_with(Sender::BEFORE_TOKEN) && !start.contains(['*', '@', ' '])
    })
}

/// Whether it is an address in lower case that has nothing to be decoded, encoded or trimmed.
fn is_plain_address(text: &str) -> bool {
    let is_plain = |part: &[u8]| {
        let is_usual =
            |byte: u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'.' | b'-' | b'_' | b'+');
        // Without an early exit, the compiler checks many bytes at once.
        part.last().is_some_and(|&last| last != b'.')
            && part.iter().fold(true, |all, &byte| all & is_usual(byte))
    };
    let bytes = text.as_bytes();
    bytes.len() <= MAX_LEN
        && memchr::memchr(b'@', bytes)
            .is_some_and(|at| is_plain(&bytes[..at]) && is_plain(&bytes[at + 1..]))
}

fn after<'a>(prefix: &str, text: &'a str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Characters of no width, which come along when text is copied from a web page.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}')
}

/// The escapes are in lower case, as the rest of a sender is.
fn encoded(text: &str, is_special: impl Fn(char) -> bool) -> String {
    let mut word = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_ascii_alphanumeric() {
            word.push(c);
        } else if c.is_whitespace() || is_active(c) || is_invisible(c) || is_special(c) {
            let bytes = c.to_string().into_bytes();
            word.extend(bytes.into_iter().map(|it| percent_encode_byte(it).to_ascii_lowercase()));
        } else {
            word.push(c);
        }
    }
    if word.is_ascii() { word } else { composed(&word).into_owned() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::invariants::tests::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn the_short_way_gives_what_the_long_one_does(text in "[aA1._+-]{0,4}@(xn--)?[aA1._+@-]{0,4}") {
            prop_assert_eq!(Sender::parse(&text), Sender::parse_any(&text));
        }
    }
}
