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

/// Connections that may wait to be accepted. The kernel lowers this to its own limit.
const BACKLOG: i32 = 4096;
/// The silence after which TCP checks that the MTA's host is still there. A time-out of our own
/// could not tell a vanished host from a slow SMTP client.
const KEEPALIVE: Duration = Duration::from_secs(300);
/// The TCP segment size that we offer. Postfix sizes its buffers for each message by it, and
/// loopback's default would make each of them 128 KB.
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
        // The socket is not TCP, so it has to be a unix socket.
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

    /// The mode and group are set before `listen`, so no one can connect under the wrong ones.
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

    /// Sets the TCP options. Accepted sockets inherit them, which saves system calls for each.
    fn from_tcp(listener: std::net::TcpListener) -> io::Result<Self> {
        let socket = SockRef::from(&listener);
        socket.set_tcp_nodelay(true)?;
        // Not every system allows this on a listener, and mail flows without it.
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

    /// Where it listens. If port 0 was asked for, this has the port that the kernel chose.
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

/// Removes the socket file of a daemon that has died. Any other file there is an error.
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
        // The connection was made, or would have had to wait in a full backlog.
        _ => Err(io::Error::other("another process is listening on it")),
    }
}
