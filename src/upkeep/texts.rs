//! The words of the notes, in each language. A file in `texts/` has a line `key = text` for each.

use std::collections::HashMap;

pub const LANGUAGES: [(&str, &str); 4] = [
    ("en", include_str!("texts/en.txt")),
    ("de", include_str!("texts/de.txt")),
    ("fr", include_str!("texts/fr.txt")),
    ("es", include_str!("texts/es.txt")),
];

pub struct Texts(pub HashMap<&'static str, &'static str>);

impl Texts {
    /// An unknown language gives English.
    pub fn of(language: &str) -> Self {
        let (_, file) =
            LANGUAGES.into_iter().find(|(name, _)| *name == language).unwrap_or(LANGUAGES[0]);
        let lines = file.lines().filter(|line| !line.starts_with('#'));
        Self(lines.filter_map(|line| line.split_once(" = ")).collect())
    }

    /// The text, with each `{name}` replaced by its value. Braces in a value stay as they are.
    pub fn get(&self, key: &str, values: &[(&str, &str)]) -> String {
        let mut parts = self.0.get(key).copied().unwrap_or(key).split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for (name, rest) in parts.filter_map(|part| part.split_once('}')) {
            let value = values.iter().find(|(known, _)| *known == name);
            text.extend([value.map_or(name, |(_, value)| value), rest]);
        }
        text
    }
}
