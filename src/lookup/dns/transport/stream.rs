//! Queries over TCP and TLS. hickory connects, frames the packets, and matches responses to queries.
//!
//! A TCP connection serves one query, as it is needed only for the rare large answer. A TLS
//! connection costs a handshake, so all queries to a server share one.

use std::{
    net::SocketAddr,
    pin::Pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    task::{Context, Poll, ready},
    time::Duration,
};

use futures_util::{Stream, StreamExt};
use hickory_resolver::{
    net::{
        BufDnsStreamHandle, DnsHandle, DnsMultiplexer, NetError,
        runtime::TokioRuntimeProvider,
        tcp::TcpClientStream,
        tls::tls_client_connect,
        xfer::{DnsClientStream, DnsExchange, FirstAnswer},
    },
    proto::op::{DnsRequest, DnsResponse, Query, SerialMessage},
};
use rustls::{ClientConfig, pki_types::ServerName};
use tokio::{task::JoinHandle, time::Instant};

use super::wrapper;

/// Queries that may wait on one connection. It is far more than are ever in flight.
const MAX_WAITING: usize = 4096;

pub async fn send_over_tcp(
    server: SocketAddr,
    request: DnsRequest,
    timeout: Duration,
) -> Result<DnsResponse, NetError> {
    let (connecting, sender) =
        TcpClientStream::new(server, None, Some(timeout), TokioRuntimeProvider::new());
    OpenStream::start(connecting.await?, sender, timeout).send(request).await
}

/// The connection to one TLS server, which is opened when it is needed.
pub struct TlsLink {
    server: SocketAddr,
    name: ServerName<'static>,
    config: Arc<ClientConfig>,
    /// Locked during a handshake, so that a burst of queries opens only one connection.
    open: tokio::sync::Mutex<Option<Arc<OpenStream>>>,
}

impl TlsLink {
    pub fn new(server: SocketAddr, name: ServerName<'static>, config: Arc<ClientConfig>) -> Self {
        Self { server, name, config, open: tokio::sync::Mutex::default() }
    }

    pub async fn send(
        &self,
        request: DnsRequest,
        timeout: Duration,
    ) -> Result<DnsResponse, NetError> {
        self.stream(timeout).await?.send(request).await
    }

    async fn stream(&self, timeout: Duration) -> Result<Arc<OpenStream>, NetError> {
        let mut open = self.open.lock().await;
        *open = open.take().filter(|stream| stream.is_alive(timeout));
        if let Some(stream) = &*open {
            return Ok(stream.clone());
        }
        let (name, config) = (self.name.clone(), self.config.clone());
        let (connecting, sender) =
            tls_client_connect(self.server, name, config, TokioRuntimeProvider::new());
        let stream = Arc::new(OpenStream::start(connecting.await?, sender, timeout));
        *open = Some(stream.clone());
        Ok(stream)
    }
}

/// When the first query was sent after which nothing has come back, if there is one.
#[derive(Clone, Default)]
struct SilentSince(Arc<Mutex<Option<Instant>>>);

impl SilentSince {
    fn lock(&self) -> MutexGuard<'_, Option<Instant>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A connection and the task that serves it. Dropping it closes the connection.
struct OpenStream {
    exchange: DnsExchange<TokioRuntimeProvider>,
    task: JoinHandle<()>,
    silent_since: SilentSince,
}

impl OpenStream {
    fn start(stream: impl DnsClientStream, sender: BufDnsStreamHandle, timeout: Duration) -> Self {
        let silent_since = SilentSince::default();
        let stream = WrappingStream { stream, silent_since: silent_since.clone() };
        let multiplexer = DnsMultiplexer::new(stream, sender)
            .with_timeout(timeout)
            .with_max_active_requests(MAX_WAITING);
        let (exchange, serving) = DnsExchange::from_stream(multiplexer);
        Self { exchange, task: tokio::spawn(serving), silent_since }
    }

    async fn send(&self, request: DnsRequest) -> Result<DnsResponse, NetError> {
        self.silent_since.lock().get_or_insert_with(Instant::now);
        self.exchange.send(request).first_answer().await
    }

    /// False once the server has closed the connection, or has been silent for a whole time-out.
    /// The latter is all that we see when a firewall forgets the connection.
    fn is_alive(&self, timeout: Duration) -> bool {
        !self.task.is_finished()
            && self.silent_since.lock().is_none_or(|since| since.elapsed() < timeout)
    }
}

impl Drop for OpenStream {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// hickory's stream of packets, with each packet wrapped.
struct WrappingStream<S> {
    stream: S,
    silent_since: SilentSince,
}

impl<S: DnsClientStream> Stream for WrappingStream<S> {
    type Item = Result<SerialMessage, NetError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let packet: SerialMessage = match ready!(self.stream.poll_next_unpin(cx)) {
            Some(Ok(packet)) => packet,
            end_or_error => return Poll::Ready(end_or_error),
        };
        *self.silent_since.lock() = None;
        // On a stream hickory goes by the id alone, so any question will do for the wrapper.
        let wrapped: Option<Vec<u8>> = wrapper::wrap(packet.bytes(), &Query::new());
        let wrapped = wrapped.map(|bytes| SerialMessage::new(bytes, packet.addr()));
        Poll::Ready(Some(wrapped.ok_or(NetError::Message("the packet has no header"))))
    }
}

impl<S: DnsClientStream> DnsClientStream for WrappingStream<S> {
    type Time = S::Time;

    fn name_server_addr(&self) -> SocketAddr {
        self.stream.name_server_addr()
    }
}
