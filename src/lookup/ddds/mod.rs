//! NAPTR lookups: one engine, and a file for each application.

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
pub mod reason;
mod resolution;
pub mod service;
pub mod subst;
pub mod trace;
pub mod uri;

pub use self::{
    filter::Filter,
    resolution::{Answer, Outcome, Resolution},
};
