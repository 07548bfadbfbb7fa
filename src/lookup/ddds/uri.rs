//! URIs as RFC 3986 has them. Nothing is repaired, so a checked URI is printable ASCII without
//! spaces, quotes, backslashes or angle brackets.

use fluent_uri::Uri;
use percent_encoding::percent_decode_str;

use super::reason::Flaw;

/// For a person who wrote something that [`explanation`] refuses.
pub const EXPECTED_EXPLANATION: &str = "expected an http, https or ftp URI with a host, its spaces and non-ASCII characters percent-encoded";

/// A URI of any scheme. One for http or https must have a host, and no user information.
pub fn absolute(output: Vec<u8>) -> Result<String, Flaw> {
    let uri: Uri<String> = parse(output)?;
    if has_user_information(uri.as_str()) {
        Err(Flaw::UserInformation)
    } else if has_scheme(uri.as_str(), &["http", "https"]) && !has_host(&uri) {
        // RFC 9110 section 4.2.1. A browser would take `https:a@b` for `https://a@b`.
        Err(Flaw::NotAWebUri)
    } else {
        Ok(uri.into_string())
    }
}

/// RFC 4095 section 2: a URI that can explain a keyword.
pub fn explanation(output: Vec<u8>) -> Result<String, Flaw> {
    let uri: Uri<String> = parse(output)?;
    if has_host(&uri) && has_scheme(uri.as_str(), &["http", "https", "ftp"]) {
        Ok(uri.into_string())
    } else {
        Err(Flaw::NotAWebUri)
    }
}

/// RFC 9110 section 4.2.4: `https://bank.example@other.example/` leads to other.example, so an
/// http or https URI from a stranger must have no such part.
pub fn has_user_information(uri: &str) -> bool {
    has_scheme(uri, &["http", "https"])
        && Uri::parse(uri).is_ok_and(|uri| uri.authority().is_some_and(|it| it.has_userinfo()))
}

/// The number in a `tel:` URI, unchecked, without parameters such as `;ext=` (RFC 3966).
pub fn telephone_number(uri: &str) -> Option<String> {
    let (_, rest) = uri.split_once(':').filter(|_| has_scheme(uri, &["tel"]))?;
    let number: &str = rest.split([';', '?']).next()?.trim_start_matches("//");
    Some(percent_decode_str(number).decode_utf8_lossy().trim().to_owned())
}

/// The scheme of a checked URI, in lower case.
pub fn scheme(uri: &str) -> String {
    uri.split(':').next().unwrap_or_default().to_ascii_lowercase()
}

pub fn has_scheme(uri: &str, schemes: &[&str]) -> bool {
    uri.split_once(':')
        .is_some_and(|(scheme, _)| schemes.iter().any(|known| known.eq_ignore_ascii_case(scheme)))
}

fn has_host(uri: &Uri<String>) -> bool {
    uri.authority().is_some_and(|authority| !authority.host().is_empty())
}

fn parse(output: Vec<u8>) -> Result<Uri<String>, Flaw> {
    let text = String::from_utf8(output).map_err(|_| Flaw::Uri)?;
    Uri::parse(text).map_err(|_| Flaw::Uri)
}
