//! Address conditions, and the list files that they name.

mod doubt;
mod entry;
mod list;
mod spreadsheet;

use std::{path::PathBuf, sync::Arc};

use indexmap::IndexMap;

use self::{entry::Entry, list::List};
use super::{
    diagnostic::{Problem, Problems},
    table::Table,
    text,
    value::Value,
};
use crate::policy::address_set::{AddressSet, Entries};

/// A list file that was read.
#[derive(Debug)]
pub struct ListFile {
    pub path: PathBuf,
    /// Its different entries, without those that got a warning.
    pub entry_count: usize,
}

/// Reads each file once, however many rules name it.
#[derive(Default)]
pub struct Lists {
    loaded: IndexMap<PathBuf, (Arc<Entries>, usize)>,
}

impl Lists {
    /// The addresses under a key, such as `senders`, if the table has it.
    pub fn address_set(&mut self, table: &Table<'_>, key: &'static str) -> Option<AddressSet> {
        let mut set = AddressSet::default();
        let mut inline = Entries::default();
        table.read_list(key, |item| {
            match item.text()?.split_once(':').filter(|(tag, _)| tag.eq_ignore_ascii_case("file")) {
                Some((_, path)) => set.0.push(self.file(item, path.trim(), table.problems)?),
                None => {
                    let help = "a list file is named as \"file:PATH\"";
                    let Entry { meant, as_written } =
                        item.parse(Entry::of_text).map_err(|problem| problem.help(help))?;
                    inline.extend(as_written);
                    match meant {
                        Ok(entry) => inline.insert(entry),
                        Err(doubt) => table.problems.warn(doubt.at(item.location(), doubt::TITLE)),
                    }
                }
            }
            Ok(())
        })?;
        set.0.push(Arc::new(inline));
        Some(set)
    }

    /// The files that were read, in that order.
    pub fn into_files(self) -> Vec<ListFile> {
        let file = |(path, (_, entry_count))| ListFile { path, entry_count };
        self.loaded.into_iter().map(file).collect()
    }

    fn file(
        &mut self,
        item: Value<'_>,
        name: &str,
        problems: &Problems,
    ) -> Result<Arc<Entries>, Problem> {
        let path = item.path(name);
        if let Some((entries, _)) = self.loaded.get(&path) {
            return Ok(entries.clone());
        }
        let text = text::read(&path).map_err(|error| {
            Problem::new(item.location(), format!("cannot read the list file {}", path.display()))
                .label(error)
        })?;
        let list = if spreadsheet::is_named_as_one(&path) {
            spreadsheet::read(&path, &text)
        } else {
            List::of_lines(&path, &text)
        };
        let entry_count = list.entry_count();
        let entries = Arc::new(list.finish(problems));
        self.loaded.insert(path, (entries.clone(), entry_count));
        Ok(entries)
    }
}
