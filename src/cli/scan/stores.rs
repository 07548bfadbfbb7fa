//! Reads every message under the paths, has it judged, and prints the results.

use std::{
    fs::File,
    io::{self, BufWriter, IsTerminal, Write},
    path::Path,
};

use super::{
    args::{Args, STDIN},
    judge::{Judge, Location, Scanned},
    progress::Progress,
    report,
    summary::Summary,
};
use crate::{
    cli::{
        exit::{Failure, Status},
        terminal,
    },
    mailbox::{Messages, walk},
};

pub fn run(judge: Judge, args: &Args) -> Result<Status, Failure> {
    let mut scan = Scan {
        judge,
        args,
        out: BufWriter::with_capacity(1 << 16, io::stdout().lock()),
        in_colour: terminal::has_colour(&io::stdout()),
        summary: Summary::default(),
        progress: Progress::new(args.summary),
        status: Status::Success,
    };
    scan.all().map_err(Failure::Output)?;
    Ok(scan.status)
}

/// A scan under way.
struct Scan<'a, W> {
    args: &'a Args,
    judge: Judge,
    out: W,
    in_colour: bool,
    summary: Summary,
    progress: Progress,
    status: Status,
}

/// These methods fail only if the output cannot be written. An input that cannot be read is reported
/// and skipped.
impl<W: Write> Scan<'_, W> {
    fn all(&mut self) -> io::Result<()> {
        for path in &self.args.paths {
            walk::walk(path, &mut |path, listed| match listed {
                Ok(()) => self.file(path),
                Err(error) => self.unreadable(path, &error),
            })?;
        }
        while let Some(scanned) = self.judge.next_result(true) {
            self.print(&scanned)?;
        }
        self.progress.clear();
        if self.args.summary {
            if io::stdout().is_terminal() {
                self.summary.drop_repeats();
            }
            self.summary.write(&mut self.out)?;
        } else if self.progress.messages == 0 && self.status == Status::Success {
            terminal::remark("note", "no messages were found");
        }
        self.out.flush()
    }

    fn file(&mut self, path: &Path) -> io::Result<()> {
        if path == STDIN {
            return self.messages(path, Messages::of_stream(io::stdin()));
        }
        match File::open(path) {
            Ok(file) => {
                self.messages(path, Messages::of_file(&file, || walk::is_one_message(path)))
            }
            Err(error) => self.unreadable(path, &error),
        }
    }

    fn messages(&mut self, path: &Path, opened: io::Result<Messages<'_>>) -> io::Result<()> {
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
            let location = Location {
                path: path.to_string_lossy().into_owned(),
                index: messages.is_mbox().then_some(number),
            };
            self.judge.submit(location, deferred, transaction);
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
