//! The settings that hold in one place of a Dovecot, in the words of its version.
//!
//! Each `need_` function notes what is missing, and takes it as set from then on. The site's own
//! plugins and extensions are always kept.

use std::fs;

use super::section::Section;

const GLOBAL_EXTENSIONS: &str = "sieve_global_extensions";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    V2_3,
    V2_4,
}

#[derive(Clone)]
pub struct Settings {
    pub version: Version,
    pub current: Section,
    pub missing: Section,
}

impl Settings {
    pub fn new(version: Version, mut current: Section) -> Self {
        // Dovecot 2.3 can take a value from a file, as mailcow does this one.
        if let Some(Ok(text)) =
            current.get(&["mail_plugins"]).strip_prefix('<').map(fs::read_to_string)
        {
            current.set(&["mail_plugins"], text.trim());
        }
        Self { version, current, missing: Section::default() }
    }

    pub fn need(&mut self, path: &[&str], value: &str) {
        if self.current.get(path) != value {
            self.current.set(path, value);
            self.missing.set(path, value);
        }
    }

    /// The words of a list. Dovecot 2.4 shows one on a line, or as a section of `word = yes`.
    pub fn words(&self, path: &[&str]) -> Vec<&str> {
        let mut words: Vec<&str> =
            self.current.get(path).split([' ', ',']).filter(|word| !word.is_empty()).collect();
        if let Some(section) = path.first().and_then(|title| self.current.sections.get(*title)) {
            let chosen = section.values.iter().filter(|it| path.len() == 1 && it.1 == "yes");
            words.extend(chosen.map(|it| it.0.as_str()));
        }
        words
    }

    /// The path of a setting of Sieve.
    pub fn of_sieve<'a>(&self, key: &'a str) -> Vec<&'a str> {
        match self.version {
            Version::V2_3 => vec!["plugin", key],
            Version::V2_4 => vec![key],
        }
    }

    pub fn need_mail_plugin(&mut self, name: &str) {
        if self.words(&["mail_plugins"]).contains(&name) {
            return;
        }
        match self.version {
            Version::V2_3 => self.need(&["mail_plugins"], &format!("$mail_plugins {name}")),
            Version::V2_4 => self.need(&["mail_plugins", name], "yes"),
        }
    }

    pub fn need_sieve_plugin(&mut self, name: &str) {
        if !self.words(&self.of_sieve("sieve_plugins")).contains(&name) {
            self.add_word("sieve_plugins", name);
        }
    }

    /// Whether the site's scripts may use this extension of Sieve.
    pub fn has_extension(&self, name: &str) -> bool {
        let of_users = self.words(&self.of_sieve("sieve_extensions"));
        let is_named = |words: &[&str]| words.iter().any(|it| it.trim_start_matches('+') == name);
        // A list that only has words with + or - changes the default, which has most standard ones.
        let is_by_default = !name.starts_with("vnd.")
            && name != "special-use"
            && of_users.iter().all(|word| word.starts_with(['+', '-']))
            && !of_users.contains(&format!("-{name}").as_str())
            && self.current.get(&["sieve_extensions", name]) != "no";
        is_by_default
            || is_named(&of_users)
            || is_named(&self.words(&self.of_sieve(GLOBAL_EXTENSIONS)))
    }

    /// An extension that is missing is allowed to the site's scripts alone, not to the users'.
    pub fn need_extension(&mut self, name: &str) {
        match self.version {
            _ if self.has_extension(name) => {}
            Version::V2_3 => self.add_word(GLOBAL_EXTENSIONS, &format!("+{name}")),
            Version::V2_4 => self.add_word(GLOBAL_EXTENSIONS, name),
        }
    }

    /// Dovecot 2.3 cannot add to a plugin's setting, so the site's words are written again.
    fn add_word(&mut self, key: &str, word: &str) {
        match self.version {
            Version::V2_3 => {
                let value = format!("{} {word}", self.current.get(&["plugin", key]));
                self.need(&["plugin", key], value.trim_start())
            }
            Version::V2_4 => self.need(&[key, word], "yes"),
        }
    }

    /// What the scripts read as `vnd.dovecot.config.nosolicit_NAME`.
    pub fn variable(&self, name: &str) -> &str {
        let (title, key) = self.place_of_variable(name);
        self.current.get(&[title, &key])
    }

    pub fn need_variable(&mut self, name: &str, value: &str) {
        let (title, key) = self.place_of_variable(name);
        self.need(&[title, &key], value)
    }

    fn place_of_variable(&self, name: &str) -> (&'static str, String) {
        match self.version {
            Version::V2_3 => ("plugin", format!("sieve_env_nosolicit_{name}")),
            Version::V2_4 => ("sieve_environment", format!("nosolicit_{name}")),
        }
    }
}

/// A user database's driver. In Dovecot 2.4 it is the section's name, unless a setting names one.
pub fn driver_of<'a>((title, userdb): (&'a str, &'a Section)) -> &'a str {
    let driver = userdb.own("userdb", "driver");
    if driver.is_empty() { title.trim_start_matches("userdb ") } else { driver }
}
