//! The fields that pass this site's labels on to later hops.

use std::time::SystemTime;

use crate::{
    lookup::keyword::Keyword,
    message::{field::Field, mime},
};

/// RFC 3865 section 2.2 keeps a list under 1000 characters, and a line must also hold its frame.
const MAX_LIST_LEN: usize = 900;

/// RFC 3865 section 2.6.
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

/// RFC 3865 section 2.5.
pub fn solicitation(keywords: &[&Keyword]) -> impl Iterator<Item = Field> + use<> {
    lists(keywords).into_iter().map(|value| Field { name: "Solicitation".into(), value })
}

/// The grammar allows no folding, so what does not fit one line goes into a further field.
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
