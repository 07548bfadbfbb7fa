//! A mailbox's file of choices on disk. Its ledger is kept in the same way.
//!
//! A change is written to a second file, which then takes the first one's name. So a reader needs
//! no lock, and a kill or a full disk leaves the earlier choices whole. Writers take turns by a lock
//! on the file.

use std::{
    fs::{self, DirBuilder, File, Metadata, OpenOptions},
    io::{self, ErrorKind, Read, Write},
    os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, fchown},
    path::{Path, PathBuf},
};

use nix::{libc, unistd::geteuid};

/// The file's name in a mailbox's home. It has no dot in front, which in a Maildir marks a folder.
pub const FILE_NAME: &str = "nosolicit-choices.txt";
/// The largest file that is read. It has room for as many choices as are allowed.
const MAX_FILE_MIB: u64 = 64;

/// The file's content. One that does not exist yet is empty.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    match open(&followed(path)?, OpenOptions::new().read(true)) {
        Ok(file) => content_of(&file),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}

/// Makes a mailbox's home, which Dovecot leaves to whoever first needs it. Root does not: it cannot
/// know whose the home should be.
pub fn make_home(home: &Path) -> io::Result<()> {
    if geteuid().is_root() {
        return Ok(());
    }
    DirBuilder::new().recursive(true).mode(0o700).create(home)
}

/// A file that nobody else can change for now.
pub struct Locked {
    pub content: Vec<u8>,
    path: PathBuf,
    file: File,
}

impl Locked {
    /// Waits for its turn. A file that does not exist is made.
    pub fn open(path: &Path) -> io::Result<Self> {
        let path = followed(path)?;
        loop {
            let file = open_or_create(&path)?;
            file.lock()?;
            // The writer before us has replaced the file that we waited for.
            let locked = file.metadata()?;
            if fs::metadata(&path)
                .is_ok_and(|it| (it.dev(), it.ino()) == (locked.dev(), locked.ino()))
            {
                return Ok(Self { content: content_of(&file)?, path, file });
            }
        }
    }

    /// When this returns, the change is on the disk.
    pub fn replace(self, content: &[u8]) -> io::Result<()> {
        check_len(content.len() as u64)?;
        let draft = self.path.with_added_extension("new");
        let replaced = write_like(&draft, content, &self.file.metadata()?)
            .and_then(|()| fs::rename(&draft, &self.path));
        if replaced.is_err() {
            let _ = fs::remove_file(&draft);
        }
        replaced?;
        File::open(folder_of(&self.path))?.sync_all()
    }
}

/// Writes a file with the owner and mode of `model`, in place of what a killed writer left.
fn write_like(path: &Path, bytes: &[u8], model: &Metadata) -> io::Result<()> {
    let _ = fs::remove_file(path);
    let mut file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)?;
    take_owner(&file, model)?;
    file.set_permissions(model.permissions())?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// Only root can always do this. For others it is enough that the file is their own.
fn take_owner(file: &File, model: &Metadata) -> io::Result<()> {
    let result = fchown(file, Some(model.uid()), Some(model.gid()));
    if geteuid().is_root() { result } else { Ok(()) }
}

/// A new file belongs to its folder's owner, so that the mailbox can use one that root has begun.
fn open_or_create(path: &Path) -> io::Result<File> {
    match open(path, OpenOptions::new().read(true).write(true).create_new(true).mode(0o600)) {
        Ok(file) => take_owner(&file, &fs::metadata(folder_of(path))?).map(|()| file),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            open(path, OpenOptions::new().read(true).write(true))
        }
        Err(error) => Err(error),
    }
}

/// Opens a plain file, and waits for no pipe.
fn open(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    let file = options.custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path)?;
    if file.metadata()?.is_file() { Ok(file) } else { Err(io::Error::other("it is not a file")) }
}

/// The file that a symbolic link names, since that is the one to replace. A user's link must not
/// lead root to another file.
fn followed(path: &Path) -> io::Result<PathBuf> {
    match fs::symlink_metadata(path) {
        Ok(link) if link.is_symlink() && geteuid().is_root() && link.uid() != 0 => {
            Err(io::Error::other("it is a user's symbolic link, which root does not follow"))
        }
        Ok(link) if link.is_symlink() => fs::canonicalize(path),
        _ => Ok(path.to_owned()),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn content_of(file: &File) -> io::Result<Vec<u8>> {
    let len = file.metadata()?.len();
    check_len(len)?;
    let mut bytes = Vec::with_capacity(len as usize + 1);
    file.take(MAX_FILE_MIB << 20).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file that is too large to be read is not written either.
pub fn check_len(len: u64) -> io::Result<()> {
    if len > MAX_FILE_MIB << 20 {
        return Err(io::Error::other(format!("the limit of its size is {MAX_FILE_MIB} MiB")));
    }
    Ok(())
}
