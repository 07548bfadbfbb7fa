//! Where a request may go. A stranger chose the link, so it must not lead into the site's network.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use ipnet::{IpNet, Ipv4Net, Ipv6Net};

use super::report::{Obstacle, Reason};

pub const HTTPS_PORT: u16 = 443;
/// On other ports, such as 25, a link could make this host look like a port scanner or a spammer.
const PUBLIC_PORTS: [u16; 2] = [HTTPS_PORT, 8443];

const NOT_PUBLIC_V4: [Ipv4Net; 15] = [
    v4([0, 0, 0, 0], 8),        // This network
    v4([10, 0, 0, 0], 8),       // Private
    v4([100, 64, 0, 0], 10),    // Carrier-grade NAT
    v4([127, 0, 0, 0], 8),      // Loopback
    v4([168, 63, 129, 16], 32), // Azure's service for its own machines
    v4([169, 254, 0, 0], 16),   // Link-local
    v4([172, 16, 0, 0], 12),    // Private
    v4([192, 0, 0, 0], 24),     // Protocol assignments
    v4([192, 0, 2, 0], 24),     // Documentation
    v4([192, 88, 99, 0], 24),   // 6to4 relays
    v4([192, 168, 0, 0], 16),   // Private
    v4([198, 18, 0, 0], 15),    // Benchmarks
    v4([198, 51, 100, 0], 24),  // Documentation
    v4([203, 0, 113, 0], 24),   // Documentation
    v4([224, 0, 0, 0], 3),      // Multicast, reserved and broadcast
];
const GLOBAL_UNICAST: Ipv6Net = v6([0x2000, 0], 3);
/// The exceptions within [`GLOBAL_UNICAST`].
const NOT_PUBLIC_V6: [Ipv6Net; 4] = [
    v6([0x2001, 0], 23),     // Protocol assignments, such as Teredo
    v6([0x2001, 0xdb8], 32), // Documentation
    v6([0x2002, 0], 16),     // 6to4, which can wrap any IPv4 address
    v6([0x3fff, 0], 20),     // Documentation
];
/// RFC 6052. A host without IPv4 reaches the address in the last 32 bits through it.
const NAT64: Ipv6Net = v6([0x64, 0xff9b], 96);

const PRIVATE_ADDRESS: Obstacle = Obstacle::new(
    Reason::PrivateAddress,
    "The unsubscribe link leads to an address that is not on the public internet.",
);
const ODD_PORT: Obstacle =
    Obstacle::new(Reason::BadLink, "The unsubscribe link names a port that is not for https.");

const fn v4(octets: [u8; 4], prefix_len: u8) -> Ipv4Net {
    Ipv4Net::new_assert(Ipv4Addr::from_octets(octets), prefix_len)
}

const fn v6([first, second]: [u16; 2], prefix_len: u8) -> Ipv6Net {
    Ipv6Net::new_assert(Ipv6Addr::new(first, second, 0, 0, 0, 0, 0, 0), prefix_len)
}

/// Those of a host's addresses to which a connection may be made: at least one.
pub fn permitted(
    addresses: &[IpAddr],
    port: u16,
    allow_networks: &[IpNet],
) -> Result<Vec<SocketAddr>, Obstacle> {
    let addresses = || addresses.iter().map(IpAddr::to_canonical);
    let is_permitted = |address: &IpAddr| {
        allow_networks.iter().any(|network| network.contains(address))
            || (is_public(*address) && PUBLIC_PORTS.contains(&port))
    };
    let permitted: Vec<SocketAddr> =
        addresses().filter(is_permitted).map(|address| SocketAddr::new(address, port)).collect();
    if permitted.is_empty() {
        return Err(if addresses().any(is_public) { ODD_PORT } else { PRIVATE_ADDRESS });
    }
    Ok(permitted)
}

fn is_public(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => !NOT_PUBLIC_V4.iter().any(|network| network.contains(&address)),
        IpAddr::V6(address) if NAT64.contains(&address) => {
            is_public(Ipv4Addr::from_bits(address.to_bits() as u32).into())
        }
        IpAddr::V6(address) => {
            GLOBAL_UNICAST.contains(&address)
                && !NOT_PUBLIC_V6.iter().any(|network| network.contains(&address))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picked(addresses: &str, port: u16, allowed: &[&str]) -> Result<String, Reason> {
        let addresses: Vec<IpAddr> = addresses.split(' ').map(|it| it.parse().unwrap()).collect();
        let allowed: Vec<IpNet> = allowed.iter().map(|it| it.parse().unwrap()).collect();
        let picked = permitted(&addresses, port, &allowed).map_err(|obstacle| obstacle.reason)?;
        Ok(picked.iter().map(SocketAddr::to_string).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn only_public_addresses_are_permitted() {
        let private = "0.0.0.0 0.255.255.255 10.255.255.255 100.64.0.0 100.127.255.255 127.255.0.1 \
            168.63.129.16 169.254.255.255 172.16.0.0 172.31.255.255 192.0.0.255 192.0.2.255 192.88.99.1 \
            192.168.255.255 198.18.0.0 198.19.255.255 198.51.100.255 203.0.113.255 224.0.0.1 240.0.0.1 \
            255.255.255.255 :: ::1 ::1.0.0.1 ::ffff:127.0.0.1 ::ffff:10.0.0.1 ::ffff:0:10.0.0.1 \
            64:ff9b::10.0.0.1 64:ff9b:1::1.0.0.1 100::1 2001::1 2001:1ff::1 2001:db8:ffff::1 \
            2002:7f00:1::1 2002:100:1::1 3fff:fff::1 5f00::1 fc00::1 fd00::1 fe80::1 fec0::1 ff02::1";
        for address in private.split(' ') {
            assert_eq!(picked(address, 443, &[]), Err(Reason::PrivateAddress), "{address}");
        }
        let public = "1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 126.255.255.255 \
            128.0.0.0 169.255.0.0 172.15.255.255 172.32.0.0 192.0.1.0 192.0.3.0 192.169.0.0 198.17.255.255 \
            198.20.0.0 223.255.255.255 ::ffff:1.0.0.0 64:ff9b::1.0.0.0 2001:200:: 2001:db9:: 2003:: 2a00::";
        for address in public.split(' ') {
            assert!(picked(address, 443, &[]).is_ok(), "{address}");
        }
    }

    #[test]
    fn of_mixed_addresses_only_the_permitted_ones_are_used() {
        let mixed = "10.0.0.1 1.0.0.0 ::ffff:10.0.0.2 fd00::1";
        assert_eq!(picked(mixed, 443, &[]).unwrap(), "1.0.0.0:443");
        assert_eq!(picked(mixed, 8443, &["10.0.0.2/32"]).unwrap(), "1.0.0.0:8443 10.0.0.2:8443");
        assert_eq!(picked(mixed, 9000, &["fd00::/8"]).unwrap(), "[fd00::1]:9000");
        assert_eq!(picked(mixed, 25, &[]), Err(Reason::BadLink));
    }
}
