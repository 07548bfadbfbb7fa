//! One file of a home, which is read and changed either directly or through an [`Agent`].

use std::{
    io,
    marker::PhantomData,
    path::{Path, PathBuf},
};

use super::agent::{Agent, Owner};
use crate::choices::{
    Choices,
    store::{self, Locked},
};

/// What a file holds.
pub trait Content: Sized {
    /// A file that does not exist is empty.
    fn parse(bytes: Vec<u8>) -> io::Result<Self>;

    /// The bytes to write, if it has changed since it was read.
    fn changed_bytes(&self) -> io::Result<Option<Vec<u8>>>;
}

impl Content for Choices {
    fn parse(bytes: Vec<u8>) -> io::Result<Self> {
        Self::parse(bytes).map_err(io::Error::other)
    }

    fn changed_bytes(&self) -> io::Result<Option<Vec<u8>>> {
        Ok(self.is_changed().then(|| self.to_bytes()))
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {}: {cause}", .path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("cannot change {}: {cause}", .path.display())]
    Change { path: PathBuf, cause: io::Error },
}

pub struct HomeFile<T> {
    path: PathBuf,
    owner: Option<Owner>,
    /// Whether its folder is made if that is missing, as a home is.
    makes_folder: bool,
    content: PhantomData<T>,
}

impl<T: Content> HomeFile<T> {
    /// A file that the caller has named.
    pub fn at(path: PathBuf) -> Self {
        Self { path, owner: None, makes_folder: false, content: PhantomData }
    }

    pub(super) fn in_home(path: PathBuf, owner: Option<Owner>) -> Self {
        Self { path, owner, makes_folder: true, content: PhantomData }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn read(&self) -> Result<T, FileError> {
        let bytes = match self.owner {
            Some(owner) => Agent::reading(&self.path, owner).and_then(|mut it| it.receive()),
            None => store::read(&self.path),
        };
        bytes.and_then(T::parse).map_err(|cause| FileError::Read { path: self.path.clone(), cause })
    }

    /// Lets `edit` change the content while no other process can. An error leaves the file as it was.
    pub fn change<R>(&self, edit: impl FnOnce(&mut T) -> io::Result<R>) -> Result<R, FileError> {
        self.try_change(edit).map_err(|cause| FileError::Change { path: self.path.clone(), cause })
    }

    fn try_change<R>(&self, edit: impl FnOnce(&mut T) -> io::Result<R>) -> io::Result<R> {
        let edited = |bytes: Vec<u8>| -> io::Result<(R, Option<Vec<u8>>)> {
            let mut content = T::parse(bytes)?;
            Ok((edit(&mut content)?, content.changed_bytes()?))
        };
        if let Some(owner) = self.owner {
            let mut agent = Agent::changing(&self.path, owner)?;
            let (result, bytes) = edited(agent.receive()?)?;
            bytes.map(|bytes| agent.replace(&bytes)).transpose()?;
            return Ok(result);
        }
        if let Some(home) = self.path.parent().filter(|_| self.makes_folder) {
            store::make_home(home)?;
        }
        let mut locked = Locked::open(&self.path)?;
        let (result, bytes) = edited(std::mem::take(&mut locked.content))?;
        bytes.map(|bytes| locked.replace(&bytes)).transpose()?;
        Ok(result)
    }
}
