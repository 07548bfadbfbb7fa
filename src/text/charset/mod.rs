//! The charsets of mail: their names, and their bytes as text. encoding_rs knows the charsets of
//! the web; this adds the names and the few charsets that only mail uses.

pub mod shifting;

use std::char::{REPLACEMENT_CHARACTER, decode_utf16};

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874,
};

/// A way in which bytes stand for text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// One that encoding_rs decodes.
    Web(&'static Encoding),
    /// ISO-2022-JP, -KR or -CN, with the charset that 8-bit text under that name is really in.
    Iso2022(&'static Encoding),
    Hz,
    Utf7,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
}

/// The order of a code unit's bytes, until a byte order mark says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Big,
    Little,
    Unstated,
}

impl Charset {
    /// The charset of this name. Case, punctuation and a leading `x-` make no difference.
    pub fn named(label: &[u8]) -> Option<Self> {
        if label.eq_ignore_ascii_case(b"utf-8") {
            return Some(Self::Web(UTF_8));
        }
        let label = str::from_utf8(label).ok()?.trim().to_ascii_lowercase();
        let mut name = label.strip_prefix("x-").unwrap_or(&label).to_owned();
        name.retain(|c: char| c.is_ascii_alphanumeric());
        // A code page has many spellings, such as cp949, ms949, windows-949 and IBM949.
        let prefixes = ["cswindows", "windows", "win", "mscp", "cp", "ms", "ibm", "dos"];
        let name = prefixes
            .iter()
            .filter_map(|prefix| name.strip_prefix(prefix))
            .find(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            .unwrap_or(&name);
        Self::of_mail(name).or_else(|| of_the_web(&label, name).map(Self::Web))
    }

    /// The names that encoding_rs does not know, or does not decode as mail means them.
    fn of_mail(name: &str) -> Option<Self> {
        Some(match name {
            "utf8" | "utf8mb4" | "utf8n" | "csutf8" | "65001" => Self::Web(UTF_8),
            "949" | "949c" | "51949" | "uhc" | "euckr" | "ksc56011987" | "ksc56011989"
            | "ksc56011992" | "ksx1001" => Self::Web(EUC_KR),
            "932" | "943" | "943c" | "31j" | "sjis" | "sjiswin" | "shiftjis" | "shiftjis2004"
            | "shiftjisx0213" | "mskanji" | "pck" => Self::Web(SHIFT_JIS),
            "51932" | "20932" | "eucjp" | "eucjpms" | "eucjpwin" | "eucjis2004" | "eucjisx0213"
            | "ujis" => Self::Web(EUC_JP),
            "936" | "54936" | "euccn" | "cngb" | "gb231280" | "gb231219800" | "gb180302000"
            | "gb180302005" | "gb180302022" => Self::Web(GBK),
            "950" | "950hkscs" | "big5hkscs" | "bigfive" | "big5tw" => Self::Web(BIG5),
            "874" | "tis620" | "cstis620" => Self::Web(WINDOWS_874),
            "50220" | "50221" | "50222" | "jis" | "csiso2022jp" | "csiso2022jp2" => {
                Self::Iso2022(SHIFT_JIS)
            }
            _ if name.starts_with("iso2022jp") => Self::Iso2022(SHIFT_JIS),
            "50225" | "iso2022kr" | "csiso2022kr" => Self::Iso2022(EUC_KR),
            "50227" | "iso2022cn" | "iso2022cnext" | "csiso2022cn" => Self::Iso2022(GBK),
            "52936" | "hz" | "hzgb" | "hzgb2312" => Self::Hz,
            "65000" | "utf7" | "csutf7" | "unicode11utf7" | "csunicode11utf7" | "unicode20utf7" => {
                Self::Utf7
            }
            "utf16" | "csutf16" | "ucs2" | "iso10646ucs2" | "unicode" | "csunicode" => {
                Self::Utf16(ByteOrder::Unstated)
            }
            "1201" | "utf16be" | "csutf16be" | "ucs2be" | "unicodefffe" => {
                Self::Utf16(ByteOrder::Big)
            }
            "1200" | "utf16le" | "csutf16le" | "ucs2le" | "unicodefeff" => {
                Self::Utf16(ByteOrder::Little)
            }
            "utf32" | "ucs4" | "iso10646ucs4" => Self::Utf32(ByteOrder::Unstated),
            "utf32be" => Self::Utf32(ByteOrder::Big),
            "utf32le" => Self::Utf32(ByteOrder::Little),
            _ => return None,
        })
    }

    /// The text, with U+FFFD for bytes that are not valid.
    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Iso2022(encoding) if !bytes.is_ascii() && !bytes.contains(&0x1b) => {
                Self::Web(encoding).decode(bytes)
            }
            Self::Iso2022(_) => shifting::iso_2022(bytes),
            Self::Hz => shifting::hz(bytes),
            Self::Utf7 => shifting::utf_7(bytes),
            Self::Utf16(order) => decode_utf16(code_units(bytes, 2, order).map(|unit| unit as u16))
                .map(|c| c.unwrap_or(REPLACEMENT_CHARACTER))
                .collect(),
            Self::Utf32(order) => code_units(bytes, 4, order)
                .map(|unit| char::from_u32(unit).unwrap_or(REPLACEMENT_CHARACTER))
                .collect(),
        }
    }
}

/// Asks encoding_rs for the label as it was written, and then for the usual spellings of its bare name.
fn of_the_web(label: &str, name: &str) -> Option<&'static Encoding> {
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    known(label)
        .or_else(|| known(name))
        .or_else(|| known(&format!("windows-{name}")))
        .or_else(|| {
            known(&format!("iso-8859-{}", name.trim_start_matches("iso").strip_prefix("8859")?))
        })
        .or_else(|| known(&format!("l{}", name.strip_prefix("latin")?)))
        .or_else(|| known(&format!("koi8-{}", name.strip_prefix("koi8")?)))
        .or_else(|| known(&format!("x-mac-{}", name.strip_prefix("mac")?)))
}

/// The units of UTF-16 or UTF-32, each `width` bytes long. A byte order mark counts wherever it stands.
fn code_units(bytes: &[u8], width: usize, order: ByteOrder) -> impl Iterator<Item = u32> {
    let mut is_big_endian = match order {
        ByteOrder::Big => true,
        ByteOrder::Little => false,
        ByteOrder::Unstated => bytes.first() == Some(&0),
    };
    bytes.chunks(width).map(move |unit| {
        match unit {
            _ if unit.len() < width => return REPLACEMENT_CHARACTER.into(),
            [0xfe, 0xff] | [0, 0, 0xfe, 0xff] => is_big_endian = true,
            [0xff, 0xfe] | [0xff, 0xfe, 0, 0] => is_big_endian = false,
            _ => {}
        }
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        if is_big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) }
    })
}

/// The kind of UTF-16 that a file was saved in, if any. Its first bytes tell: they are a byte order
/// mark, or two ASCII characters with their zero bytes.
pub fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}
