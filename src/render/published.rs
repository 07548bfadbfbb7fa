//! The fields that pass this site's labels on to later hops.

use std::time::SystemTime;

use crate::{
    lookup::keyword::Keyword,
    message::{field::Field, mime},
};

/// The longest list of keywords in one field. RFC 3865 section 2.2 allows 999 characters, but the
/// line must also hold the text around the list.
const MAX_LIST_LEN: usize = 900;

/// `Received:` fields with a `SOLICIT=` comment (RFC 3865 section 2.6).
pub fn received<'a>(
    host_id: &'a str,
    keywords: &[&Keyword],
) -> impl Iterator<Item = Field> + use<'a> {
    lists(keywords).into_iter().map(move |list| {
        let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let date = mime::date(since_epoch.as_secs().cast_signed());
        Field {
            name: "Received".into(),
            value: format!("by {host_id} (nosolicit)\n\twith ESMTP (SOLICIT={list});\n\t{date}"),
        }
    })
}

/// `Solicitation:` fields (RFC 3865 section 2.5).
pub fn solicitation(keywords: &[&Keyword]) -> impl Iterator<Item = Field> + use<> {
    lists(keywords).into_iter().map(|value| Field { name: "Solicitation".into(), value })
}

/// The keywords as lists with commas, one for each field. The grammar allows no folding, so what
/// does not fit one line needs a further field.
fn lists(keywords: &[&Keyword]) -> Vec<String> {
    let mut lists: Vec<String> = Vec::new();
    for Keyword { spelling, .. } in keywords {
        match lists.last_mut() {
            Some(list) if list.len() + 1 + spelling.len() <= MAX_LIST_LEN => {
                list.extend([",", spelling])
            }
            _ => lists.push(spelling.clone()),
        }
    }
    lists
}
