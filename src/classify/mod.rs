//! What kind of mail a message is, by its header alone.
//!
//! There is one entry: fields go into a [`Reader`], and a [`Profile`] comes out. A [`Header`] does
//! that for a stored message. The reader notes the signs of `signs.txt` that the message has, takes
//! out those that the carriers of `carriers.txt` added, and weighs the rest into a [`BuiltInClass`]
//! and a [`Stream`].

mod built_in;
mod carriers;
mod evidence;
mod expression;
mod header;
mod profile;
mod sign;
mod signs;
mod stream;
mod table;
pub mod tags;
mod weigh;
mod words;
mod writer;

pub use self::{
    built_in::BuiltInClass,
    header::{DELIMITER, Header},
    profile::{Profile, Reader},
    stream::Stream,
};

#[cfg(test)]
mod tests;
