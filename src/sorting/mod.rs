//! Where a message goes, and what moving one teaches.
//!
//! [`file()`] is the one function that decides: delivery, `sort` and `why` all call it. [`learn()`]
//! changes the choices for a move. Both are pure, and know nothing of Dovecot, files or DNS.

mod classes;
mod cover;
mod filing;
pub mod keyword;
mod learning;
mod mail;
mod names;
mod own;
mod token;

pub use self::{
    classes::SiteClasses,
    cover::choice_for,
    filing::{Filing, Reason, file},
    learning::{Change, Move, learn, unlearn_unwanted},
    mail::Mail,
};

#[cfg(test)]
mod tests;
