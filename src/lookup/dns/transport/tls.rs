//! Queries over TLS. A connection costs a handshake, so all queries to a server share one.
//!
//! The server may answer in any order, and may close the connection at any time (RFC 7766).

use std::{
    collections::BTreeMap,
    net::SocketAddr,
    sync::{Arc, Mutex},
    time::Duration,
};

use hickory_proto::op::Message;
use rustls::pki_types::ServerName;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
    sync::{mpsc, oneshot},
    task::JoinHandle,
    time::{Instant, sleep},
};
use tokio_rustls::{TlsConnector, client::TlsStream};

use super::{
    roots::{TlsRoots, handshake_failure},
    tcp::{read_packet, write_query},
};
use crate::lookup::dns::{DnsError, lock::lock, response::Response};

/// Queries that may wait to be written. The callers of any more wait for a place.
const QUEUE_LEN: usize = 64;
/// A connection may be silent for this fraction of the time-out. The rest is left for a new one.
const SILENCE_DIVISOR: u32 = 3;

/// The connection to one TLS server, which is opened when it is needed.
pub struct TlsLink {
    server: SocketAddr,
    name: ServerName<'static>,
    connector: TlsConnector,
    /// A connection that is silent for this long is replaced. Silence is all that we see when a
    /// firewall forgets one.
    max_silence: Duration,
    /// Locked during a handshake, so that a burst of queries opens only one connection.
    open: tokio::sync::Mutex<Option<Arc<Connection>>>,
}

impl TlsLink {
    /// The server must show a certificate for `name`. Callers wait for `timeout` at most.
    pub fn new(
        server: SocketAddr,
        name: ServerName<'static>,
        roots: &TlsRoots,
        timeout: Duration,
    ) -> Self {
        let max_silence: Duration = timeout / SILENCE_DIVISOR;
        Self { server, name, connector: roots.connector(), max_silence, open: Default::default() }
    }

    /// If the connection closes under the query, asks again: once in any case, and then for as long
    /// as each connection answers some query. After garbage it asks again once.
    pub(super) async fn send(&self, query: &Message) -> Result<Response, DnsError> {
        let mut is_repeat = false;
        loop {
            let connection: Arc<Connection> = self.connection().await?;
            // A silent server may be only slow, so the first connection can still bring the answer.
            let result = tokio::select! {
                biased;
                result = connection.ask(query.clone()) => result,
                Some(response) = self.ask_after_silence(&connection, query) => Some(Ok(response)),
            };
            match result {
                Some(Err(_)) if !is_repeat => {}
                Some(result) => return result,
                None if is_repeat && !lock(&connection.activity).has_answered => {
                    return Err(DnsError::Unreachable);
                }
                None => {}
            }
            is_repeat = true;
        }
    }

    /// Waits until a connection has been silent for too long, and then asks on another.
    async fn ask_after_silence(&self, silent: &Connection, query: &Message) -> Option<Response> {
        while silent.silence() < self.max_silence {
            sleep(self.max_silence.saturating_sub(silent.silence())).await;
        }
        self.connection().await.ok()?.ask(query.clone()).await?.ok()
    }

    async fn connection(&self) -> Result<Arc<Connection>, DnsError> {
        let mut open = self.open.lock().await;
        *open = open.take().filter(|connection| connection.is_alive(self.max_silence));
        if let Some(connection) = &*open {
            return Ok(connection.clone());
        }
        let stream = TcpStream::connect(self.server).await?;
        stream.set_nodelay(true)?;
        let handshake = self.connector.connect(self.name.clone(), stream).await;
        let connection = Connection::start(handshake.map_err(handshake_failure)?);
        Ok(open.insert(Arc::new(connection)).clone())
    }
}

struct Request {
    query: Message,
    reply: oneshot::Sender<Result<Response, DnsError>>,
}

/// The requests that have been written and not answered, by their queries' ids.
type Waiting = Mutex<BTreeMap<u16, Request>>;

#[derive(Default)]
struct Activity {
    /// Since when queries have been waiting and none was answered. A packet with an id that we do
    /// not wait for is no answer.
    silent_since: Option<Instant>,
    has_answered: bool,
    /// It has brought a response that could not be read, and gets no further queries.
    has_sent_garbage: bool,
}

/// One connection. A task does its reading and writing, so that a caller who gives up cannot leave
/// half a packet behind. Dropping this closes the connection.
struct Connection {
    requests: mpsc::Sender<Request>,
    activity: Arc<Mutex<Activity>>,
    task: JoinHandle<()>,
}

impl Connection {
    fn start(stream: TlsStream<TcpStream>) -> Self {
        let (requests, queue) = mpsc::channel::<Request>(QUEUE_LEN);
        let activity: Arc<Mutex<Activity>> = Arc::default();
        let task = tokio::spawn(serve(stream, queue, activity.clone()));
        Self { requests, activity, task }
    }

    /// Gives `None` if the connection closes first.
    async fn ask(&self, query: Message) -> Option<Result<Response, DnsError>> {
        let (reply, result) = oneshot::channel();
        self.requests.send(Request { query, reply }).await.ok()?;
        result.await.ok()
    }

    fn silence(&self) -> Duration {
        lock(&self.activity).silent_since.map_or(Duration::ZERO, |since| since.elapsed())
    }

    fn is_alive(&self, max_silence: Duration) -> bool {
        !self.requests.is_closed()
            && self.silence() < max_silence
            && !lock(&self.activity).has_sent_garbage
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// Ends with the connection. The requests that are left are dropped, which tells their callers.
async fn serve(
    stream: TlsStream<TcpStream>,
    queue: mpsc::Receiver<Request>,
    activity: Arc<Mutex<Activity>>,
) {
    let (reader, writer) = tokio::io::split(stream);
    let waiting = Waiting::default();
    tokio::select! {
        () = write_queries(writer, queue, &waiting, &activity) => {}
        () = read_responses(reader, &waiting, &activity) => {}
    }
}

async fn write_queries(
    mut writer: impl AsyncWrite + Unpin,
    mut queue: mpsc::Receiver<Request>,
    waiting: &Waiting,
    activity: &Mutex<Activity>,
) {
    // Ids are counted, since random ones would clash, and TLS already keeps forgers out.
    for id in (0..=u16::MAX).cycle() {
        let Some(mut request) = queue.recv().await else { return };
        request.query.metadata.id = id;
        let query: Message = request.query.clone();
        lock(waiting).retain(|_, earlier| !earlier.reply.is_closed());
        lock(waiting).insert(id, request);
        lock(activity).silent_since.get_or_insert_with(Instant::now);
        // After a failure there may still be responses to read, so the reader decides when to end.
        let _ = write_query(&mut writer, &query).await;
    }
}

async fn read_responses(
    mut reader: impl AsyncRead + Unpin,
    waiting: &Waiting,
    activity: &Mutex<Activity>,
) {
    while let Ok(packet) = read_packet(&mut reader).await
        && let Some(&id) = packet.first_chunk()
    {
        let Some(Request { query, reply }) = lock(waiting).remove(&u16::from_be_bytes(id)) else {
            continue;
        };
        let result = Response::read(&packet, &query).unwrap_or(Err(DnsError::Malformed));
        let mut activity = lock(activity);
        if result.is_ok() {
            activity.has_answered = true;
            activity.silent_since = (!lock(waiting).is_empty()).then(Instant::now);
        } else {
            activity.has_sent_garbage = true;
        }
        let _ = reply.send(result);
    }
}
