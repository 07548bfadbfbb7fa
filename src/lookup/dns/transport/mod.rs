//! One query to one server, through a `NameServerPool` of hickory that holds only that server.
//!
//! The pool picks the protocol, turns to TCP after a truncated answer, and asks again if a TLS
//! connection closes under a query. We give it its connections, which are hickory's clients fitted
//! with what `wrapper` describes.

mod pace;
mod stream;
mod tls;
mod udp;
mod wrapper;

use std::{
    future::{Ready, ready},
    net::{IpAddr, SocketAddr},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use futures_util::{FutureExt, StreamExt, stream::BoxStream};
use hickory_resolver::{
    ConnectionProvider, NameServerPool, PoolContext, TlsConfig,
    config::{ConnectionConfig, NameServerConfig, ProtocolConfig, ResolverOpts},
    net::{DnsHandle, NetError, runtime::TokioRuntimeProvider, xfer::FirstAnswer},
    proto::op::{DnsRequest, DnsResponse, Message, Query},
};
use rustls::pki_types::ServerName;

use self::stream::TlsLink;
pub use self::{pace::Pace, tls::TlsRoots};
use super::{DnsError, response::Response};

/// The way to one server.
pub struct Transport {
    config: NameServerConfig,
    context: Arc<PoolContext>,
    carrier: Carrier,
    pool: Mutex<NameServerPool<Carrier>>,
}

impl Transport {
    /// UDP, and TCP for large answers.
    pub fn plain(server: SocketAddr, pace: Pace) -> Result<Self, DnsError> {
        let carrier = Carrier::new(server, pace, None);
        Self::new(NameServerConfig::udp_and_tcp(server.ip()), carrier)
    }

    /// TLS alone. The server must show a certificate for `name`.
    pub fn tls(
        server: SocketAddr,
        name: &ServerName<'static>,
        roots: &TlsRoots,
        pace: Pace,
    ) -> Result<Self, DnsError> {
        let config = roots.client_config().map_err(|error| tls::failure_of(&error))?;
        let link = TlsLink::new(server, name.clone(), Arc::new(config));
        let carrier = Carrier::new(server, pace, Some(Arc::new(link)));
        Self::new(NameServerConfig::tls(server.ip(), name.to_str().into()), carrier)
    }

    fn new(config: NameServerConfig, carrier: Carrier) -> Result<Self, DnsError> {
        let mut options = ResolverOpts::default();
        options.timeout = carrier.pace.timeout;
        // The context must have TLS settings, but only the carrier's own are ever used.
        let unused_tls = TlsConfig::new().map_err(|error| failure_of(&error))?;
        let context = Arc::new(PoolContext::new(options, unused_tls));
        let pool = NameServerPool::from_config([config.clone()], context.clone(), carrier.clone());
        Ok(Self { config, context, carrier, pool: Mutex::new(pool) })
    }

    /// Gives the server's response, whatever its code.
    pub async fn send(&self, query: Message) -> Result<Response, DnsError> {
        let question: Query = query.queries.first().cloned().unwrap_or_default();
        let sending = self.pool().send(DnsRequest::from(query));
        let wrapped: DnsResponse = sending.first_answer().await.map_err(|error| {
            self.renew_pool();
            failure_of(&error)
        })?;
        let packet: &[u8] = wrapper::contents(&wrapped).ok_or(DnsError::Malformed)?;
        Response::read(packet, &question).unwrap_or(Err(DnsError::Malformed))
    }

    /// After one failure over UDP, a pool that has ever used TCP would stay on TCP for good.
    fn renew_pool(&self) {
        let (config, context) = (self.config.clone(), self.context.clone());
        *self.pool() = NameServerPool::from_config([config], context, self.carrier.clone());
    }

    fn pool(&self) -> MutexGuard<'_, NameServerPool<Carrier>> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn failure_of(error: &NetError) -> DnsError {
    match error {
        NetError::Timeout => DnsError::Timeout,
        NetError::Busy => DnsError::Busy,
        NetError::Truncated | NetError::Proto(_) | NetError::Message(_) => DnsError::Malformed,
        NetError::RustlsError(error) => tls::failure_of(error),
        NetError::Io(error) => match error.get_ref().and_then(|inner| inner.downcast_ref()) {
            Some(error) => tls::failure_of(error),
            None => DnsError::Unreachable,
        },
        _ => DnsError::Unreachable,
    }
}

/// What the pool takes for its source of connections, and for each connection. It holds no socket
/// while no query is under way, except that of a TLS link.
#[derive(Clone)]
struct Carrier {
    /// The pool knows only the IP address, which lacks the scope of a link-local one.
    server: SocketAddr,
    pace: Pace,
    tls: Option<Arc<TlsLink>>,
    is_udp: bool,
    runtime: TokioRuntimeProvider,
}

impl Carrier {
    fn new(server: SocketAddr, pace: Pace, tls: Option<Arc<TlsLink>>) -> Self {
        Self { server, pace, tls, is_udp: false, runtime: TokioRuntimeProvider::new() }
    }

    async fn carry(self, request: DnsRequest) -> Result<DnsResponse, NetError> {
        match &self.tls {
            Some(link) => link.send(request, self.pace.timeout).await,
            None if self.is_udp => udp::send(self.server, request, self.pace).await,
            None => stream::send_over_tcp(self.server, request, self.pace.timeout).await,
        }
    }
}

impl ConnectionProvider for Carrier {
    type Conn = Self;
    type FutureConn = Ready<Result<Self, NetError>>;
    type RuntimeProvider = TokioRuntimeProvider;

    fn new_connection(
        &self,
        _: IpAddr,
        config: &ConnectionConfig,
        _: &PoolContext,
    ) -> Result<Self::FutureConn, NetError> {
        let is_udp: bool = matches!(config.protocol, ProtocolConfig::Udp);
        Ok(ready(Ok(Self { is_udp, ..self.clone() })))
    }

    fn runtime_provider(&self) -> &TokioRuntimeProvider {
        &self.runtime
    }
}

impl DnsHandle for Carrier {
    type Response = BoxStream<'static, Result<DnsResponse, NetError>>;
    type Runtime = TokioRuntimeProvider;

    fn send(&self, request: DnsRequest) -> Self::Response {
        self.clone().carry(request).into_stream().boxed()
    }
}
