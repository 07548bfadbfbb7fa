//! Writes RFC 2047 encoded words, and keeps other text from being taken for one.

use std::borrow::Cow;

use base64::{Engine, prelude::BASE64_STANDARD};

use super::escape::{is_active, is_printable_ascii};

/// The longest line that may hold an encoded word (RFC 2047 section 2).
pub const MAX_ENCODED_LINE_LEN: usize = 76;

/// The most bytes of text in one word. It then has 68 characters, which leaves room on its line for
/// a tab and for the brackets of a comment.
const BYTES_PER_WORD: usize = 42;

/// RFC 2047 encoded words, folded, for a place near the start of a line.
pub fn encoded_words(text: &str) -> String {
    words_beginning_with(BYTES_PER_WORD, text)
}

/// Encoded words as the value of the field `name`, which shares the first line with them.
pub fn encoded_value(name: &str, text: &str) -> String {
    let room = MAX_ENCODED_LINE_LEN.saturating_sub(name.len() + ": =?utf-8?b??=".len());
    // Four characters of base64 hold three bytes.
    words_beginning_with(BYTES_PER_WORD.min(room / 4 * 3), text)
}

/// The first word holds at most `first_len` bytes. If no character fits, the first line stays empty.
fn words_beginning_with(first_len: usize, text: &str) -> String {
    // A client decodes the words, so characters that act on a display become spaces.
    let text = text.replace(is_active, " ");
    let (mut rest, mut max_len) = (text.as_str(), first_len);
    let mut lines: Vec<String> = Vec::new();
    while !rest.is_empty() {
        let (word, after) = rest.split_at(rest.floor_char_boundary(max_len));
        lines.push(match word {
            "" => String::new(),
            word => format!("=?utf-8?b?{}?=", BASE64_STANDARD.encode(word)),
        });
        (rest, max_len) = (after, BYTES_PER_WORD);
    }
    lines.join("\n\t")
}

/// Unstructured text as the value of the field `name`: as it is, or encoded if it must be.
pub fn field_value(name: &str, text: &str) -> String {
    if is_printable_ascii(text) { text.to_owned() } else { encoded_value(name, text) }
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
