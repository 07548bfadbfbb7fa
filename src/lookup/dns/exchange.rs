//! One question put to the configured servers: retries and failover.
//!
//! hickory's `Resolver` never asks for the AD bit, and its server pool spends the whole time-out on
//! one silent server.

use std::{
    net::SocketAddr,
    sync::atomic::{AtomicUsize, Ordering},
    time::Duration,
};

use futures_util::{StreamExt, future::join_all, stream::FuturesUnordered};
use hickory_resolver::proto::{
    op::{Edns, Message, Query, ResponseCode},
    rr::{Name, RecordType},
};
use tokio::time::{sleep, timeout};

use super::{DnsError, transport};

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

/// What one server said when it was probed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ServerHealth {
    /// The server, as a person would write it.
    pub server: String,
    /// Whether it answered as a resolver does, or why not.
    pub answer: Result<(), DnsError>,
    /// It set the AD bit, so it validates DNSSEC. Whether we believe that is up to `trust_ad`.
    pub validates: bool,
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

    /// Asks all servers at once for the root's NS records, which are signed. Takes no longer than
    /// the time-out, and gives the servers in their configured order.
    pub async fn probe(&self) -> Vec<ServerHealth> {
        let probes = self.servers.iter().map(|&server| async move {
            let mut question = question(&Name::root());
            question.queries = vec![Query::query(Name::root(), RecordType::NS)];
            let response = ask(server, question, self.timeout).await;
            ServerHealth {
                server: server.to_string(),
                validates: response.as_ref().is_ok_and(|response| response.metadata.authentic_data),
                answer: response.map(drop),
            }
        });
        join_all(probes).await
    }

    /// Asks for a name's NAPTR records. A slow attempt stays open while the next one starts.
    pub(super) async fn exchange(&self, name: &Name) -> Result<Message, DnsError> {
        let count = self.servers.len();
        let interval =
            (self.timeout / (count.max(MAX_OPEN_ATTEMPTS) as u32 + 1)).min(MAX_RETRY_INTERVAL);
        let first = self.preferred.load(Ordering::Relaxed);
        let mut turns = (0..count).cycle().skip(first).take(count * MAX_OPEN_ATTEMPTS);
        let mut failed: Vec<usize> = Vec::new();
        let mut failure = DnsError::Timeout;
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
                Some((_, Err(DnsError::Bogus))) => return Err(DnsError::Bogus),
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
    ) -> Result<Message, DnsError> {
        let response = ask(server, question(name), patience).await;
        // The next server may not validate, so it must not be asked about a bogus name. A name is
        // bogus if SERVFAIL goes away with checking disabled. That answer's data is never used.
        if matches!(response, Err(DnsError::ServFail)) && self.trust_ad && self.servers.len() > 1 {
            let mut unchecked = question(name);
            unchecked.metadata.checking_disabled = true;
            if ask(server, unchecked, patience).await.is_ok() {
                return Err(DnsError::Bogus);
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
    mut question: Message,
    patience: Duration,
) -> Result<Message, DnsError> {
    let exchange = async {
        let response = transport::send(server, &question).await?;
        if response.metadata.response_code != ResponseCode::FormErr {
            return Ok(response);
        }
        // RFC 6891 section 6.2.2: the server may not know EDNS.
        question.edns = None;
        transport::send(server, &question).await
    };
    let response = timeout(patience, exchange).await.unwrap_or(Err(DnsError::Timeout))?;
    match response.metadata.response_code {
        ResponseCode::NoError if is_lame(&response) => Err(DnsError::Lame),
        ResponseCode::NoError | ResponseCode::NXDomain => Ok(response),
        ResponseCode::ServFail => Err(DnsError::ServFail),
        ResponseCode::Refused => Err(DnsError::Refused),
        other => Err(DnsError::OtherCode(other.into())),
    }
}

/// RFC 2308 section 2.2: NS records without an SOA say "ask elsewhere", not "no records". So does an
/// empty response from a server that neither holds the zone nor resolves.
fn is_lame(response: &Message) -> bool {
    let has =
        |kind: RecordType| response.authorities.iter().any(|record| record.record_type() == kind);
    response.answers.is_empty()
        && !response.metadata.authoritative
        && !has(RecordType::SOA)
        && (has(RecordType::NS) || !response.metadata.recursion_available)
}
