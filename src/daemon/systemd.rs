//! Tells the service manager how the daemon is doing, as sd_notify(3) describes. Without a
//! service manager, nothing is sent.

use std::{
    ffi::OsStr,
    io,
    os::unix::net::{SocketAddr, UnixDatagram},
};

use sd_notify::NotifyState;

pub fn ready() {
    notify(NotifyState::Ready);
}

pub fn stopping() {
    notify(NotifyState::Stopping);
}

/// Sends a sign of life three times in each watchdog period. This runs on the thread that serves
/// mail, so the signs stop if that thread hangs.
pub async fn feed_watchdog() {
    let Some(period) = sd_notify::watchdog_enabled() else {
        return;
    };
    loop {
        tokio::time::sleep(period / 3).await;
        notify(NotifyState::Watchdog);
    }
}

/// The sd-notify crate cannot send to an abstract socket, so the datagram is sent here.
fn notify(state: NotifyState<'_>) {
    let Some(name) = std::env::var_os("NOTIFY_SOCKET") else {
        return;
    };
    let send = || -> io::Result<usize> {
        UnixDatagram::unbound()?.send_to_addr(format!("{state}\n").as_bytes(), &address(&name)?)
    };
    if let Err(error) = send() {
        tracing::warn!(reason = %error, "cannot notify the service manager");
    }
}

/// A name that begins with `@` is in Linux's abstract namespace. Any other is a path.
fn address(name: &OsStr) -> io::Result<SocketAddr> {
    #[cfg(target_os = "linux")]
    if let Some(name) = name.as_encoded_bytes().strip_prefix(b"@") {
        use std::os::linux::net::SocketAddrExt;
        return SocketAddr::from_abstract_name(name);
    }
    SocketAddr::from_pathname(name)
}
