//! The milter's socket in the spellings of Postfix and Sendmail, and the address of a DNS server.
//! No name is looked up for the socket, so listening does not depend on DNS.

use std::{
    fmt,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    path::PathBuf,
    str::FromStr,
};

use crate::lookup::dns::ServerAddress;

const EXPECTED: &str =
    "expected inet:ADDRESS:PORT, inet:PORT@ADDRESS, inet6:… or unix:PATH, with an IP address";

/// Where the milter listens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Socket {
    Inet(SocketAddr),
    Unix(PathBuf),
}

impl FromStr for Socket {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (family, rest) = text.split_once(':').ok_or(EXPECTED)?;
        let localhost: IpAddr = match family.to_ascii_lowercase().as_str() {
            "unix" | "local" if !rest.is_empty() => return Ok(Self::Unix(rest.into())),
            "inet" => Ipv4Addr::LOCALHOST.into(),
            "inet6" => Ipv6Addr::LOCALHOST.into(),
            _ => return Err(EXPECTED),
        };
        let sendmail_form = rest.split_once('@').map(|(port, host)| (host, port));
        let (host, port) = sendmail_form.or(rest.rsplit_once(':')).ok_or(EXPECTED)?;
        let address = match host.trim_start_matches('[').trim_end_matches(']') {
            host if host.eq_ignore_ascii_case("localhost") => localhost,
            host => host.parse().map_err(|_| EXPECTED)?,
        };
        let port = port.parse().map_err(|_| "expected a port from 0 to 65535")?;
        Ok(Self::Inet(SocketAddr::new(address, port)))
    }
}

impl fmt::Display for Socket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inet(address @ SocketAddr::V4(_)) => write!(f, "inet:{address}"),
            Self::Inet(address) => write!(f, "inet6:{address}"),
            Self::Unix(path) => write!(f, "unix:{}", path.display()),
        }
    }
}

/// A DNS server: `HOST[:PORT]` or `tls://HOST[:PORT]#NAME`.
pub fn parse_server(text: &str) -> Result<ServerAddress, &'static str> {
    text.trim().parse()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spellings_of_both_mtas_are_read() {
        for (text, socket) in [
            ("inet:8865@127.0.0.1", "inet:127.0.0.1:8865"),
            ("INET:localhost:8865", "inet:127.0.0.1:8865"),
            ("inet:[::1]:8865", "inet6:[::1]:8865"),
            ("inet6:8865@::1", "inet6:[::1]:8865"),
            ("inet6:8865@localhost", "inet6:[::1]:8865"),
            ("local:/run/a:b", "unix:/run/a:b"),
        ] {
            assert_eq!(text.parse::<Socket>().unwrap().to_string(), socket);
        }
        for text in ["8865", "inet:8865", "inet:mx.example:1", "inet:127.0.0.1:65536", "unix:"] {
            assert!(text.parse::<Socket>().is_err(), "{text}");
        }
    }
}
