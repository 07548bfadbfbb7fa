//! Scarce descriptors, floods, and input far above every limit.

use std::{collections::HashSet, thread};

use harness::{
    daemon::{Daemon, Site},
    dns::{MockDns, Mood},
    mail::{Client, Mail},
    milter::Milter,
    process::{Signal, wait_until},
};

use crate::{NOSOLICIT, assert_has, explained, fed, keywords, ran, serving};

fn limited(prelude: &str, config: &str) -> (Daemon, MockDns) {
    let dns = MockDns::start();
    (
        Daemon::run(Site::new(config, dns.address).command_after(prelude, NOSOLICIT).arg("serve")),
        dns,
    )
}

#[test]
fn with_256_descriptors_and_silent_dns_it_answers_and_recovers() {
    let (daemon, dns) = limited("ulimit -n 256", "dns.timeout = '1s'");
    dns.set_mood(Mood::Silent);
    thread::scope(|scope| {
        for n in 0..100 {
            let daemon = &daemon;
            scope.spawn(move || {
                let client = Client { address: Some([192, 0, 2, n].into()), login: None };
                let mail = Mail::labelled(&keywords(&format!("org.example:many:c{n}k"), 32));
                let header = Milter::connect_as(&daemon.socket, &client).unwrap().deliver(&mail);
                assert_eq!(header.matches("result=temperror").count(), 32);
            });
        }
    });
    dns.set_mood(Mood::Normal);
    wait_until("recovery", || explained(&daemon, "com.example:ADV").contains("result=found"));
    let log = daemon.stop();
    assert_has(&log, "warn: too few descriptors for milter.max_connections max_connections=132");
    assert!(!log.contains("cannot accept") && !log.contains("could not be reached"), "{log}");
}

#[test]
fn connections_past_the_limit_are_closed_at_once_and_it_recovers() {
    for (prelude, config, limit) in
        [("ulimit -n 256", "", 132), (":", "milter.max_connections = 5", 5)]
    {
        let (daemon, _dns) = limited(prelude, config);
        let connect = || Milter::connect_as(&daemon.socket, &Client::default());
        let mut served: Vec<Milter> = (0..400).filter_map(|_| connect().ok()).collect();
        assert_eq!(
            (served.len() as u64, daemon.metric("refused_connections_total")),
            (limit, 400 - limit)
        );
        assert_has(&served[0].deliver(&Mail::labelled("com.example:ADV")), "result=found");
        drop(served);
        wait_until("room", || connect().is_ok());
        assert_has(&daemon.stop(), &format!("warn: connection limit reached limit={limit}"));
    }
}

#[test]
fn one_senders_flood_of_unanswered_keywords_holds_up_no_one_else() {
    let (mut daemon, _site, dns) = serving("");
    explained(&daemon, "com.example:ADV");
    let flood: Vec<_> = (0..40)
        .map(|n| {
            let mut milter = Milter::connect(&daemon.socket);
            thread::spawn(move || {
                milter.send(&Mail::labelled(&keywords(&format!("example.silent.m{n}k"), 32)))
            })
        })
        .collect();
    wait_until("the flood", || daemon.metric("cache_misses_total") == 1 + 40 * 32);

    let mut same_client = Milter::connect(&daemon.socket);
    assert_eq!(same_client.deliver(&Mail::new("Subject: Plain\n")), "Subject: Plain\n");
    assert_has(&same_client.deliver(&Mail::labelled("com.example:ADV")), "result=found");
    let other_sender = Mail {
        from: "a@other.example".to_owned(),
        ..Mail::labelled(&keywords("org.example:many:k", 32))
    };
    assert_eq!(same_client.deliver(&other_sender).matches("result=found").count(), 32);

    assert!(flood.iter().all(|message| !message.is_finished()));
    let in_flight: HashSet<String> =
        dns.asked().into_iter().filter(|name| name.contains("silent")).collect();
    assert!(in_flight.len() <= 256, "{}", in_flight.len());
    daemon.process.signal(Signal::SIGKILL);
}

#[test]
fn input_far_above_each_limit_fits_in_little_memory() {
    let config =
        "dns.cache_entries = 100\nrule = { recipients = '@.example.net', subject_prefix = 'A' }";
    let (daemon, _dns) = limited("ulimit -d 100000", config);
    let mut milter = Milter::connect(&daemon.socket);
    let mut fate = |mail: Mail| milter.send(&mail).unwrap().fate.describe();
    let megabyte = |piece: &str| piece.repeat(1_000_000 / piece.len());

    assert_has(
        &fate(Mail::labelled(&keywords("k", 100_000))),
        "552 5.3.4 More than 1000 solicitation class",
    );
    assert_has(
        &fate(Mail::new("Solicitation-Results: x\n".repeat(100_000))),
        "552 5.3.4 More than 1000 forged",
    );
    assert_has(&fate(Mail::labelled(&megabyte("a "))), "class=\"a\"");
    assert!(fate(Mail::labelled(&megabyte("a"))).starts_with("delivered\nSolicitation: a"));
    assert!(fate(Mail::labelled(&megabyte("=?aa?q?x"))).starts_with("delivered"));
    assert_has(
        &fate(Mail::new(format!("Received: {}SOLICIT=a\n", megabyte("(")))),
        "source=received",
    );
    assert_has(&fate(Mail::labelled(&keywords("org.example:many:k", 1000))), "more=968");
    assert!(
        fate(Mail::new(format!("X: {}\n", megabyte("x")).repeat(120)))
            .starts_with("delivered\nX: x")
    );

    let crowd =
        (0..50_000).map(|n| format!("u{n}@a.example.net")).chain([megabyte("a@.") + "example.net"]);
    let subjects = fate(Mail {
        to: crowd.collect(),
        ..Mail::new("Subject: x\n".repeat(5000) + "Solicitation: a\n")
    });
    assert_eq!(subjects.matches("Subject: A x").count(), 16);

    (0..20).for_each(|n| _ = explained(&daemon, &keywords(&format!("org.example:many:m{n}k"), 32)));
    assert!(daemon.metric("cache_entries") <= 100);
    assert!(daemon.process.memory("VmHWM") < 64 * 1024);
}

#[test]
fn our_fields_stay_within_their_limits() {
    let (daemon, _dns) =
        limited("ulimit -d 100000", "contacts.enabled = true\ndns.timeout = '50s'");
    let from = |from: String| {
        Milter::connect(&daemon.socket)
            .deliver(&Mail::new(format!("From: {from}\nSolicitation: a\n")))
    };
    for count in [16, 200] {
        assert_eq!(from(format!("crowd{count}@example.org")).matches("uri=<sip:").count(), 16);
    }
    for (len, has_contact) in [(2048, true), (2049, false), (1_000_000, false)] {
        let header = from(format!("{} <news@example.com>", "x".repeat(len - 19)));
        assert_eq!(header.contains("Solicitation-Contact"), has_contact);
    }
    for count in [32, 1000] {
        assert_eq!(
            explained(&daemon, &keywords("a..", count)).matches("result=permerror").count(),
            32
        );
    }
}

#[test]
fn endless_files_and_classes_meet_a_limit() {
    let site = Site::new("dns.max_lookups = 0", MockDns::start().address);
    let capped = || site.command_after("ulimit -d 1500000", NOSOLICIT);
    for (messages, has_others) in [(10, false), (100, true)] {
        let mbox: String = (0..messages)
            .map(|n| format!("From a\nSolicitation: {}\n\n", keywords(&format!("m{n}k"), 1000)))
            .collect();
        let summary = fed(capped().args(["scan", "--summary"]), mbox.as_bytes()).out;
        assert_eq!(
            (summary.matches("       1  m").count(), summary.contains("90000  (others)")),
            (10_000, has_others)
        );
    }
    site.configure("rule.senders = 'file:/dev/zero'");
    assert_has(&ran(capped().arg("check")).err, "larger than 256 MiB");
}
