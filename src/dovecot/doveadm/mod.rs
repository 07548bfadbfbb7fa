//! Works on mailboxes through `doveadm`, which knows every format, compressed or encrypted.
//!
//! None of its commands fires IMAPSieve, so nothing here teaches a choice. Text from mail or from
//! the command line stands only behind `--`, or as an option's value.

mod mailbox;
mod run;
mod state_file;
mod stored;
mod users;

pub use self::{
    mailbox::{FolderStatus, Mailbox, Query, statuses},
    run::{Doveadm, Error},
    state_file::StateFile,
    stored::Stored,
    users::Account,
};
pub use super::site::INBOX;
