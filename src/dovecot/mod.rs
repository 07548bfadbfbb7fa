//! All that knows Dovecot: its settings in both versions, the state that it should have, and `doveadm`.

pub mod chain;
pub mod doveadm;
pub mod folders;
pub mod instance;
pub mod program;
pub mod scripts;
pub mod section;
pub mod settings;
pub mod setup;
mod site;

pub use self::site::{Folders, Site};
