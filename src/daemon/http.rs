//! The HTTP server for `/metrics` and `/healthz`. It answers one request on each connection, and
//! limits the number of clients, their time and the size of their requests.

use std::{collections::VecDeque, io, sync::Arc, time::Duration};

use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
    task::JoinHandle,
    time::{sleep, timeout},
};

use crate::{lookup::dns::Dns, telemetry::metrics::METRICS};

const MAX_CLIENTS: usize = 16;
const MAX_REQUEST_LEN: u64 = 16 * 1024;
const CLIENT_TIME: Duration = Duration::from_secs(5);
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub async fn serve(listener: TcpListener, dns: Arc<Dns>) {
    let mut clients: VecDeque<JoinHandle<_>> = VecDeque::new();
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            sleep(ACCEPT_PAUSE).await;
            continue;
        };
        // At the limit the oldest client is dropped, so clients that hang cannot lock out others.
        clients.retain(|client| !client.is_finished());
        if clients.len() >= MAX_CLIENTS
            && let Some(oldest) = clients.pop_front()
        {
            oldest.abort();
            let _ = oldest.await;
        }
        clients.push_back(tokio::spawn(timeout(CLIENT_TIME, answer(stream, dns.clone()))));
    }
}

async fn answer(mut stream: TcpStream, dns: Arc<Dns>) -> io::Result<()> {
    let mut lines = BufReader::new((&mut stream).take(MAX_REQUEST_LEN)).lines();
    let request = lines.next_line().await?.unwrap_or_default();
    // Skip the headers. Closing with them unread would reset the connection and lose the response.
    while lines.next_line().await?.is_some_and(|header| !header.is_empty()) {}

    let mut words = request.split([' ', '?']);
    let (method, path) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let (status, body) = match (method, path) {
        ("GET" | "HEAD", "/metrics") => {
            METRICS.cache_entries.set(dns.cached_names() as i64);
            ("200 OK", METRICS.encode())
        }
        ("GET" | "HEAD", "/healthz") => ("200 OK", "ok\n".to_owned()),
        ("GET" | "HEAD", _) => ("404 Not Found", "try /metrics or /healthz\n".to_owned()),
        _ => ("405 Method Not Allowed", "only GET and HEAD\n".to_owned()),
    };
    let response = format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n\
         Content-Length: {}\r\nAllow: GET, HEAD\r\nConnection: close\r\n\r\n{}",
        body.len(),
        if method == "HEAD" { "" } else { &body },
    );
    stream.write_all(response.as_bytes()).await
}
