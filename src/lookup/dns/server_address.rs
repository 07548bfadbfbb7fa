//! A DNS server as a person names it, and the socket addresses that this stands for.

use std::{
    fmt,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV6, ToSocketAddrs},
    str::FromStr,
};

use rustls::pki_types::ServerName;

use super::Domain;

const PORT: u16 = 53;
/// RFC 7858 section 3.1.
const TLS_PORT: u16 = 853;
const EXPECTED: &str = "expected an IP address or a host name with or without a port, such as \
    \"127.0.0.1:53\", \"[::1]:53\" or \"unbound\", or tls://IP[:PORT]#NAME";
const EXPECTED_TLS_NAME: &str =
    "a TLS server needs the name in its certificate, as in \"tls://192.0.2.53#dns.example\"";

#[derive(Clone, Debug, PartialEq, Eq)]
enum ServerHost {
    Ip(IpAddr),
    /// A link-local address, and the name or number of its interface.
    Scoped(Ipv6Addr, String),
    Name(String),
}

impl ServerHost {
    fn parse_address(text: &str) -> Option<Self> {
        match text.split_once('%') {
            None => text.parse().ok().map(Self::Ip),
            Some((_, interface)) if interface.is_empty() || interface.contains([':', ']']) => None,
            Some((ip, interface)) => Some(Self::Scoped(ip.parse().ok()?, interface.to_owned())),
        }
    }

    /// A name whose last part begins with a digit is taken for a mistyped address, unless it is a
    /// single word with a letter in it, as a container's id is.
    fn parse_name(text: &str) -> Option<Self> {
        let name: &str = text.strip_suffix('.').unwrap_or(text);
        let is_mistyped: bool = match name.rsplit_once('.') {
            Some((_, last)) => last.starts_with(|c: char| c.is_ascii_digit()),
            None => !name.contains(|c: char| c.is_ascii_alphabetic()),
        };
        (Domain::parse_host(text).is_some() && !is_mistyped).then(|| Self::Name(text.to_owned()))
    }
}

/// `HOST[:PORT]`, or `tls://HOST[:PORT]#NAME` for DNS over TLS.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ServerAddress {
    host: ServerHost,
    port: u16,
    /// For a TLS server, the name that its certificate must have.
    pub(super) tls_name: Option<ServerName<'static>>,
}

impl ServerAddress {
    /// Whether it is an IP address, which needs no looking up and cannot change.
    pub(super) fn is_fixed(&self) -> bool {
        matches!(self.host, ServerHost::Ip(_))
    }

    /// Empty if the host name or the interface is unknown. For a host name this asks the system's
    /// resolver, and blocks for as long as that takes.
    pub(super) fn look_up(&self) -> Vec<SocketAddr> {
        match &self.host {
            ServerHost::Ip(ip) => vec![SocketAddr::new(*ip, self.port)],
            ServerHost::Scoped(ip, interface) => {
                let by_name = || nix::net::if_::if_nametoindex(interface.as_str()).ok();
                let scope: Option<u32> = interface.parse().ok().or_else(by_name);
                Vec::from_iter(
                    scope.map(|scope| SocketAddrV6::new(*ip, self.port, 0, scope).into()),
                )
            }
            ServerHost::Name(name) => {
                (name.as_str(), self.port).to_socket_addrs().map(Vec::from_iter).unwrap_or_default()
            }
        }
    }

    /// For people: this server at one of its addresses, such as `unbound:53 (192.0.2.53)`.
    pub(super) fn describe_at(&self, address: SocketAddr) -> String {
        match self.host {
            ServerHost::Name(_) => format!("{self} ({})", address.ip()),
            _ => self.to_string(),
        }
    }

    /// The servers of a resolv.conf or, as in the C library, the local host if it names none.
    pub(super) fn all_in_resolv_conf(file: &[u8]) -> Vec<Self> {
        let text = String::from_utf8_lossy(file);
        let mut hosts: Vec<ServerHost> = Vec::new();
        for line in text.trim_start_matches('\u{feff}').lines() {
            let without_comment: &str = line.split(['#', ';']).next().unwrap_or_default();
            let mut words = without_comment.split_whitespace();
            if words.next() == Some("nameserver") {
                hosts.extend(words.next().and_then(ServerHost::parse_address));
            }
        }
        if hosts.is_empty() {
            hosts.push(ServerHost::Ip(Ipv4Addr::LOCALHOST.into()));
        }
        hosts.into_iter().map(|host| Self { host, port: PORT, tls_name: None }).collect()
    }
}

impl From<SocketAddr> for ServerAddress {
    fn from(address: SocketAddr) -> Self {
        let host = match address {
            SocketAddr::V6(address) if address.scope_id() != 0 => {
                ServerHost::Scoped(*address.ip(), address.scope_id().to_string())
            }
            _ => ServerHost::Ip(address.ip()),
        };
        Self { host, port: address.port(), tls_name: None }
    }
}

impl FromStr for ServerAddress {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let Some((scheme, rest)) = text.split_once("://") else {
            let (host, port) = host_and_port(text, PORT).ok_or(EXPECTED)?;
            return Ok(Self { host, port, tls_name: None });
        };
        if !scheme.eq_ignore_ascii_case("tls") {
            return Err(EXPECTED);
        }
        let (place, name) = rest.split_once('#').unwrap_or((rest, ""));
        let (host, port) = host_and_port(place, TLS_PORT).ok_or(EXPECTED)?;
        let name: &str = match &host {
            ServerHost::Name(host_name) if name.is_empty() => host_name,
            _ => name,
        };
        let tls_name = ServerName::try_from(name.to_owned()).map_err(|_| EXPECTED_TLS_NAME)?;
        Ok(Self { host, port, tls_name: Some(tls_name) })
    }
}

fn host_and_port(text: &str, default_port: u16) -> Option<(ServerHost, u16)> {
    let address = |text: &str| ServerHost::parse_address(text.trim_matches(['[', ']']));
    if let Some(host) = address(text).or_else(|| ServerHost::parse_name(text)) {
        return Some((host, default_port));
    }
    let (host, port) = text.rsplit_once(':')?;
    let port: u16 = port.parse().ok().filter(|&port| port != 0)?;
    // Before a port, an IPv6 address needs its brackets.
    if host.contains(':') && !host.ends_with(']') {
        return None;
    }
    Some((address(host).or_else(|| ServerHost::parse_name(host))?, port))
}

impl fmt::Display for ServerAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place: String = match &self.host {
            ServerHost::Ip(ip) => SocketAddr::new(*ip, self.port).to_string(),
            ServerHost::Scoped(ip, interface) => format!("[{ip}%{interface}]:{}", self.port),
            ServerHost::Name(name) => format!("{name}:{}", self.port),
        };
        match &self.tls_name {
            Some(name) => write!(f, "tls://{place}#{}", name.to_str()),
            None => f.write_str(&place),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_read() {
        for (text, whole) in [
            ("192.0.2.1", "192.0.2.1:53"),
            ("[::1]", "[::1]:53"),
            ("::1:54", "[::1:54]:53"),
            ("[::1]:54", "[::1]:54"),
            ("fe80::53%eth0", "[fe80::53%eth0]:53"),
            ("[fe80::53%2]:54", "[fe80::53%2]:54"),
            ("unbound", "unbound:53"),
            ("4f1c09a2", "4f1c09a2:53"),
            ("mail_unbound_1.example.:54", "mail_unbound_1.example.:54"),
            ("tls://192.0.2.1#dns.example", "tls://192.0.2.1:853#dns.example"),
            ("TLS://[::1]:54#dns.example", "tls://[::1]:54#dns.example"),
            ("tls://dns.example", "tls://dns.example:853#dns.example"),
        ] {
            assert_eq!(text.parse::<ServerAddress>().unwrap().to_string(), whole);
        }
    }

    #[test]
    fn a_mistyped_address_is_no_host_name() {
        let texts = "192.0.2.256 192.0.2 192.0.2.1x 53 192.0.2.1:0 a:65536 a..b a,b https://a \
            192.0.2.1#a fe80::1% fe80::1%lo:53 tls:// tls://192.0.2.1:x#a";
        for text in texts.split(' ').chain(["", "a b"]) {
            assert_eq!(text.parse::<ServerAddress>(), Err(EXPECTED), "{text}");
        }
        for text in ["tls://192.0.2.1", "tls://192.0.2.1#", "tls://a#b c"] {
            assert_eq!(text.parse::<ServerAddress>(), Err(EXPECTED_TLS_NAME), "{text}");
        }
    }

    #[test]
    fn only_the_servers_of_resolv_conf_are_read() {
        let servers = |file: &[u8]| -> Vec<String> {
            ServerAddress::all_in_resolv_conf(file).iter().map(ToString::to_string).collect()
        };
        let file = b"\xef\xbb\xbfnameserver 192.0.2.1# a\r\nsearch a..b\n# \xe9\nnameserver x\n\
            ;nameserver ::2\nnameserver\tfe80::53%eth0\n";
        assert_eq!(servers(file), ["192.0.2.1:53", "[fe80::53%eth0]:53"]);
        assert_eq!(servers(b""), ["127.0.0.1:53"]);
    }
}
