//! What happens when a server is slow, silent or failing.

use std::{net::SocketAddr, time::Duration};

use harness::{
    daemon::{Daemon, Site},
    dns::{MockDns, Mood},
    process::{free_address, wait_until},
};

use crate::{NOSOLICIT, assert_has, explained, resolve::resolve, serving};

/// A name's result and reason. Each call starts the program anew, so nothing is cached.
fn result(servers: &[SocketAddr], name: &str) -> String {
    let later: String = servers[1..].iter().map(|server| format!("--server {server} ")).collect();
    let json = resolve(servers[0], &format!("{later}--json {name}")).json().remove(0);
    format!("{}: {}", json["result"].as_str().unwrap(), json["reason"].as_str().unwrap_or("-"))
}

/// Whether the next of a series of keywords is found. Each is new, so none is cached.
fn is_found(daemon: &Daemon, count: &mut usize) -> bool {
    *count += 1;
    explained(daemon, &format!("org.example:many:k{count}")).contains("result=found")
}

#[test]
fn a_second_server_stands_in_within_the_default_time_out() {
    let failing = [Mood::Silent, Mood::ServFail, Mood::Refused, Mood::Lame].map(MockDns::in_mood);
    let good = MockDns::start();
    for first in failing.iter().map(|server| server.address).chain([free_address()]) {
        let site = Site::new(&format!("dns.servers = ['{first}', '{}']", good.address), first);
        // A busy machine may miss the two seconds, so there are further tries. Each has a new
        // daemon, which knows nothing yet of the first server.
        wait_until("a failover", || is_found(&Daemon::start(NOSOLICIT, &site), &mut 0));
    }
}

#[test]
fn the_last_of_many_servers_gets_its_turn() {
    let servers = [Mood::Silent, Mood::Silent, Mood::Silent, Mood::Silent, Mood::Normal]
        .map(MockDns::in_mood);
    assert_eq!(
        result(&servers.each_ref().map(|server| server.address), "com.example:ADV"),
        "found: -"
    );
}

#[test]
fn the_first_server_has_its_head_start_again_after_a_late_answer() {
    let (first, second) = (MockDns::in_mood(Mood::Holding), MockDns::start());
    let (daemon, _site, _dns) =
        serving(&format!("dns.servers = ['{}', '{}']", first.address, second.address));
    let mut count: usize = 0;
    // The head start is one second, and a tenth of that for a server that lags. So this answer
    // comes first only if the late one was noticed. A busy machine may need further rounds.
    wait_until("a round in which the second server is not asked", || {
        first.set_mood(Mood::Holding);
        assert!(is_found(&daemon, &mut count));
        first.set_mood(Mood::Slow(Duration::from_millis(300)));
        wait_until("the late answer", || first.answered() == first.asked().len());
        assert!(is_found(&daemon, &mut count));
        !second.asked().contains(&format!("k{count}.many.example.org."))
    });
}

#[test]
fn a_dead_server_is_still_asked_first_but_hardly_waited_for() {
    let (first, second) = (MockDns::in_mood(Mood::Silent), MockDns::start());
    let (daemon, _site, _dns) =
        serving(&format!("dns.servers = ['{}', '{}']", first.address, second.address));
    let mut count: usize = 0;
    assert!(is_found(&daemon, &mut count));
    // After a full head start, the query would have been sent to the first server a second time.
    second.set_mood(Mood::Slow(Duration::from_millis(50)));
    wait_until("an answer before the query is repeated", || {
        assert!(is_found(&daemon, &mut count));
        let name = format!("k{count}.many.example.org.");
        first.asked().iter().filter(|asked| **asked == name).count() == 1
    });
}

#[test]
fn a_lost_query_is_sent_again() {
    let dns = MockDns::in_mood(Mood::Lossy);
    assert_eq!(result(&[dns.address], "com.example:ADV"), "found: -");
}

#[test]
fn a_name_is_bogus_only_if_the_server_says_so_or_fails_twice() {
    let second = MockDns::start();
    for (mood, expected) in [
        (Mood::Hiccup, "found: -"),
        (Mood::ServFail, "found: -"),
        (Mood::Explaining(22), "found: -"),
        (Mood::Explaining(7), "temperror: DNSSEC validation failed"),
        (Mood::Bogus, "temperror: DNSSEC validation failed"),
    ] {
        let first = MockDns::in_mood(mood);
        assert_eq!(
            result(&[first.address, second.address], "com.example:ADV"),
            expected,
            "{mood:?}"
        );
    }
}

#[test]
fn an_extended_response_code_is_a_failure() {
    for code in [16, 19] {
        let dns = MockDns::in_mood(Mood::ExtendedCode(code));
        assert_eq!(
            result(&[dns.address], "com.example:ADV"),
            format!("temperror: the server answered with response code {code}")
        );
    }
}

#[test]
fn tcp_is_used_only_for_an_answer_that_did_not_fit() {
    let dns = MockDns::in_mood(Mood::Oversized);
    assert_eq!(result(&[dns.address], "org.example:bigodd"), "found: -");
    assert_eq!(dns.asked_over_tcp(), 0);
    dns.set_mood(Mood::Normal);
    assert_eq!(result(&[dns.address], "org.example:bigodd"), "found: -");
    assert_eq!(dns.asked_over_tcp(), 1);
}

#[test]
fn a_server_that_was_down_is_logged_and_then_asked_over_udp_again() {
    let address = free_address();
    let dns = MockDns::at(address);
    let (daemon, _site, _dns) = serving(&format!("dns.servers = '{address}'"));
    assert_has(&explained(&daemon, "org.example:big"), "result=found");
    drop(dns);
    let mut count: usize = 0;
    wait_until("a failure", || !is_found(&daemon, &mut count));
    daemon.wait_for_line(&format!("warn: cannot use a DNS server server={address}"));

    wait_until("the port", || {
        std::net::UdpSocket::bind(address).is_ok() && std::net::TcpListener::bind(address).is_ok()
    });
    let dns = MockDns::at(address);
    assert!(is_found(&daemon, &mut count));
    assert_eq!(dns.asked_over_tcp(), 0);
    daemon.wait_for_line("DNS server answers again");
}
