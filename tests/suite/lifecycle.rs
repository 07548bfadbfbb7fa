//! Starting, reloading and stopping.

use std::{
    fs,
    net::TcpListener,
    os::{
        linux::net::SocketAddrExt,
        unix::{
            fs::{MetadataExt, PermissionsExt},
            net::{SocketAddr, UnixDatagram, UnixListener},
        },
    },
};

use harness::{
    daemon::{Daemon, Site},
    dns::{MockDns, Mood},
    mail::{Fate, Mail},
    milter::Milter,
    process::{PATIENCE, Signal, scratch, wait_until},
};

use crate::{NOSOLICIT, assert_has, explained, ran, serving};

#[test]
fn a_bad_configuration_is_an_error_for_every_command_that_reads_it() {
    let site = Site::new("", MockDns::start().address);
    site.write("nosolicit.toml", "[milter]\nsockett = 1\n");
    for args in [&["serve"][..], &["check"], &["scan"], &["resolve", "a"]] {
        let failed = ran(site.command(NOSOLICIT).args(args));
        assert_eq!((failed.status, &failed.out[..]), (78, ""));
        assert_has(&failed.err, "nosolicit.toml:2:1");
    }
    fs::remove_file(site.config_path()).unwrap();
    let missing = ran(site.command(NOSOLICIT).arg("check"));
    assert_eq!(missing.status, 78);
    assert_has(&missing.err, "nosolicit.toml: No such file");
    assert_eq!(ran(site.command(NOSOLICIT).args(["serve", "--socket", "8865"])).status, 2);
}

#[test]
fn check_warns_on_standard_error_and_succeeds() {
    let site = Site::new("[[rule]]\n[[rule]]", MockDns::start().address);
    let checked = ran(site.command(NOSOLICIT).arg("check"));
    assert_eq!(checked.status, 0);
    assert_has(&checked.out, "is valid: 2 rules, 0 labels, 1 warning\n");
    assert_has(&checked.err, "warning: rule \"rule-2\" can never match");
}

#[test]
fn a_busy_port_is_an_error_that_names_it() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let socket = format!("inet:{}", taken.local_addr().unwrap());
    let failed = ran(Site::new("", MockDns::start().address)
        .command(NOSOLICIT)
        .args(["serve", "--socket", &socket]));
    assert_eq!(failed.status, 71);
    assert_has(&failed.err, &format!("cannot listen on {socket}: Address already in use"));
}

#[test]
fn a_unix_socket_has_its_mode_and_replaces_only_a_stale_one() {
    let dns = MockDns::start();
    let site = Site::on("unix:milter.sock", "", dns.address);
    let owner = site.folder.path().metadata().unwrap();
    let group = if owner.uid() == 0 { 8 } else { owner.gid() };
    site.configure(&format!("milter = {{ socket_mode = '0664', socket_group = {group} }}"));

    let path = site.write("milter.sock", "precious");
    assert_has(&ran(site.command(NOSOLICIT).arg("serve")).err, "not a socket is in the way");
    assert_eq!(fs::read(&path).unwrap(), b"precious");

    fs::remove_file(&path).unwrap();
    drop(UnixListener::bind(&path));
    wait_until("the socket to go stale", || {
        Milter::open(&format!("unix:{}", path.display())).is_err()
    });
    let daemon = Daemon::run(site.command_after("umask 077", NOSOLICIT).arg("serve"));
    let socket = path.metadata().unwrap();
    assert_eq!((socket.permissions().mode() & 0o777, socket.gid()), (0o664, group));

    assert_has(&ran(site.command(NOSOLICIT).arg("serve")).err, "another process is listening");
    assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
    daemon.stop();
    assert!(!path.exists());
}

#[test]
fn sigterm_lets_messages_under_way_finish() {
    let (mut daemon, _site, dns) = serving("");
    let mail = Mail::labelled("com.example:ADV");
    let [mut idle, mut at_envelope, mut at_dns] = [(); 3].map(|()| Milter::connect(&daemon.socket));
    idle.deliver(&Mail::new("Subject: Plain\n"));
    at_envelope.begin(&mail).unwrap();
    dns.set_mood(Mood::Holding);
    let waiting = std::thread::spawn(move || at_dns.deliver(&Mail::labelled("com.example:news")));
    wait_until("a query", || !dns.asked().is_empty());

    daemon.process.signal(Signal::SIGTERM);
    daemon.wait_for_line("stopping");
    dns.set_mood(Mood::Normal);
    assert_has(&waiting.join().unwrap(), "result=found");
    assert_has(&at_envelope.finish(&mail).unwrap().delivered(), "result=found");
    assert!(daemon.process.wait().success());
    assert!(idle.is_closed());
    assert!(daemon.log().ends_with("info: stopped\n") && !daemon.log().contains("unfinished"));
}

#[test]
fn a_message_that_never_ends_does_not_prevent_a_stop() {
    let (daemon, _site, _dns) = serving("");
    let mut stalled = Milter::connect(&daemon.socket);
    stalled.begin(&Mail::labelled("a")).unwrap();
    assert_has(&daemon.stop(), "warn: stopped with messages unfinished connections=1");
}

const LISTED: &str = "dns.timeout = '50s'\n[[rule]]\nsenders = 'file:list.txt'\naction = 'reject'";

#[test]
fn a_reload_applies_to_new_messages_and_keeps_the_cache() {
    let (mut daemon, site, dns) = serving("");
    let mail = Mail::labelled("com.example:ADV");
    let mut milter = Milter::connect(&daemon.socket);
    milter.deliver(&mail);
    milter.begin(&mail).unwrap();

    site.write("list.txt", "news@example.com");
    site.configure(LISTED);
    assert!(daemon.reload());
    assert_has(&milter.finish(&mail).unwrap().delivered(), "action=accept");
    assert!(matches!(milter.send(&mail).unwrap().fate, Fate::Refused(_)));

    site.write("list.txt", "# no one\nnot an address");
    assert!(!daemon.reload());
    assert_has(&daemon.wait_for_line("error: reload failed"), "list.txt:2: invalid entry");
    assert!(matches!(milter.send(&mail).unwrap().fate, Fate::Refused(_)));

    site.write("list.txt", "other@example.com");
    assert!(daemon.reload());
    assert_has(&milter.deliver(&mail), "result=found");
    assert_eq!(dns.asked(), ["adv.example.com."]);
}

#[test]
fn a_sighup_during_the_start_does_not_end_it() {
    let site = Site::new(LISTED, MockDns::start().address);
    let list = site.folder.path().join("list.txt");
    harness::process::run(std::process::Command::new("mkfifo").arg(&list));
    let mut daemon = Daemon::spawn(site.command(NOSOLICIT).arg("serve"));
    // Opening the pipe waits until the daemon is reading its list.
    let pipe = fs::File::create(&list).unwrap();
    daemon.process.signal(Signal::SIGHUP);
    site.configure("");
    drop(pipe);
    daemon.wait_for_line("configuration reloaded rules=0");
}

#[test]
fn a_setting_that_needs_a_restart_is_named_and_the_others_apply() {
    let (mut daemon, site, _dns) = serving("");
    site.configure(
        "milter = { max_connections = 9, host_id = 'new.example' }\nlog.format = 'json'",
    );
    assert!(daemon.reload());
    assert_has(&explained(&daemon, "com.example:ADV"), "Solicitation-Results: new.example;");
    let log = daemon.stop();
    assert_has(
        &log,
        r#""message":"a restart is needed to change this setting","setting":"milter.max_connections""#,
    );
    assert_eq!(log.matches("restart").count(), 1);
}

#[test]
fn the_dry_run_flag_outlasts_a_reload() {
    let dns = MockDns::start();
    let site = Site::new("rule.action = 'reject'", dns.address);
    let mut daemon = Daemon::run(site.command(NOSOLICIT).args(["serve", "--dry-run"]));
    assert!(daemon.reload());
    assert_eq!(explained(&daemon, "com.example:ADV"), "Solicitation: com.example:ADV\n");
    assert_eq!(daemon.metric(r#"messages_total{action="reject",rule="rule-1"}"#), 1);
}

#[test]
fn the_service_manager_hears_ready_watchdog_and_stopping() {
    let folder = scratch();
    let path = folder.path().join("notify").display().to_string();
    hear_the_daemon(&UnixDatagram::bind(&path).unwrap(), &path);
}

#[test]
fn the_service_manager_may_have_an_abstract_socket() {
    let name = format!("nosolicit-test-{}", std::process::id());
    let address = SocketAddr::from_abstract_name(&name).unwrap();
    hear_the_daemon(&UnixDatagram::bind_addr(&address).unwrap(), &format!("@{name}"));
}

fn hear_the_daemon(manager: &UnixDatagram, name: &str) {
    let site = Site::new("", MockDns::start().address);
    manager.set_read_timeout(Some(PATIENCE)).unwrap();
    let mut heard = std::iter::repeat_with(|| {
        let mut state = [0; 64];
        let len = manager.recv(&mut state).unwrap();
        String::from_utf8_lossy(&state[..len]).trim().to_owned()
    });
    let mut command = site.command_after("export WATCHDOG_PID=$$ WATCHDOG_USEC=300000", NOSOLICIT);
    let mut daemon = Daemon::run(command.arg("serve").env("NOTIFY_SOCKET", name));
    assert_eq!(heard.by_ref().take(3).collect::<Vec<_>>(), ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]);
    daemon.process.signal(Signal::SIGTERM);
    assert_eq!(heard.find(|state| state != "WATCHDOG=1").unwrap(), "STOPPING=1");
}
