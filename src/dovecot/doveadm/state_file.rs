//! What a command remembers between its runs. It lies in Dovecot's `state_dir`, where no user can
//! change it.

use std::{
    fs::{self, DirBuilder, File, OpenOptions, TryLockError},
    io::{self, Write},
    os::unix::fs::{DirBuilderExt, OpenOptionsExt},
    path::PathBuf,
    process, thread,
    time::{Duration, Instant},
};

use serde::{Serialize, de::DeserializeOwned};

use super::run::Error;
use crate::{dovecot::site::Site, home::id_of};

const FOLDER: &str = "nosolicit";

pub struct StateFile {
    path: PathBuf,
}

impl StateFile {
    pub fn of_site(site: &Site, command: &str) -> Self {
        Self { path: site.state_dir.join(FOLDER).join(format!("{command}.json")) }
    }

    pub fn of_user(site: &Site, command: &str, user: &str) -> Self {
        Self::of_site(site, &format!("{command}-{}", id_of(user.as_bytes())))
    }

    /// Keeps other runs off until the result is dropped. It is `None` if one goes on for too long.
    pub fn lock(&self, patience: Duration) -> Result<Option<File>, Error> {
        let file =
            self.create(&self.path.with_extension("lock")).map_err(|it| self.failure(&it))?;
        let deadline = Instant::now() + patience;
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Some(file)),
                Err(TryLockError::Error(error)) => return Err(self.failure(&error)),
                Err(TryLockError::WouldBlock) if Instant::now() >= deadline => return Ok(None),
                Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(50)),
            }
        }
    }

    /// A file that is missing or damaged holds nothing.
    pub fn read<T: DeserializeOwned>(&self) -> Option<T> {
        serde_json::from_slice(&fs::read(&self.path).ok()?).ok()
    }

    /// A kill or a full disk leaves what was there before.
    pub fn write(&self, state: &impl Serialize) -> Result<(), Error> {
        let draft = self.path.with_extension(format!("{}.new", process::id()));
        let write = || {
            self.create(&draft)?.write_all(&serde_json::to_vec(state)?)?;
            fs::rename(&draft, &self.path)
        };
        write().map_err(|error| {
            let _ = fs::remove_file(&draft);
            self.failure(&error)
        })
    }

    pub fn remove(&self) -> Result<(), Error> {
        match fs::remove_file(&self.path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(self.failure(&error)),
            _ => Ok(()),
        }
    }

    fn create(&self, path: &PathBuf) -> io::Result<File> {
        if let Some(folder) = path.parent() {
            DirBuilder::new().recursive(true).mode(0o755).create(folder)?;
        }
        OpenOptions::new().write(true).create(true).truncate(true).mode(0o600).open(path)
    }

    fn failure(&self, error: &io::Error) -> Error {
        let is_denied = error.kind() == io::ErrorKind::PermissionDenied;
        let advice = if is_denied { "; run this as root" } else { "" };
        Error::Failed(format!("cannot write {}: {error}{advice}", self.path.display()))
    }
}
