//! One query over UDP. hickory sends it, sends it again, and checks the response's sender and id,
//! on a socket that we supply.
//!
//! The socket is connected, so a closed port is an error at once. All sendings of the query share
//! it, so the query holds one descriptor.

use std::{
    future::ready,
    io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::Arc,
    task::{Context, Poll, ready},
    time::Duration,
};

use futures_util::future::BoxFuture;
use hickory_resolver::{
    net::{
        NetError,
        runtime::{DnsUdpSocket, RuntimeProvider, TokioHandle, TokioRuntimeProvider, TokioTime},
        udp::{MAX_RECEIVE_BUFFER_SIZE, UdpClientStream},
        xfer::{DnsRequestSender, FirstAnswer},
    },
    proto::op::{DnsRequest, DnsResponse, Query},
};
use tokio::{io::ReadBuf, net::UdpSocket};

use super::{pace::Pace, wrapper};
use crate::lookup::dns::response::Response;

/// How often one query is sent at most.
const MAX_SENDINGS: u8 = 3;
/// A DNS header's length, and the place of its truncation bit (RFC 1035 section 4.1.1).
const HEADER_LEN: usize = 12;
const TRUNCATION_BYTE: usize = 2;
const TRUNCATION_BIT: u8 = 0b10;

pub async fn send(
    server: SocketAddr,
    mut request: DnsRequest,
    pace: Pace,
) -> Result<DnsResponse, NetError> {
    let any: IpAddr =
        if server.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    // The kernel picks a random port.
    let socket = UdpSocket::bind((any, 0)).await?;
    socket.connect(server).await?;
    let socket = QuerySocket(Arc::new(OpenQuery {
        socket,
        server,
        question: request.queries.first().cloned().unwrap_or_default(),
        packet: request.to_vec()?,
    }));

    // hickory sizes its buffer by the payload that the request offers. It needs room for the
    // wrapper, and some servers send more than was offered. The server never sees this figure.
    request.edns.get_or_insert_default().set_max_payload(MAX_RECEIVE_BUFFER_SIZE as u16);
    // The pool's own interval grows with each failure. Zero leaves the choice to the floor below.
    request.options_mut().retry_interval = Duration::ZERO;
    let mut client = UdpClientStream::builder(server, socket)
        .with_timeout(Some(pace.timeout))
        .with_max_retries(MAX_SENDINGS)
        .with_retry_interval_floor(pace.interval.as_millis() as u64)
        .with_os_port_selection(true)
        .build();
    client.send_message(request).first_answer().await
}

struct OpenQuery {
    socket: UdpSocket,
    server: SocketAddr,
    question: Query,
    /// The query as it goes to the server.
    packet: Vec<u8>,
}

/// To hickory this is both a socket and the source of sockets, which always hands out itself.
#[derive(Clone)]
struct QuerySocket(Arc<OpenQuery>);

impl DnsUdpSocket for QuerySocket {
    type Time = TokioTime;

    fn poll_send_to(
        &self,
        cx: &mut Context<'_>,
        request: &[u8],
        _: SocketAddr,
    ) -> Poll<io::Result<usize>> {
        self.0.socket.poll_send(cx, &self.0.packet).map_ok(|_| request.len())
    }

    /// Gives the next response to our question, wrapped.
    fn poll_recv_from(
        &self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<(usize, SocketAddr)>> {
        let OpenQuery { socket, server, question, .. } = &*self.0;
        loop {
            let mut received = ReadBuf::new(buffer);
            ready!(socket.poll_recv(cx, &mut received))?;
            let packet: &[u8] = received.filled();
            if Response::read(packet, question).is_none() {
                continue;
            }
            let mut wrapped: Option<Vec<u8>> = wrapper::wrap(packet, question);
            if wrapped.as_ref().is_some_and(|wrapped| wrapped.len() > received.capacity()) {
                // It is too large for the buffer, so hickory is told to ask over TCP.
                let mut header: Vec<u8> = packet[..HEADER_LEN].to_vec();
                header[TRUNCATION_BYTE] |= TRUNCATION_BIT;
                wrapped = wrapper::wrap(&header, question);
            }
            if let Some(wrapped) = wrapped {
                buffer[..wrapped.len()].copy_from_slice(&wrapped);
                return Poll::Ready(Ok((wrapped.len(), *server)));
            }
        }
    }
}

impl RuntimeProvider for QuerySocket {
    type Handle = TokioHandle;
    type Timer = TokioTime;
    type Udp = Self;
    type Tcp = <TokioRuntimeProvider as RuntimeProvider>::Tcp;

    fn create_handle(&self) -> TokioHandle {
        TokioHandle::default()
    }

    fn bind_udp(&self, _: SocketAddr, _: SocketAddr) -> BoxFuture<'static, io::Result<Self>> {
        Box::pin(ready(Ok(self.clone())))
    }

    fn connect_tcp(
        &self,
        server: SocketAddr,
        local: Option<SocketAddr>,
        timeout: Option<Duration>,
    ) -> BoxFuture<'static, io::Result<Self::Tcp>> {
        TokioRuntimeProvider::new().connect_tcp(server, local, timeout)
    }
}
