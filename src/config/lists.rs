//! Address conditions, and the list files that they name.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    diagnostic::{Problem, SourceFile},
    reader::Value,
    text,
};
use crate::policy::address_set::{AddressSet, Entries, parse_entry};

/// Reads each file once, however many rules name it.
pub struct Lists<'a> {
    folder: &'a Path,
    loaded: HashMap<PathBuf, Arc<Entries>>,
}

impl<'a> Lists<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, loaded: HashMap::new() }
    }

    pub fn address_set(&mut self, list: Value<'_>) -> Result<AddressSet, Problem> {
        let mut set = AddressSet::default();
        let mut inline = Entries::new();
        for item in list.items() {
            match item.text()?.split_once(':').filter(|(tag, _)| tag.eq_ignore_ascii_case("file")) {
                Some((_, path)) => set.0.push(self.file(item, self.folder.join(path.trim()))?),
                None => {
                    let with_help =
                        |problem: Problem| problem.help("a list file is named as \"file:PATH\"");
                    inline.insert(item.parse(parse_entry).map_err(with_help)?);
                }
            }
        }
        set.0.push(Arc::new(inline));
        Ok(set)
    }

    fn file(&mut self, item: Value<'_>, path: PathBuf) -> Result<Arc<Entries>, Problem> {
        if let Some(entries) = self.loaded.get(&path) {
            return Ok(entries.clone());
        }
        let text = text::read(&path).map_err(|error| {
            Problem::new(item.span(), format!("cannot read the list file {}", path.display()))
                .label(error)
        })?;
        let entries =
            entries(&text).map_err(|problem| problem.in_file(&SourceFile::new(&path, text)))?;
        Ok(self.loaded.entry(path).or_insert(Arc::new(entries)).clone())
    }
}

fn entries(text: &str) -> Result<Entries, Problem> {
    let mut entries = Entries::new();
    let mut start = 0;
    for line in text.split('\n') {
        let entry = entry_of(line);
        if !entry.is_empty() {
            let problem = |why: &str| {
                Problem::new(start..start + line.len(), "invalid entry in a list file").label(why)
            };
            entries.insert(parse_entry(entry).map_err(problem)?);
        }
        start += line.len() + 1;
    }
    Ok(entries)
}

/// A line without its comment, and without what an address book or a spreadsheet adds.
fn entry_of(line: &str) -> &str {
    // Within a word, "#" is part of an address.
    let mut comments = line.match_indices('#').map(|(at, _)| &line[..at]);
    let line = comments
        .find(|before| before.is_empty() || before.ends_with(char::is_whitespace))
        .unwrap_or(line);
    let line = line.trim().trim_end_matches([',', ';']).trim_end();
    let line = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(line);
    match line.find('<') {
        // What stands before the bracket is a name, unless it is another address.
        Some(at) if line.ends_with('>') && (line.starts_with('"') || !line[..at].contains('@')) => {
            &line[at..]
        }
        _ => line,
    }
}
