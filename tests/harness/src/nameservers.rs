//! Private instances of NSD and Unbound.

use std::{
    fs,
    net::SocketAddr,
    path::{Path, PathBuf},
    process::Command,
};

use crate::process::{Process, TempDir, free_address, require_sandbox, run, scratch};

pub struct NameServer {
    pub address: SocketAddr,
    _process: Process,
    _folder: TempDir,
}

impl NameServer {
    fn start(
        program: &str,
        address: SocketAddr,
        config: impl FnOnce(&Path, u16) -> String,
    ) -> Self {
        let folder = scratch();
        let file = folder.path().join("server.conf");
        fs::write(&file, config(folder.path(), address.port())).unwrap();
        let process =
            Process::serving(address, &folder, Command::new(program).arg("-dc").arg(file));
        Self { address, _process: process, _folder: folder }
    }

    /// Serves each zone, given by its name and text.
    pub fn nsd(zones: &[(&str, &str)]) -> Self {
        Self::start_nsd(free_address(), zones)
    }

    /// The same at a given address, which only the sandbox is sure to have to spare.
    pub fn nsd_at(address: SocketAddr, zones: &[(&str, &str)]) -> Self {
        require_sandbox();
        Self::start_nsd(address, zones)
    }

    fn start_nsd(address: SocketAddr, zones: &[(&str, &str)]) -> Self {
        Self::start("nsd", address, |folder, port| {
            let (dir, ip) = (folder.display(), address.ip());
            let mut config = format!(
                "server:\n ip-address: {ip}@{port}\n username: \"\"\n database: \"\"\n pidfile: \"\"\n\
                 zonesdir: {dir}\n zonelistfile: {dir}/list\n xfrdfile: {dir}/xfrd\n xfrdir: {dir}\n\
                 rrl-ratelimit: 0\nremote-control:\n control-enable: no\n"
            );
            for (index, (name, text)) in zones.iter().enumerate() {
                let file = folder.join(format!("{index}.zone"));
                fs::write(&file, text).unwrap();
                run(Command::new("nsd-checkzone").arg(name).arg(&file));
                config += &format!("zone:\n name: \"{name}\"\n zonefile: {}\n", file.display());
            }
            config
        })
    }

    /// Resolves these zones at `authority`, and validates from a DS record of the root.
    pub fn unbound(authority: SocketAddr, zones: &[&str], trust_anchor: &str) -> Self {
        Self::unbound_with(authority, zones, trust_anchor, "")
    }

    /// The same, with further lines for the `server:` clause.
    pub fn unbound_with(
        authority: SocketAddr,
        zones: &[&str],
        trust_anchor: &str,
        settings: &str,
    ) -> Self {
        Self::start("unbound", free_address(), |folder, port| {
            let authority = format!("{}@{}", authority.ip(), authority.port());
            let stubs = zones
                .iter()
                .map(|name| format!("stub-zone:\n name: \"{name}\"\n stub-addr: {authority}\n"));
            format!(
                "server:\n interface: 127.0.0.1@{port}\n username: \"\"\n chroot: \"\"\n pidfile: \"\"\n\
                 directory: {}\n use-syslog: no\n do-not-query-localhost: no\n trust-anchor: \"{}\"\n{settings}\n{}",
                folder.display(),
                trust_anchor.trim().replace('\t', " "),
                stubs.collect::<String>(),
            )
        })
    }
}

/// A new certificate authority, and a server's certificate from it for the name `dns.example`.
pub struct Certificates(TempDir);

impl Certificates {
    pub fn issue() -> Self {
        let folder = scratch();
        let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
        for rest in [
            "-subj /CN=authority -keyout ca.key -out ca.pem",
            "-subj /CN=dns.example -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key \
             -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:dns.example",
        ] {
            let args = request.split(' ').chain(rest.split(' '));
            run(Command::new("openssl").args(args).current_dir(&folder));
        }
        Self(folder)
    }

    /// The PEM file of the authority.
    pub fn authority(&self) -> String {
        self.0.path().join("ca.pem").display().to_string()
    }

    /// The PEM files of the server's certificate and key.
    pub fn of_server(&self) -> [PathBuf; 2] {
        ["server.pem", "server.key"].map(|name| self.0.path().join(name))
    }

    /// The settings with which Unbound also serves TLS at this address.
    pub fn for_unbound(&self, address: SocketAddr) -> String {
        let (ip, port, folder) = (address.ip(), address.port(), self.0.path().display());
        format!(
            " interface: {ip}@{port}\n tls-port: {port}\n tls-service-key: {folder}/server.key\n \
             tls-service-pem: {folder}/server.pem\n"
        )
    }
}

/// The zone signed with a new key, and that key's DS record.
pub fn sign(name: &str, zone: &str) -> (String, String) {
    let folder = scratch();
    let in_folder =
        |program: &str, args: &[&str]| run(Command::new(program).args(args).current_dir(&folder));
    fs::write(folder.path().join("zone"), zone).unwrap();
    let key = in_folder("ldns-keygen", &["-k", "-a", "ECDSAP256SHA256", name]);
    in_folder("ldns-signzone", &["-o", name, "zone", key.trim()]);
    let read = |file: &str| fs::read_to_string(folder.path().join(file)).unwrap();
    (read("zone.signed"), read(&format!("{}.ds", key.trim())))
}
