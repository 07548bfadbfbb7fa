//! Mail through Postfix while everything goes wrong, with every message accounted for.
//!
//! By default this is one round of faults. A long run ends after `NOSOLICIT_SOAK` messages or
//! `NOSOLICIT_SOAK_MINUTES` minutes (90 by default), whichever comes first:
//!
//! ```sh
//! cargo test --release --test suite --no-run
//! NOSOLICIT_SOAK=1000000 tests/sandbox cargo test --release --test suite soak -- \
//!     --include-ignored --nocapture
//! ```

use std::time::{Duration, Instant};

use harness::{
    daemon::{Daemon, Site},
    dns::{MockDns, Mood},
    postfix::Postfix,
    process::{Signal, free_address},
    traffic::{self, Traffic},
};

use crate::NOSOLICIT;

const MESSAGES_PER_FAULT: usize = 100;
/// Messages between two rounds of faults. Faults slow mail down, so a long run needs these.
const MESSAGES_BETWEEN_ROUNDS: usize = 10_000;
const DEFAULT_MINUTES: usize = 90;

/// The number of messages and the time after which the run ends.
fn limits() -> (usize, Duration) {
    let [messages, minutes] = ["NOSOLICIT_SOAK", "NOSOLICIT_SOAK_MINUTES"].map(|name| {
        let text = std::env::var(name).ok()?;
        Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
    });
    let messages = messages.unwrap_or(if minutes.is_some() { usize::MAX } else { 0 });
    (messages, Duration::from_mins(minutes.unwrap_or(DEFAULT_MINUTES) as u64))
}

fn round_of_faults(traffic: &Traffic<'_>, dns: &MockDns, site: &Site, daemon: &mut Daemon) {
    for mood in [Mood::Silent, Mood::Slow(Duration::from_millis(60)), Mood::ServFail, Mood::Normal]
    {
        dns.set_mood(mood);
        traffic.let_pass(MESSAGES_PER_FAULT);
    }
    for (mark, is_valid) in [("b", true), ("not \"valid\"", false), ("a", true)] {
        site.configure(&traffic::config(mark));
        assert_eq!(daemon.reload(), is_valid);
        traffic.let_pass(MESSAGES_PER_FAULT);
    }
    for signal in [Signal::SIGTERM, Signal::SIGKILL] {
        daemon.process.signal(signal);
        assert_eq!(daemon.process.wait().success(), signal == Signal::SIGTERM);
        let log = daemon.log();
        assert!(!log.contains("unfinished") && !log.contains("message deferred"));
        *daemon = Daemon::start(NOSOLICIT, site);
        traffic.let_pass(MESSAGES_PER_FAULT);
    }
}

#[test]
#[ignore = "needs real servers"]
fn no_message_is_lost_or_mixed_up_whatever_fails() {
    let (max_messages, max_time) = limits();
    let (dns, socket) = (MockDns::start(), format!("inet:{}", free_address()));
    let site = Site::on(&socket, &traffic::config("a"), dns.address);
    let mut daemon = Daemon::start(NOSOLICIT, &site);
    let postfix = Postfix::with_milter(&socket);

    let (started, mut rounds) = (Instant::now(), 0);
    let account = Traffic::during(&postfix, |traffic| {
        let is_done = || traffic.account().sent >= max_messages || started.elapsed() >= max_time;
        while rounds == 0 || !is_done() {
            round_of_faults(traffic, &dns, &site, &mut daemon);
            rounds += 1;
            let next_round = traffic.account().sent + MESSAGES_BETWEEN_ROUNDS;
            while !is_done() && traffic.account().sent < next_round {
                traffic.let_pass(MESSAGES_PER_FAULT);
            }
            println!("round {rounds}, {} s: {}", started.elapsed().as_secs(), traffic.account());
            postfix.clear_log();
        }
    });

    println!("In {} s, with {rounds} rounds of faults, {account}", started.elapsed().as_secs());
    let counts = [account.found, account.temperror, account.classed, account.retries];
    assert!(counts.iter().all(|&count| count > 0), "{account:?}");
    assert_eq!(account.marks.keys().collect::<Vec<_>>(), ["a", "b"]);
}
