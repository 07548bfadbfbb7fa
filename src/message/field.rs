//! A header field that we add, and the names of the fields that only we may write.

use std::borrow::Cow;

use crate::lookup::keyword::is_wordchar;

/// The field that lists a message's classes.
pub const RESULTS: &str = "Solicitation-Results";
/// The field that says how to reach the owner of the `From:` address.
pub const CONTACT: &str = "Solicitation-Contact";

/// The longest line of a header (RFC 5322 section 2.1.1).
pub const MAX_LINE_LEN: usize = 998;
/// The longest host name in our fields. A longer one would leave no room for an entry.
pub const MAX_HOST_ID_LEN: usize = 253;
/// The longest URI in our fields. With this limit, one entry always fits into a field.
pub const MAX_URI_LEN: usize = 255;

/// A header field to be added. Its value is ASCII, and folded with LF and a tab, as MTAs expect.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: Cow<'static, str>,
    pub value: String,
}

/// Whether a name can stand unquoted in our fields.
pub fn is_host_id(name: &str) -> bool {
    (1..=MAX_HOST_ID_LEN).contains(&name.len()) && name.chars().all(is_wordchar)
}

/// How many fields with the names [`RESULTS`] and [`CONTACT`] a message arrived with.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forged {
    pub results: usize,
    pub contacts: usize,
}

impl Forged {
    pub fn total(self) -> usize {
        self.results + self.contacts
    }

    /// Each name with its count.
    pub fn by_name(self) -> [(&'static str, usize); 2] {
        [(RESULTS, self.results), (CONTACT, self.contacts)]
    }
}

/// Whether only we may write a field of this name.
pub fn is_result_field(name: &[u8]) -> bool {
    [RESULTS, CONTACT].iter().any(|ours| name.eq_ignore_ascii_case(ours.as_bytes()))
}
