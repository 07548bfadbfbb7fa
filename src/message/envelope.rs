//! Where a message comes from: its sender and its SMTP client.

use std::net::IpAddr;

use super::address::Address;

/// What is known of a message before its recipients and header.
#[derive(Clone, Debug, Default)]
pub struct Envelope {
    /// The address of MAIL. Only `scan` may be without one.
    pub sender: Option<Address>,
    /// The client's IP address. An IPv4 address is never in its form mapped into IPv6.
    pub client: Option<IpAddr>,
    pub authenticated: bool,
    /// The message was handed in on the MTA's own host, not by SMTP.
    pub is_local: bool,
}

impl Envelope {
    /// Whether the client is another MTA. No other can be relied on to bring a message again.
    pub fn has_queue(&self) -> bool {
        !self.authenticated && !self.is_local && self.client.is_some_and(|ip| !ip.is_loopback())
    }
}

/// An address as MTAs and people write it: Sendmail puts `IPv6:` in front, and a zone may follow.
pub fn parse_client(text: &str) -> Option<IpAddr> {
    let text = text.trim_start_matches('[').trim_end_matches(']');
    let tagged = text.split_at_checked(5).filter(|(tag, _)| tag.eq_ignore_ascii_case("IPv6:"));
    let address = tagged.map_or(text, |(_, address)| address).split('%').next()?;
    address.parse::<IpAddr>().ok().map(|address| address.to_canonical())
}
