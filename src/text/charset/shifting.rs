//! The 7-bit charsets in which a byte's meaning depends on a shift before it. encoding_rs has only
//! ISO-2022-JP, and takes two shifts in a row for an error, as they occur where encoded words meet.

use std::char::REPLACEMENT_CHARACTER;

use base64::{Engine, prelude::BASE64_STANDARD_NO_PAD};
use encoding_rs::{EUC_JP, EUC_KR, Encoding, GBK, UTF_16BE};

const ESCAPE: u8 = 0x1b;
const SHIFT_OUT: u8 = 0x0e;
const SHIFT_IN: u8 = 0x0f;

/// A set of characters that ISO 2022 can shift to.
#[derive(Clone, Copy)]
enum Repertoire {
    Ascii,
    /// A set that an EUC charset holds too: there each character is `lead`, and then its `width`
    /// bytes with their high bits set.
    Euc {
        encoding: &'static Encoding,
        lead: &'static [u8],
        width: usize,
    },
    Unknown,
}

const JIS_X_0208: Repertoire = Repertoire::Euc { encoding: EUC_JP, lead: b"", width: 2 };
const JIS_X_0212: Repertoire = Repertoire::Euc { encoding: EUC_JP, lead: b"\x8f", width: 2 };
const KATAKANA: Repertoire = Repertoire::Euc { encoding: EUC_JP, lead: b"\x8e", width: 1 };
const KS_X_1001: Repertoire = Repertoire::Euc { encoding: EUC_KR, lead: b"", width: 2 };
const GB_2312: Repertoire = Repertoire::Euc { encoding: GBK, lead: b"", width: 2 };

impl Repertoire {
    /// The set that an escape sequence names. `sequence` is what follows the ESC.
    fn named(sequence: &[u8]) -> Self {
        match sequence {
            [b'$', .., b'@' | b'B' | b'O' | b'Q'] => JIS_X_0208,
            [b'$', .., b'A'] => GB_2312,
            [b'$', .., b'C'] => KS_X_1001,
            [b'$', .., b'D'] => JIS_X_0212,
            [_, b'B' | b'H' | b'J'] => Self::Ascii,
            [_, b'I'] => KATAKANA,
            _ => Self::Unknown,
        }
    }

    /// Appends the characters of a run of printable ASCII bytes.
    fn push(self, run: &[u8], text: &mut String) {
        match self {
            Self::Ascii => text.extend(run.iter().copied().map(char::from)),
            Self::Euc { encoding, lead, width } => {
                let mut euc: Vec<u8> = Vec::with_capacity(2 * run.len());
                for character in run.chunks(width) {
                    euc.extend(lead);
                    euc.extend(character.iter().map(|byte| byte | 0x80));
                }
                text.push_str(&encoding.decode_without_bom_handling(&euc).0);
            }
            Self::Unknown => text.push(REPLACEMENT_CHARACTER),
        }
    }
}

/// ISO-2022-JP (RFC 1468), ISO-2022-KR (RFC 1557), and the GB 2312 part of ISO-2022-CN (RFC 1922).
pub fn iso_2022(mut bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    // Korean mailers often shift out without first naming the set.
    let (mut usual, mut shifted) = (Repertoire::Ascii, KS_X_1001);
    let mut is_shifted = false;
    while let Some(&first) = bytes.first() {
        let mut len: usize = 1;
        match first {
            ESCAPE => {
                // The sequence is any number of bytes from ' ' to '/', and one more.
                len += bytes[1..].iter().take_while(|byte| matches!(byte, b' '..=b'/')).count();
                len = bytes.len().min(len + 1);
                match &bytes[1..len] {
                    sequence @ ([b')', _] | [b'$', b')', _]) => {
                        shifted = Repertoire::named(sequence)
                    }
                    sequence @ ([b'(' | b'$', _] | [b'$', b'(', _]) => {
                        usual = Repertoire::named(sequence);
                    }
                    _ => text.push(REPLACEMENT_CHARACTER),
                }
            }
            SHIFT_OUT => is_shifted = true,
            SHIFT_IN => is_shifted = false,
            b'!'..=b'~' => {
                len = bytes.iter().take_while(|byte| byte.is_ascii_graphic()).count();
                let repertoire = if is_shifted { shifted } else { usual };
                repertoire.push(&bytes[..len], &mut text);
            }
            _ => text.push(ascii_or_replacement(first)),
        }
        bytes = &bytes[len..];
    }
    text
}

/// HZ (RFC 1843): GB 2312 between `~{` and `~}`.
pub fn hz(mut bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    let mut is_shifted = false;
    loop {
        let mut len: usize = 2;
        match bytes {
            [] => return text,
            [b'~', b'{', ..] => is_shifted = true,
            [b'~', b'}', ..] => is_shifted = false,
            [b'~', b'~', ..] => text.push('~'),
            [b'!'..=b'~', b'!'..=b'~', ..] if is_shifted => GB_2312.push(&bytes[..2], &mut text),
            [byte, ..] => {
                text.push(ascii_or_replacement(*byte));
                len = 1;
            }
        }
        bytes = &bytes[len..];
    }
}

/// UTF-7 (RFC 2152): UTF-16 in base64, from a `+` to an optional `-`.
pub fn utf_7(mut bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    while let Some((&first, rest)) = bytes.split_first() {
        if first != b'+' {
            text.push(ascii_or_replacement(first));
            bytes = rest;
            continue;
        }
        let (digits, rest) =
            rest.split_at(rest.iter().take_while(|&&byte| is_base64(byte)).count());
        match BASE64_STANDARD_NO_PAD.decode(digits) {
            Ok(units) if units.is_empty() => text.push('+'),
            Ok(units) => text.push_str(&UTF_16BE.decode_without_bom_handling(&units).0),
            Err(_) => text.push(REPLACEMENT_CHARACTER),
        }
        bytes = rest.strip_prefix(b"-").unwrap_or(rest);
    }
    text
}

/// Whether a byte is one of base64's 64 digits.
pub fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/')
}

fn ascii_or_replacement(byte: u8) -> char {
    if byte.is_ascii() { byte.into() } else { REPLACEMENT_CHARACTER }
}
