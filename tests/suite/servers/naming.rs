//! Servers that are named by a host name or by resolv.conf.

use std::{net::SocketAddr, process::Command};

use harness::{
    daemon::{Daemon, Site},
    dns::{MockDns, Mood},
    process::{require_sandbox, run, wait_until},
};

use crate::{NOSOLICIT, assert_has, explained, ran};

/// The program with a mount namespace of its own, in which the site's `hosts` and `resolv.conf`
/// stand for those of /etc.
fn with_own_etc(site: &Site, config: &str) -> Command {
    require_sandbox();
    site.write("own.toml", format!("milter.socket = 'inet:127.0.0.1:0'\nmetrics.listen = '127.0.0.1:0'\ndns.timeout = '50s'\n{config}"));
    let script =
        "mount --bind hosts /etc/hosts && mount --bind resolv.conf /etc/resolv.conf && exec \"$@\"";
    let mut command = Command::new("unshare");
    command.args(["--mount", "sh", "-c", script, "sh", NOSOLICIT, "-c", "own.toml"]);
    command.current_dir(&site.folder);
    command
}

fn site_with(hosts: &str, resolv_conf: &str) -> Site {
    let site = Site::new("", "127.0.0.1:9".parse().unwrap());
    site.write("hosts", hosts);
    site.write("resolv.conf", resolv_conf);
    site
}

/// A server on port 53, which only the sandbox has to spare.
fn on_port_53(ip: &str) -> MockDns {
    require_sandbox();
    MockDns::at(SocketAddr::new(ip.parse().unwrap(), 53))
}

/// Sends mail with new keywords until this server is asked for one.
fn wait_until_used(daemon: &Daemon, server: &MockDns) {
    let mut count: usize = 0;
    wait_until("a query at the new server", || {
        count += 1;
        explained(daemon, &format!("org.example:many:{}:k{count}", server.address.ip()));
        !server.asked().is_empty()
    });
}

#[test]
fn a_server_may_have_a_host_name() {
    let dns = MockDns::start();
    let server = format!("localhost:{}", dns.address.port());
    let site =
        Site::new(&format!("dns = {{ servers = '{server}', timeout = '50s' }}"), dns.address);
    for flags in [&[][..], &["--server", &server]] {
        let found = ran(site
            .command(NOSOLICIT)
            .args(["resolve", "--trace", "com.example:ADV"])
            .args(flags));
        assert_has(&found.out, "com.example:ADV: found");
        assert_has(&found.err, &format!("{server} (127.0.0.1)"));
    }
}

#[test]
#[ignore = "needs real servers"]
fn an_unknown_host_name_is_warned_of_and_looked_up_again() {
    // The system's resolver is silent, so looking the name up takes a while and then fails.
    let system = on_port_53("127.0.53.1");
    system.set_mood(Mood::Silent);
    let site = site_with("", "nameserver 127.0.53.1\noptions timeout:4 attempts:1\n");
    let command = || with_own_etc(&site, "dns.servers = 'unbound'");
    let warning = "no address was found for the DNS server `unbound`";
    let checked = ran(command().arg("check"));
    assert_eq!(checked.status, 0);
    assert_has(&checked.err, warning);

    let daemon = Daemon::run(command().arg("serve"));
    assert_has(&daemon.log(), warning);
    assert_has(&explained(&daemon, "com.example:news"), "result=temperror");
    daemon.wait_for_line("dns_error=\"the server's name has no address\"");

    for ip in ["127.0.53.2", "127.0.53.3"] {
        let server = on_port_53(ip);
        site.write("hosts", format!("{ip} unbound\n"));
        wait_until_used(&daemon, &server);
        daemon.wait_for_line(&format!("DNS servers found servers=\"unbound:53 ({ip})\""));
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_change_of_resolv_conf_is_followed() {
    let [old, new] = ["127.0.53.4", "127.0.53.5"].map(on_port_53);
    let site = site_with("", "nameserver 127.0.53.4\n");
    let daemon = Daemon::run(with_own_etc(&site, "").arg("serve"));
    assert_has(&explained(&daemon, "com.example:ADV"), "result=found");
    site.write("resolv.conf", "nameserver 127.0.53.5\n");
    wait_until_used(&daemon, &new);
    assert_has(&explained(&daemon, "com.example:news"), "result=found");
    assert!(!old.asked().contains(&"news.example.com.".to_owned()));
}

#[test]
#[ignore = "needs real servers"]
fn a_link_local_server_keeps_its_scope() {
    require_sandbox();
    run(Command::new("ip").args("address replace fe80::53/64 dev lo nodad".split(' ')));
    let _dns = MockDns::at("[fe80::53%1]:53".parse().unwrap());
    let site = site_with("", "nameserver fe80::53%lo\n");
    for config in ["", "dns.servers = 'fe80::53%lo'"] {
        // The second name needs TCP.
        let found = ran(with_own_etc(&site, config).args([
            "resolve",
            "com.example:ADV",
            "org.example:big",
        ]));
        assert_eq!(found.status, 0, "{}", found.err);
    }
}
