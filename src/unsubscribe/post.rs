//! The request itself: one POST over TLS, to an address that was checked (RFC 8058 section 3.2).
//!
//! hyper is given the finished connection, so it knows nothing of proxies, redirects, cookies or
//! host names. Only the head of the response is read.

use std::{io, net::SocketAddr, sync::Arc, time::Duration};

use hyper::{Request, StatusCode, client::conn::http1, header};
use hyper_util::rt::TokioIo;
use rustls::{ClientConfig, RootCertStore, crypto::ring, pki_types::CertificateDer};
use tokio::{net::TcpStream, time::timeout};
use tokio_rustls::TlsConnector;

use super::{
    link::Link,
    offer::ONE_CLICK,
    report::{Obstacle, Reason},
};

/// For each address, so that a dead one leaves time for the next.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);
/// Addresses of each family that are tried.
const MAX_ADDRESSES: usize = 2;
const MAX_HEAD_LEN: usize = 64 * 1024;

const UNREACHABLE: Obstacle =
    Obstacle::new(Reason::Unreachable, "The sender's server could not be reached.");
const NO_RESPONSE: Obstacle =
    Obstacle::new(Reason::ServerError, "The sender's server gave no proper answer.");
const CERTIFICATE: Obstacle = Obstacle::new(
    Reason::Certificate,
    "The sender's server has no valid certificate from an authority that this mail server trusts.",
);
const BUSY: Obstacle =
    Obstacle::new(Reason::ServerError, "The sender's server is busy or has a fault.");
const REFUSED: Obstacle =
    Obstacle::new(Reason::Refused, "The sender's server refused the request.");

pub struct Poster(TlsConnector);

impl Poster {
    /// Reads the system's certificates, and trusts `authorities` as well.
    #[allow(deprecated, reason = "ring lacks post-quantum keys, but AWS-LC is far larger")]
    pub fn new(authorities: &[CertificateDer<'static>]) -> io::Result<Self> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        roots.add_parsable_certificates(authorities.iter().cloned());
        let config = ClientConfig::builder_with_provider(Arc::new(ring::default_provider()))
            .with_safe_default_protocol_versions()
            .map_err(io::Error::other)?
            .with_root_certificates(roots)
            .with_no_client_auth();
        Ok(Self(Arc::new(config).into()))
    }

    /// Sends the request to the first address that takes a connection. The caller limits the time.
    pub async fn post(
        &self,
        link: &Link,
        addresses: &[SocketAddr],
    ) -> Result<StatusCode, Obstacle> {
        let request: Request<String> = Request::post(link.path.as_str())
            .header(header::HOST, &link.authority)
            // Some firewalls refuse a request that names no program.
            .header(header::USER_AGENT, "nosolicit")
            .header(header::ACCEPT, "*/*")
            .header(header::CONTENT_TYPE, "application/x-www-form-urlencoded")
            .header(header::CONNECTION, "close")
            .body(ONE_CLICK.to_owned())
            .map_err(|_| UNREACHABLE)?;
        let stream: TcpStream = connect(addresses).await.ok_or(UNREACHABLE)?;
        let stream = self.0.connect(link.host.clone(), stream).await.map_err(handshake_failure)?;
        let (mut sender, connection) = http1::Builder::new()
            .title_case_headers(true)
            .ignore_invalid_headers_in_responses(true)
            .max_buf_size(MAX_HEAD_LEN)
            .handshake(TokioIo::new(stream))
            .await
            .map_err(|_| NO_RESPONSE)?;
        let connection = tokio::spawn(connection);
        let response = sender.send_request(request).await;
        connection.abort();
        Ok(response.map_err(|_| NO_RESPONSE)?.status())
    }
}

/// Whether the server took the request. A redirect usually leads to a page that says so.
pub fn accepted(status: StatusCode) -> Result<(), Obstacle> {
    match status.as_u16() {
        200..400 => Ok(()),
        408 | 425 | 429 | 500..600 => Err(BUSY),
        _ => Err(REFUSED),
    }
}

async fn connect(addresses: &[SocketAddr]) -> Option<TcpStream> {
    let v4 = addresses.iter().filter(|address| address.is_ipv4()).take(MAX_ADDRESSES);
    let v6 = addresses.iter().filter(|address| address.is_ipv6()).take(MAX_ADDRESSES);
    for address in v4.chain(v6) {
        if let Ok(Ok(stream)) = timeout(CONNECT_TIMEOUT, TcpStream::connect(address)).await {
            return Some(stream);
        }
    }
    None
}

fn handshake_failure(error: io::Error) -> Obstacle {
    match error.downcast::<rustls::Error>() {
        Ok(rustls::Error::InvalidCertificate(_)) => CERTIFICATE,
        _ => UNREACHABLE,
    }
}
