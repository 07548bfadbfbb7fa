//! Recipients' choices: where one mailbox wants each sender's mail, and the file that holds them.
//!
//! [`Choices`] is the text of that file, and [`store`] reads and replaces it on disk. Which choice
//! covers a message, and what a move teaches, is the business of `sorting`.

mod choice;
mod date;
mod list;
mod sender;
pub mod store;

pub use self::{
    choice::{Choice, Place, Reach},
    date::{Date, now},
    list::{Choices, Full},
    sender::Sender,
};

/// The name under which Dovecot runs the program, through a symbolic link.
pub const PROGRAM: &str = "nosolicit-choices";

#[cfg(test)]
mod tests;
