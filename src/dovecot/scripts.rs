//! Our Sieve scripts. The program carries them, so that it is all that a Dovecot's host needs.

use std::path::Path;

use crate::text::named::{Named, named_enum};

named_enum! {
    /// Each is named as its file.
    pub enum Script {
        Sort = "nosolicit.sieve",
        Choices = "nosolicit-choices.sieve",
        Learn = "nosolicit-learn.sieve",
    }
}

impl Script {
    pub fn parse(name: &str) -> Result<Self, String> {
        let found = Self::NAMES.iter().find(|it| it.0 == name).map(|it| it.1);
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

    /// The extensions in its `require` that a site may have turned off, or must turn on.
    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        let list = self.text().split_once("require [").and_then(|it| it.1.split_once(']'));
        let names = list.map_or("", |it| it.0).split('"').skip(1).step_by(2);
        // IMAPSieve turns these on by itself.
        names.filter(|name| !name.ends_with("imapsieve"))
    }
}
