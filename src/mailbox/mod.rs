//! Stored mail: .eml and .emlx files, mbox files and Maildirs, compressed or not, read as streams.
//! mail-parser's readers are not used, because they hold whole messages in memory.

mod companions;
mod compression;
mod content_length;
pub mod edit;
mod foreign;
mod form;
mod header;
mod input;
mod messages;
mod pseudo_message;
mod separator;
pub mod walk;

pub use self::{header::fields_of, messages::Messages};
