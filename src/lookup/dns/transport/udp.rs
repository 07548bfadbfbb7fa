//! One query over UDP, from a socket of its own. The socket is connected, so the kernel drops what
//! others send to it, and a closed port is an error at once.

use std::{
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    time::Duration,
};

use hickory_proto::op::Message;
use tokio::{net::UdpSocket, time::timeout};

use crate::lookup::dns::{
    DnsError,
    response::{Response, is_truncated},
};

/// How often a query is sent again while no response comes.
const REPEATS: usize = 2;
/// More than a query offers to take, as some servers do not heed the offer.
const BUFFER_LEN: usize = 4096;

/// Gives `None` if the response did not fit.
pub async fn send(
    server: SocketAddr,
    query: &Message,
    repeat_after: Duration,
) -> Result<Option<Response>, DnsError> {
    let packet: Vec<u8> = query.to_vec().map_err(|_| DnsError::Malformed)?;
    let any: IpAddr =
        if server.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    // The kernel picks a random port.
    let socket = UdpSocket::bind((any, 0)).await?;
    socket.connect(server).await?;
    socket.send(&packet).await?;
    for _ in 0..REPEATS {
        if let Ok(result) = timeout(repeat_after, receive(&socket, query)).await {
            return result;
        }
        socket.send(&packet).await?;
    }
    receive(&socket, query).await
}

/// Ignores packets that are no response to this query, as they may be forged.
async fn receive(socket: &UdpSocket, query: &Message) -> Result<Option<Response>, DnsError> {
    let mut buffer: Vec<u8> = vec![0; BUFFER_LEN];
    loop {
        let len: usize = socket.recv(&mut buffer).await?;
        match Response::read(&buffer[..len], query) {
            Some(_) if len == BUFFER_LEN || is_truncated(&buffer) => return Ok(None),
            Some(response) => return response.map(Some),
            None => {}
        }
    }
}
