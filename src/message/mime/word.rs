//! One RFC 2047 encoded word: where it stands in a value, and the bytes that it holds.

use base64::{
    Engine, alphabet,
    engine::{GeneralPurpose, general_purpose::NO_PAD},
    prelude::BASE64_STANDARD_NO_PAD,
};
use memchr::{memchr, memchr_iter};

use crate::text::charset::shifting::is_base64;

/// Base64 whose last digit may have bits left over.
const CUT_BASE64: GeneralPurpose =
    GeneralPurpose::new(&alphabet::STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));

/// `"=?" charset ["*" language] "?" encoding "?" encoded-text "?="`. As in mail clients, a word may be
/// of any length, hold spaces and folds, and touch the text beside it.
pub struct Word<'a> {
    pub charset: &'a [u8],
    pub transfer: Transfer,
    pub text: &'a [u8],
    /// The length of the whole word.
    pub len: usize,
}

impl<'a> Word<'a> {
    /// The word with which `value` begins, if it begins with one.
    pub fn at_start_of(value: &'a [u8]) -> Option<Self> {
        // The search begins only where a word may begin, and ends at the next such place. So a
        // caller may try every place of a value, and still take linear time.
        let inner = value.get("=?".len()..).filter(|_| may_begin(value))?;
        let inner = next_start(inner).map_or(inner, |next| &inner[..=next]);
        let (label, rest) = inner.split_at(memchr(b'?', inner)?);
        let (transfer, rest) = match rest {
            [b'?', b'b' | b'B', b'?', rest @ ..] => (Transfer::Base64, rest),
            [b'?', b'q' | b'Q', b'?', rest @ ..] => (Transfer::Quoted, rest),
            _ => return None,
        };
        let end = memchr_iter(b'?', rest).find(|&at| rest[at..].starts_with(b"?="))?;
        let text = &rest[..end];
        let charset = &label[..memchr(b'*', label).unwrap_or(label.len())];
        let is_sound = charset.len() >= 2 && !label.contains(&b'\n') && transfer.allows(text);
        let len = "=?".len() + label.len() + "?b?".len() + text.len() + "?=".len();
        is_sound.then_some(Self { charset, transfer, text, len })
    }
}

/// The first place where a word may begin.
pub fn next_start(value: &[u8]) -> Option<usize> {
    memchr_iter(b'=', value).find(|&at| may_begin(&value[at..]))
}

/// Whether a text begins as a word does. `=?=` is padding and a word's end.
fn may_begin(text: &[u8]) -> bool {
    matches!(text, [b'=', b'?', next, ..] if *next != b'=')
}

/// How a word's bytes are written: RFC 2047's encodings "B" and "Q".
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transfer {
    Base64,
    Quoted,
}

impl Transfer {
    fn allows(self, text: &[u8]) -> bool {
        self == Self::Quoted
            || text
                .iter()
                .all(|&byte| is_base64(byte) || byte == b'=' || byte.is_ascii_whitespace())
    }

    /// Appends the bytes that `text` stands for, and counts the places where it is cut or malformed.
    pub fn decode(self, text: &[u8], bytes: &mut Vec<u8>) -> usize {
        match self {
            Self::Base64 => decode_base64(text, bytes),
            Self::Quoted => decode_quoted(text, bytes),
        }
    }
}

/// Padding may be missing, or stand in the middle.
fn decode_base64(text: &[u8], bytes: &mut Vec<u8>) -> usize {
    let text: Vec<u8> = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let has_wrong_padding = text.ends_with(b"=") && !text.len().is_multiple_of(4);
    let mut faults = usize::from(has_wrong_padding);
    for digits in text.split(|&byte| byte == b'=') {
        if let Ok(decoded) = BASE64_STANDARD_NO_PAD.decode(digits) {
            bytes.extend(decoded);
            continue;
        }
        faults += 1;
        // A single digit after the last group of four holds no whole byte.
        let len = if digits.len() % 4 == 1 { digits.len() - 1 } else { digits.len() };
        bytes.extend(CUT_BASE64.decode(&digits[..len]).unwrap_or_default());
    }
    faults
}

/// An `=` without two hex digits stands for itself. A fold inside the word is not text.
fn decode_quoted(mut text: &[u8], bytes: &mut Vec<u8>) -> usize {
    let mut faults: usize = 0;
    while let Some((&first, rest)) = text.split_first() {
        text = rest;
        match first {
            b'_' => bytes.push(b' '),
            b'\r' => {}
            b'\n' => text = rest.trim_ascii_start(),
            b'=' => match hex_byte(rest) {
                Some(byte) => {
                    bytes.push(byte);
                    text = &rest[2..];
                }
                None => {
                    bytes.push(b'=');
                    faults += 1;
                }
            },
            byte => bytes.push(byte),
        }
    }
    faults
}

/// The byte that the first two characters spell in hex.
fn hex_byte(text: &[u8]) -> Option<u8> {
    let digit = |at: usize| char::from(*text.get(at)?).to_digit(16);
    u8::try_from(digit(0)? * 16 + digit(1)?).ok()
}
