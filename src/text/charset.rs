//! Recognises files that were saved as UTF-16.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// By the byte-order mark or, without one, by the zero bytes of two ASCII characters.
pub fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}
