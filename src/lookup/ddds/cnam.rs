//! The text of an `E2M+cnam` record: a caller's name.

use encoding_rs::{Encoding, UTF_8};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::reason::{Flaw, Ignored, Miss};

/// All but the unreserved characters of RFC 3986.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The text that [`decode`] turns into this name.
pub fn encode(name: &str) -> String {
    format!("charset=utf-8;{}", utf8_percent_encode(name, ESCAPED))
}

/// `[charset=NAME (";" / ",")] percent-encoded-name`, or else `unavailable=p` for a name that is
/// withheld and `unavailable=u` for one that is unknown. The name is a stranger's text, and may
/// hold any character.
pub fn decode(text: &str) -> Result<String, Ignored> {
    let mut charset = UTF_8;
    let mut rest = text.trim_start_matches([';', ',']);
    loop {
        let (parameter, after) = rest.split_once([';', ',']).unwrap_or((rest, ""));
        match parameter.to_ascii_lowercase().split_once('=') {
            Some(("charset", label)) => {
                charset = Encoding::for_label_no_replacement(label.as_bytes())
                    .ok_or(Flaw::Text("in a known charset"))?;
            }
            Some(("unavailable", "p")) => return Err(Miss::NameWithheld.into()),
            Some(("unavailable", "u")) => return Err(Miss::NameUnavailable.into()),
            _ => break,
        }
        rest = after;
    }
    let bytes: Vec<u8> = percent_decode_str(rest).collect();
    match charset.decode_without_bom_handling_and_without_replacement(&bytes) {
        Some(name) if name.is_empty() => Err(Miss::NameUnavailable.into()),
        Some(name) => Ok(name.into_owned()),
        None => Err(Flaw::Text("valid in its charset").into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_decoded_by_their_charset() {
        for (text, name) in [
            ("charset=us-ascii;Donald%20Duck", "Donald Duck"),
            (";charset=ISO-8859-1,Bj%F6rn", "Björn"),
            ("charset=utf-8;Duck,%20Donald;%20a=b", "Duck, Donald; a=b"),
            ("Bj%C3%B6rn", "Björn"),
        ] {
            assert_eq!(decode(text).as_deref(), Ok(name));
        }
    }

    #[test]
    fn some_texts_hold_no_name() {
        assert_eq!(decode("unavailable=p"), Err(Miss::NameWithheld.into()));
        for text in ["charset=us-ascii;unavailable=U,Private", "charset=utf-8;", ""] {
            assert_eq!(decode(text), Err(Miss::NameUnavailable.into()));
        }
        for text in ["charset=klingon;x", "charset=utf-8;%F6"] {
            assert!(matches!(decode(text), Err(Ignored::Faulty(_))));
        }
    }
}
