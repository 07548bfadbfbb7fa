//! `nosolicit resolve`

use std::net::SocketAddr;

use harness::{
    daemon::Site,
    dns::{MockDns, Mood},
    nameservers::NameServer,
    zone,
};
use serde_json::json;

use crate::{NOSOLICIT, Ran, assert_has, ran};

pub fn resolve(server: SocketAddr, args: &str) -> Ran {
    let site = Site::new("dns.timeout = '20s'", "127.0.0.1:9".parse().unwrap());
    ran(site
        .command(NOSOLICIT)
        .args(["resolve", "--server", &server.to_string()])
        .args(args.split(' ')))
}

fn every_row_holds(server: SocketAddr) {
    let tables = harness::read("tests/data/resolve.tsv") + &harness::read("tests/data/more.tsv");
    for row in tables.lines().filter(|row| !row.starts_with('#')) {
        let [args, result, values] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let json = resolve(server, &format!("--json {args}")).json().remove(0);
        let answers = json["answers"]
            .as_array()
            .unwrap()
            .iter()
            .map(|answer| answer["value"].as_str().unwrap());
        let answers: Vec<&str> = answers.collect();
        let joined = if answers.is_empty() { "-".to_owned() } else { answers.join(" | ") };
        assert_eq!((json["result"].as_str().unwrap(), &joined[..]), (result, values), "{args}");

        let plain = resolve(server, args);
        assert_eq!(plain.status, i32::from(result != "found"), "{args}");
        assert_has(&plain.out, &format!(": {result}\n"));
        answers.iter().for_each(|value| assert_has(&plain.out, value));
    }
}

#[test]
#[ignore = "needs nsd"]
fn every_row_holds_against_nsd() {
    let nsd = NameServer::nsd(&[(".", &zone::text())]);
    every_row_holds(nsd.address);
}

#[test]
fn every_row_holds_against_the_mock() {
    let dns = MockDns::start();
    every_row_holds(dns.address);
}

#[test]
fn json_has_one_object_for_each_name_in_order() {
    let dns = MockDns::start();
    let mixed = resolve(dns.address, "--json com.example:ADV com.example:missing");
    let answer = json!({ "service": "no-solicit", "order": 1, "preference": 1, "value": "https://example.com/adv.html" });
    let expected = [
        json!({ "query": "com.example:ADV", "domain": "adv.example.com.", "result": "found", "dnssec": false, "answers": [answer], "reason": null }),
        json!({ "query": "com.example:missing", "domain": "missing.example.com.", "result": "none", "dnssec": false, "answers": [], "reason": null }),
    ];
    assert_eq!((mixed.status, mixed.json()), (1, expected.into()));
    assert_eq!(
        resolve(dns.address, "example.servfail.a com.example:missing com.example:ADV").status,
        75
    );
}

#[test]
fn a_bad_name_says_what_is_wrong_and_sends_no_query() {
    let dns = MockDns::start();
    for (name, why) in [
        ("1st", "begins with a letter"),
        ("com..example", "empty part"),
        ("@example.com", "name@domain"),
        ("a<b@example.com", "does not hold '<'"),
        ("+1800FLOWERS", "not 'F'"),
        ("+0123", "country code"),
        ("+1234567890123456", "at most 15 digits"),
    ] {
        let refused = resolve(dns.address, name);
        assert_eq!((refused.status, refused.out), (1, format!("{name}: permerror\n")));
        assert_has(&refused.err, why);
    }
    assert!(dns.asked().is_empty());
}

#[test]
fn a_strangers_text_cannot_steer_the_terminal() {
    let dns = MockDns::start();
    assert_eq!(
        resolve(dns.address, "+12025550102").out,
        "+12025550102: found\n  cnam  \"Eve\"\\r\\nBcc: x\\u{1b}[2J\n"
    );
    for (args, escaped) in [
        ("--trace +12025550102", r#"used: "Eve"\r\nBcc: x\u{1b}[2J"#),
        ("--json +12025550102", r#""\"Eve\"\r\nBcc: x\u001b[2J""#),
        ("--trace com.example:newline", r"https://example.com/\013\010Bcc: x"),
    ] {
        let Ran { out, err, .. } = resolve(dns.address, args);
        assert_has(&out, escaped);
        assert!(!(out + &err).contains(['\r', '\x1b']), "{args}");
    }
}

#[test]
fn a_withheld_name_is_said_to_be_so() {
    let dns = MockDns::start();
    let text = resolve(dns.address, "+12025550108");
    assert_eq!(
        (text.status, &text.out[..], &text.err[..]),
        (1, "+12025550108: none\n  (the caller's name is withheld)\n", "")
    );
    let json = resolve(dns.address, "--json +12025550108").json().remove(0);
    assert_eq!([&json["result"], &json["reason"]], ["none", "the caller's name is withheld"]);
}

#[test]
fn what_was_ignored_beside_an_answer_is_noted() {
    let dns = MockDns::start();
    let faulty = "ignored 1 faulty record; --trace shows why";
    for (name, note) in [
        ("com.example:mended", faulty),
        ("org.example:spare", faulty),
        ("+12025550121", "answers may be missing: the server answered SERVFAIL"),
    ] {
        let found = resolve(dns.address, name);
        assert_eq!((found.status, found.err), (0, format!("note: {name}: {note}\n")));
    }
    assert_eq!(resolve(dns.address, "com.example.2795 support@example.com --geo us").err, "");
}

#[test]
fn further_trees_and_local_explanations_count() {
    let dns = MockDns::start();
    let config = "dns.e164_suffixes = ['e164.arpa', 'e164.example']\nexplanations.'a:b' = 'https://a.example/'";
    let found = ran(Site::new(config, dns.address).command(NOSOLICIT).args([
        "resolve",
        "+1 202 555 0199",
        "A.b",
    ]));
    assert_eq!(
        found.out,
        "+1 202 555 0199: found\n  sip  sip:other-tree@example.org\nA.b: found\n  no-solicit  https://a.example/\n"
    );
}

#[test]
fn trace_gives_each_fault_its_reason_and_fix() {
    let dns = MockDns::start();
    for (name, reason, fix) in [
        ("org.example:flag", "its flag is wrong", "set the flag to \"U\""),
        ("org.example:service", "another application", "exactly \"no-solicit\""),
        ("+12025550106", "a bare +", r"write \\+"),
        ("org.example:group", r"\1 has no group", "remove the back-reference"),
        ("org.example:replaced", "replacement field is set", "a single dot"),
        ("org.example:blank", "not a valid URI", "percent-encode"),
        ("org.example:disguised", "user information", "remove the @"),
        ("+12025550101", "(a loop)", "terminal records"),
        ("org.example:tie", "it ties", "different preferences"),
        ("com.example:ADV", "https without DNSSEC", "sign the zone"),
        ("com.example:ADV", "BIND refuses", "record --bind"),
        ("support@example.com", "another geography", "--geo"),
    ] {
        let out = resolve(dns.address, &format!("--trace {name}")).out;
        let mut lines = out.lines().skip_while(|line| !line.contains(reason));
        assert!(
            lines.nth(1).is_some_and(|line| line.contains("fix: ") && line.contains(fix)),
            "{out}"
        );
    }
    assert_has(
        &resolve(dns.address, "--trace +12025550100").out,
        "followed: pbx.example.com.\nquery pbx.example.com. NAPTR\n",
    );
    dns.set_mood(Mood::ServFail);
    assert_has(&resolve(dns.address, "--trace com.example:ADV").out, "hint: a BIND resolver");
}
