//! The two files that we keep in a mailbox's home: the choices, and the [`Ledger`].
//!
//! A home is its user's, who can put a link, a pipe or a file system that hangs there. So root never
//! opens these files itself. A process that has become the user does, and root gives it a deadline.

mod agent;
mod file;
mod folder;
mod ledger;
mod moves;
mod seal;

pub use self::{
    agent::{AGENT, Owner, serve},
    file::{FileError, HomeFile},
    folder::Home,
    ledger::{Ledger, Outcome, Request, fingerprint},
    moves::{Folder, learn, record_move},
    seal::{NOTE_FIELD, Seal, Secret, id_of, id_of_choice},
};
