//! The patterns of a rule's `keywords` condition.

use std::collections::HashSet;

use super::condition::are_comparable;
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

    /// Whether the class is given in full, without a `*`.
    pub fn names(&self, class: &Class) -> bool {
        self.exact.contains(class.as_str())
    }

    /// The patterns that begin with `prefix`.
    pub fn starting_with<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = &'a str> {
        let all = self.exact.iter().chain(&self.globs).map(String::as_str);
        all.filter(move |pattern| pattern.starts_with(prefix))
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

    /// Whether these match every class that `other` matches. Its patterns are matched as if they were
    /// classes, and a `*` in them then fits only under a `*` of ours.
    pub fn covers(&self, other: &Self) -> bool {
        are_comparable(self.globs.len(), other.exact.len() + other.globs.len())
            && other.exact.iter().chain(&other.globs).all(|pattern| self.matches_text(pattern))
    }

    /// Whether these match any of the classes.
    pub fn matches_any(&self, classes: &HashSet<String>) -> bool {
        self.exact.iter().chain(&self.globs).any(|pattern| fits_any(pattern, classes))
    }

    fn matches_text(&self, text: &str) -> bool {
        self.exact.contains(text) || self.globs.iter().any(|glob| fits(glob, text))
    }
}

/// Whether any of the texts fits a pattern. One without a `*` takes a single step.
pub fn fits_any(pattern: &str, texts: &HashSet<String>) -> bool {
    texts.contains(pattern)
        || (pattern.contains('*') && texts.iter().any(|text| fits(pattern, text)))
}

/// Whether a text fits a pattern, in which `*` stands for any run of characters.
pub fn fits(pattern: &str, text: &str) -> bool {
    let mut pieces = pattern.split('*');
    let (Some(first), Some(last)) = (pieces.next(), pieces.next_back()) else {
        return pattern == text;
    };
    let Some(mut rest) = text.strip_prefix(first).and_then(|rest| rest.strip_suffix(last)) else {
        return false;
    };
    // Each piece is taken at its leftmost place, which leaves the most room for the next.
    for piece in pieces {
        match rest.split_once(piece) {
            Some((_, after)) => rest = after,
            None => return false,
        }
    }
    true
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
            let classes = HashSet::from(["x.y".to_owned(), class.to_string()]);
            assert_eq!(patterns.matches_any(&classes), expected, "{pattern} {keyword}");
        }
    }
}
