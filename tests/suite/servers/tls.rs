//! DNS over TLS, against Unbound.

use std::{net::SocketAddr, process::Command};

use harness::{
    daemon::{Daemon, Site},
    dns::MockDns,
    nameservers::{Certificates, NameServer, sign},
    process::{free_address, require_sandbox, run, wait_until},
    zone,
};

use crate::{NOSOLICIT, assert_has, explained, keywords, ran};

/// A validating Unbound that serves TLS, with NSD and a signed root behind it.
struct TlsResolver {
    address: SocketAddr,
    certificates: Certificates,
    unbound: NameServer,
    _nsd: NameServer,
}

impl TlsResolver {
    fn start(settings: &str) -> Self {
        require_sandbox();
        let (root, anchor) = sign(".", &zone::text());
        let nsd = NameServer::nsd(&[(".", &root)]);
        // This address is on the sandbox's loopback, but nosolicit takes it for a remote one.
        let address = SocketAddr::from(([192, 0, 2, 1], free_address().port()));
        let certificates = Certificates::issue();
        let tls = certificates.for_unbound(address);
        let settings = format!("{tls} access-control: 192.0.2.0/24 allow\n {settings}");
        let unbound = NameServer::unbound_with(nsd.address, &["."], &anchor, &settings);
        Self { address, certificates, unbound, _nsd: nsd }
    }

    fn site(&self) -> Site {
        let config = format!(
            "[dns]\nservers = 'tls://{}#dns.example'\ntls_ca_file = 'ca.pem'\ntimeout = '50s'",
            self.address
        );
        let site = Site::new(&config, self.address);
        site.write("ca.pem", std::fs::read(self.certificates.authority()).unwrap());
        site
    }

    fn connections(&self) -> usize {
        let to_us = ["-Htn", "state", "established", "dst", &self.address.to_string()];
        run(Command::new("ss").args(to_us)).lines().count()
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_verified_server_is_trusted_and_all_queries_share_a_connection() {
    let resolver = TlsResolver::start("");
    let daemon = Daemon::start(NOSOLICIT, &resolver.site());
    let many = explained(&daemon, &keywords("org.example:many:k", 32));
    assert_eq!(many.matches("result=found dnssec=yes").count(), 32);
    for (keyword, result) in [
        ("org.example:odd", "uri=<https://example.org/sound>"),
        ("org.example:bigodd", "uri=<https://example.org/2>"),
        ("org.example:big", "uri=<https://example.org/best>"),
        ("com.example:missing", "result=none"),
    ] {
        assert_has(&explained(&daemon, keyword), result);
    }
    assert_eq!(resolver.connections(), 1);
}

#[test]
#[ignore = "needs real servers"]
fn a_connection_that_the_server_closed_is_opened_again() {
    let resolver = TlsResolver::start("tcp-idle-timeout: 500");
    let daemon = Daemon::start(NOSOLICIT, &resolver.site());
    for keyword in ["com.example:ADV", "com.example:news"] {
        assert_has(&explained(&daemon, keyword), "result=found dnssec=yes");
        wait_until("Unbound to close the connection", || resolver.connections() == 0);
    }
}

#[test]
#[ignore = "needs real servers"]
fn a_server_that_is_not_verified_is_not_used() {
    let resolver = TlsResolver::start("");
    let (address, ours) = (resolver.address, resolver.certificates.authority());
    let others = Certificates::issue();
    let site = Site::new("dns.timeout = '10s'", address);
    let resolve = |server: String, system_roots: &str| {
        let mut command = site.command(NOSOLICIT);
        command.env("SSL_CERT_FILE", system_roots).env_remove("SSL_CERT_DIR");
        let ran = ran(command.args(["resolve", "--server", &server, "com.example:ADV"]));
        ran.out + &ran.err
    };
    assert_has(
        &resolve(format!("tls://{address}#dns.example"), &ours),
        "found (validated by DNSSEC)",
    );
    assert_has(
        &resolve(format!("tls://{address}#other.example"), &ours),
        "certificate is for another name",
    );
    assert_has(
        &resolve(format!("tls://{address}#dns.example"), &others.authority()),
        "certificate is not signed by a trusted authority",
    );
    // This port would answer in plain DNS.
    let plain: SocketAddr = resolver.unbound.address;
    assert_has(&resolve(format!("tls://{plain}#dns.example"), &ours), ": temperror");

    // The file takes the place of the system's roots.
    site.configure(&format!("dns = {{ timeout = '50s', tls_ca_file = '{}' }}", others.authority()));
    assert_has(&resolve(format!("tls://{address}#dns.example"), &ours), "not signed by a trusted");
}

#[test]
#[ignore = "needs real servers"]
fn a_refusal_over_tls_is_reported_as_one() {
    let resolver = TlsResolver::start("access-control: 192.0.2.1/32 refuse");
    let refused = ran(resolver.site().command(NOSOLICIT).args(["resolve", "com.example:ADV"]));
    assert_has(&refused.err, "the server answered REFUSED");
}

#[test]
fn a_bad_file_of_certificates_is_an_error_of_the_configuration() {
    let site = Site::new("dns.tls_ca_file = 'ca.pem'", MockDns::start().address);
    let error = || {
        let checked = ran(site.command(NOSOLICIT).arg("check"));
        assert_eq!(checked.status, 78);
        checked.err
    };
    assert_has(&error(), "cannot read");
    site.write("ca.pem", "");
    assert_has(&error(), "holds no certificate");
    site.write("ca.pem", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n");
    assert_has(&error(), "is damaged");
}
