//! `nosolicit scan`: stored mail through the daemon's pipeline.

mod args;
mod filter;
mod judge;
mod progress;
mod report;
mod summary;

use std::{
    io::{self, BufWriter, Write},
    ops::ControlFlow,
    path::Path,
};

pub use self::args::Args;
use self::{
    args::{STDIN, open},
    judge::{Judge, Place, Scanned},
    progress::Progress,
    summary::Summary,
};
use super::{
    exit::{Failure, Status},
    terminal,
};
use crate::{
    config::Config,
    mailbox::{Messages, walk},
    pipeline::MixedRecipients,
};

pub fn run(config: Option<&Path>, mut args: Args) -> Result<Status, Failure> {
    if args.paths.is_empty() {
        args.paths.push(STDIN.into());
    }
    if args.filter {
        return filter::run(config, &args);
    }
    let config = Config::load(config)?;
    config.warnings.iter().for_each(terminal::diagnostic);
    warn_of_missing_flags(&config, &args);
    let mut scan = Scan {
        judge: Judge::new(config, &args).map_err(Failure::system)?,
        args: &args,
        out: BufWriter::with_capacity(1 << 16, io::stdout().lock()),
        in_colour: terminal::has_colour(&io::stdout()),
        summary: Summary::default(),
        progress: Progress::new(args.summary),
        status: Status::Success,
    };
    scan.all().map_err(Failure::Output)?;
    Ok(scan.status)
}

/// Stored mail has no envelope, so a condition on it would fail without a word.
fn warn_of_missing_flags(config: &Config, args: &Args) {
    let (rules, labels) = (&config.pipeline.policy.rules, &config.pipeline.policy.labels);
    let origins =
        || rules.iter().map(|rule| &rule.origin).chain(labels.iter().map(|label| &label.origin));
    for (flag, key, is_missed) in [
        (
            "--from",
            "senders",
            args.from.is_none() && origins().any(|origin| origin.senders.is_some()),
        ),
        (
            "--to",
            "recipients",
            args.to.is_empty() && config.pipeline.policy.tells_recipients_apart(),
        ),
        (
            "--client",
            "clients",
            args.client.is_none() && origins().any(|origin| origin.clients.is_some()),
        ),
    ] {
        if is_missed {
            terminal::remark("note", &format!("without {flag}, no `{key}` condition can match"));
        }
    }
    if config.pipeline.mixed_recipients == MixedRecipients::Split
        && args.to.len() > 1
        && args.client.is_none()
    {
        terminal::remark("note", "without --client, recipients are not split");
    }
}

struct Scan<'a, W> {
    args: &'a Args,
    judge: Judge,
    out: W,
    in_colour: bool,
    summary: Summary,
    progress: Progress,
    status: Status,
}

/// Each `io::Result` here is about the output. Trouble with an input is reported and passed over.
impl<W: Write> Scan<'_, W> {
    fn all(&mut self) -> io::Result<()> {
        let mut written = Ok(());
        for path in &self.args.paths {
            let _ = walk::walk(path, &mut |path, listed| {
                written = self.file(path, listed);
                if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            std::mem::replace(&mut written, Ok(()))?;
        }
        while let Some(scanned) = self.judge.next_result(true) {
            self.print(&scanned)?;
        }
        self.progress.clear();
        if self.args.summary {
            self.summary.write(&mut self.out)?;
        } else if self.progress.messages == 0 && self.status == Status::Success {
            terminal::remark("note", "no messages were found");
        }
        self.out.flush()
    }

    fn file(&mut self, path: &Path, listed: io::Result<()>) -> io::Result<()> {
        let opened =
            listed.and_then(|()| Messages::open(open(path)?, || walk::is_one_message(path)));
        let mut messages = match opened {
            Ok(messages) => messages,
            Err(error) => return self.unreadable(path, &error),
        };
        for number in 1.. {
            let (mut transaction, deferred) = self.judge.begin();
            match messages.read_next(|name, value| transaction.add_field(name, value)) {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => return self.unreadable(path, &error),
            }
            let place = Place {
                path: path.to_string_lossy().into_owned(),
                index: messages.is_mbox().then_some(number),
            };
            self.judge.submit(place, deferred, transaction);
            while let Some(scanned) = self.judge.next_result(false) {
                self.print(&scanned)?;
            }
        }
        Ok(())
    }

    fn unreadable(&mut self, path: &Path, error: &io::Error) -> io::Result<()> {
        self.status = Status::NoInput;
        self.progress.clear();
        self.out.flush()?;
        terminal::remark("error", &format!("cannot read {}: {error}", path.display()));
        Ok(())
    }

    fn print(&mut self, scanned: &Scanned) -> io::Result<()> {
        self.progress.count();
        if self.args.summary {
            self.summary.add(&scanned.decision);
        } else if self.args.json {
            report::json(&mut self.out, scanned)?;
        } else {
            report::text(&mut self.out, scanned, self.in_colour)?;
        }
        if self.progress.is_output_watched { self.out.flush() } else { Ok(()) }
    }
}
