//! Logs and metrics, and that neither can stop mail.

use std::{
    io::{BufRead, BufReader},
    net::TcpStream,
    process::Stdio,
};

use harness::{
    daemon::Site,
    dns::MockDns,
    mail::{Fate, Mail},
    milter::Milter,
    process::{Process, free_address, wait_for, wait_until},
};
use serde_json::{Value, json};

use crate::{NOSOLICIT, assert_has, explained, serving};

#[test]
fn one_line_tells_a_messages_story_and_plain_mail_has_none() {
    let (daemon, _site, _dns) = serving("rule.name = 'all'");
    Milter::connect(&daemon.socket).deliver(&Mail::new("Subject: Plain\n"));
    explained(&daemon, "com.example:ADV com.example:missing");
    let log = daemon.stop();
    let story = "Z info: message judged queue_id=4XyZ1 action=accept rule=all keywords=com.example.adv:found,\
                 com.example.missing:none from=<news@example.com> recipients=1 client=192.0.2.7 ms=";
    assert_has(&log, story);
    assert_eq!(log.matches("queue_id").count(), 1);
}

#[test]
fn json_lines_stay_json_whatever_mail_brings() {
    let (daemon, _site, _dns) = serving("log.format = 'json'");
    let mut mail = Mail::new(b"Solicitation: a, \xff\x1b\"}\n");
    mail.from = "a\"\n{\u{202e}@example.com".to_owned();
    Milter::connect(&daemon.socket).deliver(&mail);
    let log = daemon.stop();
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let line = lines.iter().find(|line| line["message"] == "message judged").unwrap();
    assert_eq!(
        (&line["from"], &line["malformed"]),
        (&json!(format!("<{}>", mail.from)), &json!(1))
    );
    assert!(log.replace('\u{fffd}', "").bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')));
}

#[test]
fn a_discard_is_logged_at_every_level() {
    let (mut daemon, site, _dns) = serving("");
    site.configure("log.level = 'error'\nrule = { keywords = 'a', action = 'discard' }");
    assert!(daemon.reload());
    explained(&daemon, "b");
    assert_eq!(
        Milter::connect(&daemon.socket).send(&Mail::labelled("a")).unwrap().fate,
        Fate::Discarded
    );
    let log = daemon.stop();
    assert_has(&log, "action=discard");
    assert_eq!(log.matches("message judged").count(), 1);
}

#[test]
fn a_stalled_log_reader_stops_only_discards() {
    let socket = format!("inet:{}", free_address());
    let site = Site::on(
        &socket,
        "dns.max_lookups = 0\nrule = { keywords = 'a', action = 'discard' }",
        MockDns::start().address,
    );
    let mut daemon = Process::start(site.command(NOSOLICIT).arg("serve").stderr(Stdio::piped()));
    let mut milter =
        wait_for("the daemon", || Milter::connect_as(&socket, &Default::default()).ok());

    // More than the pipe, the batch being written and the queue hold together.
    let wordy =
        Mail::labelled(&(0..32).map(|n| format!("k{n}{} ", "x".repeat(55))).collect::<String>());
    (0..1500).for_each(|_| assert_has(&milter.deliver(&wordy), "more=32"));
    assert_has(&milter.send(&Mail::labelled("a")).unwrap().fate.describe(), "451 4.3.0");

    let lines = BufReader::new(daemon.0.stderr.take().unwrap()).lines();
    let reader = std::thread::spawn(|| {
        lines.map(Result::unwrap).filter(|line| !line.contains("xxx")).collect::<Vec<_>>()
    });
    wait_until("a discard", || milter.send(&Mail::labelled("a")).unwrap().fate == Fate::Discarded);
    drop((milter, daemon));
    let log = reader.join().unwrap().join("\n");
    assert_has(&log, "warn: log lines were dropped lines=");
    assert_has(&log, "action=discard");
}

#[test]
fn metrics_count_by_fixed_labels() {
    let (daemon, _site, _dns) =
        serving("rule = { name = 'no adverts', keywords = '*:ADV', action = 'reject' }");
    let mut milter = Milter::connect(&daemon.socket);
    for keywords in ["com.example:ADV", "com.example:ADV", "com.example:missing"] {
        milter.send(&Mail::labelled(keywords)).unwrap();
    }
    for (series, value) in [
        (r#"messages_total{action="reject",rule="no adverts"}"#, 2),
        (r#"messages_total{action="accept",rule=""}"#, 1),
        (r#"lookups_total{kind="keyword",result="found"}"#, 2),
        (r#"lookups_total{kind="keyword",result="none"}"#, 1),
        ("cache_hits_total", 1),
        ("cache_entries", 2),
        (r#"message_duration_seconds_bucket{le="+Inf"}"#, 3),
        ("open_connections", 1),
    ] {
        assert_eq!(daemon.metric(series), value, "{series}");
    }
    let text = daemon.get("/metrics");
    assert!(!text.contains("example"));
    let manual = harness::read("docs/operations.md");
    for name in text.lines().filter_map(|line| line.strip_prefix("# TYPE ")?.split(' ').next()) {
        assert!(manual.contains(&format!("`{name}`")), "{name} is not documented");
    }
    assert!(daemon.get("/other").starts_with("HTTP/1.1 404"));
}

#[test]
fn metrics_clients_that_hang_stop_neither_mail_nor_health_checks() {
    let (daemon, _site, _dns) = serving("");
    let _hanging: Vec<TcpStream> =
        (0..100).map(|_| TcpStream::connect(daemon.metrics_address()).unwrap()).collect();
    assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
    let health = daemon.get("/healthz");
    assert!(health.starts_with("HTTP/1.1 200") && health.ends_with("\r\n\r\nok\n"), "{health}");
}
