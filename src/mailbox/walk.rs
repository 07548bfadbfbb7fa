//! Finds the mail files under a path.

use std::{
    ffi::OsString,
    fs::{self, File, FileType},
    io,
    path::Path,
};

use super::{companions, messages::Messages};

/// How many names are sorted at a time, so that memory stays level in a folder of any size.
const BATCH_LEN: usize = 16_384;

/// Is called with each file, and with each folder that could not be listed and its error. An error
/// that it returns ends the walk.
pub type Visit<'a> = dyn FnMut(&Path, io::Result<()>) -> io::Result<()> + 'a;

/// Visits a file, or all the mail files in a folder and the folders below it.
pub fn walk(path: &Path, visit: &mut Visit<'_>) -> io::Result<()> {
    if path.is_dir() { walk_folder(path, visit) } else { visit(path, Ok(())) }
}

/// Whether the file's name or place says that it holds one message, whatever `From ` lines it has.
pub fn is_one_message(path: &Path) -> bool {
    is_named_as_message(&path.file_name().unwrap_or_default().to_string_lossy())
        || std::path::absolute(path).is_ok_and(|path| path.parent().is_some_and(holds_messages))
}

/// Whether a name ends in `.eml` or `.emlx`, before the ending of any compression.
fn is_named_as_message(name: &str) -> bool {
    let is_any =
        |ending: &str, all: &[&str]| all.iter().any(|one| ending.eq_ignore_ascii_case(one));
    let endings = name.split_once('.').map_or("", |(_, endings)| endings);
    let last = endings.rsplit('.').find(|ending| !is_any(ending, &["gz", "bz2", "xz", "zst"]));
    last.is_some_and(|ending| is_any(ending, &["eml", "emlx"]))
}

/// Whether a folder is the `cur` or `new` of a Maildir. The name `new` alone is too common to tell.
fn holds_messages(folder: &Path) -> bool {
    let has_sibling = |name: &str| folder.with_file_name(name).is_dir();
    folder.ends_with("cur")
        || (folder.ends_with("new") && (has_sibling("cur") || has_sibling("tmp")))
}

/// The kinds of folder in which different things are ignored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// It has `cur` or `new`.
    Maildir,
    /// The top of a Thunderbird profile.
    Profile,
    Other,
}

impl Layout {
    fn of(folder: &Path) -> Self {
        let has = |name: &str| folder.join(name).is_dir();
        if ["cur", "new"].iter().any(|name| has(name) && holds_messages(&folder.join(name))) {
            Self::Maildir
        } else if folder.join("prefs.js").is_file() && (has("Mail") || has("ImapMail")) {
            Self::Profile
        } else {
            Self::Other
        }
    }

    fn wants_folder(self, path: &Path, name: &str) -> bool {
        match self {
            _ if companions::is_folder(name) => false,
            // Its subfolders have hidden names, and `tmp` holds unfinished deliveries.
            Self::Maildir => name != "tmp",
            Self::Profile => !companions::is_profile_folder(name) && !name.starts_with('.'),
            // KMail keeps the subfolders of `inbox` in `.inbox.directory`.
            Self::Other if name.starts_with('.') => {
                name.ends_with(".directory") || Self::of(path) == Self::Maildir
            }
            // Apple Mail keeps the attachments of each .partial.emlx beside `Messages`.
            Self::Other => !(name == "Attachments" && path.with_file_name("Messages").is_dir()),
        }
    }

    fn wants_file(self, path: &Path, name: &str) -> bool {
        if name.starts_with('.') {
            return false;
        }
        if is_named_as_message(name) {
            return true;
        }
        // Each server has files of its own beside `cur`, under more names than we can list.
        let may_be_companion = self == Self::Maildir
            || (self == Self::Profile && companions::is_profile_file(name))
            || companions::is_file_unless_mbox(name);
        !companions::is_file(name) && (!may_be_companion || is_mbox(path))
    }
}

fn is_mbox(path: &Path) -> bool {
    File::open(path)
        .is_ok_and(|file| Messages::of_file(&file, || false).is_ok_and(|found| found.is_mbox()))
}

/// Links to folders are not followed, so there are no loops.
fn walk_folder(folder: &Path, visit: &mut Visit<'_>) -> io::Result<()> {
    let layout = Layout::of(folder);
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
            return Ok(());
        }
        batch.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        for (name, kind) in batch {
            let path = folder.join(&name);
            let name = name.to_string_lossy();
            let is_file = kind.is_file() || (kind.is_symlink() && !leads_to_no_file(&path));
            if kind.is_dir() && layout.wants_folder(&path, &name) {
                walk_folder(&path, visit)?;
            } else if is_file && layout.wants_file(&path, &name) {
                visit(&path, Ok(()))?;
            }
        }
    }
}

/// Whether a link leads to a folder, or to something like a pipe, which would block the scan. A broken
/// link does not count: it is visited, so that the failure to open it is reported.
fn leads_to_no_file(link: &Path) -> bool {
    link.metadata().is_ok_and(|target| !target.is_file())
}
