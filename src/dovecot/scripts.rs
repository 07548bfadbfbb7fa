//! Our Sieve scripts. The program carries them, so that it is all that a Dovecot's host needs.

use std::path::Path;

use ring::digest::{SHA256, digest};

use crate::text::{
    escape::hex,
    named::{Named, named_enum},
};

named_enum! {
    /// Each is named as its file.
    pub enum Script {
        Sort = "nosolicit.sieve",
        Choices = "nosolicit-choices.sieve",
        Learn = "nosolicit-learn.sieve",
    }
}

impl Script {
    pub const ALL: [Self; 3] = [Self::Sort, Self::Choices, Self::Learn];

    pub fn parse(name: &str) -> Result<Self, String> {
        let found = Self::by_name(name);
        let names: Vec<&str> = Self::NAMES.iter().map(|it| it.0).collect();
        found.ok_or_else(|| format!("expected one of {}", names.join(", ")))
    }

    pub fn at(path: &Path) -> Option<Self> {
        Self::parse(path.file_name()?.to_str()?).ok()
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Sort => include_str!("../../clients/sieve/nosolicit.sieve"),
            Self::Choices => include_str!("../../clients/sieve/nosolicit-choices.sieve"),
            Self::Learn => include_str!("../../clients/sieve/nosolicit-learn.sieve"),
        }
    }
}

/// The extensions in a script's `require` that a site may have turned off, or must turn on.
pub fn extensions(text: &str) -> impl Iterator<Item = &str> {
    let lists = text.split("\nrequire ").skip(1).filter_map(|rest| rest.split(";\n").next());
    let names = lists.flat_map(|list| list.split('"').skip(1).step_by(2));
    // IMAPSieve turns these on by itself, and Sieve always has these comparators.
    names.filter(|name| {
        !name.ends_with("imapsieve")
            && !["comparator-i;octet", "comparator-i;ascii-casemap"].contains(name)
    })
}

/// Whether this is a script as this release or an earlier one has it.
pub fn is_unedited(text: &[u8]) -> bool {
    Script::ALL.iter().any(|script| script.text().as_bytes() == text)
        || include_str!("released.txt").contains(&sha256(text))
}

/// In hexadecimal digits.
pub fn sha256(text: &[u8]) -> String {
    hex(digest(&SHA256, text).as_ref())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scripts_of_every_release_count_as_unedited() {
        let pattern = harness::project("tests/clients/0.*/*.sieve");
        let files: Vec<_> = glob::glob(pattern.to_str().unwrap()).unwrap().flatten().collect();
        assert!(files.len() >= 4);
        for text in files.iter().map(|file| std::fs::read(file).unwrap()) {
            assert!(is_unedited(&text) && !is_unedited(&text[1..]));
        }
    }

    #[test]
    fn extensions_come_from_every_require() {
        let text = "# We require \"no\";\nrequire [\"a\", \"comparator-i;b\",\n \"imapsieve\"];\nrequire \"c\";\n";
        assert_eq!(extensions(text).collect::<Vec<_>>(), ["a", "comparator-i;b", "c"]);
    }
}
