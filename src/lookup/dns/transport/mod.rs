//! Takes one query to one server and brings back its response, whatever the code.
//!
//! Nothing here has a time-out. The caller drops the future, which frees all that the query holds.

mod endpoints;
mod roots;
mod tcp;
mod tls;
mod udp;

use std::{net::SocketAddr, time::Duration};

use hickory_proto::op::Message;

pub use self::{roots::TlsRoots, tls::TlsLink};
use super::{DnsError, response::Response};

/// The way to one server.
pub enum Transport {
    /// UDP, and TCP for a response that does not fit.
    Plain {
        server: SocketAddr,
        repeat_after: Duration,
    },
    Tls(TlsLink),
}

impl Transport {
    pub async fn send(&self, query: &Message) -> Result<Response, DnsError> {
        match self {
            Self::Plain { server, repeat_after } => {
                match udp::send(*server, query, *repeat_after).await? {
                    Some(response) => Ok(response),
                    None => tcp::send(*server, query).await,
                }
            }
            Self::Tls(link) => link.send(query).await,
        }
    }
}
