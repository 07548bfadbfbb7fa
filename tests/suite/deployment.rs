//! The set-ups that the manual describes, with the programs that it names.

use std::{fs, os::unix::net::UnixDatagram, process::Command};

use harness::{
    daemon::{Daemon, Site},
    dns::MockDns,
    mail::{Client, Mail, REMOTE},
    milter::Milter,
    mta::Mta,
    nameservers::NameServer,
    peers::{DkimKey, Peer},
    postfix::Postfix,
    process::{PATIENCE, free_address, require_sandbox, run, wait_for, wait_until},
    sendmail::Sendmail,
    zone,
};

use crate::{NOSOLICIT, assert_has, explained, serving};

fn through(mta: &impl Mta, mail: Mail) -> String {
    mta.send(&Client::default(), &[mail])[0].fate.delivered()
}

#[test]
#[ignore = "needs real servers"]
fn with_no_configuration_the_readmes_lines_attach_both_mtas() {
    // The sandbox's resolv.conf names this address.
    let _nsd = NameServer::nsd_at("127.0.0.1:53".parse().unwrap(), &[(".", &zone::text())]);
    let (readme, postfix_lines, sendmail_line) =
        ["README.md", "etc/mta/postfix.cf", "etc/mta/sendmail.mc"].map(harness::read).into();
    postfix_lines.lines().chain(sendmail_line.lines()).for_each(|line| assert_has(&readme, line));
    let (postfix, sendmail) = (Postfix::start(&postfix_lines), Sendmail::start(&sendmail_line));
    let both = || {
        [
            through(&postfix, Mail::labelled("com.example:ADV")),
            through(&sendmail, Mail::labelled("com.example:ADV")),
        ]
    };

    let daemon = Daemon::run(Command::new(NOSOLICIT).arg("serve"));
    both().iter().for_each(|header| assert_has(header, "uri=<https://example.com/adv.html>"));
    daemon.stop();
    assert!(
        both().iter().all(|header| !header.contains("Solicitation-Results")),
        "mail must flow without the milter"
    );
}

#[test]
#[ignore = "needs real servers"]
fn a_chrooted_postfix_reaches_a_unix_socket() {
    let (postfix, dns) = (Postfix::with_milter("unix:nosolicit/nosolicit.sock"), MockDns::start());
    let folder = postfix.queue().join("nosolicit");
    run(Command::new("install").args(["-d", "-g", "postfix", "-m", "2750"]).arg(&folder));
    let site = Site::on(&format!("unix:{}/nosolicit.sock", folder.display()), "", dns.address);
    let _daemon = Daemon::run(site.command_after("umask 077", NOSOLICIT).arg("serve"));
    for client in [Client::default(), Client { address: None, login: None }] {
        assert_has(
            &postfix.send(&client, &[Mail::labelled("com.example:ADV")])[0].fate.delivered(),
            "result=found",
        );
    }
}

#[test]
#[ignore = "needs real servers"]
fn postfix_names_the_client_in_version_2_of_the_protocol_too() {
    let (daemon, _site, _dns) =
        serving(&format!("rule = {{ clients = '{REMOTE}', action = 'reject' }}"));
    let postfix =
        Postfix::start(&format!("smtpd_milters = {}\nmilter_protocol = 2\n", daemon.socket));
    let sent = postfix.connect(&Client::default()).send(&Mail::labelled("com.example:ADV"));
    assert_has(&sent.unwrap().reply, "550 5.7.1");
    let other = Client { address: "192.0.2.8".parse().ok(), login: None };
    let outcomes = postfix.send(&other, &[Mail::labelled("com.example:ADV")]);
    assert_has(&outcomes[0].fate.delivered(), "result=found");
}

#[test]
#[ignore = "needs real servers"]
fn local_mail_that_a_rule_defers_stays_in_the_maildrop() {
    let (daemon, site, _dns) = serving("rule.action = 'tempfail'");
    let postfix = Postfix::with_milter(&daemon.socket);
    let message = site.write("advert.eml", Mail::labelled("com.example:ADV").bytes());
    let mut sendmail = postfix.submission().unwrap();
    run(sendmail.arg("ann@example.org").stdin(fs::File::open(message).unwrap()));
    wait_until("the refusal", || postfix.log().contains("milter-reject"));
    assert_eq!(fs::read_dir(postfix.queue().join("maildrop")).unwrap().count(), 1);
    assert!(postfix.sink().is_empty());
}

#[test]
#[ignore = "needs systemd-socket-activate"]
fn a_connection_waits_on_an_activated_socket_until_the_daemon_is_there() {
    let dns = MockDns::start();
    let site = Site::new("", dns.address);
    let path = site.folder.path().join("activated.sock").display().to_string();
    for (family, address) in [("inet", free_address().to_string()), ("unix", path)] {
        let mut activate = Command::new("systemd-socket-activate");
        let mut daemon = Daemon::spawn(
            activate.args(["-l", &address, NOSOLICIT, "serve", "-c"]).arg(site.config_path()),
        );
        daemon.wait_for_line("Listening on");
        daemon.socket = format!("{family}:{address}");
        assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
        assert_has(&daemon.stop(), &format!("socket={family}:{address}"));
        assert!(
            family == "inet" || fs::exists(&address).unwrap(),
            "the manager's socket was removed"
        );
    }
}

#[test]
#[ignore = "needs systemd-analyze"]
fn the_unit_is_exposed_no_more_than_1_5() {
    let mut analyze = Command::new("systemd-analyze");
    analyze
        .args(["security", "--offline=true", "--threshold=15"])
        .arg(harness::project("systemd/nosolicit.service"));
    assert_has(&run(&mut analyze), "Overall exposure level");
}

#[test]
#[ignore = "needs real servers"]
fn journald_and_syslog_get_each_line_with_facility_mail() {
    require_sandbox();
    for (destination, path, start) in [
        (
            "journald",
            "/run/systemd/journal/socket",
            "PRIORITY=6\nSYSLOG_FACILITY=2\nSYSLOG_IDENTIFIER=nosolicit\nMESSAGE=",
        ),
        ("syslog", "/dev/log", "<22>nosolicit["),
    ] {
        let (dns, socket) = (MockDns::start(), format!("inet:{}", free_address()));
        let site = Site::on(&socket, &format!("log.destination = '{destination}'"), dns.address);
        let (folder, name) = path.rsplit_once('/').unwrap();
        let receiver = UnixDatagram::bind(site.folder.path().join(name)).unwrap();
        receiver.set_read_timeout(Some(PATIENCE)).unwrap();

        // Only this daemon sees the test's socket in the usual place.
        let script = format!(
            "mkdir -p {folder} && mount --bind . {folder} && exec \"$0\" -c nosolicit.toml serve"
        );
        let _daemon = Daemon::spawn(
            Command::new("unshare")
                .args(["--mount", "sh", "-c", &script, NOSOLICIT])
                .current_dir(&site.folder),
        );
        wait_for("the daemon", || Milter::connect_as(&socket, &Client::default()).ok())
            .deliver(&Mail::labelled("a"));
        let entry = wait_for("the message's line", || {
            let mut entry = [0; 4096];
            let len = receiver.recv(&mut entry).unwrap();
            Some(String::from_utf8_lossy(&entry[..len]).into_owned())
                .filter(|entry| entry.contains("queue_id"))
        });
        assert!(
            entry.starts_with(start) && entry.contains("info: message judged queue_id=4XyZ1 "),
            "{entry}"
        );
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_dkim_signature_survives_annotation_but_not_a_subject_prefix() {
    let key = DkimKey::generate();
    let nsd = NameServer::nsd(&[(".", &(zone::text() + &key.record()))]);
    let (signer, verifier) = (Peer::dkim_signer(&key), Peer::dkim_verifier(nsd.address));
    let (daemon, _site, _dns) =
        serving("rule = { keywords = '*:ADLT', subject_prefix = '[Adult] ' }");
    let hops = [&signer.socket, &daemon.socket, &verifier.socket]
        .map(|socket| Postfix::with_milter(socket));

    for (keyword, verdict) in
        [("com.example:ADV", "dkim=pass"), ("com.example:ADV:ADLT", "dkim=fail")]
    {
        let sent = format!("From: news@example.com\nSubject: Offer\nSolicitation: {keyword}\n");
        let [signed, annotated, verified] = {
            let mut header = sent;
            hops.each_ref().map(|hop| {
                header = through(hop, Mail::new(&header));
                header.clone()
            })
        };
        assert_has(&signed, "DKIM-Signature:");
        assert_has(&annotated, "result=found");
        assert_has(&verified, verdict);
    }
}
