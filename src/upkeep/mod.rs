//! Keeps each mailbox's folders in step with its files: a note for each choice in `Choices`, and the
//! queue in `Unsubscribe`.
//!
//! Each run compares what is with what should be, and changes the difference. So a run that was
//! killed, or a folder that was deleted or restored, needs no handling of its own.

mod glance;
mod job;
mod note;
mod notes;
mod queue;
mod run;
mod texts;

pub use self::{job::Done, run::Upkeep};

#[cfg(test)]
mod tests;
