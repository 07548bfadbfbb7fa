//! Finds the mail files under a path.

use std::{
    ffi::OsString,
    fs::{self, FileType},
    io,
    ops::ControlFlow,
    path::Path,
};

/// Names are sorted this many at a time, so that memory stays level in a folder of any size.
const BATCH_LEN: usize = 16_384;

/// Hears of each file, or of what could not be listed.
pub type Visit<'a> = dyn FnMut(&Path, io::Result<()>) -> ControlFlow<()> + 'a;

pub fn walk(path: &Path, visit: &mut Visit<'_>) -> ControlFlow<()> {
    if path.is_dir() { walk_folder(path, visit) } else { visit(path, Ok(())) }
}

/// Whether a `From ` line in this file can only be body, or the line that delivery put on top.
pub fn is_one_message(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("eml"))
        || std::path::absolute(path).is_ok_and(|path| path.parent().is_some_and(holds_messages))
}

/// An mbox may well lie in a folder that is merely named `new`.
fn holds_messages(folder: &Path) -> bool {
    let has_sibling = |name: &str| folder.with_file_name(name).is_dir();
    folder.ends_with("cur")
        || (folder.ends_with("new") && (has_sibling("cur") || has_sibling("tmp")))
}

/// Links to folders are not followed, so there are no loops.
fn walk_folder(folder: &Path, visit: &mut Visit<'_>) -> ControlFlow<()> {
    let is_maildir = ["cur", "new"]
        .map(|name| folder.join(name))
        .iter()
        .any(|sub| sub.is_dir() && holds_messages(sub));
    let mut entries = match fs::read_dir(folder) {
        Ok(entries) => entries,
        Err(error) => return visit(folder, Err(error)),
    };
    loop {
        let mut batch: Vec<(OsString, FileType)> = Vec::new();
        for entry in entries.by_ref().take(BATCH_LEN) {
            match entry.and_then(|entry| Ok((entry.file_name(), entry.file_type()?))) {
                Ok(entry) => batch.push(entry),
                Err(error) => visit(folder, Err(error))?,
            }
        }
        if batch.is_empty() {
            return ControlFlow::Continue(());
        }
        batch.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        for (name, kind) in batch {
            let path = folder.join(&name);
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            // A server keeps its indexes beside `cur`, and Thunderbird one beside each mbox.
            let is_index = is_maildir || name.as_encoded_bytes().ends_with(b".msf");
            if kind.is_dir() {
                // A Maildir's subfolders have hidden names, and `tmp` holds unfinished deliveries.
                let is_wanted = if is_maildir {
                    name != "tmp"
                } else {
                    !is_hidden || path.join("cur").is_dir()
                };
                if is_wanted {
                    walk_folder(&path, visit)?;
                }
            } else if !is_hidden
                && !is_index
                && (kind.is_file() || (kind.is_symlink() && !is_special(&path)))
            {
                visit(&path, Ok(()))?;
            }
        }
    }
}

/// A pipe would block the scan. A broken link is not special: opening it reports it.
fn is_special(link: &Path) -> bool {
    link.metadata().is_ok_and(|target| !target.is_file())
}
