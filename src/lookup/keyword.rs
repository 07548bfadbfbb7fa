//! A solicitation class keyword as its sender spelled it, and the class that it names.

use std::{borrow::Cow, fmt};

use super::dns::{Domain, DomainError, MAX_LABEL_LEN};

/// RFC 3865 section 2.2: a keyword is less than 1000 characters long.
const MAX_LEN: usize = 999;

/// Why a word is not a keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum KeywordError {
    #[error("a keyword begins with a letter")]
    BadStart,
    #[error("a keyword holds only letters, digits and . : - _, not {0:?}")]
    BadCharacter(char),
    #[error("a keyword has at most {MAX_LEN} characters")]
    TooLong,
    #[error("it is not UTF-8")]
    NotUtf8,
    #[error("a non-ASCII part of it has no IDNA form")]
    Idna,
}

/// The form in which keywords are compared: lower case, with `.` for `:`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Class(String);

impl Class {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The class's DNS name: its parts in reverse order (RFC 4095 section 2).
    pub fn domain(&self) -> Result<Domain, DomainError> {
        Domain::from_labels(self.labels())
    }

    /// Why the class has no DNS name, if it has none.
    pub fn name_fault(&self) -> Option<DomainError> {
        Domain::check_labels(self.labels()).err()
    }

    fn labels(&self) -> impl Iterator<Item = &[u8]> {
        self.0.as_bytes().rsplit(|&byte| byte == b'.')
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A well-formed keyword. Both of its forms hold `wordchar`s only, so they are safe anywhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keyword {
    /// As it was written, but with A-labels for non-ASCII parts.
    pub spelling: String,
    pub class: Class,
}

impl Keyword {
    /// `word = ALPHA *wordchar` (RFC 3865), after IDNA (RFC 4095 section 2).
    pub fn parse(word: &[u8]) -> Result<Self, KeywordError> {
        if word.len() > MAX_LEN {
            return Err(KeywordError::TooLong);
        }
        let word = str::from_utf8(word).map_err(|_| KeywordError::NotUtf8)?;
        let spelling = with_a_labels(word)?;
        if !spelling.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(KeywordError::BadStart);
        }
        if let Some(bad) = spelling.chars().find(|&c| !is_wordchar(c)) {
            return Err(KeywordError::BadCharacter(bad));
        }
        if spelling.len() > MAX_LEN {
            return Err(KeywordError::TooLong);
        }
        Ok(Self { class: Class(fold(&spelling)), spelling: spelling.into_owned() })
    }
}

/// `wordchar = "." / "-" / "_" / ":" / ALPHA / DIGIT`
pub fn is_wordchar(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_' | ':')
}

/// Removes the differences that do not change a class.
pub fn fold(spelling: &str) -> String {
    let mut folded = spelling.replace(':', ".");
    folded.make_ascii_lowercase();
    folded
}

/// Replaces each non-ASCII part by its A-label, and leaves the other parts as they are.
pub fn with_a_labels(word: &str) -> Result<Cow<'_, str>, KeywordError> {
    if word.is_ascii() {
        return Ok(Cow::Borrowed(word));
    }
    let mut ascii = String::with_capacity(word.len());
    for piece in word.split_inclusive(['.', ':']) {
        let part = piece.trim_end_matches(['.', ':']);
        if part.is_ascii() {
            ascii.push_str(piece);
        } else if part.chars().count() > MAX_LABEL_LEN {
            // No DNS label could hold it, and Punycode would take quadratic time to find that out.
            return Err(KeywordError::Idna);
        } else {
            ascii.push_str(&idna::domain_to_ascii(part).map_err(|_| KeywordError::Idna)?);
            ascii.push_str(&piece[part.len()..]);
        }
    }
    Ok(Cow::Owned(ascii))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(word: &str) -> Result<Keyword, KeywordError> {
        Keyword::parse(word.as_bytes())
    }

    #[test]
    fn colons_and_case_do_not_change_the_class() {
        for word in ["com.example:ADV", "com.example.adv", "COM:Example:adv"] {
            let keyword = parse(word).unwrap();
            assert_eq!(keyword.spelling, word);
            assert_eq!(keyword.class.as_str(), "com.example.adv");
            assert_eq!(keyword.class.domain().unwrap().as_str(), "adv.example.com.");
        }
    }

    #[test]
    fn non_ascii_parts_become_a_labels() {
        let keyword = parse("com.Bücher:ADV:광고").unwrap();
        assert_eq!(keyword.spelling, "com.xn--bcher-kva:ADV:xn--299aqd");
        assert_eq!(keyword.class.as_str(), "com.xn--bcher-kva.adv.xn--299aqd");
    }

    #[test]
    fn malformed_words_say_what_is_wrong() {
        assert_eq!(parse(""), Err(KeywordError::BadStart));
        assert_eq!(parse("1com"), Err(KeywordError::BadStart));
        assert_eq!(parse("a\"b"), Err(KeywordError::BadCharacter('"')));
        assert_eq!(parse("a\u{ff02}b"), Err(KeywordError::BadCharacter('"')));
        assert_eq!(parse("a\u{202e}b"), Err(KeywordError::Idna));
        assert_eq!(parse(&"광".repeat(64)), Err(KeywordError::Idna));
        assert_eq!(Keyword::parse(b"caf\xe9"), Err(KeywordError::NotUtf8));
    }

    #[test]
    fn a_keyword_is_shorter_than_1000_characters() {
        assert!(parse(&"a".repeat(999)).is_ok());
        assert_eq!(parse(&"a".repeat(1000)), Err(KeywordError::TooLong));
    }
}
