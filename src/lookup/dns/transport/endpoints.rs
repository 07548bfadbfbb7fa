//! Where the configured servers are and whom they are checked against, for another DNS client.

use std::net::SocketAddr;

use rustls::{ClientConfig, pki_types::ServerName};

use super::TlsRoots;
use crate::lookup::dns::{Upstream, discovery::Discovery, server_list::Located};

/// One server at one address.
pub struct Endpoint {
    pub address: SocketAddr,
    /// For a TLS server, the name that its certificate must have.
    pub tls_name: Option<ServerName<'static>>,
}

impl Upstream {
    /// The servers in their order. Blocks for up to two seconds if one has a host name.
    pub fn endpoints(&self) -> Vec<Endpoint> {
        let mut endpoints: Vec<Endpoint> = Vec::new();
        for Located { name, addresses } in
            &Discovery::new(self.settings().clone()).last_known().located
        {
            let at = |&address: &SocketAddr| Endpoint { address, tls_name: name.tls_name.clone() };
            endpoints.extend(addresses.iter().map(at));
        }
        endpoints
    }

    /// How to connect to the TLS servers among them.
    pub fn tls_config(&self) -> ClientConfig {
        let roots: TlsRoots = self.settings().tls_roots.clone().unwrap_or_else(TlsRoots::system);
        ClientConfig::clone(roots.connector().config())
    }
}
