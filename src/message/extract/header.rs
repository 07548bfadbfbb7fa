//! The words of a `Solicitation:` or `No-Solicit:` field.

use std::borrow::Cow;

use crate::message::mime;

/// `Solicitation-keywords = word *("," word)`, read leniently: blanks also separate words, and
/// comments and encoded words may stand anywhere.
pub fn for_each_word(value: &[u8], visit: impl FnMut(&[u8])) {
    // Comments go first, so that an encoded ")" cannot end one, and again after decoding, because
    // some mailers encode a whole value.
    let outer = without_comments(value);
    let decoded = mime::decode(&outer);
    without_comments(&decoded)
        .split(|&byte| byte == b',' || byte.is_ascii_whitespace())
        .filter(|word| !word.is_empty())
        .for_each(visit);
}

/// Replaces each RFC 5322 comment by a blank. One that is never closed runs to the end.
fn without_comments(value: &[u8]) -> Cow<'_, [u8]> {
    if !value.contains(&b'(') {
        return Cow::Borrowed(value);
    }
    let mut kept = Vec::with_capacity(value.len());
    let mut depth: usize = 0;
    let mut bytes = value.iter();
    while let Some(&byte) = bytes.next() {
        match (byte, depth) {
            (b'(', _) => {
                depth += 1;
                kept.push(b' ');
            }
            (_, 0) => kept.push(byte),
            (b')', _) => depth -= 1,
            (b'\\', _) => _ = bytes.next(),
            _ => {}
        }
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
            ("", ""),
        ] {
            let mut words = Vec::new();
            for_each_word(value.as_bytes(), |word| words.push(word.escape_ascii().to_string()));
            assert_eq!(words.join("|"), expected, "{value:?}");
        }
    }
}
