//! DNS over TLS with a server that closes, forgets or garbles its connections.

use std::{
    io::{self, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    sync::{
        Arc, Barrier,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
};

use harness::{
    daemon::{Daemon, Site},
    dns::MockDns,
    nameservers::Certificates,
};
use rustls::{
    ServerConfig, ServerConnection, StreamOwned,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};

use crate::{NOSOLICIT, assert_has, explained, keywords};

/// A client's connection, and the plain DNS server that has its answers.
struct Relay {
    client: StreamOwned<ServerConnection, TcpStream>,
    dns: SocketAddr,
}

impl Relay {
    /// Reads so many queries, and then answers them from the last to the first.
    fn answer(&mut self, queries: usize) -> io::Result<()> {
        let queries: io::Result<Vec<_>> = (0..queries).map(|_| frame(&mut self.client)).collect();
        for query in queries?.iter().rev() {
            let mut dns = TcpStream::connect(self.dns)?;
            dns.write_all(query)?;
            self.client.write_all(&frame(&mut dns)?)?;
        }
        self.client.flush()
    }
}

/// A packet with its length before it.
fn frame(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut len = [0; 2];
    stream.read_exact(&mut len)?;
    let mut packet = vec![0; u16::from_be_bytes(len).into()];
    stream.read_exact(&mut packet)?;
    Ok([&len[..], &packet].concat())
}

/// A daemon, and the number of connections that it has made. `serve` gets each with its number.
fn daemon_with(
    timeout: &str,
    serve: impl Fn(usize, &mut Relay) -> io::Result<()> + Copy + Send + 'static,
) -> (Daemon, Arc<AtomicUsize>) {
    let (certificates, dns) = (Certificates::issue(), MockDns::start());
    let [chain, key] = certificates.of_server();
    #[allow(deprecated, reason = "it is the provider that nosolicit has")]
    let config =
        ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into())
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(
                vec![CertificateDer::from_pem_file(chain).unwrap()],
                PrivateKeyDer::from_pem_file(key).unwrap(),
            );
    let config = Arc::new(config.unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let settings = format!(
        "[dns]\nservers = 'tls://{}#dns.example'\ntls_ca_file = '{}'\ntimeout = '{timeout}'",
        listener.local_addr().unwrap(),
        certificates.authority(),
    );
    let daemon = Daemon::start(NOSOLICIT, &Site::new(&settings, dns.address));

    let connections = Arc::new(AtomicUsize::new(0));
    let counter = connections.clone();
    thread::spawn(move || {
        // The server must live as long as this thread.
        let dns: MockDns = dns;
        for stream in listener.incoming().flatten() {
            stream.set_nodelay(true).unwrap();
            let number = counter.fetch_add(1, Ordering::Relaxed);
            let client = StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream);
            let mut relay = Relay { client, dns: dns.address };
            thread::spawn(move || serve(number, &mut relay));
        }
    });
    (daemon, connections)
}

fn found_of_32(daemon: &Daemon) -> usize {
    explained(daemon, &keywords("org.example:many:k", 32)).matches("result=found").count()
}

#[test]
#[ignore = "needs openssl"]
fn queries_are_asked_again_while_connections_give_answers() {
    for answers in [10, 1] {
        let (daemon, connections) =
            daemon_with("50s", move |_, relay| (0..answers).try_for_each(|_| relay.answer(1)));
        assert_eq!(found_of_32(&daemon), 32);
        assert_eq!(connections.load(Ordering::Relaxed), 32_usize.div_ceil(answers));
        assert!(!daemon.stop().contains("cannot use"));
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_server_that_closes_without_an_answer_is_asked_only_twice() {
    let (daemon, connections) = daemon_with("50s", |_, relay| frame(&mut relay.client).map(drop));
    assert_has(&explained(&daemon, "com.example:ADV"), "result=temperror");
    assert_eq!(connections.load(Ordering::Relaxed), 2);
    assert_has(&daemon.stop(), "could not be reached");
}

#[test]
#[ignore = "needs openssl"]
fn answers_may_come_in_any_order() {
    let (daemon, connections) = daemon_with("50s", |_, relay| relay.answer(32));
    assert_eq!((found_of_32(&daemon), connections.load(Ordering::Relaxed)), (32, 1));
}

#[test]
#[ignore = "needs openssl"]
fn a_query_that_meets_silence_garbage_or_wrong_ids_is_asked_on_a_new_connection() {
    /// Makes the bytes that are sent back of a query, which has its length before it.
    type Response = fn(Vec<u8>) -> Vec<u8>;
    let faults: [(&str, Response); 4] = [
        ("silence", |_| Vec::new()),
        ("garbage", |_| b"HTTP/1.1 400 Bad Request\r\n\r\n".to_vec()),
        ("garbage with the right id", |query| [&[0, 5], &query[2..4], b"abc"].concat()),
        ("a wrong id", |query| [&query[..2], &[0x77, 0x77, 0x81], &query[5..]].concat()),
    ];
    let meet = |fault: &str, response: Response| {
        let (daemon, connections) = daemon_with("12s", move |number, relay| {
            loop {
                if number > 0 {
                    relay.answer(1)?;
                } else {
                    let query = frame(&mut relay.client)?;
                    relay.client.write_all(&response(query))?;
                }
            }
        });
        for keyword in ["com.example:ADV", "com.example:news"] {
            assert!(explained(&daemon, keyword).contains("result=found"), "{fault}: {keyword}");
        }
        assert_eq!(connections.load(Ordering::Relaxed), 2, "{fault}");
    };
    thread::scope(|scope| {
        for (fault, response) in faults {
            scope.spawn(move || meet(fault, response));
        }
    });
}

#[test]
#[ignore = "needs openssl"]
fn a_slow_answer_on_the_first_connection_still_counts() {
    static IS_ASKED_AGAIN: Barrier = Barrier::new(2);
    let (daemon, _) = daemon_with("12s", |number, relay| {
        if number > 0 {
            frame(&mut relay.client)?;
        } else {
            relay.client.conn.complete_io(&mut relay.client.sock)?;
        }
        IS_ASKED_AGAIN.wait();
        relay.answer(1)
    });
    assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
}

#[test]
#[ignore = "needs openssl"]
fn a_server_that_always_sends_garbage_is_asked_only_twice() {
    let (daemon, connections) = daemon_with("50s", |_, relay| {
        loop {
            let query = frame(&mut relay.client)?;
            relay.client.write_all(&[&[0, 5], &query[2..4], b"abc"].concat())?;
        }
    });
    assert_has(&explained(&daemon, "com.example:ADV"), "result=temperror");
    assert_eq!(connections.load(Ordering::Relaxed), 2);
}
