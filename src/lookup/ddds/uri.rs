//! URIs as RFC 3986 has them. Nothing is repaired, so a checked URI is printable ASCII without
//! blanks, quotes, backslashes or angle brackets.

use fluent_uri::Uri;

use super::reason::Flaw;

/// For a person who wrote something that [`explanation`] refuses.
pub const EXPECTED_EXPLANATION: &str = "expected an http, https or ftp URI with a host, its blanks and non-ASCII characters percent-encoded";

pub fn absolute(output: Vec<u8>) -> Result<String, Flaw> {
    parse(output).map(Uri::into_string)
}

/// RFC 4095 section 2: a URI that can explain a keyword.
pub fn explanation(output: Vec<u8>) -> Result<String, Flaw> {
    let uri = parse(output)?;
    let has_host = uri.authority().is_some_and(|authority| !authority.host().is_empty());
    if has_host && has_scheme(uri.as_str(), &["http", "https", "ftp"]) {
        Ok(uri.into_string())
    } else {
        Err(Flaw::NotAWebUri)
    }
}

pub fn has_scheme(uri: &str, schemes: &[&str]) -> bool {
    uri.split_once(':')
        .is_some_and(|(scheme, _)| schemes.iter().any(|known| known.eq_ignore_ascii_case(scheme)))
}

fn parse(output: Vec<u8>) -> Result<Uri<String>, Flaw> {
    let text = String::from_utf8(output).map_err(|_| Flaw::Uri)?;
    Uri::parse(text).map_err(|_| Flaw::Uri)
}
