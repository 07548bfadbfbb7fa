//! A sender of mailings: OpenDKIM signs its mail, NSD serves its zone, and its web server takes
//! requests to unsubscribe over TLS.

mod web;

use std::{fs, path::PathBuf, process::Command};

pub use self::web::{Answer, WebServer};
use crate::{
    mail::Mail,
    milter::Milter,
    nameservers::NameServer,
    process::{Process, TempDir, free_address, require_sandbox, run, scratch},
};

/// The three servers together. Every name under example.com is 127.0.0.1, but `gone.example.com`
/// has no address, and `both.example.com` has 127.0.0.2 as well.
pub struct Mailer {
    pub key: Key,
    pub signer: Signer,
    pub dns: NameServer,
    pub web: WebServer,
}

impl Mailer {
    pub fn start() -> Self {
        let key = Key::generate();
        let zone = format!(
            "$TTL 300\n. SOA ns.example. root.example. 1 300 300 300 300\n. NS ns.example.\n\
             $ORIGIN example.com.\n* A 127.0.0.1\ngone TXT none\nboth A 127.0.0.1\nboth A 127.0.0.2\n\
             alias CNAME news\n{}",
            key.record()
        );
        let (signer, dns) = (Signer::start(&key, &[]), NameServer::nsd(&[(".", &zone)]));
        Self { key, signer, dns, web: WebServer::start() }
    }

    /// The tables `[dns]` and `[unsubscribe]`. The latter is last, so `wait = "0s"` can be appended.
    pub fn config(&self) -> String {
        format!(
            "[dns]\nservers = ['{}']\n[unsubscribe]\nca_file = '{}'\nallow_networks = ['127.0.0.1']\n",
            self.dns.address,
            self.web.authority().display()
        )
    }

    /// A signed mailing from any address, whose link leads to this path of the web server.
    pub fn mailing(&self, from: &str, subject: &str, path: &str) -> String {
        self.signer.sign(&mailing(from, subject, &self.web.link(path)))
    }
}

/// An unsigned mailing to ann@example.net, with LF line ends.
pub fn mailing(from: &str, subject: &str, link: &str) -> String {
    format!(
        "From: {from}\nTo: ann@example.net\nSubject: {subject}\nDate: Mon, 5 Jan 2026 09:00:00 +0000\n\
         Precedence: bulk\nList-Unsubscribe: <mailto:leave@example.com>,\n <{link}>\n\
         List-Unsubscribe-Post: List-Unsubscribe=One-Click\n\nThe news of the week.\n"
    )
}

/// A DKIM key of example.com, under the selector `news`.
pub struct Key(TempDir);

impl Key {
    pub fn generate() -> Self {
        require_sandbox();
        let folder = scratch();
        run(Command::new("opendkim-genkey")
            .args(["-d", "example.com", "-s", "news"])
            .current_dir(&folder));
        Self(folder)
    }

    pub fn file(&self) -> PathBuf {
        self.0.path().join("news.private")
    }

    fn record(&self) -> String {
        fs::read_to_string(self.0.path().join("news.txt")).unwrap()
    }
}

/// OpenDKIM, which signs all mail for example.com.
pub struct Signer {
    socket: String,
    _process: Process,
    _folder: TempDir,
}

impl Signer {
    /// `settings` are lines of opendkim.conf, which replace ours of the same name.
    pub fn start(key: &Key, settings: &[&str]) -> Self {
        let (folder, address) = (scratch(), free_address());
        let (table, file) = (folder.path().join("senders"), folder.path().join("opendkim.conf"));
        fs::write(&table, "* key\n").unwrap();
        let ours = format!(
            "Socket inet:{}@127.0.0.1\nSyslog no\nMode s\nRequireSafeKeys no\nInternalHosts 0.0.0.0/0\n\
             SigningTable refile:{}\nKeyTable csl:key=example.com:news:{}\nCanonicalization relaxed/relaxed\n\
             SignHeaders From,To,Subject,Date,List-Unsubscribe,List-Unsubscribe-Post",
            address.port(),
            table.display(),
            key.file().display(),
        );
        let is_replaced =
            |line: &str| settings.iter().any(|new| new.split(' ').next() == line.split(' ').next());
        let lines = ours.lines().filter(|line| !is_replaced(line)).chain(settings.iter().copied());
        fs::write(&file, lines.map(|line| format!("{line}\n")).collect::<String>()).unwrap();
        let process =
            Process::serving(address, &folder, Command::new("opendkim").arg("-fx").arg(file));
        Self { socket: format!("inet:{address}"), _process: process, _folder: folder }
    }

    /// Takes and gives a message with LF line ends.
    pub fn sign(&self, message: &str) -> String {
        let (header, body) = message.split_once("\n\n").unwrap();
        let mut mail = Mail::new(format!("{header}\n"));
        mail.body = body.replace('\n', "\r\n").into_bytes();
        let signed: String = Milter::connect(&self.socket).deliver(&mail);
        assert!(signed.len() > mail.header.len(), "OpenDKIM did not sign:\n{message}");
        // OpenDKIM sends the space after the colon itself.
        format!("{}\n{body}", signed.replace("DKIM-Signature:  ", "DKIM-Signature: "))
    }
}
