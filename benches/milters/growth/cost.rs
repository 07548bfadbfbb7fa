//! CPU time, and when it counts as growing faster than the input.

use std::{
    io::Write,
    process::{Command, ExitStatus, Stdio},
    time::Duration,
};

use nix::sys::{
    resource::{UsageWho, getrusage},
    time::TimeValLike,
};

/// Ten times the input costs 10 times as much if the work is linear, and 100 times if it is square.
/// Caches and sorting add to the 10.
const MAX_RATIO: u32 = 25;

/// The costs of an input and of one that is ten times as large.
#[derive(Clone, Copy)]
pub struct Growth {
    /// The cost of no input, which is part of the other two.
    pub floor: Duration,
    pub small: Duration,
    pub large: Duration,
}

impl Growth {
    /// The floor varies, so the small input counts as costing at least a tenth of it.
    pub fn is_too_fast(self) -> bool {
        let small = self.small.saturating_sub(self.floor).max(self.floor / 10);
        self.large.saturating_sub(self.floor) > small * MAX_RATIO
    }

    pub fn describe(self) -> String {
        format!("{}, and {} for ten times as much", ms(self.small), ms(self.large))
    }
}

/// The least of several measurements, since noise only ever adds. A cost of seconds is no noise.
pub fn least_of(times: usize, mut measure: impl FnMut() -> Duration) -> Duration {
    let first: Duration = measure();
    let times = if first > Duration::from_secs(1) { 1 } else { times };
    (1..times).map(|_| measure()).fold(first, Duration::min)
}

/// Runs a program with this input, and gives its CPU time and how it ended.
pub fn of_program(command: &mut Command, input: &[u8]) -> (Duration, ExitStatus) {
    let before: Duration = of_ended_children();
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    // If the program ends early, its status says so.
    _ = child.stdin.take().unwrap().write_all(input);
    let status: ExitStatus = child.wait().unwrap();
    (of_ended_children() - before, status)
}

fn of_ended_children() -> Duration {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
    Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds() as u64)
}

pub fn ms(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}
