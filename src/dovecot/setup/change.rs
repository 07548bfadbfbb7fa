//! The changes to Dovecot's files, and how they are made.
//!
//! Each file is written beside its place and then renamed, so it is always whole. Changes come in
//! an order in which Dovecot works after each of them, and a run that was cut short can be repeated.

use std::{
    fs::{self, File, Permissions},
    io::{self, ErrorKind, Write},
    os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown, symlink},
    path::{Path, PathBuf},
};

use super::trial::Trial;
use crate::dovecot::program;

/// A file that is being written. Dovecot reads no file of such a name.
const UNFINISHED: &str = ".nosolicit.new";
/// This file exists from the first change until Dovecot has been reloaded.
pub const RELOAD_DUE: &str = ".nosolicit.reload";

pub enum Action {
    /// Writes a file of ours, which all may read.
    Write(Vec<u8>),
    /// Writes a file of the site's, which keeps its owner and mode.
    Edit(Vec<u8>),
    /// Keeps a copy of this edited file.
    Keep(PathBuf),
    /// Compiles this script.
    Compile(PathBuf),
    Link(PathBuf),
    CopyProgram(PathBuf),
    Remove,
    /// Has Dovecot read its settings again. The change's path is dovecot.conf.
    Reload,
}

pub struct Change {
    pub path: PathBuf,
    pub action: Action,
}

/// How a change came out.
#[derive(PartialEq, Eq)]
pub enum Applied {
    Done,
    /// There was nothing to reload.
    NotRunning,
}

impl Change {
    pub fn new(path: impl Into<PathBuf>, action: Action) -> Self {
        Self { path: path.into(), action }
    }

    /// Keeps a copy of a file as NAME.old, unless there is one. No earlier copy is replaced.
    pub fn keep(file: &Path) -> Option<Self> {
        let name = |number: u32| match number {
            1 => PathBuf::from(format!("{}.old", file.display())),
            _ => PathBuf::from(format!("{}.{number}.old", file.display())),
        };
        let is_fit = |copy: &PathBuf| !copy.exists() || fs::read(copy).ok() == fs::read(file).ok();
        let copy = (1..).map(name).find(is_fit).filter(|copy| !copy.exists())?;
        Some(Self::new(copy, Action::Keep(file.to_owned())))
    }

    /// Removes a file or a link, if it is there.
    pub fn remove(path: &Path) -> Option<Self> {
        path.symlink_metadata().is_ok().then(|| Self::new(path, Action::Remove))
    }

    fn apply(&self, trial: Option<&Trial>) -> io::Result<Applied> {
        let path = &self.path;
        match &self.action {
            Action::Write(text) => replace(path, text, 0o644, None)?,
            Action::Edit(text) => edit(path, text)?,
            Action::Keep(file) => replace(path, &fs::read(file)?, file.metadata()?.mode(), None)?,
            Action::Compile(script) => {
                let compiled = trial.ok_or(ErrorKind::Unsupported)?.compile(script);
                replace(path, &compiled.map_err(io::Error::other)?, 0o644, None)?;
            }
            Action::Link(target) => {
                let unfinished = make_room(path)?;
                symlink(target, &unfinished)?;
                fs::rename(unfinished, path)?;
            }
            Action::CopyProgram(program) => replace(path, &fs::read(program)?, 0o755, None)?,
            Action::Remove if path.is_dir() && !path.is_symlink() => fs::remove_dir(path)?,
            Action::Remove => fs::remove_file(path)?,
            Action::Reload => return reload(path),
        }
        Ok(Applied::Done)
    }
}

/// Makes other runs for this Dovecot wait, until the result is dropped.
pub fn lock(dovecot_conf: &Path) -> Option<File> {
    let folder = File::open(dovecot_conf.parent()?).ok()?;
    folder.lock().ok().map(|()| folder)
}

/// Makes the changes in their order, and reports each. It stops at the first that fails. `folder`
/// is that of our files, and `trial` has the settings with which scripts are compiled.
pub fn apply(
    changes: &[Change],
    folder: &Path,
    trial: Option<&Trial>,
    mut report: impl FnMut(&Change, Applied),
) -> Result<(), String> {
    let failed = |path: &Path, error: io::Error| {
        let hint =
            if error.kind() == ErrorKind::PermissionDenied { "; run this as root" } else { "" };
        format!("cannot change {}: {error}{hint}", path.display())
    };
    let (is_reload, marker) =
        (|it: &Change| matches!(it.action, Action::Reload), folder.join(RELOAD_DUE));
    if changes.iter().any(is_reload) {
        File::create(&marker).map_err(|error| failed(folder, error))?;
    }
    for change in changes {
        let applied = change.apply(trial).map_err(|error| {
            let _ = fs::remove_file(change.path.with_file_name(UNFINISHED));
            if is_reload(change) {
                format!("cannot reload Dovecot: {error}")
            } else {
                failed(&change.path, error)
            }
        })?;
        if is_reload(change) {
            fs::remove_file(&marker).map_err(|error| failed(&marker, error))?;
        }
        report(change, applied);
    }
    let _ = fs::remove_file(folder.join(UNFINISHED));
    Ok(())
}

fn reload(dovecot_conf: &Path) -> io::Result<Applied> {
    let args = ["-c".to_owned(), dovecot_conf.display().to_string(), "reload".to_owned()];
    match program::output("doveadm", &args) {
        Ok(_) => Ok(Applied::Done),
        Err(why) if why.contains("not running") || !program::exists("doveadm") => {
            Ok(Applied::NotRunning)
        }
        Err(why) => Err(io::Error::other(why)),
    }
}

/// Makes the folder of `path`, and gives a free name in it.
fn make_room(path: &Path) -> io::Result<PathBuf> {
    let folder = path.parent().ok_or(ErrorKind::NotFound)?;
    if !folder.is_dir() {
        fs::DirBuilder::new().recursive(true).mode(0o755).create(folder)?;
        fs::set_permissions(folder, Permissions::from_mode(0o755))?;
    }
    let unfinished = folder.join(UNFINISHED);
    let _ = fs::remove_file(&unfinished);
    Ok(unfinished)
}

/// The new file gets the owner and group of `like`.
fn replace(path: &Path, text: &[u8], mode: u32, like: Option<&fs::Metadata>) -> io::Result<()> {
    let unfinished = make_room(path)?;
    let mut file = File::options().write(true).create_new(true).mode(0o600).open(&unfinished)?;
    file.write_all(text)?;
    if let Some(like) = like {
        fchown(&file, Some(like.uid()), Some(like.gid()))?;
    }
    file.set_permissions(Permissions::from_mode(mode & 0o777))?;
    file.sync_all()?;
    fs::rename(unfinished, path)
}

fn edit(path: &Path, text: &[u8]) -> io::Result<()> {
    let Ok(real) = path.canonicalize() else {
        return replace(path, text, 0o644, None);
    };
    let before = real.metadata()?;
    match replace(&real, text, before.mode(), Some(&before)) {
        // A file that is mounted into a container cannot be replaced, only written over.
        Err(error) if error.kind() == ErrorKind::ResourceBusy => {
            fs::remove_file(real.with_file_name(UNFINISHED))?;
            let mut file = File::options().write(true).open(&real)?;
            file.write_all(text)?;
            file.set_len(text.len() as u64)
        }
        result => result,
    }
}
