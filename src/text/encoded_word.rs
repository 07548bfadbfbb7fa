//! Writes RFC 2047 encoded words, and keeps other text from being taken for one.

use std::borrow::Cow;

use base64::{Engine, prelude::BASE64_STANDARD};

use super::escape::{is_active, is_printable_ascii};

/// Bytes of text in an encoded word, so that its line stays within RFC 2047's 76 characters.
const BYTES_PER_WORD: usize = 42;

/// RFC 2047 encoded words, folded. A client decodes them, so active characters become blanks first.
pub fn encoded_words(text: &str) -> String {
    let text = text.replace(is_active, " ");
    let mut rest = text.as_str();
    let mut words = Vec::new();
    while !rest.is_empty() {
        let (word, after) = rest.split_at(rest.floor_char_boundary(BYTES_PER_WORD));
        words.push(format!("=?utf-8?b?{}?=", BASE64_STANDARD.encode(word)));
        rest = after;
    }
    words.join("\n\t")
}

/// Unstructured text as a field's value.
pub fn header_text(text: &str) -> String {
    if is_printable_ascii(text) { text.to_owned() } else { encoded_words(text) }
}

/// A URI or address may legally hold something like `=?utf-8?q?=0A?=`, which mail clients and
/// Sieve would decode. Percent-encoding its first `?` prevents that.
pub fn without_encoded_words(text: &str) -> Cow<'_, str> {
    match text.split_once("=?") {
        Some((_, rest)) if rest.matches('?').count() >= 2 => Cow::Owned(text.replace("=?", "=%3F")),
        _ => Cow::Borrowed(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_could_be_an_encoded_word_is_changed() {
        assert_eq!(without_encoded_words("http://a/?b=?"), "http://a/?b=?");
        assert_eq!(without_encoded_words("http://a/?=?utf-8?q?x?="), "http://a/?=%3Futf-8?q?x?=");
    }
}
