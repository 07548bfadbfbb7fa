//! `nosolicit record`, and labels that a later hop reads.

use std::process::Command;

use harness::{
    daemon::Site,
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
use serde_json::json;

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
fn each_kind_of_record_has_its_line() {
    let number = "0.6.9.4.5.1.1.4.4.e164.arpa. IN NAPTR 1 1";
    for (args, line) in [
        (
            "com.example:promo:* http://a/ --ttl 600 --order 0 --preference 65535",
            r#"*.promo.example.com. 600 IN NAPTR 0 65535 "U" "no-solicit" "!!http://a/!" ."#.to_owned(),
        ),
        (
            "--geo US --geo ca --lang es_MX news@example.com TEL:+1",
            r#"news.example.com. IN NAPTR 1 1 "U" "tel+M2U" "!g=us+g=ca+l=es-mx+mailto:news@example.com!TEL:+1!i" ."#.to_owned(),
        ),
        (
            "mailto:o'a+b@example.com https://a/! --service http+M2U",
            r#"o\039a+b.example.com. IN NAPTR 1 1 "U" "http+M2U" "!mailto:o'a\\+b@example\\.com!https://a/\\!!i" ."#.to_owned(),
        ),
        ("tel:+44-115-4960 mailto:a@b", format!(r#"{number} "u" "E2U+email:mailto" "!^.*$!mailto:a@b!" ."#)),
        ("+441154960 http://a/ --service E2M+unused:http", format!(r#"{number} "u" "E2M+unused:http" "!^.*$!http://a/!" ."#)),
        ("+441154960 --name Björn!", format!(r#"{number} "t" "E2M+cnam" "!^.*$!charset=utf-8;Bj%C3%B6rn%21!" ."#)),
        ("+12 --unused --suffix E164.example", r#"2.1.e164.example. IN NAPTR 1 1 "t" "E2M+unused" "" ."#.to_owned()),
    ] {
        let printed = record(&args.split(' ').collect::<Vec<_>>());
        assert_eq!(printed.out, line + "\n", "{}", printed.err);
    }
}

#[test]
fn json_has_the_fields_without_zone_file_escaping() {
    let printed = record(&["--json", "--ttl", "60", "ö'+b@example.com", "sip:a!@b"]);
    let expected = json!({
        "name": "ö'+b.example.com.", "ttl": 60, "type": "NAPTR", "order": 1, "preference": 1,
        "flags": "U", "service": "sip+M2U", "replacement": ".",
        "regexp": r"!mailto:%C3%B6'\+b@example\.com!sip:a\!@b!i",
    });
    assert_eq!(printed.json(), [expected]);
    let wildcard = record(&["--json", "com.example.*", "http://a/"]).json().remove(0);
    assert_eq!([&wildcard["name"], &wildcard["ttl"]], [&json!("*.example.com."), &json!(null)]);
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
        (&["a:*:b", "http://a/"], "whole last part"),
        (&[&format!("{0}.{0}.{0}.{1}:*", "a".repeat(63), "a".repeat(60)), "http://a/"], "253"),
        (&["a", "https://bank.example@other.example/"], "user information"),
        (&["a@b", "https://bank.example@other.example/"], "user information"),
        (&["a@b", "+441154960"], "with a scheme"),
        (&["a@b", &long(252)], "with the address and its locales, is 11 characters too long"),
        (&["a@b", "svn+ssh://a/"], "name one with --service"),
        (&["a@b", "tel:+1", "--service", "P-own"], "private"),
        (&["a@b", "tel:+1", "--service", "E2U+tel"], "another kind of record"),
        (&["*@b", "tel:+1"], "wildcard"),
        (&["a@b", "--unused"], "--unused is only for a telephone number"),
        (&["+1", "tel:+1", "--geo", "us"], "--geo is only for an email address"),
        (&["+1", "--name", ""], "must not be empty"),
        (&["+1", "--name", &"광".repeat(27)], "percent-encoded, is 9 characters too long"),
        (&["+1", "--name", "a", "--unused"], "cannot be used with"),
        (&["+1", "--unused", "--ttl", "2147483648"], "2147483647"),
        (&["+1"], "<URI>"),
        (&["441154960", "sip:a@b"], "a telephone number with +"),
    ] {
        let refused = record(args);
        assert_eq!((refused.status, &refused.out[..]), (2, ""));
        assert_has(&refused.err, why);
    }
}

#[test]
#[ignore = "needs nsd and named-checkzone"]
fn any_uri_comes_back_from_nsd_and_bind_accepts_its_form() {
    let character = "([a-zA-Z0-9]|[-._~!$&'()*+,;=:@/]|%[0-9A-F]{2})";
    let pattern = format!(
        r"(https?|ftp)://(example\.com|\[2001:db8::1\]:8)/{character}{{0,50}}(\?{character}{{0,9}})?(#{character}{{0,9}})?"
    );
    let uris: Vec<String> = samples(&pattern, 100);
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

/// Texts that match a pattern, the same in each run.
fn samples(pattern: &str, count: usize) -> Vec<String> {
    let (strategy, mut runner) =
        (proptest::string::string_regex(pattern).unwrap(), TestRunner::deterministic());
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

#[test]
#[ignore = "needs nsd, named-checkzone and nsupdate"]
fn every_kind_of_record_loads_in_nsd_and_bind_and_resolves_to_what_was_given() {
    const COUNT: usize = 60;
    let atom = r"([a-zA-Z0-9]|[+'!]|[-#$%&*/=?^_`{|}~]|[öλ광]){1,4}";
    let locals = samples(&format!(r"({atom}\.){{0,2}}[+'!]{{0,2}}"), COUNT);
    let uris = samples(
        r"(sip:|tel:|https://a\.example/|x-y:)([a-zA-Z0-9]|!|[-._~$&'()*+,;=:@]|%[0-9A-F]{2}){1,30}",
        COUNT,
    );
    let names =
        samples(r#"[\p{Greek}\p{Han}\p{Arabic}a-z]([\p{L}\p{So}]|[ !"%;,=\\]|[ -~]){0,15}"#, COUNT);

    // The arguments of `record`, the name to resolve, and its answer.
    let mut cases: Vec<(Vec<String>, String, String)> = Vec::new();
    for (n, ((local, uri), name)) in locals.iter().zip(uris).zip(names).enumerate() {
        let address = format!(
            "mailto:{}",
            format!("a{local}{n}@bücher.own.example").replace('%', "%25").replace('?', "%3F")
        );
        let locales = ["--geo=us", "--lang=es", "--geo=ca", "--lang=fr"].map(String::from);
        let args = [&[address.clone(), uri.clone()], &locales[..n % 5]].concat();
        cases.push((args, address, uri.clone()));
        cases.push((vec![format!("+99 1{n}"), uri.clone()], format!("+991{n}"), uri));
        cases.push((vec![format!("+992{n}"), format!("--name={name}")], format!("+992{n}"), name));
    }
    cases.push((vec!["+993".into(), "--unused".into()], "+993".into(), String::new()));
    let wildcard = ["example.own:promo:*", "http://a/!", "--bind"].map(String::from);
    cases.push((wildcard.into(), "example.own:promo:spring:shoes".into(), "http://a/!".into()));

    let mut zone = "$TTL 300\n. SOA ns.example. h.example. 1 3600 600 86400 60\n. NS ns.example.\nns.example. A 127.0.0.1\n".to_owned();
    for (args, ..) in &cases {
        let printed = ran(Command::new(NOSOLICIT).args(["record", "--ttl", "600"]).args(args));
        assert_eq!(printed.status, 0, "{args:?}: {}", printed.err);
        zone += &printed.out;
    }
    let nsd = NameServer::nsd(&[(".", &zone)]);
    let site = Site::new("dns.timeout = '50s'", nsd.address);
    let mut resolve = site.command(NOSOLICIT);
    resolve.args(["resolve", "--json", "--geo=us", "--lang=es"]);
    let resolved = ran(resolve.args(cases.iter().map(|(_, name, _)| name))).json();
    assert_eq!(resolved.len(), cases.len());
    for (json, (args, _, value)) in resolved.iter().zip(&cases) {
        assert_eq!(json["answers"][0]["value"], **value, "{args:?}: {json}");
    }

    let file = site.write("zone", &zone);
    assert_has(&run(Command::new("named-checkzone").args(["-i", "none", "."]).arg(file)), "OK");
    // nsupdate reads each line and shows it. Without `send`, nothing leaves.
    let records = zone.lines().filter(|line| line.contains(" IN NAPTR "));
    let updates: String = records.map(|line| format!("update add {line}\n")).collect();
    let shown = run(Command::new("nsupdate").arg(site.write("updates", updates + "show\n")));
    assert_eq!(shown.matches("NAPTR").count(), cases.len());
}

#[test]
fn the_commands_of_the_guide_print_what_it_shows() {
    let guide: String = harness::read("docs/publishing.md");
    let mut lines = guide.lines().map(str::trim_start);
    let mut count: usize = 0;
    while let Some(line) = lines.next() {
        if let Some(args) = line.strip_prefix("$ nosolicit record ") {
            let script = format!("exec \"$0\" record {args}");
            let printed = run(Command::new("sh").args(["-c", &script, NOSOLICIT]));
            assert_eq!(Some(printed.trim_end()), lines.next());
            count += 1;
        }
    }
    assert!(count >= 3);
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
