//! The header of a stored message, for a caller that has no envelope and no configuration.

use super::{
    profile::{Profile, Reader},
    tags::OwnPrefixes,
};
use crate::message::{address::Address, field::RESULTS};

/// What begins the extension of an address, as in `news+42@`.
pub const DELIMITER: &str = "+";
/// How much of a header is kept. Real ones have a few KiB.
const MAX_HEADER_LEN: usize = 8 << 20;
/// The fields that are kept even so, once each.
const NEEDED_FIELDS: [&str; 4] = ["From", "List-Id", "Subject", RESULTS];
/// The marks of SpamAssassin, amavis and rspamd. The Sieve scripts have the same list.
const SPAM_FIELDS: [&str; 3] = ["X-Spam-Flag", "X-Spam", "X-Spam-Status"];

#[derive(Default)]
pub struct Header {
    fields: Vec<RawField>,
    /// The memory that they take.
    len: usize,
    /// For each of [`NEEDED_FIELDS`], whether it is among them.
    has_needed: [bool; NEEDED_FIELDS.len()],
    is_marked_as_spam: bool,
}

struct RawField {
    name: Vec<u8>,
    value: Vec<u8>,
}

impl Header {
    pub fn add(&mut self, name: &[u8], value: &[u8]) {
        let name = name.trim_ascii_end();
        let needed = NEEDED_FIELDS.iter().position(|it| name.eq_ignore_ascii_case(it.as_bytes()));
        let is_first_needed =
            needed.is_some_and(|index| !std::mem::replace(&mut self.has_needed[index], true));
        let says_yes =
            value.trim_ascii_start().get(..3).is_some_and(|it| it.eq_ignore_ascii_case(b"yes"));
        self.is_marked_as_spam |=
            says_yes && SPAM_FIELDS.iter().any(|it| name.eq_ignore_ascii_case(it.as_bytes()));
        if self.len < MAX_HEADER_LEN || is_first_needed {
            self.len += size_of::<RawField>() + name.len() + value.len();
            self.fields.push(RawField { name: name.to_vec(), value: value.to_vec() });
        }
    }

    /// Each name with its raw value, from the top.
    pub fn fields(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.fields.iter().map(|field| (&field.name[..], &field.value[..]))
    }

    pub fn all<'a>(&'a self, wanted: &str) -> impl Iterator<Item = &'a [u8]> {
        let named = self.fields().filter(|(name, _)| name.eq_ignore_ascii_case(wanted.as_bytes()));
        named.map(|(_, value)| value)
    }

    pub fn first(&self, wanted: &str) -> Option<&[u8]> {
        self.all(wanted).next()
    }

    /// The first address in the first field of this name.
    pub fn address_in(&self, name: &str) -> Option<Address> {
        Address::in_field(self.first(name)?, DELIMITER)
    }

    pub fn is_marked_as_spam(&self) -> bool {
        self.is_marked_as_spam
    }

    /// `Return-Path:` stands in for the envelope sender.
    pub fn profile(&self) -> Profile {
        self.profile_by(Reader::default(), &OwnPrefixes::default())
    }

    pub fn profile_by(&self, mut reader: Reader, prefixes: &OwnPrefixes) -> Profile {
        self.fields().for_each(|(name, value)| reader.read_field(name, value, prefixes));
        let path = self.first("Return-Path");
        let sender = path.map(|path| Address::new(path.trim_ascii(), DELIMITER));
        reader.finish(self.address_in("From").as_ref(), sender.as_ref(), DELIMITER)
    }
}

#[cfg(test)]
impl Header {
    /// The header that these lines make.
    pub fn of(text: &str) -> Self {
        let mut header = Self::default();
        for line in text.replace("\n ", " ").lines() {
            let (name, value) = line.split_once(':').unwrap();
            header.add(name.as_bytes(), value.as_bytes());
        }
        header
    }
}
