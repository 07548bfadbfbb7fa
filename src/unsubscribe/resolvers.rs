//! Looks up DKIM keys and the addresses of a host, at the resolvers of `[dns]`.
//!
//! Each server has a hickory resolver of its own, and they are asked in order. One resolver for all
//! would either ask them at once, or spend all of its time on a first one that is silent.

use std::{io, net::IpAddr, time::Duration};

use mail_auth::{
    AuthenticatedMessage, DkimResult, MessageAuthenticator,
    hickory_resolver::{
        TokioResolver,
        config::{NameServerConfig, ResolveHosts, ResolverConfig},
        net::runtime::TokioRuntimeProvider,
        proto::rr::{Name, RecordType},
    },
};
use rustls::{ClientConfig, pki_types::ServerName};

use super::report::{Obstacle, Reason};
use crate::lookup::dns::Upstream;

/// For one question to one server. `dns.timeout` is shorter, since there an SMTP client waits.
const TIMEOUT: Duration = Duration::from_secs(4);

pub const DNS_FAILED: Obstacle = Obstacle::new(Reason::Dns, "A DNS lookup for the sender failed.");
const UNKNOWN_HOST: Obstacle =
    Obstacle::new(Reason::BadLink, "The server that the unsubscribe link names does not exist.");

pub struct Resolvers(Vec<MessageAuthenticator>);

impl Resolvers {
    /// Opens all the files that a lookup needs.
    pub fn new(upstream: &Upstream) -> io::Result<Self> {
        // In a static program, hickory's random numbers come from /dev/urandom. This opens it for good.
        getrandom_of_hickory::u32()
            .map_err(|error| io::Error::other(format!("cannot read /dev/urandom: {error}")))?;
        let tls: ClientConfig = upstream.tls_config();
        let mut resolvers: Vec<MessageAuthenticator> = Vec::new();
        for endpoint in upstream.endpoints() {
            let mut server: NameServerConfig = match endpoint.tls_name {
                Some(name) => NameServerConfig::tls(endpoint.address.ip(), name.to_str().into()),
                None => NameServerConfig::udp_and_tcp(endpoint.address.ip()),
            };
            for connection in &mut server.connections {
                connection.port = endpoint.address.port();
            }
            let config = ResolverConfig::from_name_servers(vec![server]);
            let mut builder =
                TokioResolver::builder_with_config(config, TokioRuntimeProvider::default());
            let options = builder.options_mut();
            options.timeout = TIMEOUT;
            options.attempts = 0;
            options.use_hosts_file = ResolveHosts::Never;
            let resolver =
                builder.with_tls_config(tls.clone()).build().map_err(io::Error::other)?;
            resolvers.push(MessageAuthenticator(resolver));
        }
        Ok(Self(resolvers))
    }

    /// The result for a message that has one signature.
    pub async fn verify_signature(
        &self,
        message: &AuthenticatedMessage<'_>,
    ) -> Result<DkimResult, Obstacle> {
        for resolver in &self.0 {
            match resolver.verify_dkim(message).await.first().map(|output| output.result()) {
                Some(DkimResult::TempError(_)) | None => {}
                Some(result) => return Ok(result.clone()),
            }
        }
        Err(DNS_FAILED)
    }

    /// At least one address, IPv4 first.
    pub async fn addresses(&self, host: &ServerName<'_>) -> Result<Vec<IpAddr>, Obstacle> {
        if let ServerName::IpAddress(address) = host {
            return Ok(vec![IpAddr::from(*address)]);
        }
        let name = Name::from_labels(host.to_str().split('.').map(str::as_bytes))
            .map_err(|_| UNKNOWN_HOST)?;
        for resolver in self.0.iter().map(MessageAuthenticator::resolver) {
            let (v4, v6) = tokio::join!(
                look_up(resolver, &name, RecordType::A),
                look_up(resolver, &name, RecordType::AAAA),
            );
            let is_complete: bool = v4.is_some() && v6.is_some();
            let addresses: Vec<IpAddr> = v4.into_iter().chain(v6).flatten().collect();
            if !addresses.is_empty() {
                return Ok(addresses);
            } else if is_complete {
                return Err(UNKNOWN_HOST);
            }
        }
        Err(DNS_FAILED)
    }
}

/// `None` if the server failed.
async fn look_up(resolver: &TokioResolver, name: &Name, kind: RecordType) -> Option<Vec<IpAddr>> {
    match resolver.lookup(name.clone(), kind).await {
        Ok(found) => {
            Some(found.answers().iter().filter_map(|record| record.data.ip_addr()).collect())
        }
        Err(error) => error.is_no_records_found().then(Vec::new),
    }
}
