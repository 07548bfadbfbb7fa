//! `nosolicit choices` alone, as Dovecot runs it at each delivery and for each moved message.

use std::{
    fs,
    io::Write,
    path::Path,
    process::{Command, Stdio},
};

use harness::process::{Process, scratch_in};
use nix::sys::{
    resource::{UsageWho, getrusage},
    time::TimeValLike,
};

use crate::{NOSOLICIT, median, mib, newsletter, ratio_by_rounds, repeated};

const ROUNDS: usize = 31;
const RUNS: usize = 40;

fn start(home: &Path, args: &[&str]) -> Process {
    let mut command = Command::new(NOSOLICIT);
    command.args(args).env("HOME", home).stdin(Stdio::piped()).stdout(Stdio::null());
    Process(command.spawn().unwrap())
}

fn run(home: &Path, args: &[&str], message: &[u8]) {
    let mut program = start(home, args);
    // `--version` reads nothing.
    let _ = program.0.stdin.take().unwrap().write_all(message);
    assert!(program.0.wait().unwrap().success());
}

/// The CPU of one run, in milliseconds.
fn cpu(home: &Path, args: &[&str], message: &[u8]) -> f64 {
    let of_children = || {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
        (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1000.0
    };
    let before = of_children();
    (0..RUNS).for_each(|_| run(home, args, message));
    (of_children() - before) / RUNS as f64
}

/// The peak once it has taken nearly all of the message, and before it reads the choices.
fn memory_for(home: &Path, message: &[u8]) -> u64 {
    let mut program = start(home, &["choices", "ask"]);
    program.0.stdin.as_mut().unwrap().write_all(message).unwrap();
    program.memory("VmHWM")
}

pub fn run_all() {
    let message = newsletter().bytes();
    let [few, many] = [10, 10_000].map(|count| {
        // The target folder is on a disk, which the sandbox's own are not.
        let home = scratch_in(env!("CARGO_TARGET_TMPDIR").as_ref());
        let lines = repeated(count - 1, |n| {
            format!("unwanted    news@shop{n}.example mailings 2026-03-02\n")
        });
        fs::write(home.path().join("nosolicit-choices.txt"), format!("version 2\n{lines}"))
            .unwrap();
        run(home.path(), &["choices", "learn", "unwanted"], &message);
        home
    });
    let cases: [(&str, &Path, &[&str]); 4] = [
        ("`nosolicit --version`", few.path(), &["--version"]),
        ("`ask`, among 10 choices", few.path(), &["choices", "ask"]),
        ("A `learn` that changes nothing", few.path(), &["choices", "learn", "unwanted"]),
        ("`ask`, among 10,000 choices", many.path(), &["choices", "ask"]),
    ];
    let mut costs = [const { Vec::new() }; 4];
    for _ in 0..ROUNDS {
        for ((_, home, args), costs) in cases.iter().zip(&mut costs) {
            costs.push(cpu(home, args, &message));
        }
    }
    println!("| Command | CPU | Against the first (95% range) |\n|---|--:|--:|");
    for ((name, ..), own) in cases.iter().zip(&costs) {
        println!(
            "| {name} | {:.1} ms | {} |",
            median(own.clone()),
            ratio_by_rounds(own, &costs[0])
        );
    }

    let [small, large] = [1, 50].map(|megabytes| {
        let body = format!("{}\n", "x".repeat(999)).repeat(1000 * megabytes);
        mib(memory_for(few.path(), &[&message, body.as_bytes()].concat()))
    });
    println!("\nReading a message takes {small} for 1 MB, and {large} for 50 MB.");
}
