//! A web server with TLS, which keeps each request and answers as it is told to.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    path::PathBuf,
    process::Command,
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use rustls::{
    ServerConfig, ServerConnection, StreamOwned,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};

use crate::process::{PATIENCE, TempDir, run, scratch};

/// How the web server answers.
#[derive(Clone, Copy, Debug)]
pub enum Answer {
    /// With a cookie, and a `Location` that leads back to this server.
    Status(u16),
    /// It holds the request until it is given another answer.
    Silence,
    HangUp,
    /// The first text, and then the second over and over, for as long as the client reads.
    Endless(&'static str, &'static str),
}

struct State {
    answer: Answer,
    connections: usize,
    requests: Vec<String>,
    is_stopped: bool,
}

/// It has a certificate for `*.example.com` and 127.0.0.1, from an authority of its own.
pub struct WebServer {
    pub address: SocketAddr,
    state: Arc<Mutex<State>>,
    folder: TempDir,
}

impl WebServer {
    pub fn start() -> Self {
        Self::at("127.0.0.1:0".parse().unwrap())
    }

    pub fn at(address: SocketAddr) -> Self {
        let (folder, listener) = (scratch(), TcpListener::bind(address).unwrap());
        let config: Arc<ServerConfig> = Arc::new(tls_config(&folder));
        let state = State {
            answer: Answer::Status(200),
            connections: 0,
            requests: Vec::new(),
            is_stopped: false,
        };
        let server = Self {
            address: listener.local_addr().unwrap(),
            state: Arc::new(Mutex::new(state)),
            folder,
        };
        let state: Arc<Mutex<State>> = server.state.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                if state.lock().unwrap().is_stopped {
                    return;
                }
                state.lock().unwrap().connections += 1;
                let (config, state) = (config.clone(), state.clone());
                thread::spawn(move || serve(stream, config, &state));
            }
        });
        server
    }

    /// The PEM file for `ca_file`.
    pub fn authority(&self) -> PathBuf {
        self.folder.path().join("ca.pem")
    }

    pub fn link(&self, path: &str) -> String {
        format!("https://news.example.com:{}{path}", self.address.port())
    }

    pub fn set_answer(&self, answer: Answer) {
        self.state.lock().unwrap().answer = answer;
    }

    pub fn connections(&self) -> usize {
        self.state.lock().unwrap().connections
    }

    /// Each request so far, whole.
    pub fn requests(&self) -> Vec<String> {
        self.state.lock().unwrap().requests.clone()
    }

    /// The path of each request so far.
    pub fn paths(&self) -> Vec<String> {
        self.requests()
            .iter()
            .map(|request| request.split(' ').nth(1).unwrap().to_owned())
            .collect()
    }
}

impl Drop for WebServer {
    fn drop(&mut self) {
        self.state.lock().unwrap().is_stopped = true;
        let _ = TcpStream::connect(self.address);
    }
}

#[allow(deprecated, reason = "the product uses ring too")]
fn tls_config(folder: &TempDir) -> ServerConfig {
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
    for rest in [
        "-subj /CN=mailer -keyout ca.key -out ca.pem",
        "-subj /CN=web -keyout web.key -out web.pem -CA ca.pem -CAkey ca.key \
         -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:*.example.com,IP:127.0.0.1",
    ] {
        run(Command::new("openssl")
            .args(request.split(' ').chain(rest.split(' ')))
            .current_dir(folder));
    }
    let certificate = CertificateDer::from_pem_file(folder.path().join("web.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_file(folder.path().join("web.key")).unwrap();
    ServerConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certificate], key)
        .unwrap()
}

fn serve(stream: TcpStream, config: Arc<ServerConfig>, state: &Mutex<State>) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let connection = ServerConnection::new(config).unwrap();
    let mut reader = BufReader::new(StreamOwned::new(connection, stream));
    let mut request = String::new();
    while !request.ends_with("\r\n\r\n") {
        if reader.read_line(&mut request)? == 0 {
            return Ok(());
        }
    }
    let len = request.lines().find_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok());
    (&mut reader).take(len.unwrap_or(0)).read_to_string(&mut request)?;
    state.lock().unwrap().requests.push(request);

    let mut stream = reader.into_inner();
    let mut has_begun = false;
    while !state.lock().unwrap().is_stopped {
        let answer: Answer = state.lock().unwrap().answer;
        match answer {
            Answer::Status(status) => {
                let fields = "Location: /done\r\nSet-Cookie: seen=1\r\nContent-Length: 0";
                return stream
                    .write_all(format!("HTTP/1.1 {status} X\r\n{fields}\r\n\r\n").as_bytes());
            }
            Answer::Silence => {}
            Answer::HangUp => break,
            Answer::Endless(start, _) if !has_begun => stream.write_all(start.as_bytes())?,
            Answer::Endless(_, more) => stream.write_all(more.repeat(100).as_bytes())?,
        }
        has_begun = matches!(answer, Answer::Endless(..));
        thread::sleep(Duration::from_millis(5));
    }
    Ok(())
}
