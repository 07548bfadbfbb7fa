//! The milter protocol: what is asked of the MTA, and what a broken peer can do.

use harness::{
    mail::Mail,
    milter::{ALL_OPTIONS, Milter, packet},
    process::wait_until,
};

use crate::{assert_has, explained, serving};

#[test]
fn a_message_takes_two_round_trips_and_no_body() {
    let (daemon, _site, _dns) = serving("");
    let mut milter = Milter::connect(&daemon.socket);
    assert_has(
        &milter.deliver(&Mail::new(harness::read("tests/data/newsletter.eml"))),
        "promo.html",
    );
    assert_eq!(milter.round_trips, 1 + 2);
    assert_ne!(milter.options & 0x10, 0, "the body was asked for");
}

#[test]
fn an_mta_that_offers_no_options_is_answered_at_every_step() {
    let (daemon, _site, _dns) = serving("");
    let mut milter = Milter::open(&daemon.socket).unwrap();
    milter.negotiate(2, 0x3f, 0).unwrap();
    milter.step(b'C', b"host\x006\x00\x19IPv6:::1\0").unwrap();
    assert_has(&milter.deliver(&Mail::labelled("com.example:ADV")), "result=found");
}

#[test]
fn a_broken_packet_ends_only_its_connection() {
    let (daemon, _site, _dns) = serving("");
    let mut bystander = Milter::connect(&daemon.socket);
    let mail = Mail::labelled("com.example:ADV");
    bystander.begin(&mail).unwrap();
    let broken = [
        vec![0; 4],
        vec![0xff; 5],
        packet(b'?', b""),
        packet(b'L', b"no NUL"),
        packet(b'M', b""),
        packet(b'O', b"1"),
    ];
    for bytes in &broken {
        let mut milter = Milter::connect(&daemon.socket);
        milter.write(bytes);
        assert!(milter.is_closed(), "{bytes:?}");
    }
    assert_has(&bystander.finish(&mail).unwrap().delivered(), "result=found");
    assert_eq!(daemon.metric("protocol_errors_total"), broken.len() as u64);
    assert_eq!(daemon.stop().matches("warn: protocol error").count(), 1);
}

#[test]
fn a_failed_negotiation_is_a_warning_that_says_why() {
    let (daemon, _site, _dns) = serving("");
    assert!(Milter::open(&daemon.socket).unwrap().negotiate(6, 0x1, ALL_OPTIONS).is_err());
    for _ in 0..20 {
        let mut stranger = Milter::open(&daemon.socket).unwrap();
        stranger.write(b"GET / HTTP/1.1\r\n\r\n");
        assert!(stranger.is_closed());
    }
    assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
    let log = daemon.stop();
    assert_has(
        &log,
        "warn: negotiation failed reason=\"the MTA does not let milters add and change headers",
    );
    assert_eq!(log.matches("negotiation failed").count(), 1);
}

#[test]
fn a_port_probe_is_no_error() {
    let (daemon, _site, _dns) = serving("");
    drop(Milter::open(&daemon.socket));
    wait_until("the probe to end", || {
        daemon.metric("connections_total") == 1 && daemon.metric("open_connections") == 0
    });
    assert_eq!(daemon.metric("protocol_errors_total"), 0);
}

#[test]
fn a_message_that_never_began_is_deferred() {
    let (daemon, _site, _dns) = serving("");
    let mut milter = Milter::connect(&daemon.socket);
    assert_has(&milter.finish(&Mail::labelled("a")).unwrap().describe(), "451 4.3.0");
    assert_has(&milter.deliver(&Mail::labelled("com.example:ADV")), "result=found");
}

#[test]
fn nothing_carries_over_from_an_aborted_message() {
    let (daemon, _site, _dns) = serving("[[rule]]\nauthenticated = true\naction = 'reject'");
    let mut milter = Milter::connect(&daemon.socket);
    milter.write(&packet(b'D', b"M{auth_authen}\0ann\0"));
    milter.step(b'M', b"<a@example.com>\0").unwrap();
    milter.header(b"Solicitation: com.example:news\n").unwrap();
    milter.header(b"Solicitation-Results: forged\n").unwrap();
    milter.write(&[packet(b'A', b""), packet(b'D', b"M")].concat());
    milter.step(b'M', b"<a@example.com>\0").unwrap();
    let header = milter.finish(&Mail::labelled("com.example:ADV")).unwrap().delivered();
    assert!(
        header.starts_with("Solicitation-Results: mx.example.net;") && !header.contains("news"),
        "{header}"
    );
}
