//! Address conditions, and the list files that they name.

use std::{collections::HashMap, path::PathBuf, sync::Arc};

use super::{
    diagnostic::{Problem, Problems, SourceFile},
    table::Table,
    text,
    value::Value,
};
use crate::policy::address_set::{AddressSet, Entries, parse_entry};

/// Bad lines that are reported for one list file. A file with more is probably no list at all.
const MAX_ERRORS: usize = 10;

/// Reads each file once, however many rules name it.
#[derive(Default)]
pub struct Lists {
    loaded: HashMap<PathBuf, Arc<Entries>>,
}

impl Lists {
    /// The addresses under a key, such as `senders`, if the table has it.
    pub fn address_set(&mut self, table: &Table<'_>, key: &'static str) -> Option<AddressSet> {
        let mut set = AddressSet::default();
        let mut inline = Entries::new();
        table.read_list(key, |item| {
            match item.text()?.split_once(':').filter(|(tag, _)| tag.eq_ignore_ascii_case("file")) {
                Some((_, path)) => set.0.push(self.file(item, path.trim(), table.problems)?),
                None => {
                    let help = "a list file is named as \"file:PATH\"";
                    inline.insert(item.parse(parse_entry).map_err(|problem| problem.help(help))?);
                }
            }
            Ok(())
        })?;
        set.0.push(Arc::new(inline));
        Some(set)
    }

    fn file(
        &mut self,
        item: Value<'_>,
        name: &str,
        problems: &Problems,
    ) -> Result<Arc<Entries>, Problem> {
        let path = item.path(name);
        if let Some(entries) = self.loaded.get(&path) {
            return Ok(entries.clone());
        }
        let text = text::read(&path).map_err(|error| {
            Problem::new(item.location(), format!("cannot read the list file {}", path.display()))
                .label(error)
        })?;
        let entries = Arc::new(entries(&SourceFile::new(&path, text), problems));
        self.loaded.insert(path, entries.clone());
        Ok(entries)
    }
}

fn entries(file: &Arc<SourceFile>, problems: &Problems) -> Entries {
    let mut entries = Entries::new();
    let (mut start, mut errors) = (0, 0);
    for line in file.text.split('\n') {
        let span = start..start + line.len();
        start = span.end + 1;
        let entry = entry_of(line);
        if entry.is_empty() {
            continue;
        }
        match parse_entry(entry) {
            Ok(entry) => _ = entries.insert(entry),
            Err(_) if errors == MAX_ERRORS => break,
            Err(why) => {
                errors += 1;
                problems
                    .error(Problem::new(file.at(span), "invalid entry in a list file").label(why));
            }
        }
    }
    entries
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
