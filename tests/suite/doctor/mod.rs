//! `nosolicit doctor`. The tests with an MTA first show that the trouble is real, then that the
//! doctor finds it, and then that its fix ends it.

mod alone;
mod filters;
mod layouts;
mod postfix;
mod sendmail;
mod sockets;
mod units;

use std::{fs, os::unix::fs::PermissionsExt, path::PathBuf, process::Command};

use harness::{
    daemon::{Daemon, Site, with_default},
    dns::{MockDns, Mood},
    mail::{Client, Fate, Mail},
    mta::Mta,
    nameservers::{NameServer, sign},
    peers::Peer,
    postfix::Postfix,
    process::{free_address, run, wait_until},
    sendmail::Sendmail,
    sink::Sink,
    zone,
};
use serde_json::Value;

use crate::{NOSOLICIT, Ran, assert_has, ran};

const REJECTING: &str = "rule = { keywords = '*.adv', action = 'reject' }";
const NOTHING: [&str; 0] = [];

/// A running daemon whose configuration names its socket.
struct Patient {
    daemon: Daemon,
    socket: String,
    site: Site,
    dns: MockDns,
}

impl Patient {
    fn new(config: &str) -> Self {
        Self::on(&format!("inet:{}", free_address()), config)
    }

    fn on(socket: &str, config: &str) -> Self {
        let dns = MockDns::start();
        // Long enough for a busy machine, and shorter than Sendmail's default time-out.
        let config = with_default(config, "dns", "timeout", "9s");
        let site = Site::on(socket, &format!("classify.enabled = true\n{config}"), dns.address);
        Self { daemon: Daemon::start(NOSOLICIT, &site), socket: socket.to_owned(), site, dns }
    }

    fn kill(&mut self) {
        self.daemon.process.0.kill().unwrap();
        self.daemon.process.wait();
    }

    /// Lines of main.cf that attach it, after which `more` may change them.
    fn main_cf(&self, more: &str) -> String {
        format!(
            "ours = {}\nsmtpd_milters = $ours\nnon_smtpd_milters = $ours\n{more}\n",
            self.socket
        )
    }

    fn with_postfix(&self, postfix: &Postfix) -> Report {
        Report::of(self.site.command(NOSOLICIT).args(["doctor", "--postfix"]).arg(postfix.folder()))
    }

    fn with_sendmail(&self, sendmail: &Sendmail) -> Report {
        Report::of(self.site.command(NOSOLICIT).args(["doctor", "--sendmail"]).arg(sendmail.cf()))
    }

    /// Expects these troubles, runs their fixes, and expects none. Mail from outside then arrives once
    /// and classed, and the setting that other milters share is as it was.
    #[track_caller]
    fn cure(&self, postfix: &Postfix, troubles: &[&str]) {
        let report = self.with_postfix(postfix);
        report.assert_troubles(troubles);
        assert!(!report.fix().concat().contains("milter_default_action"));
        run_fix(postfix, &report.fix());
        self.with_postfix(postfix).assert_troubles(&NOTHING);
        arrives_classed(postfix, postfix);
    }
}

/// Sends a newsletter from outside to `first`, and gives the header with which `last` delivers it.
#[track_caller]
fn arrives_classed(first: &Postfix, last: &Postfix) -> String {
    let fields = "From: a@example.com\nList-Unsubscribe: <https://example.com/u>\nX-Campaign: 1\n";
    assert_has(&first.connect(&Client::default()).send(&Mail::new(fields)).unwrap().reply, "250 ");
    let header = String::from_utf8(last.sink().wait_for_one().header).unwrap();
    wait_until("the queues to empty", || first.is_queue_empty() && last.is_queue_empty());
    assert!(last.sink().is_empty(), "it arrived twice");
    assert_eq!(header.matches("Solicitation-Results:").count(), 1, "{header}");
    assert_has(&header, "class=\"alt.nosolicit.newsletter\"");
    header
}

/// Runs lines of a fix, and waits until no process of Postfix has the old settings.
fn run_fix(postfix: &Postfix, lines: &[String]) {
    let old = postfix.workers();
    run(Command::new("sh").arg("-ec").arg(lines.join("\n")));
    if lines.iter().any(|line| line.ends_with("reload")) {
        wait_until("Postfix to reload", || postfix.workers().is_disjoint(&old));
    }
}

struct Report(Vec<Value>);

impl Report {
    fn of(command: &mut Command) -> Self {
        let ran = ran(command.arg("--json"));
        let report = Self(ran.json());
        let has_fault = report.0.iter().any(|check| check["status"] == "fault");
        assert_eq!((ran.status, &ran.err[..]), (has_fault.into(), ""));
        report
    }

    fn troubles(&self) -> impl Iterator<Item = &Value> {
        self.0.iter().filter(|check| check["status"] != "ok")
    }

    /// Each trouble is given as its status and name, such as `fault daemon`.
    #[track_caller]
    fn assert_troubles(&self, expected: &[&str]) {
        let found = self.troubles().map(|check| format!("{} {}", check["status"], check["check"]));
        let found: Vec<String> = found.map(|text| text.replace('"', "")).collect();
        assert_eq!(found, expected, "{:#?}", self.0);
    }

    fn fix(&self) -> Vec<String> {
        let lines = self.troubles().flat_map(|check| check["fix"].as_array().unwrap());
        lines.map(|line| line.as_str().unwrap().to_owned()).collect()
    }

    /// The status and message of each check of this name.
    fn says(&self, name: &str) -> String {
        let checks = self.0.iter().filter(|check| check["check"] == name);
        checks
            .map(|check| format!("{} {}\n", check["status"], check["message"]))
            .collect::<String>()
            .replace('"', "")
    }
}

fn advert() -> Mail {
    Mail::new("From: news@example.com\nSubject: Offer\nSolicitation: com.example:ADV\n")
}

fn fate(mta: &impl Mta, client: &Client) -> Fate {
    mta.send(client, &[advert()]).remove(0).fate
}

/// Whether an advert that is delivered has a result field.
fn is_annotated(mta: &impl Mta, client: &Client) -> bool {
    fate(mta, client).delivered().contains("Solicitation-Results")
}

/// The reply to an advert from a remote client.
fn reply(mta: &impl Mta) -> String {
    mta.connect(&Client::default()).send(&advert()).unwrap().reply
}

/// Writes a sendmail.cf that attaches this socket into the site's folder.
fn write_cf(site: &Site, socket: &str) -> PathBuf {
    let (host, port) = socket.trim_start_matches("inet:").split_once(':').unwrap();
    site.write(
        "sendmail.cf",
        format!("V10\nXours, S=inet:{port}@{host}\nO InputMailFilters=ours\n"),
    )
}

/// The doctor with such a file, for tests without an MTA.
fn without_mta(site: &Site, socket: &str) -> Command {
    let mut command = site.command(NOSOLICIT);
    command.args(["doctor", "--sendmail"]).arg(write_cf(site, socket));
    command
}

/// Writes a `systemctl` that prints these properties, and gives the folder that has it.
fn write_systemctl(site: &Site, properties: &str) -> PathBuf {
    let path = site.write("bin/systemctl", format!("#!/bin/sh\nprintf '%s\\n' {properties}"));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    path.parent().unwrap().to_owned()
}

#[test]
fn each_check_gets_a_line_and_each_fault_its_fix() {
    let mut patient = Patient::new("");
    let healthy = ran(&mut without_mta(&patient.site, &patient.socket));
    assert_eq!(healthy.status, 0);
    assert_has(
        &healthy.out,
        &format!("\nok       daemon          It answers on {}.\n", patient.socket),
    );
    assert!(healthy.out.ends_with("does not validate DNSSEC.\n0 faults, 0 warnings\n"));
    assert_eq!(patient.daemon.metric(r#"messages_total{action="accept",rule=""}"#), 0);
    assert_eq!(patient.daemon.metric("protocol_errors_total"), 0);

    patient.kill();
    let path = write_systemctl(&patient.site, "LoadState=loaded");
    let Ran { status, out, .. } =
        ran(without_mta(&patient.site, &patient.socket).env("PATH", path));
    assert_eq!(status, 1);
    assert_has(&out, "\nfault    daemon          No milter answers on inet:127.0.0.1:");
    assert_has(&out, "\n           systemctl restart nosolicit.service\n");
    assert!(out.ends_with("\n1 fault, 0 warnings\n"));
}

#[test]
fn a_bad_configuration_is_a_fault_and_a_dry_run_a_warning() {
    let patient = Patient::new(&format!("milter.dry_run = true\n{REJECTING}"));
    let report = || Report::of(&mut without_mta(&patient.site, &patient.socket));
    report().assert_troubles(&["warning configuration"]);
    patient.site.write("nosolicit.toml", "[milter]\nsockett = 1\n");
    report().assert_troubles(&["fault configuration"]);
    assert_has(&report().says("configuration"), "nosolicit.toml:2");
}

#[test]
fn another_server_on_the_socket_is_a_fault() {
    let (smtp, dns) = (Sink::start(), MockDns::start());
    let socket = format!("inet:127.0.0.1:{}", smtp.port);
    let report = Report::of(&mut without_mta(&Site::on(&socket, "", dns.address), &socket));
    report.assert_troubles(&["fault daemon"]);
    assert_has(&report.says("daemon"), "does not speak the milter protocol");
}

#[test]
#[ignore = "needs real servers"]
fn another_milter_on_the_socket_is_a_fault() {
    let dns = MockDns::start();
    for peer in [Peer::dmarc(), Peer::dkim_verifier(dns.address)] {
        let site = Site::on(&peer.socket, "", dns.address);
        let report = Report::of(&mut without_mta(&site, &peer.socket));
        assert_has(&report.says("daemon"), "fault Another milter answers");
    }
}

#[test]
fn files_that_are_not_an_mtas_are_faults() {
    let patient = Patient::new("");
    let mc = harness::project("etc/mta/sendmail.mc").display().to_string();
    for (flag, path, message) in [
        ("--sendmail", &mc[..], "is not a sendmail.cf"),
        ("--sendmail", "missing.cf", "Cannot read missing.cf: No such file"),
        ("--postfix", "/nonexistent", "Cannot read Postfix's settings"),
    ] {
        let report = Report::of(patient.site.command(NOSOLICIT).args(["doctor", flag, path]));
        report.assert_troubles(&["fault mta"]);
        assert_has(&report.says("mta"), message);
    }
}

#[test]
#[ignore = "needs nsd, unbound, ldns-keygen and ldns-signzone"]
fn each_resolver_is_asked_whether_it_answers_and_validates() {
    let (signed, anchor) = sign(".", &zone::text());
    let authority = NameServer::nsd(&[(".", &signed)]);
    let unbound = NameServer::unbound(authority.address, &["."], &anchor);
    let (plain, refusing) = (MockDns::start(), MockDns::in_mood(Mood::Refused));
    let servers = [unbound.address, plain.address, refusing.address, free_address()];
    let patient = Patient::new(&format!("dns.servers = {:?}", servers.map(|s| s.to_string())));

    let report = Report::of(&mut without_mta(&patient.site, &patient.socket));
    report.assert_troubles(&["fault resolver"; 2]);
    let resolvers = report.says("resolver");
    assert_has(&resolvers, &format!("ok {} answers and validates", servers[0]));
    assert_has(&resolvers, &format!("ok {} answers, and does not validate", servers[1]));
}
