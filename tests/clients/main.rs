//! Tests of what is under clients/. Those marked `#[ignore]` need the real programs: see tests/run.

mod cases;
mod choices;
mod chromium;
mod dovecot;
mod dovecot_sites;
mod examples;
mod imap;
mod mailbox;
mod marionette;
mod mutt;
mod notes;
mod packaging;
mod roundcube;
mod roundcube_choices;
mod screenshot;
mod setup;
mod sieve;
mod site;
mod sort;
mod stored;
mod thunderbird;
mod unsubscribing;
mod webmail;

use std::{
    fmt::Debug,
    thread::sleep,
    time::{Duration, Instant},
};

use harness::process::PATIENCE;

const NOSOLICIT: &str = env!("CARGO_BIN_EXE_nosolicit");

/// Whether the run is to write the generated files anew.
fn is_updating() -> bool {
    std::env::var_os("NOSOLICIT_UPDATE").is_some()
}

/// Waits until a client shows what is expected. If it never does, says what it showed instead.
#[track_caller]
fn eventually<T: PartialEq + Debug>(what: &str, expected: T, mut look: impl FnMut() -> T) {
    let deadline = Instant::now() + PATIENCE;
    let mut seen = look();
    while seen != expected && Instant::now() < deadline {
        sleep(Duration::from_millis(50));
        seen = look();
    }
    assert_eq!(seen, expected, "{what}");
}
