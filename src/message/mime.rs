//! Decoding of header values. This is the only module that knows mail-parser, whose API changes
//! between releases.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, ISO_2022_JP, SHIFT_JIS, WINDOWS_1252};
use mail_parser::{DateTime, parsers::MessageStream};
use memchr::{memchr_iter, memchr2};

/// Charsets that older bulk mailers put into header fields without saying so.
const UNDECLARED_CHARSETS: [&Encoding; 6] = [EUC_KR, SHIFT_JIS, EUC_JP, GBK, BIG5, WINDOWS_1252];

/// mail-parser takes quadratic time on some address fields.
const MAX_ADDRESS_FIELD_LEN: usize = 2048;

/// Unfolds and trims a value, and turns its RFC 2047 encoded words into UTF-8. Other bytes stay
/// as they are. The result may hold any byte, CR, LF and NUL included.
pub fn decode(value: &[u8]) -> Cow<'_, [u8]> {
    let mut rest = value.trim_ascii();
    if memchr2(b'\n', b'=', rest).is_none() {
        return Cow::Borrowed(rest);
    }
    let mut decoded = Vec::with_capacity(rest.len());
    let mut after_word = false;
    while let Some(start) = word_start(rest) {
        // mail-parser would search the whole rest for each word's end, which takes quadratic time.
        let end = word_start(&rest[start + 2..]).map_or(rest.len(), |next| start + 2 + next + 1);
        let mut stream = MessageStream::new(&rest[start + 1..end]);
        let word = stream.decode_rfc2047();
        let (plain_len, consumed) = match word {
            Some(_) => (start, start + 1 + stream.offset()),
            None => (start + 2, start + 2),
        };
        let plain = &rest[..plain_len];
        // RFC 2047 section 6.2: white space between two encoded words is not text.
        if !(after_word && plain.trim_ascii().is_empty()) {
            decoded.extend(unfolded(plain));
        }
        after_word = word.is_some();
        decoded.extend(word.unwrap_or_default().bytes());
        rest = rest.get(consumed..).unwrap_or_default();
    }
    decoded.extend(unfolded(rest));
    Cow::Owned(decoded)
}

/// An `=?` that is not the end of a word in base64, `=?=`.
fn word_start(text: &[u8]) -> Option<usize> {
    memchr_iter(b'=', text).find(|&at| matches!(text[at + 1..], [b'?', next, ..] if next != b'='))
}

fn unfolded(value: &[u8]) -> impl Iterator<Item = u8> {
    value.iter().copied().filter(|b| !matches!(b, b'\r' | b'\n'))
}

/// Whether `test` holds for a value's text. Bytes that are not UTF-8 have no declared charset,
/// so every usual charset in which they are valid is tried.
pub fn any_reading(value: &[u8], mut test: impl FnMut(&str) -> bool) -> bool {
    let bytes = decode(value);
    let charsets: &[&Encoding] = match str::from_utf8(&bytes) {
        Ok(text) if test(text) => return true,
        Ok(text) if text.contains("\x1b$") => &[ISO_2022_JP],
        Ok(_) => &[],
        // Encoded words are UTF-8 by now, whatever stands beside them.
        Err(_) if test(&String::from_utf8_lossy(&bytes)) => return true,
        Err(_) => &UNDECLARED_CHARSETS,
    };
    charsets
        .iter()
        .filter_map(|charset| charset.decode_without_bom_handling_and_without_replacement(&bytes))
        .any(|text| test(&text))
}

/// The first address of a field such as `From:`.
pub fn first_address(value: &[u8]) -> Option<String> {
    if value.len() > MAX_ADDRESS_FIELD_LEN {
        return None;
    }
    // The parser needs the end of the line to finish a value.
    let line = [value, b"\n"].concat();
    let parsed = MessageStream::new(&line).parse_address();
    let address = parsed.as_address()?.iter().find_map(|addr| addr.address());
    address.map(str::to_owned)
}

/// An RFC 5322 date in UTC.
pub fn date(unix_time: i64) -> String {
    DateTime::from_timestamp(unix_time).to_rfc822()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encoded_words_join_as_rfc_2047_says() {
        let cases: [(&str, &str); 7] = [
            ("=?utf-8?b?YQ==?==?utf-8?q?b?=?c", "ab?c"),
            ("=?utf-8?q?open =?utf-8?q?why??=", "=?utf-8?q?open why?"),
            (" a\n\tb ", "a\tb"),
            ("=?utf-8?q?a?=\r\n =?UTF-8?B?Yg==?= c", "ab c"),
            ("(=?euc-kr?B?saSw7Q==?=) x", "(광고) x"),
            ("=? =?x?= =?utf-8?q?open", "=? =?x?= =?utf-8?q?open"),
            ("=?iso-8859-1?q?caf=E9?=", "café"),
        ];
        for (raw, text) in cases {
            assert_eq!(String::from_utf8_lossy(&decode(raw.as_bytes())), text);
        }
    }

    #[test]
    fn undeclared_charsets_are_read() {
        for charset in [SHIFT_JIS, EUC_JP, ISO_2022_JP] {
            let raw = charset.encode("未承諾広告※").0;
            assert!(any_reading(&raw, |text| text == "未承諾広告※"));
            assert!(!any_reading(&raw, |text| text.contains("ADV")));
        }
    }

    #[test]
    fn an_encoded_word_is_read_beside_raw_bytes() {
        assert!(any_reading(b"=?euc-kr?B?saSw7Q==?= \x80", |text| text.starts_with("광고")));
    }

    #[test]
    fn the_first_address_is_found() {
        let from = first_address(b"\"x@y, z\" <news@example.com>, b@example.com");
        assert_eq!(from.as_deref(), Some("news@example.com"));
        assert_eq!(first_address(b"undisclosed:;"), None);
    }
}
