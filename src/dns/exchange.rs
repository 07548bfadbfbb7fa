//! One question put to the configured servers: retries, failover, and TCP for large answers.
//!
//! This uses hickory's client streams, not its `Resolver`, which never asks for the AD bit, nor
//! its server pool, which spends the whole time-out on one silent server.

use std::{
    net::SocketAddr,
    sync::atomic::{AtomicUsize, Ordering},
    time::Duration,
};

use futures_util::{StreamExt, stream::FuturesUnordered};
use hickory_resolver::{
    net::{
        NetError,
        runtime::TokioRuntimeProvider,
        tcp::TcpClientStream,
        udp::UdpClientStream,
        xfer::{DnsHandle, DnsRequestSender, FirstAnswer},
    },
    proto::{
        op::{DnsRequest, DnsRequestOptions, Edns, Message, Query, ResponseCode},
        rr::{Name, RecordType},
    },
};
use tokio::time::sleep;

use super::Failure;

/// Attempts that may be waiting for an answer at once. Each holds one socket.
pub const MAX_OPEN_ATTEMPTS: usize = 3;
/// Avoids IP fragmentation on any usual path.
const EDNS_PAYLOAD: u16 = 1232;
const MAX_RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// The resolvers to ask, and how.
#[derive(Debug)]
pub struct Upstream {
    pub servers: Vec<SocketAddr>,
    pub timeout: Duration,
    pub trust_ad: bool,
    /// The server that answered last is asked first, so a dead one costs time only once.
    preferred: AtomicUsize,
}

impl Upstream {
    /// By default the AD bit is believed only if no network lies between us and any server.
    pub fn new(servers: Vec<SocketAddr>, timeout: Duration, trust_ad: Option<bool>) -> Self {
        let all_local = servers.iter().all(|server| server.ip().to_canonical().is_loopback());
        Self {
            servers,
            timeout,
            trust_ad: trust_ad.unwrap_or(all_local),
            preferred: AtomicUsize::new(0),
        }
    }

    /// Asks for a name's NAPTR records. A slow attempt stays open while the next one starts.
    pub(super) async fn exchange(&self, name: &Name) -> Result<Message, Failure> {
        let count = self.servers.len();
        let interval =
            (self.timeout / (count.max(MAX_OPEN_ATTEMPTS) as u32 + 1)).min(MAX_RETRY_INTERVAL);
        let first = self.preferred.load(Ordering::Relaxed);
        let mut turns = (0..count).cycle().skip(first).take(count * MAX_OPEN_ATTEMPTS);
        let mut failed: Vec<usize> = Vec::new();
        let mut failure = Failure::Timeout;
        let mut attempts = FuturesUnordered::new();
        let mut started = 0;
        while failed.len() < count {
            if attempts.len() < MAX_OPEN_ATTEMPTS
                && let Some(index) = turns.find(|index| !failed.contains(index))
            {
                // With many servers, early attempts must make room for the later ones.
                started += 1;
                let must_make_room = started + MAX_OPEN_ATTEMPTS <= count;
                let patience =
                    if must_make_room { interval * MAX_OPEN_ATTEMPTS as u32 } else { self.timeout };
                attempts.push(async move {
                    (index, self.attempt(self.servers[index], name, patience).await)
                });
            }
            let finished = tokio::select! {
                finished = attempts.next() => finished,
                () = sleep(interval) => continue,
            };
            match finished {
                Some((index, Ok(response))) => {
                    self.preferred.store(index, Ordering::Relaxed);
                    return Ok(response);
                }
                Some((_, Err(Failure::Bogus))) => return Err(Failure::Bogus),
                Some((index, Err(error))) => {
                    failure = error;
                    if !failed.contains(&index) {
                        failed.push(index);
                    }
                }
                None => break,
            }
        }
        Err(failure)
    }

    async fn attempt(
        &self,
        server: SocketAddr,
        name: &Name,
        patience: Duration,
    ) -> Result<Message, Failure> {
        let response = ask(server, question(name), patience).await;
        // The next server may not validate, so it must not be asked about a bogus name. A name is
        // bogus if SERVFAIL goes away with checking disabled. That answer's data is never used.
        if matches!(response, Err(Failure::ServFail)) && self.trust_ad && self.servers.len() > 1 {
            let mut unchecked = question(name);
            unchecked.metadata.checking_disabled = true;
            if ask(server, unchecked, patience).await.is_ok() {
                return Err(Failure::Bogus);
            }
        }
        response
    }
}

fn question(name: &Name) -> Message {
    let mut message = Message::query();
    message.add_query(Query::query(name.clone(), RecordType::NAPTR));
    message.metadata.recursion_desired = true;
    // RFC 6840 section 5.7: asks for the resolver's verdict without the signatures.
    message.metadata.authentic_data = true;
    message.edns.get_or_insert_with(Edns::new).set_max_payload(EDNS_PAYLOAD);
    message
}

async fn ask(
    server: SocketAddr,
    question: Message,
    patience: Duration,
) -> Result<Message, Failure> {
    let request = DnsRequest::new(question, DnsRequestOptions::default());
    let response = send(server, request, patience).await.map_err(|error| match error {
        NetError::Timeout => Failure::Timeout,
        _ => Failure::Unreachable,
    })?;
    match response.metadata.response_code {
        ResponseCode::NoError if is_referral(&response) => Err(Failure::Referral),
        ResponseCode::NoError | ResponseCode::NXDomain => Ok(response),
        ResponseCode::ServFail => Err(Failure::ServFail),
        ResponseCode::Refused => Err(Failure::Refused),
        other => Err(Failure::OtherCode(other.into())),
    }
}

async fn send(
    server: SocketAddr,
    request: DnsRequest,
    patience: Duration,
) -> Result<Message, NetError> {
    let provider = TokioRuntimeProvider::new();
    let mut udp = UdpClientStream::builder(server, provider.clone())
        .with_timeout(Some(patience))
        .with_max_retries(1)
        .with_os_port_selection(true)
        .build();
    let mut response = udp.send_message(request.clone()).first_answer().await?;
    if response.metadata.truncation {
        // The connection's task belongs to `provider`, and ends when that is dropped.
        let tcp = TcpClientStream::exchange(server, None, patience, None, provider.clone()).await?;
        response = tcp.send(request).first_answer().await?;
    }
    if response.metadata.truncation {
        return Err(NetError::Truncated);
    }
    Ok(response.into_message())
}

/// RFC 2308 section 2.2: NS records without an SOA say "ask elsewhere", not "no records".
fn is_referral(response: &Message) -> bool {
    let has =
        |kind: RecordType| response.authorities.iter().any(|record| record.record_type() == kind);
    response.answers.is_empty()
        && !response.metadata.authoritative
        && has(RecordType::NS)
        && !has(RecordType::SOA)
}
