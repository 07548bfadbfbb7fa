//! What a name on the command line stands for: a keyword, an email address or a telephone number.

use percent_encoding::percent_decode_str;

use crate::lookup::{ddds::uri, keyword::Keyword};

/// The kind of a name, with the text to be read as that kind. The text is not checked yet.
#[derive(Debug, PartialEq, Eq)]
pub enum NameKind {
    Keyword(String),
    Address(String),
    Number(String),
}

impl NameKind {
    /// Also takes `mailto:` and `tel:` URIs as people paste them. A valid keyword is never one of
    /// those, though it may look like one, as `tel:offers` does.
    pub fn of(name: &str) -> Self {
        let name: &str = name.trim();
        if Keyword::parse(name.as_bytes()).is_ok() {
            return Self::Keyword(name.to_owned());
        }
        let name: &str =
            name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(name);
        if let Some(number) = uri::telephone_number(name) {
            Self::Number(number)
        } else if let Some(address) = address_of_mailto(name) {
            Self::Address(address)
        } else if name.contains('@') {
            Self::Address(name.to_owned())
        } else if name.starts_with('+') {
            Self::Number(name.to_owned())
        } else {
            Self::Keyword(name.to_owned())
        }
    }
}

/// RFC 6068: what follows a `?`, such as a subject, is not part of the address. Nor is what follows
/// a `#` in the domain; before the `@`, people leave that character unescaped.
fn address_of_mailto(text: &str) -> Option<String> {
    let (_, rest) = text.split_once(':').filter(|_| uri::has_scheme(text, &["mailto"]))?;
    let address: &str = rest.split('?').next()?.trim_start_matches("//").trim();
    let address: &str = match address.rsplit_once('#') {
        Some((before, fragment)) if !fragment.contains('@') => before,
        _ => address,
    };
    Some(percent_decode_str(address).decode_utf8_lossy().into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasted_uris_are_read_and_keywords_stay_keywords() {
        for name in ["tel:12345", "mailto:joe", "TEL:offers", "1st"] {
            assert_eq!(NameKind::of(name), NameKind::Keyword(name.to_owned()));
        }
        for name in [
            "a+b@x.example",
            "mailto:a+b@x.example#top",
            " <MailTo:a%2Bb%40x.example?cc=c@x.example> ",
        ] {
            assert_eq!(NameKind::of(name), NameKind::Address("a+b@x.example".to_owned()));
        }
        for name in ["+44 115", "TEL:+44%20115;isub=a@b", "tel://%2B44 115"] {
            assert_eq!(NameKind::of(name), NameKind::Number("+44 115".to_owned()));
        }
    }
}
