//! Everything that we write into mail or SMTP. Outside text is made safe here and nowhere else.

pub mod published;
pub mod reply;
pub mod results;
pub mod subject;

use std::borrow::Cow;

/// RFC 5322 section 2.1.1.
pub const MAX_LINE_LEN: usize = 998;
/// Longer host names would leave no room for an entry in a result field.
pub const MAX_HOST_ID_LEN: usize = 253;

/// A header field to be added. Its value is ASCII, and folded with LF and a tab, as MTAs expect.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: Cow<'static, str>,
    pub value: String,
}

/// Whether a name can stand unquoted in our fields.
pub fn is_host_id(name: &str) -> bool {
    (1..=MAX_HOST_ID_LEN).contains(&name.len())
        && name.chars().all(crate::lookup::keyword::is_wordchar)
}
