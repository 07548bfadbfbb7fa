//! The scenarios through `scan`, Postfix and Sendmail.

use harness::{
    daemon::{Daemon, Site},
    dns::MockDns,
    mail::{self, Client, Fate, Mail, Outcome},
    mta::{HOST, Mta},
    nameservers::NameServer,
    postfix::Postfix,
    process::free_address,
    scenario,
    sendmail::Sendmail,
    zone,
};

use crate::{NOSOLICIT, fed};

fn all_hold(mta: &impl Mta, socket: &str) {
    let nsd = NameServer::nsd(&[(".", &zone::text())]);
    scenario::assert_all_hold(|scenario| {
        println!("{}", scenario.name);
        let (site, _failing_dns) = scenario.site(socket, nsd.address);
        let daemon = Daemon::start(NOSOLICIT, &site);
        let failures = scenario.run(|client, mails| mta.send(client, mails));
        let log = daemon.stop();
        assert!(!log.contains("protocol error") && !log.contains("NOQUEUE action"), "{log}");
        [failures, scenario.check_log(&log)].concat()
    });
    assert!(mta.sink().is_empty(), "mail arrived that should not have");
}

#[test]
#[ignore = "needs real servers"]
fn every_scenario_holds_through_postfix() {
    let socket = format!("inet:{}", free_address());
    all_hold(&Postfix::with_milter(&socket), &socket);
}

#[test]
#[ignore = "needs real servers"]
fn every_scenario_holds_through_sendmail() {
    let socket = format!("inet:{}", free_address());
    all_hold(&Sendmail::with_milter(&socket), &socket);
}

#[test]
#[ignore = "needs real servers"]
fn every_scenario_holds_through_sendmail_on_a_unix_socket() {
    // Sendmail refuses a path through a folder that everyone may write to. /run is the sandbox's.
    let socket = "unix:/run/nosolicit-for-sendmail.sock";
    all_hold(&Sendmail::with_milter(socket), socket);
}

fn scan(site: &Site, client: &Client, mail: &Mail) -> Outcome {
    let run = |output: &str| {
        let mut command = site.command(NOSOLICIT);
        command
            .args(["scan", output, "--from", &mail.from])
            .args(mail.to.iter().flat_map(|to| ["--to", to]));
        command.args(
            client.address.iter().flat_map(|address| ["--client".to_owned(), address.to_string()]),
        );
        command.args(client.login.iter().flat_map(|login| ["--auth", login]));
        let ran = fed(&mut command, &mail.bytes());
        assert_eq!(ran.status, 0, "{}", ran.err);
        ran
    };
    let json = run("--json").json().remove(0);
    let (header, body) = mail::split(&run("--filter").bytes);
    assert_eq!(body, mail.body);
    if json["dry_run"] == true {
        return Outcome { fate: Fate::Delivered(header), deferred: Vec::new() };
    }
    for field in
        json["headers"].as_array().unwrap().iter().filter(|field| field["name"] != "Received")
    {
        let field =
            format!("{}: {}\n", field["name"].as_str().unwrap(), field["value"].as_str().unwrap());
        crate::assert_has(&String::from_utf8_lossy(&header), &field);
    }
    let fate = match json["action"].as_str().unwrap() {
        _ if mail.is_abandoned => Fate::Abandoned,
        "accept" => Fate::Delivered(header),
        "quarantine" => Fate::Held(header),
        "discard" => Fate::Discarded,
        _ => Fate::Refused(json["reply"].as_str().unwrap().to_owned()),
    };
    Outcome { fate, deferred: serde_json::from_value(json["deferred"].clone()).unwrap() }
}

#[test]
fn every_scenario_holds_in_scan() {
    let dns = MockDns::start();
    scenario::assert_all_hold(|scenario| {
        let (site, _failing_dns) = scenario.site("inet:127.0.0.1:0", dns.address);
        let config = std::fs::read_to_string(site.config_path()).unwrap();
        site.configure(&harness::daemon::with_default(&config, "milter", "host_id", HOST));
        scenario.run(|client, mails| mails.iter().map(|mail| scan(&site, client, mail)).collect())
    });
}
