//! The listening socket, TCP or unix, and the streams that it gives.

use std::{
    fs,
    io::{self, ErrorKind},
    net::SocketAddr,
    os::unix::fs::{FileTypeExt, PermissionsExt},
    path::{Path, PathBuf},
    time::Duration,
};

use listenfd::ListenFd;
use socket2::{Domain, SockAddr, SockRef, TcpKeepalive, Type};
use tokio::net::{TcpListener, TcpStream, UnixListener, UnixStream};

use crate::config::{ListenSettings, Socket};

/// The kernel lowers this to its own limit.
const BACKLOG: i32 = 4096;
/// Frees the place of an MTA whose host has vanished. No timer could tell it from a slow client.
const KEEPALIVE: Duration = Duration::from_secs(300);
/// Postfix fills buffers of four segments for every message: 128 KB each on loopback, without this.
const SEGMENT_SIZE: u32 = 4096;

pub enum Listener {
    Tcp(TcpListener),
    Unix { listener: UnixListener, _file: Option<SocketFile> },
}

pub enum Stream {
    Tcp(TcpStream),
    Unix(UnixStream),
}

/// A socket file that we made, and remove when we stop listening.
pub struct SocketFile(PathBuf);

impl Drop for SocketFile {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

impl Listener {
    /// The socket that a service manager has opened for us, if there is one.
    pub fn inherited(sockets: &mut ListenFd) -> io::Result<Option<Self>> {
        if sockets.len() > 1 {
            return Err(io::Error::other("more than one socket was passed"));
        }
        if let Ok(listener) = sockets.take_tcp_listener(0) {
            return listener.map(Self::from_tcp).transpose();
        }
        sockets.take_unix_listener(0)?.map(|listener| Self::from_unix(listener, None)).transpose()
    }

    pub fn bind(settings: &ListenSettings) -> io::Result<Self> {
        match &settings.socket {
            Socket::Inet(address) => Self::bind_tcp(*address),
            Socket::Unix(path) => Self::bind_unix(path, settings),
        }
    }

    fn bind_tcp(address: SocketAddr) -> io::Result<Self> {
        let socket = socket2::Socket::new(Domain::for_address(address), Type::STREAM, None)?;
        socket.set_reuse_address(true)?;
        socket.bind(&address.into())?;
        socket.listen(BACKLOG)?;
        Self::from_tcp(socket.into())
    }

    /// No one can connect before `listen`, so the umask's permissions never count.
    fn bind_unix(path: &Path, settings: &ListenSettings) -> io::Result<Self> {
        remove_if_stale(path)?;
        let socket = socket2::Socket::new(Domain::UNIX, Type::STREAM, None)?;
        socket.bind(&SockAddr::unix(path)?)?;
        let file = SocketFile(path.to_owned());
        fs::set_permissions(path, fs::Permissions::from_mode(settings.socket_mode))?;
        if let Some(group) = settings.socket_group {
            std::os::unix::fs::lchown(path, None, Some(group.as_raw())).map_err(|error| {
                io::Error::other(format!(
                    "cannot give it to socket_group; is this user a member? {error}"
                ))
            })?;
        }
        socket.listen(BACKLOG)?;
        Self::from_unix(socket.into(), Some(file))
    }

    /// Accepted sockets inherit these options, which saves system calls for each.
    fn from_tcp(listener: std::net::TcpListener) -> io::Result<Self> {
        let socket = SockRef::from(&listener);
        socket.set_tcp_nodelay(true)?;
        // Only a saving, which not every system allows on a listener.
        let _ = socket.set_tcp_mss(SEGMENT_SIZE);
        socket.set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEPALIVE))?;
        listener.set_nonblocking(true)?;
        TcpListener::from_std(listener).map(Self::Tcp)
    }

    fn from_unix(
        listener: std::os::unix::net::UnixListener,
        file: Option<SocketFile>,
    ) -> io::Result<Self> {
        listener.set_nonblocking(true)?;
        Ok(Self::Unix { listener: UnixListener::from_std(listener)?, _file: file })
    }

    /// With the port that the kernel chose, if 0 was asked for.
    pub fn address(&self) -> io::Result<Socket> {
        Ok(match self {
            Self::Tcp(listener) => Socket::Inet(listener.local_addr()?),
            Self::Unix { listener, .. } => Socket::Unix(
                listener.local_addr()?.as_pathname().map(Path::to_owned).unwrap_or_default(),
            ),
        })
    }

    pub async fn accept(&self) -> io::Result<Stream> {
        Ok(match self {
            Self::Tcp(listener) => Stream::Tcp(listener.accept().await?.0),
            Self::Unix { listener, .. } => Stream::Unix(listener.accept().await?.0),
        })
    }
}

/// Only a socket on which no one listens is ever removed.
fn remove_if_stale(path: &Path) -> io::Result<()> {
    let Ok(metadata) = path.symlink_metadata() else {
        return Ok(());
    };
    if !metadata.file_type().is_socket() {
        return Err(io::Error::other("a file that is not a socket is in the way"));
    }
    let probe = socket2::Socket::new(Domain::UNIX, Type::STREAM, None)?;
    probe.set_nonblocking(true)?;
    match probe.connect(&SockAddr::unix(path)?) {
        Err(error) if error.kind() == ErrorKind::ConnectionRefused => fs::remove_file(path),
        Err(error) if error.kind() != ErrorKind::WouldBlock => Err(error),
        _ => Err(io::Error::other("another process is listening on it")),
    }
}
