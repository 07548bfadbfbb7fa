//! Tests of the `nosolicit` program. Those marked `#[ignore]` need real servers: see tests/run.

mod addresses;
mod balancer;
mod choices;
mod classes;
mod deployment;
mod dns;
mod doctor;
mod faults;
mod includes;
mod layers;
mod library;
mod lifecycle;
mod lists;
mod mailboxes;
mod observing;
mod protocol;
mod publishing;
mod release;
mod resolve;
mod restarts;
mod saved_files;
mod scan;
mod scenarios;
mod servers;
mod soak;
mod stacks;
mod unsubscribe;

use std::{
    io::Write,
    process::{Command, Stdio},
};

use harness::{
    daemon::{Daemon, Site, with_default},
    dns::MockDns,
    mail::Mail,
    milter::Milter,
};

const NOSOLICIT: &str = env!("CARGO_BIN_EXE_nosolicit");

struct Ran {
    status: i32,
    bytes: Vec<u8>,
    out: String,
    err: String,
}

impl Ran {
    fn json(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn ran(command: &mut Command) -> Ran {
    fed(command, b"")
}

fn fed(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    Ran { status: output.status.code().unwrap_or(-1), bytes: output.stdout, out, err }
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

/// A daemon with its own DNS server.
fn serving(config: &str) -> (Daemon, Site, MockDns) {
    let dns = MockDns::start();
    // A busy machine must not turn a result into a time-out.
    let site = Site::new(&with_default(config, "dns", "timeout", "50s"), dns.address);
    (Daemon::start(NOSOLICIT, &site), site, dns)
}

fn keywords(prefix: &str, count: usize) -> String {
    (0..count).map(|n| format!("{prefix}{n} ")).collect()
}

/// The header with which a message with these keywords is delivered.
fn explained(daemon: &Daemon, keywords: &str) -> String {
    Milter::connect(&daemon.socket).deliver(&Mail::labelled(keywords))
}
