//! The networks of a `clients` condition.

use std::net::IpAddr;

use ipnet::{IpNet, Ipv4Net};

use crate::message::envelope::parse_client;

/// A network, or one address.
pub fn parse_network(text: &str) -> Result<IpNet, String> {
    let parsed = text.replace(['[', ']'], "").parse::<IpNet>().ok();
    let network = parsed
        .or_else(|| parse_client(text).map(IpNet::from))
        .ok_or("expected an IP address or a network, such as \"192.0.2.0/24\"")?;
    if network != network.trunc() {
        return Err(format!("it has host bits set: the network is \"{}\"", network.trunc()));
    }
    let mapped = match (network.addr().to_canonical(), network.prefix_len().checked_sub(96)) {
        (IpAddr::V4(address), Some(len)) => Ipv4Net::new(address, len).ok(),
        _ => None,
    };
    Ok(mapped.map_or(network, IpNet::V4))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_client_is_in_its_network() {
        for (network, client) in [
            ("192.0.2.0/24", "192.0.2.7"),
            ("192.0.2.7", "IPv6:::ffff:192.0.2.7"),
            ("::ffff:192.0.2.0/120", "192.0.2.7"),
            ("[2001:db8::]/32", "IPv6:2001:db8:0:0:0:0:0:1"),
            ("fe80::/10", "fe80::1%eth0"),
        ] {
            assert!(parse_network(network).unwrap().contains(&parse_client(client).unwrap()));
        }
        assert_eq!(parse_client("unknown"), None);
    }
}
