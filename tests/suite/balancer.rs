//! Postfix in front of two instances, through HAProxy with the shipped configuration.

use std::process::Command;

use harness::{
    daemon::{Daemon, Site, read_lossy, with_default},
    dns::MockDns,
    mail::{Client, Mail},
    mta::Mta,
    postfix::Postfix,
    process::{Process, Signal, free_address, require_sandbox, scratch, wait_until},
    traffic::{self, Traffic},
};

use crate::{NOSOLICIT, assert_has};

/// The names and addresses of etc/haproxy.cfg. The sandbox has these addresses on loopback.
const INSTANCES: [(&str, &str); 2] = [("one", "192.0.2.10"), ("two", "192.0.2.11")];

#[test]
#[ignore = "needs real servers"]
fn instances_restart_and_die_and_every_message_is_judged_once() {
    require_sandbox();
    let dns = MockDns::start();
    let sites = INSTANCES.map(|(name, address)| {
        let health = format!("{address}:9865");
        let config = with_default(&traffic::config(name), "metrics", "listen", &health);
        Site::on(&format!("inet:{address}:8865"), &config, dns.address)
    });
    let mut daemons = sites.each_ref().map(|site| Daemon::start(NOSOLICIT, site));

    // Another test has the usual port, and the sandbox has no user "haproxy" and no syslog.
    let (folder, front) = (scratch(), free_address());
    let config = harness::read("etc/haproxy.cfg")
        .replace("bind 127.0.0.1:8865", &format!("bind {front}"))
        .replace("user haproxy", "user nobody")
        .replace("group haproxy", "group nogroup")
        .replace("/dev/log", "stderr");
    let path = folder.path().join("haproxy.cfg");
    std::fs::write(&path, config).unwrap();
    let _haproxy = Process::serving(front, &folder, Command::new("haproxy").arg("-f").arg(path));
    let haproxy_log = || read_lossy(&folder.path().join("log"));
    let postfix = Postfix::start(&format!(
        "smtpd_milters = inet:{front}\nmilter_default_action = tempfail\n"
    ));

    let account = Traffic::during(&postfix, |traffic| {
        let wait_for_mail_through = |index: usize| {
            let name = INSTANCES[index].0;
            let before = traffic.account().marks.get(name).copied().unwrap_or(0);
            traffic.wait_until(&format!("mail through {name}"), |account| {
                account.marks.get(name).is_some_and(|&count| count > before + 50)
            });
        };
        for (index, signal) in [(0, Signal::SIGTERM), (1, Signal::SIGTERM), (0, Signal::SIGKILL)] {
            wait_for_mail_through(index);
            let down = format!("Server nosolicit/{} is DOWN", INSTANCES[index].0);
            let times_down = haproxy_log().matches(&down).count();
            daemons[index].process.signal(signal);
            assert_eq!(daemons[index].process.wait().success(), signal == Signal::SIGTERM);
            assert!(!daemons[index].log().contains("unfinished"));

            // Whether or not HAProxy has noticed yet, a new session reaches the other instance.
            for _ in 0..4 {
                let mut smtp = postfix.connect(&Client::default());
                let sent = smtp.send(&Mail::labelled("com.example:ADV:ADLT")).unwrap();
                assert_has(&sent.reply, "550 5.7.1");
            }
            wait_until("the health check to fail", || {
                haproxy_log().matches(&down).count() > times_down
            });
            wait_for_mail_through(1 - index);
            daemons[index] = Daemon::start(NOSOLICIT, &sites[index]);
            wait_for_mail_through(index);
        }
    });
    println!("{account}");
    assert!(account.refused > 0 && account.classed > 0, "{account:?}");
}
