//! NAPTR lookups for mail: what a solicitation class keyword means (RFC 4095), how else to reach
//! the owner of an email address (EADDR), and what is known of a telephone number (E2M and ENUM).
//!
//! This is the library of the `nosolicit` milter. Start at [`Resolver`].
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

mod cli;
mod config;
mod daemon;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod invariants;
mod lookup;
mod mailbox;
mod message;
mod milter;
mod pipeline;
mod policy;
mod render;
mod telemetry;
mod text;

/// The `nosolicit` command, for this crate's binary.
#[doc(hidden)]
pub use self::cli::main as command;
pub use self::lookup::{
    ddds::{Answer, Filter, Outcome, Resolution},
    resolver::Resolver,
};
