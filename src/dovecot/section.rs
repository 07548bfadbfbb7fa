//! Dovecot's settings as a tree: read from what `doveconf` prints, and written into our own file.

use std::fmt;

use indexmap::IndexMap;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Section {
    pub values: IndexMap<String, String>,
    /// By what stands before the brace, such as `namespace inbox`, without quotes. Sections with no
    /// name can share that, so each later one has a further space behind it.
    pub sections: IndexMap<String, Section>,
}

impl Section {
    pub fn parse(text: &str) -> Self {
        let (mut root, mut path) = (Self::default(), Vec::<String>::new());
        for line in text.lines().map(str::trim).filter(|line| !line.starts_with('#')) {
            let setting = line.split_once('=').filter(|(key, _)| !key.trim().contains(' '));
            if let Some((key, value)) = setting {
                root.make(&path).values.insert(unquoted(key.trim()), unquoted(value.trim()));
            } else if let Some(title) = line.strip_suffix('{').map(str::trim) {
                let mut title = match title.split_once(' ') {
                    Some((kind, name)) => format!("{kind} {}", unquoted(name)),
                    None => title.to_owned(),
                };
                while root.make(&path).sections.contains_key(&title) {
                    title.push(' ');
                }
                path.push(title);
                root.make(&path);
            } else if line == "}" {
                path.pop();
            }
        }
        root
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.sections.is_empty()
    }

    /// The value at this path of sections and a key. It is empty if it is not set.
    pub fn get(&self, path: &[&str]) -> &str {
        match path {
            [] => "",
            [key] => self.values.get(*key).map_or("", String::as_str),
            [title, rest @ ..] => self.sections.get(*title).map_or("", |it| it.get(rest)),
        }
    }

    pub fn set(&mut self, path: &[&str], value: &str) {
        if let [titles @ .., key] = path {
            self.make(titles).values.insert((*key).to_owned(), value.to_owned());
        }
    }

    /// The sections of one kind, such as `namespace`, each with its title.
    pub fn of_kind<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = (&'a str, &'a Self)> {
        let sections = self.sections.iter().map(|(title, section)| (title.as_str(), section));
        sections.filter(move |(title, _)| title.split(' ').next() == Some(kind))
    }

    /// A setting of a section of this kind. Dovecot 2.4 may put the kind in front of the key.
    pub fn own(&self, kind: &str, key: &str) -> &str {
        let long = self.get(&[&format!("{kind}_{key}")]);
        if long.is_empty() { self.get(&[key]) } else { long }
    }

    /// The settings that hold for a protocol. `doveconf -f` cannot give these: in Dovecot 2.4 it
    /// shows a block's part of a list in place of the whole.
    pub fn for_protocol(&self, name: &str) -> Self {
        let mut settings = self.clone();
        for (title, block) in self.of_kind("protocol") {
            let named = title.trim_start_matches("protocol").trim();
            if named == name || named.strip_prefix('!').is_some_and(|other| other != name) {
                settings.overlay(block);
            }
        }
        settings
    }

    /// A list on one line replaces the earlier list, and a list as a section adds to it.
    fn overlay(&mut self, later: &Self) {
        for (key, value) in &later.values {
            self.sections.shift_remove(key);
            self.values.insert(key.clone(), value.clone());
        }
        for (title, section) in &later.sections {
            self.make(&[title]).overlay(section);
        }
    }

    fn make(&mut self, titles: &[impl AsRef<str>]) -> &mut Self {
        titles.iter().fold(self, |it, title| it.sections.entry(title.as_ref().into()).or_default())
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, indent: usize) -> fmt::Result {
        for (key, value) in &self.values {
            writeln!(f, "{:indent$}{key} = {}", "", quoted_if(value, &['#', '"', '\\']))?;
        }
        for (title, section) in &self.sections {
            let title = match title.split_once(' ') {
                Some((kind, name)) => format!("{kind} {}", quoted_if(name, &[' ', '#', '"', '\\'])),
                None => title.clone(),
            };
            writeln!(f, "{:indent$}{title} {{", "")?;
            section.write(f, indent + 2)?;
            writeln!(f, "{:indent$}}}", "")?;
        }
        Ok(())
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}

fn quoted_if(text: &str, special: &[char]) -> String {
    if text.contains(special) || text.trim() != text {
        format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
    } else {
        text.to_owned()
    }
}

fn unquoted(text: &str) -> String {
    let Some(inner) = text.strip_prefix('"').and_then(|it| it.strip_suffix('"')) else {
        return text.to_owned();
    };
    let (mut plain, mut chars) = (String::new(), inner.chars());
    while let Some(c) = chars.next() {
        plain.extend(if c == '\\' { chars.next() } else { Some(c) });
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_written_as_they_are_read() {
        let text = "a = b = %{c}\nnamespace inbox {\n  prefix = \"#news. \"\n  \
                    mailbox \"Sent \\\"Items\\\"\" {\n    auto = no\n  }\n}\n";
        let section = Section::parse(&format!("# 2.3.19: /etc/dovecot/dovecot.conf\n{text}"));
        assert_eq!(section.get(&["a"]), "b = %{c}");
        assert_eq!(section.get(&["namespace inbox", "prefix"]), "#news. ");
        assert_eq!(section.get(&["namespace inbox", "mailbox Sent \"Items\"", "auto"]), "no");
        assert_eq!(section.to_string(), text);
    }
}
