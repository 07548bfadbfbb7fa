//! The built-in classes: what kind of mail a message is, by its header alone.
//!
//! `signs.txt` is the table of signs. [`Evidence`] notes those that a message has, and `weigh`
//! turns them into a [`Kind`].

mod evidence;
mod kind;
mod signs;
mod weigh;

pub use self::{evidence::Evidence, kind::Kind, signs::prepare, weigh::weigh};

#[cfg(test)]
mod tests;
