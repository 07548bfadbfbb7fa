//! The text of encoded words that follow each other. RFC 2047 wants each word to stand alone, but
//! mailers cut text anywhere: inside a character, a shift, a group of base64 or an `=XX`.

use std::char::REPLACEMENT_CHARACTER;

use mail_parser::decoders::charsets::map::charset_decoder;

use super::word::Word;
use crate::text::charset::Charset;

/// One way to read some words, and the number of places where it did not fit.
#[derive(Default)]
struct Decoded {
    text: Vec<u8>,
    faults: usize,
}

/// Appends the words' text as UTF-8. The bytes of a word in an unknown charset are appended as they are.
pub fn decode(words: &[Word<'_>], text: &mut Vec<u8>) {
    let is_same_charset = |a: &Word<'_>, b: &Word<'_>| {
        a.charset.eq_ignore_ascii_case(b.charset)
            || Charset::named(a.charset).is_some_and(|a| Some(a) == Charset::named(b.charset))
    };
    for run in words.chunk_by(is_same_charset) {
        text.extend(best_reading(run).text);
    }
}

/// Of the ways to read words of one charset, the first that has the fewest faults.
fn best_reading(run: &[Word<'_>]) -> Decoded {
    let mut best = with_bytes_joined(run);
    for read in [with_encoded_text_joined, each_alone] {
        if best.faults > 0 && run.len() > 1 {
            let other = read(run);
            if other.faults < best.faults {
                best = other;
            }
        }
    }
    best
}

/// For sound words, and for text that was cut into words before it was encoded.
fn with_bytes_joined(run: &[Word<'_>]) -> Decoded {
    let mut bytes: Vec<u8> = Vec::new();
    let faults = run.iter().map(|word| word.transfer.decode(word.text, &mut bytes)).sum();
    in_charset(run[0].charset, Decoded { text: bytes, faults })
}

/// For text that was cut after it was encoded.
fn with_encoded_text_joined(run: &[Word<'_>]) -> Decoded {
    let mut raw = Decoded::default();
    for alike in run.chunk_by(|a, b| a.transfer == b.transfer) {
        let joined: Vec<u8> = alike.iter().flat_map(|word| word.text).copied().collect();
        raw.faults += alike[0].transfer.decode(&joined, &mut raw.text);
    }
    in_charset(run[0].charset, raw)
}

/// For words that leave out the shift back to ASCII at their end.
fn each_alone(run: &[Word<'_>]) -> Decoded {
    let mut all = Decoded::default();
    for reading in run.chunks(1).map(with_bytes_joined) {
        all.text.extend(reading.text);
        all.faults += reading.faults;
    }
    all
}

/// Turns bytes into UTF-8. Byte order marks are left out, as some mailers begin every word with one.
fn in_charset(label: &[u8], raw: Decoded) -> Decoded {
    let mut text = if let Some(charset) = Charset::named(label) {
        charset.decode(&raw.text)
    } else if let Some(decode) = charset_decoder(label) {
        // mail-parser has a few more, such as IBM850.
        decode(&raw.text)
    } else {
        return raw;
    };
    text.retain(|c| c != '\u{feff}');
    let faults = raw.faults + text.matches(REPLACEMENT_CHARACTER).count();
    Decoded { text: text.into_bytes(), faults }
}
