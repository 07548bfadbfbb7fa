//! A mailbox's home, and the names of our files in it.

use std::path::PathBuf;

use super::{
    agent::Owner,
    file::HomeFile,
    ledger::{self, Ledger},
};
use crate::choices::{Choices, store};

#[derive(Clone, Debug)]
pub struct Home {
    pub folder: PathBuf,
    /// The user to become, if this process is root.
    pub owner: Option<Owner>,
}

impl Home {
    pub fn choices(&self) -> HomeFile<Choices> {
        HomeFile::in_home(self.folder.join(store::FILE_NAME), self.owner)
    }

    pub fn ledger(&self) -> HomeFile<Ledger> {
        HomeFile::in_home(self.folder.join(ledger::FILE_NAME), self.owner)
    }
}
