//! The patterns of a rule's `keywords` condition.

use std::collections::HashSet;

use crate::lookup::keyword::{self, Class, Keyword, KeywordError};

/// Classes, and classes in which `*` stands for any run of characters.
#[derive(Debug, Default)]
pub struct Patterns {
    exact: HashSet<String>,
    globs: Vec<String>,
}

impl Patterns {
    pub fn insert(&mut self, pattern: &str) -> Result<(), KeywordError> {
        Keyword::parse(pattern.replace('*', "x").as_bytes())?;
        // A part's A-label depends on all of the part, so `*` cannot stand for a piece of it.
        if pattern.split(['.', ':']).any(|part| part.contains('*') && !part.is_ascii()) {
            return Err(KeywordError::Idna);
        }
        let folded = keyword::fold(&keyword::with_a_labels(pattern)?);
        if folded.contains('*') {
            self.globs.push(folded);
        } else {
            self.exact.insert(folded);
        }
        Ok(())
    }

    pub fn names(&self, class: &Class) -> bool {
        self.exact.contains(class.as_str())
    }

    pub fn matches(&self, class: &Class) -> bool {
        self.matches_text(class.as_str())
    }

    pub fn is_empty(&self) -> bool {
        self.exact.is_empty() && self.globs.is_empty()
    }

    pub fn matches_everything(&self) -> bool {
        self.matches_text("*")
    }

    /// Read as text, a pattern's `*` is matched only by another `*`.
    pub fn covers(&self, other: &Self) -> bool {
        other.exact.iter().chain(&other.globs).all(|pattern| self.matches_text(pattern))
    }

    fn matches_text(&self, text: &str) -> bool {
        self.exact.contains(text) || self.globs.iter().any(|glob| after_glob(glob, text).is_some())
    }
}

/// The leftmost place of each fixed piece leaves the most room for the next, so none is tried twice.
fn after_glob<'a>(glob: &str, text: &'a str) -> Option<&'a str> {
    let mut pieces = glob.split('*');
    let middle = text.strip_prefix(pieces.next()?)?.strip_suffix(pieces.next_back()?)?;
    pieces.try_fold(middle, |rest, piece| rest.split_once(piece).map(|(_, after)| after))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_is_any_run_and_nothing_else_is_implied() {
        for (pattern, keyword, expected) in [
            ("com.example:ADV", "COM:example.adv", true),
            ("com.example:ADV", "com.example:ADV:ADLT", false),
            ("*.adlt", "com.example:ADV:ADLT", true),
            ("*.adlt", "adlt", false),
            ("com.*:adv*", "com.example.adv", true),
            ("a*b*c", "acbc", true),
            ("ab*ba", "aba", false),
            ("*:광고", "kr.example:광고", true),
        ] {
            let mut patterns = Patterns::default();
            patterns.insert(pattern).unwrap();
            let class = Keyword::parse(keyword.as_bytes()).unwrap().class;
            assert_eq!(patterns.matches(&class), expected, "{pattern} {keyword}");
        }
    }
}
