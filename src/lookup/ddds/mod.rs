//! From NAPTR records to answers, by the Dynamic Delegation Discovery System (DDDS, RFC 3402).
//!
//! `engine` walks the records of a name. Each application of DDDS judges single records for it:
//! `no_solicit` for keywords, `eaddr` for email addresses and `e164` for telephone numbers.
//! `publish` writes the records that these read.

pub mod cnam;
pub mod directive;
pub mod e164;
pub mod eaddr;
pub mod email;
pub mod engine;
mod ere;
mod filter;
pub mod locale;
pub mod no_solicit;
pub mod publish;
pub mod reason;
mod resolution;
pub mod service;
pub mod subst;
pub mod trace;
pub mod uri;

pub use self::{
    filter::Filter,
    resolution::{Answer, Cause, Outcome, Resolution},
};
