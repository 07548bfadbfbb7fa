//! Asks systemd for the socket of `nosolicit.socket`, which takes the place of `milter.socket`.

use super::program;
use crate::config::Socket;

/// None if the unit is not active, or there is no systemd.
pub fn active_socket() -> Option<Socket> {
    let args = ["show", "--property=ActiveState,Listen", "nosolicit.socket"].map(str::to_owned);
    parse(&program::output("systemctl", &args).ok()?)
}

fn parse(properties: &str) -> Option<Socket> {
    if !properties.lines().any(|line| line == "ActiveState=active") {
        return None;
    }
    let listen = properties.lines().find_map(|line| line.strip_prefix("Listen="))?;
    let address = listen.strip_suffix(" (Stream)")?;
    Some(address.parse().map_or_else(|_| Socket::Unix(address.into()), Socket::Inet))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_active_unit_has_a_socket() {
        let socket = |address: &str, state: &str| {
            parse(&format!("Listen={address} (Stream)\nActiveState={state}\n"))
                .map(|socket| socket.to_string())
        };
        assert_eq!(socket("127.0.0.1:8865", "active").unwrap(), "inet:127.0.0.1:8865");
        assert_eq!(socket("[::]:8865", "active").unwrap(), "inet6:[::]:8865");
        assert_eq!(socket("/run/a b", "active").unwrap(), "unix:/run/a b");
        assert_eq!(socket("127.0.0.1:8865", "inactive"), None);
    }
}
