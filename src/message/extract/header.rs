//! The words of a `Solicitation:` or `No-Solicit:` field.

use std::borrow::Cow;

use crate::message::mime;

/// `Solicitation-keywords = word *("," word)`, read leniently: spaces also separate words, and
/// comments and encoded words may stand anywhere.
pub fn for_each_word(value: &[u8], visit: impl FnMut(&[u8])) {
    // Comments are removed twice: before decoding, so that an encoded ")" cannot end one, and after
    // it, because some mailers encode a whole value with its comments.
    let outer = without_comments(value);
    let decoded = mime::decode(&outer);
    without_comments(&decoded)
        .split(|&byte| byte == b',' || byte.is_ascii_whitespace())
        .filter(|word| !word.is_empty())
        .for_each(visit);
}

/// Replaces each RFC 5322 comment by a space. One that is never closed runs to the end. A `(` inside
/// an encoded word opens none: ISO-2022-JP has one in each shift back to ASCII.
fn without_comments(value: &[u8]) -> Cow<'_, [u8]> {
    if !value.contains(&b'(') {
        return Cow::Borrowed(value);
    }
    let mut kept: Vec<u8> = Vec::with_capacity(value.len());
    let mut depth: usize = 0;
    let mut rest = value;
    while let Some(&byte) = rest.first() {
        let mut len: usize = 1;
        match (byte, depth) {
            (b'(', _) => {
                depth += 1;
                kept.push(b' ');
            }
            (_, 0) => {
                len = mime::leading_word_len(rest).unwrap_or(1);
                kept.extend(&rest[..len]);
            }
            (b')', _) => depth -= 1,
            // A backslash quotes the next byte.
            (b'\\', _) => len = rest.len().min(2),
            _ => {}
        }
        rest = &rest[len..];
    }
    Cow::Owned(kept)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_in_every_spelling() {
        for (value, expected) in [
            ("a,b", "a|b"),
            (" a ,\n\tb  c,,", "a|b|c"),
            ("a(x (y, z) \\) w)b", "a|b"),
            ("a (never closed, b", "a"),
            ("a ) b", "a|)|b"),
            ("=?utf-8?q?a=2Cb_=28c=29?=", "a|b"),
            ("=?utf-8?q?a.?= =?utf-8?q?b?=", "a.b"),
            ("a (=?utf-8?q?=29?= b)", "a"),
            ("=?utf-8?B?bmV0LmV4YW1wbGUueDpBRFY?=", "net.example.x:ADV"),
            ("=?iso-2022-jp?q?=1B(Ba?=, b", "a|b"),
            ("", ""),
        ] {
            let mut words = Vec::new();
            for_each_word(value.as_bytes(), |word| words.push(word.escape_ascii().to_string()));
            assert_eq!(words.join("|"), expected, "{value:?}");
        }
    }

    #[test]
    fn a_word_is_found_behind_a_megabyte_of_false_starts() {
        let mut last: Vec<u8> = Vec::new();
        let value = format!("{} (a) b", "=?".repeat(500_000));
        for_each_word(value.as_bytes(), |word| last = word.to_vec());
        assert_eq!(last, b"b");
    }
}
