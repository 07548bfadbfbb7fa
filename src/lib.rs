//! NAPTR lookups for mail: what a solicitation class keyword means (RFC 4095), how else to reach
//! the owner of an email address (EADDR), and what is known of a telephone number (E2M and ENUM).
//!
//! This is the library of the `nosolicit` milter. Start at [`Resolver`]. The default feature,
//! `milter`, holds the daemon and the commands; with `default-features = false` only the lookups
//! are built.
//!
//! ```
//! use nosolicit::{Outcome, Resolver};
//!
//! # #[tokio::main(flavor = "current_thread")] async fn main() {
//! # let server = harness::dns::MockDns::start();
//! # let address = server.address;
//! let resolver = Resolver::new([address]);
//! let adverts = resolver.keyword("com.example:ADV").await;
//! assert_eq!(adverts.outcome, Outcome::Found);
//! assert_eq!(adverts.answers[0].value, "https://example.com/adv.html");
//! # }
//! ```

// The lookups have parts that only the daemon and the commands call.
#![cfg_attr(not(feature = "milter"), allow(dead_code, unused_imports))]

#[cfg(feature = "milter")]
mod child;
#[cfg(feature = "milter")]
mod choices;
#[cfg(feature = "milter")]
mod classify;
#[cfg(feature = "milter")]
mod cli;
#[cfg(feature = "milter")]
mod config;
#[cfg(feature = "milter")]
mod daemon;
#[cfg(feature = "milter")]
mod doctor;
#[cfg(feature = "milter")]
mod dovecot;
#[cfg(feature = "milter")]
mod home;
#[cfg(feature = "milter")]
mod inbox;
#[cfg(all(feature = "milter", any(test, fuzzing)))]
#[doc(hidden)]
pub mod invariants;
mod lookup;
#[cfg(feature = "milter")]
mod mailbox;
#[cfg(feature = "milter")]
mod message;
#[cfg(feature = "milter")]
mod milter;
#[cfg(feature = "milter")]
mod pipeline;
#[cfg(feature = "milter")]
mod policy;
#[cfg(feature = "milter")]
mod render;
#[cfg(feature = "milter")]
mod sorting;
#[cfg(feature = "milter")]
mod telemetry;
mod text;
#[cfg(feature = "milter")]
mod unsubscribe;
#[cfg(feature = "milter")]
mod upkeep;

/// The `nosolicit` command, for this crate's binary.
#[cfg(feature = "milter")]
#[doc(hidden)]
pub use self::cli::main as command;
pub use self::lookup::{
    ddds::{Answer, Cause, Filter, Outcome, Resolution},
    resolver::Resolver,
};
