//! What happens to mail while the daemon stops and starts again.

use std::{
    io::Write,
    net::{TcpListener, TcpStream},
    thread,
};

use harness::{
    daemon::{Daemon, Site},
    dns::MockDns,
    mail::{Client, Mail},
    milter::Milter,
    mta::Mta,
    postfix::Postfix,
    process::{Signal, free_address, wait_until},
    sendmail::Sendmail,
    smtp::Smtp,
};

use crate::{NOSOLICIT, assert_has, explained, serving};

/// Sends SIGTERM, and waits until the daemon has heard it.
fn begin_to_stop(daemon: &mut Daemon) {
    daemon.process.signal(Signal::SIGTERM);
    daemon.wait_for_line("stopping");
}

fn assert_stops_cleanly(daemon: &mut Daemon) {
    assert!(daemon.process.wait().success());
    assert!(!daemon.log().contains("unfinished"), "{}", daemon.log());
}

/// A connection whose message has begun and goes no further.
fn stalled(daemon: &Daemon) -> Milter {
    let mut milter = Milter::connect(&daemon.socket);
    milter.begin(&advert()).unwrap();
    milter
}

fn advert() -> Mail {
    Mail::labelled("com.example:ADV")
}

#[test]
fn a_stopping_daemon_fails_its_health_check_and_goes_on_judging() {
    let (mut daemon, _site, _dns) = serving("");
    let health = daemon.metrics_address();
    let mut between_messages = Milter::connect(&daemon.socket);
    between_messages.deliver(&advert());
    let mut old = stalled(&daemon);

    begin_to_stop(&mut daemon);
    assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
    assert_has(&between_messages.deliver(&advert()), "result=found");
    assert!(TcpStream::connect(health).is_err());
    assert_has(&old.finish(&advert()).unwrap().delivered(), "result=found");
    assert_stops_cleanly(&mut daemon);
}

#[test]
fn a_slow_message_that_begins_during_the_stop_is_waited_for_and_holds_up_no_other() {
    let (mut daemon, _site, _dns) = serving("");
    let mut between_messages = Milter::connect(&daemon.socket);
    between_messages.deliver(&advert());
    let mut old = stalled(&daemon);
    begin_to_stop(&mut daemon);
    let mut slow = stalled(&daemon);
    old.finish(&advert()).unwrap();

    // The daemon pauses now, and has to lift the pause for these to be answered.
    assert_has(&between_messages.deliver(&advert()), "result=found");
    assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
    assert_has(&slow.finish(&advert()).unwrap().delivered(), "result=found");
    assert_stops_cleanly(&mut daemon);
}

#[test]
fn a_connection_that_begins_no_message_does_not_hold_up_a_stop() {
    let (mut daemon, _site, _dns) = serving("");
    let mut silent = TcpStream::connect(daemon.socket.trim_start_matches("inet:")).unwrap();
    silent.write_all(&[0]).unwrap();
    let _negotiated = Milter::connect(&daemon.socket);
    begin_to_stop(&mut daemon);
    assert_stops_cleanly(&mut daemon);
}

#[test]
fn it_stops_although_some_message_is_always_under_way() {
    let (mut daemon, _site, _dns) = serving("");
    let mut current = stalled(&daemon);
    begin_to_stop(&mut daemon);
    let mut judged = 0;
    // Each message ends only after the next has begun.
    wait_until("the daemon to go", || {
        let Ok(mut next) = Milter::connect_as(&daemon.socket, &Client::default()) else {
            return true;
        };
        let is_served = next.begin(&advert()).is_ok() && current.finish(&advert()).is_ok();
        judged += usize::from(is_served);
        current = next;
        !is_served
    });
    assert!(judged > 0 && daemon.process.wait().success());
    assert_has(&daemon.log(), "stopped with messages unfinished");
}

fn assert_refused(smtp: &mut Smtp) {
    assert_has(&smtp.send(&advert()).unwrap().reply, "550 5.7.1 SOLICIT=com.example:ADV");
}

/// The MTA accepts mail when no milter answers, so each refusal shows that the daemon judged it.
fn restart_beside_an_idle_client<M: Mta>(start_mta: impl Fn(&str) -> M) {
    let dns = MockDns::start();
    for is_inherited in [false, true] {
        let address = free_address();
        let held_socket = is_inherited.then(|| TcpListener::bind(address).unwrap());
        let site = Site::on(&format!("inet:{address}"), "rule.action = 'reject'", dns.address);
        let start_daemon = || match &held_socket {
            Some(socket) => Daemon::inheriting(socket, NOSOLICIT, &site),
            None => Daemon::start(NOSOLICIT, &site),
        };
        let mut daemon = start_daemon();
        let mta = start_mta(&daemon.socket);
        let connect = || mta.connect(&Client::default());
        let (mut idle, mut between_messages) = (connect(), connect());
        assert_refused(&mut between_messages);
        assert_has(&idle.command("MAIL FROM:<news@example.com>").unwrap(), "250 ");

        begin_to_stop(&mut daemon);
        assert_refused(&mut connect());
        assert_refused(&mut between_messages);
        idle.command("RCPT TO:<ann@example.org>").unwrap();
        idle.command("DATA").unwrap();
        assert_has(&idle.command("Solicitation: com.example:ADV\r\n\r\n.").unwrap(), "550 5.7.1");
        assert_stops_cleanly(&mut daemon);

        // On an inherited socket, a session that begins between two daemons waits for the second.
        thread::scope(|scope| {
            let early = is_inherited.then(|| scope.spawn(|| assert_refused(&mut connect())));
            if is_inherited {
                wait_until("the MTA to connect", || has_waiting_connection(address.port()));
            }
            let _successor = start_daemon();
            assert_refused(&mut connect());
            if let Some(early) = early {
                early.join().unwrap();
            }
        });
        assert!(mta.sink().is_empty());
    }
}

/// For a listening socket, the second column of `ss` counts the connections that wait for it.
fn has_waiting_connection(port: u16) -> bool {
    let mut ss = std::process::Command::new("ss");
    let line = harness::process::run(ss.args(["-Hltn", &format!("sport = :{port}")]));
    line.split_whitespace().nth(1).unwrap() != "0"
}

#[test]
#[ignore = "needs real servers"]
fn postfix_has_all_mail_judged_while_the_daemon_waits_for_an_idle_client() {
    restart_beside_an_idle_client(|socket| {
        Postfix::start(&format!("smtpd_milters = {socket}\nmilter_default_action = accept\n"))
    });
}

#[test]
#[ignore = "needs real servers"]
fn sendmail_has_all_mail_judged_while_the_daemon_waits_for_an_idle_client() {
    restart_beside_an_idle_client(|socket| Sendmail::start(&Sendmail::filter(socket, "")));
}
