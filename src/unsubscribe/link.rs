//! The links of a `List-Unsubscribe` field (RFC 2369), and the parts of one that a request needs.

use std::net::{IpAddr, Ipv6Addr};

use hyper::http::uri::PathAndQuery;
use percent_encoding::{AsciiSet, CONTROLS, percent_encode};
use rustls::pki_types::ServerName;

use crate::message::mime;

/// The length that RFC 9110 section 4.1 asks servers to support.
const MAX_LEN: usize = 8000;
/// What a browser would escape too. Anything else stays, since links are often signed.
const UNSAFE: &AsciiSet = &CONTROLS.add(b'"').add(b'<').add(b'>').add(b'`');

/// The items of a field, without their brackets and spaces.
pub fn items(value: &[u8]) -> Vec<Vec<u8>> {
    // Some mailers wrongly write the field as encoded words. In a plain one, `=?` is part of a link.
    let plain: Vec<Vec<u8>> = bracketed(value);
    if plain.is_empty() { bracketed(&mime::decode(value)) } else { plain }
}

/// Stops at the first item that is not in brackets.
fn bracketed(value: &[u8]) -> Vec<Vec<u8>> {
    let mut items: Vec<Vec<u8>> = Vec::new();
    let mut comment_depth: usize = 0;
    let mut rest: &[u8] = value;
    while let [byte, after @ ..] = rest {
        rest = after;
        match byte {
            b'(' => comment_depth += 1,
            b')' if comment_depth > 0 => comment_depth -= 1,
            b'\\' if comment_depth > 0 => rest = rest.get(1..).unwrap_or_default(),
            _ if comment_depth > 0 || byte.is_ascii_whitespace() || *byte == b',' => {}
            b'<' => {
                let Some(end) = memchr::memchr(b'>', rest) else { break };
                items.push(
                    rest[..end].iter().copied().filter(|c| !c.is_ascii_whitespace()).collect(),
                );
                rest = &rest[end + 1..];
            }
            _ => break,
        }
    }
    items
}

/// What follows this scheme, which may be in any case.
pub fn after_scheme<'a>(scheme: &str, item: &'a [u8]) -> Option<&'a [u8]> {
    let (start, rest) = item.split_at_checked(scheme.len())?;
    start.eq_ignore_ascii_case(scheme.as_bytes()).then_some(rest)
}

/// The item that suits a person best, in printable ASCII: a page if there is one, or else an address.
pub fn for_a_person(items: &[Vec<u8>]) -> Option<String> {
    let page = |scheme: &'static str| items.iter().find_map(|item| Link::parse(scheme, item));
    let address = |item: &Vec<u8>| {
        let rest: &[u8] = after_scheme("mailto:", item).filter(|rest| !rest.is_empty())?;
        Some(format!("mailto:{}", percent_encode(rest, UNSAFE))).filter(|uri| uri.len() <= MAX_LEN)
    };
    let page: Option<Link> = page("https://").or_else(|| page("http://"));
    page.map(|link| link.text).or_else(|| items.iter().find_map(address))
}

/// A link to a web server.
#[derive(Debug)]
pub struct Link {
    /// All of it, in printable ASCII.
    text: String,
    pub host: ServerName<'static>,
    /// `None` stands for that of the scheme.
    pub port: Option<u16>,
    /// The host and the port, as the `Host` field has them.
    pub authority: String,
    pub path: PathAndQuery,
}

impl Link {
    /// `None` if the item has another scheme or is malformed. So is one with a user name: that is a
    /// way to disguise the host, and RFC 8058 allows no credentials.
    pub fn parse(scheme: &str, item: &[u8]) -> Option<Self> {
        let rest: &[u8] = after_scheme(scheme, item)?;
        let end: usize = rest.iter().position(|byte| b"/?#".contains(byte)).unwrap_or(rest.len());
        let authority: &str = str::from_utf8(&rest[..end]).ok()?;
        let (host, port) = match authority.rsplit_once(':').filter(|_| !authority.ends_with(']')) {
            Some((host, "")) => (host, None),
            Some((host, digits)) => (host, Some(parse_port(digits)?)),
            None => (authority, None),
        };
        let host: ServerName<'static> = parse_host(host)?;
        let mut authority: String = host.to_str().into_owned();
        if authority.contains(':') {
            authority = format!("[{authority}]");
        }
        authority.extend(port.map(|port| format!(":{port}")));

        let slash: &str = if rest[end..].starts_with(b"/") { "" } else { "/" };
        let tail = format!("{slash}{}", percent_encode(&rest[end..], UNSAFE));
        let text = format!("{scheme}{authority}{tail}");
        // This drops the fragment.
        let path: PathAndQuery = tail.parse().ok()?;
        (text.len() <= MAX_LEN).then_some(Self { text, host, port, authority, path })
    }
}

fn parse_port(digits: &str) -> Option<u16> {
    digits.parse().ok().filter(|&port| port != 0 && !digits.starts_with('+'))
}

fn parse_host(text: &str) -> Option<ServerName<'static>> {
    if let Some(inner) = text.strip_prefix('[') {
        let address: Ipv6Addr = inner.strip_suffix(']')?.parse().ok()?;
        return Some(IpAddr::V6(address).into());
    }
    let name: String = idna::domain_to_ascii(text).ok().filter(|name| !name.contains(':'))?;
    ServerName::try_from(name.strip_suffix('.').unwrap_or(&name).to_owned()).ok()
}

#[cfg(test)]
mod tests {
    use proptest::{
        prelude::*,
        test_runner::{Config, RngSeed},
    };

    use super::*;

    fn by_hand(value: &str) -> Option<String> {
        for_a_person(&items(value.as_bytes()))
    }

    #[test]
    fn a_field_is_read_as_it_really_comes() {
        for value in [
            " <https://a.example/u?id=1>\r\n",
            "<mailto:u@a.example?subject=stop>,\r\n\t<https://a.example/u?id=1>",
            "<http://a.example/>, <https://a.example/u?id=1>, <https://b.example/>",
            "(Use (\\) this) <one>) <mailto:u@a.example> <https://a.example/u?id=1> (web)",
            "< HTTPS://A.Example./u\r\n ?id=1 >",
            "=?us-ascii?Q?=3Chttps=3A=2F=2Fa=2Eexample?=\r\n =?us-ascii?Q?=2Fu=3Fid=3D1=3E?=",
            "=?utf-8?B?PGh0dHBzOi8vYS5leGFtcGxlL3U/aWQ9MT4=?=",
        ] {
            assert_eq!(by_hand(value).as_deref(), Some("https://a.example/u?id=1"), "{value}");
        }
    }

    #[test]
    fn a_person_gets_the_best_item_that_is_safe_to_show() {
        for (value, expected) in [
            ("<mailto:u@a.example>, <http://a.example>", Some("http://a.example/")),
            ("<MAILTO:ü@a.example>, x, <https://a.example/>", Some("mailto:%C3%BC@a.example")),
            ("<https://bü.example/\x1b\"|%z#end>", Some("https://xn--b-eha.example/%1B%22|%z#end")),
            ("<https://a.example/?t==?utf-8?Q?x?=>", Some("https://a.example/?t==?utf-8?Q?x?=")),
            ("<https://bank.example@a.example/>", None),
            ("<javascript:alert(1)>, <ftp://a.example/>, <mailto:>", None),
            ("https://a.example/", None),
            ("<https://a.example/", None),
        ] {
            assert_eq!(by_hand(value).as_deref(), expected, "{value}");
        }
    }

    #[test]
    fn a_link_has_one_clear_host_or_is_refused() {
        let parts = |text: &str| {
            let link: Link = Link::parse("https://", format!("https://{text}").as_bytes())?;
            Some(format!("{} {} {}", link.host.to_str(), link.authority, link.path))
        };
        for (text, expected) in [
            ("a.example?x#y", "a.example a.example /?x"),
            ("a_b.example:8443/@b.example", "a_b.example a_b.example:8443 /@b.example"),
            ("a.example:/", "a.example a.example /"),
            ("192.0.2.1/", "192.0.2.1 192.0.2.1 /"),
            ("[2001:DB8::1]", "2001:db8::1 [2001:db8::1] /"),
            ("[::1]:444/", "::1 [::1]:444 /"),
        ] {
            assert_eq!(parts(text).as_deref(), Some(expected));
        }
        let long = format!("a.example/{}", "a".repeat(MAX_LEN));
        let malformed = "/u u@a.example u:1@a.example a.example\\@b.example a.example:0 a.example:65536 \
            a.example:+1 a..example a%2eexample 2130706433 127.1 0177.0.0.1 ::1:443 [fe80::1%25lo] [::1";
        for text in malformed.split(' ').chain([long.as_str()]) {
            assert_eq!(parts(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(8058), failure_persistence: None, ..Config::default() })]

        #[test]
        fn what_a_person_gets_is_printable(value in "<(https://(a|é|\\[::1\\])/?|mailto:)(?s:.){0,12}>") {
            prop_assert!(by_hand(&value).unwrap_or_default().bytes().all(|c| c.is_ascii_graphic()));
        }
    }
}
