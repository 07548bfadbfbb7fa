//! What must hold for any encoded word.

use base64::{Engine, prelude::BASE64_STANDARD};

use crate::{
    message::mime,
    render::subject,
    text::{encoded_word, escape},
};

/// Any value can be decoded. Taken as text, it survives being cut into words, and being written by us.
pub fn encoded_words(input: &[u8]) {
    let decoded = mime::decode(input);
    // No charset makes more than the three bytes of U+FFFD out of one.
    assert!(decoded.len() <= 3 * input.len());
    assert_eq!(decoded.trim_ascii(), &decoded[..]);

    let text = String::from_utf8_lossy(input).replace(['\u{feff}', '\u{fffd}'], "?");
    let choice = usize::from(input.first().copied().unwrap_or_default());
    assert_reads(&cut_into_words("utf-8", text.as_bytes(), 1 + choice % 9), text.trim());

    let text = format!("é{}é", text.replace(escape::is_active, " "));
    let name = "X".repeat(1 + choice % 90);
    assert_written(&name, &encoded_word::field_value(&name, &text), &text);

    let prefix = format!("{}é", escape::truncated(&text, 198).replace("=?", ""));
    let offer = "Offer ".repeat(choice % 20) + "ö";
    let encoded = encoded_word::field_value("Subject", &offer);
    for prefix in [prefix.as_str(), "[ADV]"] {
        let tagged = subject::with_prefix(prefix, encoded.as_bytes()).expect("it has no prefix");
        assert_written("Subject", &String::from_utf8_lossy(&tagged), &format!("{prefix} {offer}"));
    }
}

/// Words of `len` bytes each, in turn in base64, in base64 without padding, and quoted.
fn cut_into_words(charset: &str, bytes: &[u8], len: usize) -> String {
    let word = |(index, piece): (usize, &[u8])| {
        let text: String = match index % 3 {
            0 => format!("B?{}", BASE64_STANDARD.encode(piece)),
            1 => format!("b?{}", BASE64_STANDARD.encode(piece).trim_end_matches('=')),
            _ => piece.iter().fold("q?".to_owned(), |text, byte| format!("{text}={byte:02X}")),
        };
        format!("=?{charset}?{text}?=\n ")
    };
    bytes.chunks(len).enumerate().map(word).collect()
}

fn assert_reads(value: &str, text: &str) {
    assert_eq!(String::from_utf8_lossy(&mime::decode(value.as_bytes())), text, "{value}");
}

fn assert_written(name: &str, value: &str, text: &str) {
    assert_reads(value, text);
    let field = format!("{name}: {value}");
    assert!(field.lines().all(|line| line.len() <= 76 || !line.contains("=?")), "{field}");
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_JP, EUC_KR, GB18030, ISO_2022_JP, SHIFT_JIS, UTF_8};
    use proptest::{collection::vec, prelude::*, sample::select};

    use super::*;
    use crate::invariants::tests::seeded;

    const PIECES: &str = "=?utf-8?b?¦=?utf-8?q?¦=?iso-2022-jp?q?¦=?iso-2022-kr?q?¦=?utf-7?q?¦=?hz?q?¦\
        =?utf-16?b?¦=?cp949?q?¦=?x?¦?=¦?= ¦=¦?¦=1B$B¦=1B(¦=0E¦~{¦+rRE¦6rSR¦6g¦=EA¦_¦\r\n\t¦광고¦😀¦\u{feff}";

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_value_is_read_and_written(pieces in vec(select(Vec::from_iter(PIECES.split('¦'))), 0..40)) {
            encoded_words(pieces.concat().as_bytes());
        }

        #[test]
        fn text_in_any_charset_may_be_cut_anywhere(
            text in "[a-z未承告日本]{1,20}",
            charset in select(vec![UTF_8, EUC_KR, EUC_JP, SHIFT_JIS, ISO_2022_JP, GB18030, BIG5]),
            len in 1..12usize,
        ) {
            assert_reads(&cut_into_words(charset.name(), &charset.encode(&text).0, len), &text);
        }
    }
}
