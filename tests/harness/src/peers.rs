//! Other milters: OpenDKIM and OpenDMARC.

use std::{fs, net::SocketAddr, process::Command};

use crate::process::{Process, TempDir, free_address, require_sandbox, run, scratch};

/// Each program, with the options that keep it in the foreground and name its configuration.
const OPENDKIM: [&str; 2] = ["opendkim", "-fx"];
const OPENDMARC: [&str; 2] = ["opendmarc", "-fc"];

pub struct Peer {
    pub socket: String,
    pub process: Process,
    _folder: TempDir,
}

/// A DKIM key of example.com, under the selector `test`.
pub struct DkimKey(TempDir);

impl DkimKey {
    pub fn generate() -> Self {
        let folder = scratch();
        run(Command::new("opendkim-genkey")
            .args(["-d", "example.com", "-s", "test"])
            .current_dir(&folder));
        Self(folder)
    }

    /// Lines of a zone file.
    pub fn record(&self) -> String {
        format!(
            "$ORIGIN example.com.\n{}",
            fs::read_to_string(self.0.path().join("test.txt")).unwrap()
        )
    }
}

impl Peer {
    fn start([program, options]: [&str; 2], settings: &str) -> Self {
        require_sandbox();
        let (folder, address) = (scratch(), free_address());
        let config = folder.path().join("peer.conf");
        let socket = format!("Socket inet:{}@127.0.0.1\nSyslog no\n", address.port());
        fs::write(&config, socket + settings).unwrap();
        let process =
            Process::serving(address, &folder, Command::new(program).arg(options).arg(config));
        Self { socket: format!("inet:{address}"), process, _folder: folder }
    }

    pub fn dkim_signer(key: &DkimKey) -> Self {
        let key = key.0.path().join("test.private");
        let settings = format!(
            "Mode s\nDomain example.com\nSelector test\nKeyFile {}\nRequireSafeKeys no\nInternalHosts 192.0.2.0/24\n",
            key.display()
        );
        Self::start(OPENDKIM, &settings)
    }

    pub fn dkim_verifier(dns: SocketAddr) -> Self {
        Self::start(OPENDKIM, &format!("Mode v\nNameservers {}@{}\n", dns.ip(), dns.port()))
    }

    /// It asks the sandbox's resolver, 127.0.0.1:53.
    pub fn dmarc() -> Self {
        Self::start(OPENDMARC, "")
    }
}
