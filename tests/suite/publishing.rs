//! `nosolicit record`, and labels that a later hop reads.

use std::process::Command;

use harness::{
    mail::Mail,
    milter::Milter,
    nameservers::NameServer,
    process::{run, scratch},
    zone,
};
use proptest::{
    strategy::{Strategy, ValueTree},
    test_runner::TestRunner,
};

use crate::{NOSOLICIT, Ran, assert_has, ran, resolve::resolve, serving};

fn record(args: &[&str]) -> Ran {
    ran(Command::new(NOSOLICIT).arg("record").args(args))
}

#[test]
fn record_prints_the_line_and_mentions_bind() {
    let printed = record(&["com.example:ADV", "https://example.com/adv.html"]);
    assert_eq!(
        printed.out,
        "adv.example.com. IN NAPTR 1 1 \"U\" \"no-solicit\" \"!!https://example.com/adv.html!\" .\n"
    );
    assert_has(&printed.err, "BIND refuses");
}

#[test]
fn record_refuses_what_could_not_be_resolved() {
    let long = |len: usize| format!("http://a/{}", "x".repeat(len - 9));
    assert_eq!(record(&["a", &long(252)]).status, 0);
    for (args, why) in [
        (&["a", &long(253)][..], "1 character too long"),
        (&["a", &long(252), "--bind"], "2 characters too long"),
        (&["a", "mailto:a@example.com"], "http, https or ftp"),
        (&["a..b", "http://a/"], "empty part"),
    ] {
        let refused = record(args);
        assert_eq!((refused.status, &refused.out[..]), (2, ""));
        assert_has(&refused.err, why);
    }
}

#[test]
#[ignore = "needs real servers"]
fn any_uri_comes_back_from_nsd_and_bind_accepts_its_form() {
    let character = "([a-zA-Z0-9]|[-._~!$&'()*+,;=:@/]|%[0-9A-F]{2})";
    let pattern = format!(
        r"(https?|ftp)://(example\.com|\[2001:db8::1\]:8)/{character}{{0,50}}(\?{character}{{0,9}})?(#{character}{{0,9}})?"
    );
    let (strategy, mut runner) =
        (proptest::string::string_regex(&pattern).unwrap(), TestRunner::deterministic());
    let uris: Vec<String> =
        (0..100).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect();
    let keywords: Vec<String> = (0..uris.len()).map(|n| format!("example.own:k_{n}")).collect();

    for flags in [&[][..], &["--bind"]] {
        let lines: String = keywords
            .iter()
            .zip(&uris)
            .map(|(k, uri)| record(&[&[&k[..], uri], flags].concat()).out)
            .collect();
        let nsd = NameServer::nsd(&[(".", &(zone::text() + &lines))]);
        let resolved = resolve(nsd.address, &format!("--json {}", keywords.join(" "))).json();
        assert_eq!(
            resolved
                .iter()
                .map(|json| json["answers"][0]["value"].as_str().unwrap())
                .collect::<Vec<_>>(),
            uris
        );

        let folder = scratch();
        let head = "$TTL 300\n@ SOA ns.example. h.example. 1 3600 600 86400 60\n@ NS ns.example.\n";
        std::fs::write(folder.path().join("zone"), head.to_owned() + &lines).unwrap();
        let mut check = Command::new("named-checkzone");
        check.args(["-i", "none", "own.example", "zone"]).current_dir(&folder);
        if flags.is_empty() {
            assert_ne!(ran(&mut check).status, 0, "BIND now takes the form of RFC 4095");
        } else {
            assert_has(&run(&mut check), "OK");
        }
    }
}

#[test]
fn a_second_nosolicit_reads_what_the_first_published() {
    let (first, _site, _dns) =
        serving("label = { keyword = 'com.example:news', publish = 'received' }");
    let (second, _site, _dns) = serving("milter.host_id = 'next.example.net'");
    let relayed = Milter::connect(&first.socket).deliver(&Mail::new("Subject: News\n"));
    let header = Milter::connect(&second.socket).deliver(&Mail::new(relayed));
    assert_has(
        &header,
        "next.example.net; action=accept;\n\tclass=\"com.example.news\" source=received result=found",
    );
    assert_eq!(header.matches("Solicitation-Results").count(), 1);
}
