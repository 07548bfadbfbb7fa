//! The places to which log lines go.

use std::{
    fs::File,
    io::{self, Write},
    os::{
        fd::AsFd,
        unix::{fs::MetadataExt, net::UnixDatagram},
    },
};

use super::{Destination, Level};

const JOURNALD_SOCKET: &str = "/run/systemd/journal/socket";
const SYSLOG_SOCKET: &str = "/dev/log";
const FACILITY_MAIL: u8 = 2;

pub enum Sink {
    Stderr,
    /// Standard error leads to the journal, which takes a line's priority from its prefix.
    StderrToJournal,
    Journald(UnixDatagram),
    Syslog(UnixDatagram),
}

impl Sink {
    pub fn open(destination: Destination) -> io::Result<Self> {
        Ok(match destination {
            Destination::Stderr if is_stderr_the_journal() => Self::StderrToJournal,
            Destination::Stderr => Self::Stderr,
            Destination::Journald => Self::Journald(UnixDatagram::unbound()?),
            Destination::Syslog => Self::Syslog(UnixDatagram::unbound()?),
        })
    }

    pub fn adds_time(&self) -> bool {
        !matches!(self, Self::Stderr)
    }

    /// Writes a batch of lines. One that journald or syslog does not take goes to standard error.
    /// The socket is never connected, so that the logging daemon may start late or restart.
    pub fn write(&self, lines: &[(Level, String)]) -> io::Result<()> {
        let mut for_stderr = String::new();
        for (level, line) in lines {
            let severity = severity(*level);
            let is_sent = match self {
                Self::Stderr => false,
                Self::StderrToJournal => {
                    for_stderr.push_str(&format!("<{severity}>"));
                    false
                }
                Self::Journald(socket) => {
                    let entry = format!(
                        "PRIORITY={severity}\nSYSLOG_FACILITY={FACILITY_MAIL}\nSYSLOG_IDENTIFIER=nosolicit\nMESSAGE={line}\n"
                    );
                    socket.send_to(entry.as_bytes(), JOURNALD_SOCKET).is_ok()
                }
                Self::Syslog(socket) => {
                    let priority = FACILITY_MAIL * 8 + severity;
                    let entry = format!("<{priority}>nosolicit[{}]: {line}", std::process::id());
                    socket.send_to(entry.as_bytes(), SYSLOG_SOCKET).is_ok()
                }
            };
            if !is_sent {
                for_stderr.extend([line, "\n"]);
            }
        }
        io::stderr().write_all(for_stderr.as_bytes())
    }
}

/// A level's number in syslog (RFC 5424 section 6.2.1).
fn severity(level: Level) -> u8 {
    match level {
        Level::Error => 3,
        Level::Warn => 4,
        Level::Info => 6,
        Level::Debug => 7,
    }
}

/// Whether standard error leads to the journal. `JOURNAL_STREAM` is inherited by child processes, so
/// it counts only if it still describes our standard error.
fn is_stderr_the_journal() -> bool {
    let stderr = io::stderr().as_fd().try_clone_to_owned().and_then(|fd| File::from(fd).metadata());
    let identity = stderr.map(|stderr| format!("{}:{}", stderr.dev(), stderr.ino()));
    identity.is_ok_and(|identity| std::env::var("JOURNAL_STREAM") == Ok(identity))
}
