//! Runs one `doveadm` command, and turns its failure into an error that says what to do.

use std::{
    fmt,
    io::{self, BufReader, ErrorKind, Read, Write},
    marker::PhantomData,
    ops::ControlFlow,
    os::unix::process::CommandExt,
    path::PathBuf,
    thread,
    time::Duration,
};

use nix::unistd::geteuid;
use serde::de::{self, DeserializeOwned, Deserializer, SeqAccess, Visitor};

use crate::{
    child::{Channel, Running},
    dovecot::{program, site::Site},
    home::FileError,
};

const MAX_COMPLAINT_LEN: usize = 64 * 1024;
/// Its exit statuses, from sysexits.h.
const NO_USER: i32 = 67;
const NO_PERMISSION: i32 = 77;
/// Standard error is read for as long as the command runs.
const UNTIL_THE_END: Duration = Duration::from_secs(7 * 24 * 3600);

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("Dovecot knows no such user; give the name with which the user logs in")]
    UnknownUser,
    #[error("messages were removed while doveadm worked on them; run this again")]
    Expunged,
    #[error("{0}")]
    Failed(String),
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        Self::Failed(error.to_string())
    }
}

#[derive(Clone)]
pub struct Doveadm {
    config: PathBuf,
    /// How long a command may stay silent before it is ended.
    patience: Duration,
}

impl Doveadm {
    pub fn new(site: &Site, patience: Duration) -> Self {
        Self { config: site.file.clone(), patience }
    }

    /// Runs a command whose output does not matter.
    pub(super) fn run(&self, args: &[&str], input: &[u8]) -> Result<(), Error> {
        self.output(args, input, 0).map(drop)
    }

    /// The first `max_len` bytes that a command prints.
    pub(super) fn output(
        &self,
        args: &[&str],
        input: &[u8],
        max_len: usize,
    ) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.with_output(args, input, |output| {
            output.take(max_len as u64).read_to_end(&mut bytes)?;
            io::copy(output, &mut io::sink()).map(|_| ControlFlow::Continue(()))
        })?;
        Ok(bytes)
    }

    /// Gives `visit` each row of a command's table as it comes, until it has seen enough.
    pub(super) fn rows<Row: DeserializeOwned>(
        &self,
        args: &[&str],
        input: &[u8],
        mut visit: impl FnMut(Row) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.with_output(&[&["-f", "json"], args].concat(), input, |output| {
            let mut flow = ControlFlow::Continue(());
            let rows = Rows(
                |row| {
                    flow = visit(row);
                    flow
                },
                PhantomData,
            );
            let reader = BufReader::with_capacity(1 << 16, output);
            match serde_json::Deserializer::from_reader(reader).deserialize_seq(rows) {
                Err(error) if flow.is_continue() => Err(error.into()),
                _ => Ok(flow),
            }
        })
    }

    /// If `read` breaks off, the command is ended, and that is no failure.
    pub(super) fn with_output(
        &self,
        args: &[&str],
        bytes: &[u8],
        read: impl FnOnce(&mut dyn Read) -> io::Result<ControlFlow<()>>,
    ) -> Result<(), Error> {
        let mut command = program::command("doveadm").map_err(Error::Failed)?;
        // Ctrl+C must not end a move halfway.
        command.arg("-c").arg(&self.config).args(args).process_group(0);
        let cannot_run = |error: io::Error| Error::Failed(format!("cannot run doveadm: {error}"));
        let Running { process, mut input, output, mut errors } =
            Running::start(command, self.patience).map_err(cannot_run)?;
        errors.allow(UNTIL_THE_END);
        let complaint = thread::Builder::new().spawn(move || errors.read_start(MAX_COMPLAINT_LEN));
        let complaint = complaint.map_err(cannot_run)?;
        // The input is small enough for the socket's buffer. A command that stops reading says why.
        let _ = input.write_all(bytes);
        drop(input);

        let mut output = Patient { channel: output, patience: self.patience };
        let result = read(&mut output);
        let too_slow =
            || Error::Failed(format!("doveadm did nothing for {} s", self.patience.as_secs()));
        match &result {
            Ok(ControlFlow::Break(())) => return Ok(()),
            Err(error) if error.kind() == ErrorKind::TimedOut => return Err(too_slow()),
            _ => drop(output),
        }
        let status = process.wait(self.patience).map_err(|_| too_slow())?;
        if status.success() {
            let unreadable =
                |error| Error::Failed(format!("cannot read doveadm's output: {error}"));
            return result.map(drop).map_err(unreadable);
        }
        let complaint = complaint.join().ok().and_then(Result::ok).unwrap_or_default();
        Err(failure(status.code(), &String::from_utf8_lossy(&complaint)))
    }
}

fn failure(status: Option<i32>, complaint: &str) -> Error {
    if status == Some(NO_USER) {
        return Error::UnknownUser;
    }
    // A line reads "doveadm(ann): Error: …". The first names the cause.
    let mut causes = complaint.lines().filter_map(|line| {
        ["Error: ", "Fatal: ", "Panic: "].iter().find_map(|level| Some(line.split_once(level)?.1))
    });
    if causes.clone().next().is_some() && causes.clone().all(|cause| cause.contains("was expunged"))
    {
        return Error::Expunged;
    }
    let cause = causes.next().or(complaint.lines().next()).unwrap_or("it was ended");
    let advice = if cause.contains("auth-userdb") && !cause.contains("Permission denied") {
        "; start Dovecot first"
    } else if !geteuid().is_root() || status == Some(NO_PERMISSION) {
        "; run this as root"
    } else {
        ""
    };
    Error::Failed(format!("doveadm failed: {cause}{advice}"))
}

/// Output that may take any time in all, but not between two parts.
struct Patient {
    channel: Channel,
    patience: Duration,
}

impl Read for Patient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.channel.allow(self.patience);
        self.channel.read(buffer)
    }
}

/// Reads a JSON array one element at a time. A large folder's would not fit into memory.
struct Rows<Row, F>(F, PhantomData<Row>);

impl<'de, Row: DeserializeOwned, F: FnMut(Row) -> ControlFlow<()>> Visitor<'de> for Rows<Row, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<(), A::Error> {
        let Self(mut visit, _) = self;
        while let Some(row) = rows.next_element()? {
            if visit(row).is_break() {
                return Err(de::Error::custom("no more rows are wanted"));
            }
        }
        Ok(())
    }
}
