//! Tests of a milter that runs inside the test's own process, with its log.

use std::{
    fs::File,
    io,
    os::fd::{AsFd, OwnedFd},
    sync::{Mutex, PoisonError},
    thread,
};

use harness::{
    daemon::{Site, read_lossy},
    dns::MockDns,
    milter::{ALL_OPTIONS, Milter, packet},
    process::scratch,
    scenario,
};
use nix::unistd::dup2_stderr;
use tokio::{
    runtime::Builder,
    sync::{oneshot, watch},
};
use tracing::Dispatch;

use super::*;
use crate::{config::Config, lookup::dns::Dns, telemetry::log::Logger};

/// Leads standard error into a file until it is dropped.
struct Diverted(OwnedFd);

impl Diverted {
    fn to(file: &File) -> Self {
        let original = io::stderr().as_fd().try_clone_to_owned().unwrap();
        dup2_stderr(file).unwrap();
        Self(original)
    }
}

impl Drop for Diverted {
    fn drop(&mut self) {
        dup2_stderr(&self.0).unwrap();
    }
}

/// Serves this site while `client` runs, which gets the socket. Gives its result, and the log.
/// `before` runs when the socket is open, and nothing is read from it yet.
fn with_milter<B, T>(
    site: &Site,
    before: impl FnOnce(&str) -> B,
    client: impl FnOnce(&str, B) -> T,
) -> (T, String) {
    static STANDARD_ERROR: Mutex<()> = Mutex::new(());
    let _alone = STANDARD_ERROR.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = scratch();
    let log = folder.path().join("log");
    let _diverted = Diverted::to(&File::create(&log).unwrap());

    let config = Arc::new(Config::load(Some(&site.config_path())).unwrap());
    let runtime = Builder::new_current_thread().enable_all().build().unwrap();
    let listener = runtime.block_on(async { Listener::bind(&config.listen) }).unwrap();
    let socket = listener.address().unwrap().to_string();
    let logger = Logger::start(config.log).unwrap();
    // While there is only one subscriber, tracing turns a line off for all threads if another
    // test's thread reaches it first.
    let [subscriber, _second] = [(); 2].map(|()| Dispatch::new(logger.clone()));
    let shared =
        Shared { config: watch::channel(config).1, dns: Dns::new(100, 64), logger: logger.clone() };
    let prepared = before(&socket);
    let (stop, stopped) = oneshot::channel::<()>();
    let server = thread::spawn(move || {
        let _log = tracing::dispatcher::set_default(&subscriber);
        runtime.block_on(run(listener, shared, 8, async { _ = stopped.await }));
    });
    let result = client(&socket, prepared);
    drop(stop);
    server.join().unwrap();
    logger.flush();
    (result, read_lossy(&log))
}

#[test]
fn every_scenario_holds_in_process() {
    let dns = MockDns::start();
    scenario::assert_all_hold(|scenario| {
        let (site, _failing_dns) = scenario.site("inet:127.0.0.1:0", dns.address);
        let play = |socket: &str, ()| {
            scenario.run(|client, mails| {
                let mut milter = Milter::connect_as(socket, client).unwrap();
                mails.iter().map(|mail| milter.send(mail).unwrap()).collect()
            })
        };
        let (failures, log) = with_milter(&site, |_| (), play);
        [failures, scenario.check_log(&log)].concat()
    });
}

#[test]
fn a_long_header_does_not_keep_a_later_message_waiting() {
    let (dns, folder) = (MockDns::start(), scratch());
    let socket = format!("unix:{}", folder.path().join("socket").display());
    let site = Site::on(&socket, "dns.max_lookups = 0", dns.address);
    // Both messages wait in their sockets before the milter starts.
    let send = |socket: &str, keyword: &str, count: usize| {
        let mut milter = Milter::open(socket).unwrap();
        milter.write(&packet(b'O', &[6, 0x1ff, ALL_OPTIONS].map(u32::to_be_bytes).concat()));
        milter.write(&packet(b'M', b"<>\0"));
        let field = format!("Solicitation\0{keyword}{}\0", " ".repeat(1000));
        milter.write(&packet(b'L', field.as_bytes()).repeat(count));
        milter.write(&packet(b'E', b""));
        milter.flush().unwrap();
        milter
    };
    let ((), log) = with_milter(
        &site,
        |socket| [send(socket, "a.long", 120), send(socket, "a.short", 1)],
        |_, milters| {
            for mut milter in milters {
                while !matches!(milter.read().unwrap(), (b'i', _)) {}
            }
        },
    );
    assert!(log.find("a.short").unwrap() < log.find("a.long").unwrap(), "{log}");
}
