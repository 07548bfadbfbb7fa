//! Shows the progress of `sort`, and turns Ctrl+C into the wish to stop after this batch.

use std::{
    io, process,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use nix::sys::signal::{SigSet, Signal};

use crate::{
    cli::{exit::Status, progress::ProgressLine},
    inbox::Watcher,
    text::escape::for_terminal,
};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Terminal {
    user: String,
    line: ProgressLine,
}

impl Terminal {
    pub fn new() -> io::Result<Self> {
        let signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP]);
        signals.thread_block()?;
        thread::Builder::new().spawn(move || {
            while let Ok(signal) = signals.wait() {
                // A second Ctrl+C ends this program. doveadm still finishes its batch.
                if IS_INTERRUPTED.swap(true, Ordering::Relaxed) && signal == Signal::SIGINT {
                    process::exit(Status::TryAgain as i32);
                }
            }
        })?;
        Ok(Self { user: String::new(), line: ProgressLine::new(true) })
    }

    pub fn begin(&mut self, user: &str) {
        self.user = for_terminal(user).into_owned();
    }

    pub fn end(&mut self) {
        self.line.clear();
    }
}

impl Watcher for Terminal {
    fn show(&mut self, verb: &str, done: usize, total: usize) {
        let user = &self.user;
        if done <= total {
            self.line.show(format_args!("{user}: {done} of {total} messages {verb}"));
        } else {
            self.line.show(format_args!("{user}: {done} messages {verb}"));
        }
    }

    fn is_interrupted(&self) -> bool {
        IS_INTERRUPTED.load(Ordering::Relaxed)
    }
}
