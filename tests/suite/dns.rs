//! How the daemon uses DNS: cache, concurrency and DNSSEC.

use std::thread;

use harness::{
    daemon::{Daemon, Site},
    dns::Mood,
    mail::Mail,
    milter::Milter,
    nameservers::{NameServer, sign},
    process::{free_address, wait_until},
    zone,
};

use crate::{NOSOLICIT, assert_has, explained, keywords, serving};

#[test]
fn answers_negative_answers_and_failures_are_kept() {
    let (daemon, _site, dns) = serving("");
    for _ in 0..2 {
        let header = explained(
            &daemon,
            "com.example:ADV com.example:missing com.example:nodata example.servfail.a",
        );
        assert_eq!(
            ["=found", "=none", "=temperror"].map(|result| header.matches(result).count()),
            [1, 2, 1]
        );
    }
    assert_eq!((dns.asked().len(), daemon.metric("cache_hits_total")), (4, 4));
}

#[test]
fn an_answer_is_kept_no_longer_than_its_ttl() {
    let (daemon, _site, dns) = serving("");
    dns.set_ttl(0);
    (0..2).for_each(|_| {
        assert_has(&explained(&daemon, "com.example:news com.example:missing"), "=found")
    });
    assert_eq!(dns.asked().len(), 4);
    dns.set_ttl(1);
    wait_until("a second query", || {
        explained(&daemon, "com.example:ADV").contains("=found") && dns.asked().len() == 6
    });
}

#[test]
fn a_failure_is_soon_forgotten() {
    let (daemon, _site, dns) = serving("");
    dns.set_mood(Mood::ServFail);
    assert_has(&explained(&daemon, "com.example:ADV"), "result=temperror");
    dns.set_mood(Mood::Normal);
    wait_until("recovery", || explained(&daemon, "com.example:ADV").contains("result=found"));
}

#[test]
fn all_keywords_are_asked_for_before_any_is_answered() {
    let (daemon, _site, dns) = serving("");
    dns.set_mood(Mood::Holding);
    let keywords = keywords("org.example:many:k", 20);
    thread::scope(|scope| {
        let header = scope.spawn(|| explained(&daemon, &keywords));
        wait_until("20 names", || {
            dns.asked().into_iter().collect::<std::collections::HashSet<_>>().len() == 20
        });
        dns.set_mood(Mood::Normal);
        assert_eq!(header.join().unwrap().matches("result=found").count(), 20);
    });
}

#[test]
fn identical_lookups_under_way_share_a_query() {
    let (daemon, _site, dns) = serving("");
    dns.set_mood(Mood::Holding);
    thread::scope(|scope| {
        let headers: Vec<_> =
            (0..10).map(|_| scope.spawn(|| explained(&daemon, "com.example:ADV"))).collect();
        wait_until("ten lookups", || daemon.metric("cache_misses_total") == 10);
        dns.set_mood(Mood::Normal);
        headers.into_iter().for_each(|header| assert_has(&header.join().unwrap(), "result=found"));
    });
    assert_eq!(daemon.metric("dns_query_duration_seconds_count"), 1);
}

#[test]
fn a_closed_port_is_no_time_out_and_a_server_may_lack_edns() {
    let (daemon, _site, _dns) = serving(&format!("dns.servers = '{}'", free_address()));
    assert_has(&explained(&daemon, "com.example:ADV"), "result=temperror");
    assert_has(&daemon.stop(), "could not be reached");

    let (daemon, _site, dns) = serving("");
    dns.set_mood(Mood::Ancient);
    assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
}

#[test]
fn a_contact_whose_number_dns_fails_for_is_temperror_to_the_rules() {
    let config = "contacts.enabled = true\ndns.e164_suffixes = 'servfail.example'\nrule = { contact = 'temperror', name = 'unsure' }";
    let (daemon, _site, _dns) = serving(config);
    let header = Milter::connect(&daemon.socket)
        .deliver(&Mail::new("From: news@example.com\nSolicitation: a\n"));
    assert_has(&header, "rule=\"unsure\"");
    assert_has(&header, "uri=<tel:+441154960>\n");
}

#[test]
fn a_number_that_was_not_looked_up_is_no_answer() {
    let two_trees = "dns.e164_suffixes = ['e164.arpa', 'e164.example']";
    // The keyword and the address take one lookup each.
    for (name, max_lookups, settings, status) in [
        ("two", 1, "", "skipped"),
        ("two", 3, "", "skipped"),
        ("two", 4, "", "unused"),
        ("branch", 3, "", "skipped"),
        ("branch", 4, "", "unused"),
        ("broken", 4, "", "temperror"),
        ("trees", 3, two_trees, "skipped"),
        ("trees", 4, two_trees, "found"),
        ("trees", 4, "dns.e164_suffixes = ['servfail.example', 'e164.example']", "temperror"),
        ("trees", 3, "dns.e164_suffixes = ['e164.example', 'e164.arpa']", "found"),
        ("hidden", 32, "", "skipped"),
        ("crowd200", 32, "", "found"),
    ] {
        let (daemon, _site, _dns) = serving(&format!(
            "contacts.enabled = true\ndns.max_lookups = {max_lookups}\n{settings}"
        ));
        let mail = Mail::new(format!("From: {name}@example.org\nSolicitation: a\n"));
        Milter::connect(&daemon.socket).deliver(&mail);
        let line = daemon.wait_for_line(" contact=");
        assert!(
            line.contains(&format!(" contact={status}")),
            "{name} {max_lookups} {settings}: {line}"
        );
    }
}

#[test]
fn no_query_is_sent_without_need() {
    let (daemon, _site, dns) =
        serving("contacts.enabled = true\nexplanations.'a:b' = 'https://a.example/'");
    let plain = Mail::new("From: news@example.com\n");
    assert_eq!(Milter::connect(&daemon.socket).deliver(&plain), "From: news@example.com\n");
    assert_has(&explained(&daemon, "a:b, com..example"), "uri=<https://a.example/>");
    assert!(dns.asked().is_empty());
}

#[test]
fn contacts_share_the_lookup_budget_and_the_deadline() {
    let mail = Mail::new("From: news@example.com\nSolicitation: com.example:ADV\n");
    for (max_lookups, ending) in
        [(1, "result=skipped\n"), (2, "uri=<tel:+441154960>\n"), (3, "unused=yes\n")]
    {
        let (daemon, _site, dns) =
            serving(&format!("contacts.enabled = true\ndns.max_lookups = {max_lookups}"));
        assert_has(&Milter::connect(&daemon.socket).deliver(&mail), ending);
        assert_eq!(dns.asked().len(), max_lookups);
    }
    let (daemon, _site, dns) = serving("contacts.enabled = true\ndns.timeout = '100ms'");
    dns.set_mood(Mood::Silent);
    assert_eq!(
        Milter::connect(&daemon.socket).deliver(&mail).matches("result=temperror").count(),
        2
    );
}

#[test]
#[ignore = "needs nsd, unbound, ldns-keygen and ldns-signzone"]
fn unbound_decides_dnssec_and_a_bogus_answer_gives_no_uri() {
    let child = |name: &str| {
        let record = format!("NAPTR 1 1 \"U\" \"no-solicit\" \"!!https://{name}/good!\" .");
        format!(
            "$ORIGIN {name}\n$TTL 300\n@ SOA ns.example. h.example. 1 3600 600 86400 60\n@ NS ns.example.\n\
             adv {record}\n*.wild {record}\nout CNAME adv.unsigned.example.\n"
        )
    };
    let names = [".", "signed.example.", "unsigned.example.", "bogus.example."];
    let [(signed, signed_ds), (bogus, bogus_ds)] =
        [names[1], names[3]].map(|name| sign(name, &child(name)));
    let delegations: String =
        names[1..].iter().map(|name| format!("{name} NS ns.example.\n")).collect();
    let (root, anchor) = sign(".", &(zone::text() + &delegations + &signed_ds + &bogus_ds));
    let texts = [root, signed, child(names[2]), bogus.replace("/good", "/evil")];
    let nsd = NameServer::nsd(
        &names.into_iter().zip(texts.iter().map(String::as_str)).collect::<Vec<_>>(),
    );
    let unbound = NameServer::unbound(nsd.address, &names, &anchor);

    let start = |settings: &str| {
        let site = Site::new(&format!("dns.timeout = '50s'\n{settings}"), unbound.address);
        Daemon::start(NOSOLICIT, &site)
    };
    let daemon = start("rule = { name = 'signed', dnssec = true }");
    for (keyword, result) in [
        ("example.signed:ADV", "result=found dnssec=yes"),
        ("example.signed:ADV", "rule=\"signed\""),
        ("example.signed:wild:one", "result=found dnssec=yes"),
        ("example.signed:wild:two:labels", "result=found dnssec=yes"),
        ("org.example:big", "result=found dnssec=yes"),
        ("example.signed:missing", "result=none\n"),
        ("example.signed:out", "result=found dnssec=no"),
        ("example.unsigned:ADV", "result=found dnssec=no"),
        ("example.bogus:ADV", "result=temperror\n"),
        ("example.bogus:wild:one", "result=temperror\n"),
    ] {
        assert_has(&explained(&daemon, keyword), result);
    }
    assert_has(&explained(&start("dns.trust_ad = false"), "example.signed:ADV"), "dnssec=no");

    // The second server would hand out the forged record. Unbound gives its reason only if told to.
    let explaining = NameServer::unbound_with(nsd.address, &names, &anchor, " ede: yes");
    for first in [unbound.address, explaining.address] {
        let with_fallback = start(&format!("dns.servers = ['{first}', '{}']", nsd.address));
        assert_has(&explained(&with_fallback, "example.bogus:ADV"), "result=temperror\n");
        with_fallback.wait_for_line("dns_error=\"DNSSEC validation failed\"");
    }
    let alone = start(&format!("dns.servers = '{}'", explaining.address));
    explained(&alone, "example.bogus:wild:two");
    alone.wait_for_line("dns_error=\"DNSSEC validation failed\"");
}
