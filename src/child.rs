//! Child processes that cannot hold us up: each has a time limit, and ends when it is dropped.

use std::{
    env,
    io::{self, ErrorKind, Read, Write},
    os::{fd::OwnedFd, unix::net::UnixStream},
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus},
    thread,
    time::{Duration, Instant},
};

/// The time-out counts anew for each of the kernel's buffers, so one write is smaller than those.
const MAX_WRITE_LEN: usize = 16 * 1024;

/// This program's file. The link in /proc still leads to it after an upgrade has replaced it.
pub fn own_program() -> io::Result<PathBuf> {
    let link = Path::new("/proc/self/exe");
    if link.exists() { Ok(link.to_owned()) } else { env::current_exe() }
}

/// A process that is killed when this is dropped.
pub struct Process(Option<Child>);

/// A process and our ends of its three streams.
pub struct Running {
    pub process: Process,
    pub input: Channel,
    pub output: Channel,
    pub errors: Channel,
}

impl Running {
    /// Takes the command, because that holds the child's ends open until it is dropped.
    pub fn start(mut command: Command, limit: Duration) -> io::Result<Self> {
        let deadline = Instant::now() + limit;
        let pair = || -> io::Result<(Channel, OwnedFd)> {
            let (socket, far_end) = UnixStream::pair()?;
            Ok((Channel { socket, deadline }, far_end.into()))
        };
        let ((input, stdin), (output, stdout), (errors, stderr)) = (pair()?, pair()?, pair()?);
        let child = command.stdin(stdin).stdout(stdout).stderr(stderr).spawn()?;
        Ok(Self { process: Process(Some(child)), input, output, errors })
    }
}

impl Process {
    /// Waits for a process that has closed its output.
    pub fn wait(mut self, limit: Duration) -> io::Result<ExitStatus> {
        let (deadline, mut pause) = (Instant::now() + limit, Duration::from_micros(100));
        while let Some(child) = self.0.as_mut().filter(|_| Instant::now() < deadline) {
            if let Some(status) = child.try_wait()? {
                self.0 = None;
                return Ok(status);
            }
            thread::sleep(pause);
            pause = (pause * 2).min(Duration::from_millis(50));
        }
        Err(ErrorKind::TimedOut.into())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill();
            // A process that waits for a disk may not end even now.
            let _ = thread::Builder::new().spawn(move || child.wait());
        }
    }
}

/// One stream of a child. It is a socket, because those have time-outs. After the deadline, reading
/// and writing fail with [`ErrorKind::TimedOut`].
pub struct Channel {
    socket: UnixStream,
    deadline: Instant,
}

impl Channel {
    /// Sets the deadline anew.
    pub fn allow(&mut self, limit: Duration) {
        self.deadline = Instant::now() + limit;
    }

    /// Reads to the end, and keeps the first `max_len` bytes.
    pub fn read_start(&mut self, max_len: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        Read::take(&mut *self, max_len as u64).read_to_end(&mut bytes)?;
        io::copy(self, &mut io::sink())?;
        Ok(bytes)
    }

    fn in_time(
        &mut self,
        mut attempt: impl FnMut(&mut UnixStream, Duration) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            let left = self.deadline.saturating_duration_since(Instant::now());
            if left.is_zero() {
                return Err(ErrorKind::TimedOut.into());
            }
            match attempt(&mut self.socket, left) {
                Err(error)
                    if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                result => return result,
            }
        }
    }
}

impl Read for Channel {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.in_time(|socket, left| {
            socket.set_read_timeout(Some(left))?;
            socket.read(buffer)
        })
    }
}

impl Write for Channel {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.in_time(|socket, left| {
            socket.set_write_timeout(Some(left))?;
            socket.write(&bytes[..bytes.len().min(MAX_WRITE_LEN)])
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
