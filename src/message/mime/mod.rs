//! Header values as text: encoded words, charsets that were not declared, and dates. Only this
//! folder uses mail-parser, whose API changes between releases.

mod run;
mod word;

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};
use mail_parser::DateTime;
use memchr::memchr2;

use self::word::Word;
use crate::text::charset::shifting;

/// Charsets that older bulk mailers put into header fields without saying so.
const UNDECLARED_CHARSETS: [&Encoding; 6] = [EUC_KR, SHIFT_JIS, EUC_JP, GBK, BIG5, WINDOWS_1252];

/// Unfolds a value, turns its RFC 2047 encoded words into UTF-8, and trims the result. Other bytes
/// stay as they are. The result may hold any byte, CR, LF and NUL included.
pub fn decode(value: &[u8]) -> Cow<'_, [u8]> {
    let mut rest = value.trim_ascii();
    if memchr2(b'\n', b'\r', rest).is_none() && word::next_start(rest).is_none() {
        return Cow::Borrowed(trimmed(rest));
    }
    let mut text: Vec<u8> = Vec::with_capacity(rest.len());
    let mut adjacent: Vec<Word<'_>> = Vec::new();
    while let Some((plain, word)) = next_word(rest) {
        rest = &rest[plain.len() + word.len..];
        // White space between two encoded words is not text (RFC 2047 section 6.2).
        if adjacent.is_empty() || !plain.trim_ascii().is_empty() {
            run::decode(&adjacent, &mut text);
            adjacent.clear();
            text.extend(unfolded(plain));
        }
        adjacent.push(word);
    }
    run::decode(&adjacent, &mut text);
    text.extend(unfolded(rest));
    Cow::Owned(trimmed(&text).to_vec())
}

/// The first encoded word, and what stands before it.
fn next_word(value: &[u8]) -> Option<(&[u8], Word<'_>)> {
    let mut start: usize = 0;
    loop {
        start += word::next_start(&value[start..])?;
        if let Some(word) = Word::at_start_of(&value[start..]) {
            return Some((&value[..start], word));
        }
        start += "=?".len();
    }
}

/// Whether a value holds an encoded word.
pub fn has_word(value: &[u8]) -> bool {
    next_word(value).is_some()
}

/// The length of the encoded word with which a value begins, if it begins with one.
pub fn leading_word_len(value: &[u8]) -> Option<usize> {
    Word::at_start_of(value).map(|word| word.len)
}

fn unfolded(value: &[u8]) -> impl Iterator<Item = u8> {
    value.iter().copied().filter(|byte| !matches!(byte, b'\r' | b'\n'))
}

/// Without white space and byte order marks at either end.
fn trimmed(text: &[u8]) -> &[u8] {
    let text = text.trim_ascii();
    if text.first().is_none_or(u8::is_ascii_graphic) && text.last().is_none_or(u8::is_ascii_graphic)
    {
        return text;
    }
    match str::from_utf8(text) {
        Ok(text) => text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}').as_bytes(),
        Err(_) => text,
    }
}

/// Whether `test` holds for a value's text. Bytes that are not UTF-8 have no declared charset,
/// so every usual charset in which they are valid is tried.
pub fn any_reading(value: &[u8], mut test: impl FnMut(&str) -> bool) -> bool {
    let bytes = decode(value);
    if let Ok(text) = str::from_utf8(&bytes) {
        // Undeclared ISO 2022 is valid UTF-8 too. Its escape sequences give it away.
        return test(text) || (text.contains("\x1b$") && test(shifting::iso_2022(&bytes).trim()));
    }
    // Encoded words are UTF-8 by now, whatever stands beside them.
    test(&String::from_utf8_lossy(&bytes))
        || UNDECLARED_CHARSETS
            .iter()
            .filter_map(|charset| {
                charset.decode_without_bom_handling_and_without_replacement(&bytes)
            })
            .any(|text| test(text.trim()))
}

/// An RFC 5322 date in UTC.
pub fn date(unix_time: i64) -> String {
    DateTime::from_timestamp(unix_time).to_rfc822()
}

#[cfg(test)]
mod tests {
    use encoding_rs::ISO_2022_JP;

    use super::*;

    #[track_caller]
    fn assert_reads(raw: &str, text: &str) {
        assert_eq!(String::from_utf8_lossy(&decode(raw.as_bytes())), text, "{raw}");
    }

    #[test]
    fn text_may_be_cut_into_words_anywhere() {
        for raw in [
            "=?utf-8?B?6rSR6g==?= =?utf-8?B?s6A=?=",
            "=?utf-8?B?6rSR6g?=\n =?UTF8?q?=B3=A0?=",
            "=?utf-8?B?6rSR6?= =?utf-8?B?rOg?=",
            "=?utf-8?q?=EA=B?= =?utf-8?q?4=91=?= =?utf-8?q?EA=B3=A0?=",
            "=?cp949?q?=B1?= =?ks_c_5601-1987?q?=A4=B0=ED?=",
            "=?iso-2022-kr?q?=1B$)C=0E1$?= =?iso-2022-kr?q?0m=0F?=",
            "=?iso-2022-kr?q?=1B$)C=0E1$=0F?= =?iso-2022-kr?q?=0E0m=0F?=",
            "=?utf-16?b?/v+tEQ==?= =?utf-16?b?//7grA==?=",
            "=?utf-7?q?+rRE?= =?utf-7?q?+rOA?=",
        ] {
            assert_reads(raw, "광고");
        }
        assert_reads("=?iso-2022-jp?q?=1B$B9-=1B(B?= =?iso-2022-jp?q?=1B$B9p=1B(B?=", "広告");
        assert_reads("=?iso-2022-jp?q?=1B$B9-9p?= =?iso-2022-jp?q?ADV?=", "広告ADV");
    }

    #[test]
    fn padding_may_be_missing() {
        assert_reads("=?utf-8?B?KOq0keqzoCk?=", "(광고)");
        assert_reads("=?utf-8?B?QQ?= =?utf-8?B?RFY?=", "ADV");
    }

    #[test]
    fn the_decoded_text_is_trimmed() {
        for raw in [
            "=?utf-8?q?_ADV:_x?=",
            "=?utf-8?q?=EF=BB=BF_ADV:?= =?utf-8?q?=EF=BB=BF_x=0D=0A?=",
            "=?utf-8?q??= ADV: x",
            "=?iso-8859-1?q?=A0ADV:_x?=",
            "\u{feff}ADV: x",
        ] {
            assert_reads(raw, "ADV: x");
        }
    }

    #[test]
    fn charsets_are_known_by_all_their_names() {
        for (names, encoded, text) in [
            ("cp949 MS949 x-windows-949 uhc EUC_KR KS_C_5601 euc-kr*ko", "B?saSw7Q==", "광고"),
            ("iso-2022-kr csISO2022KR", "B?GyQpQw4xJDBtDw==", "광고"),
            ("cp932 ms932 Windows-31J x-sjis Shift-JIS x-ms-cp932", "B?jUyNkA==", "広告"),
            ("eucJP x-euc-jp cp51932 eucJP-ms", "Q?=B9=AD=B9=F0", "広告"),
            ("iso-2022-jp ISO-2022-JP-2 cp50221", "Q?=1B$B9-=1B(I1=1B(B!", "広ｱ!"),
            ("gb2312 cp936 ms936 euc-cn GB18030 gb_2312-80", "Q?=B9=E3=B8=E6", "广告"),
            ("hz-gb-2312 hz", "Q?~{9c8f~}~~", "广告~"),
            ("iso-2022-cn", "Q?=1B$)A=0E9c8f=0F", "广告"),
            ("big5 cp950 Big5-HKSCS x-x-big5 big-5", "Q?=BCs=A7i", "廣告"),
            ("utf-7 unicode-1-1-utf-7", "Q?+rRGs4A_1+-1", "광고 1+1"),
            ("utf-16be utf-16", "B?AEGtEQ==", "A광"),
            ("utf-32le utf-32", "B?Ea0AAA==", "광"),
            ("cp-1251 win-1251 windows1251", "Q?=E4=E0", "да"),
            ("koi8r KOI8_R", "Q?=C4=C1", "да"),
            ("latin-9 iso_8859_15 ISO8859_15 8859_15", "Q?=A4", "€"),
            ("latin-1 us-ascii ansi_x3.4-1968", "Q?=E9", "é"),
            ("ibm850 cp850", "Q?=82", "é"),
            ("unknown-8bit", "Q?=C3=A9", "é"),
        ] {
            for name in names.split(' ') {
                assert_reads(&format!("=?{name}?{encoded}?="), text);
            }
        }
    }

    #[test]
    fn a_word_in_an_unknown_charset_is_read_like_raw_bytes() {
        assert!(any_reading(b"=?unknown-8bit?B?saSw7Q==?=", |text| text == "광고"));
    }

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
            assert_reads(raw, text);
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
    fn padding_and_a_words_end_begin_no_word() {
        let raw = "=?=x?q?a?=";
        assert_reads(raw, raw);
        assert_eq!(leading_word_len(raw.as_bytes()), None);
    }
}
