//! The messages that both graphical clients are given, and what each must show for them.

use std::{io::ErrorKind, net::TcpListener};

use harness::mail::Mail;
use serde::Deserialize;

use crate::site::{MailSite, READER};

/// What can be seen of a notice, as scripts/page.js reports it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Shown {
    /// The visible text of each row.
    pub rows: Vec<String>,
    /// Where the visible links lead.
    pub links: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub subject: String,
    from: String,
    /// The envelope sender, if it is not that of [`Mail::new`].
    sender: Option<String>,
    /// Further header fields, and perhaps an empty line and a body.
    message: String,
    /// The message reaches the mailbox without passing the milter.
    #[serde(default)]
    unfiltered: bool,
    /// The text of Thunderbird's button and Roundcube's badge. Empty if nothing is shown.
    #[serde(default)]
    pub label: String,
    #[serde(default)]
    rows: Vec<String>,
    #[serde(default)]
    links: Vec<String>,
    /// What is shown once every toggle is open.
    pub opened: Option<Shown>,
}

impl Case {
    pub fn shown(&self) -> Option<Shown> {
        let shown = Shown { rows: self.rows.clone(), links: self.links.clone() };
        (!self.rows.is_empty()).then_some(shown)
    }

    fn mail(&self, minute: usize) -> Mail {
        let mut mail = Mail::new(format!(
            "From: {}\nTo: Ann <ann@example.org>\nSubject: {}\n\
             Date: Mon, 2 Mar 2026 09:{minute:02}:00 +0000\nMessage-ID: <{minute}@example.com>\n{}",
            self.from, self.subject, self.message
        ));
        mail.from = self.sender.clone().unwrap_or(mail.from);
        mail
    }
}

/// A site whose reader has all of cases.toml in her inbox, in that order.
pub struct Inbox {
    pub site: MailSite,
    pub cases: Vec<Case>,
    /// Where the explanation of `net.example:local` is. A client must not come here by itself.
    web_server: TcpListener,
}

impl Inbox {
    pub fn fill() -> Self {
        #[derive(Deserialize)]
        struct File {
            case: Vec<Case>,
        }
        let web_server = TcpListener::bind("127.0.0.1:0").unwrap();
        web_server.set_nonblocking(true).unwrap();
        let uri = format!("http://{}/", web_server.local_addr().unwrap());
        let explanations = format!(
            "'net.example:local' = '{uri}'\n'alt.nosolicit:list' = 'https://example.net/lists'\n"
        );
        let site = MailSite::start(&explanations, "");
        let text = include_str!("cases.toml").replace("LOCAL_URI", &uri);
        let cases = toml::from_str::<File>(&text).unwrap().case;
        for (index, case) in cases.iter().enumerate() {
            let mail = case.mail(59 - index);
            if case.unfiltered { site.deliver_unfiltered(&mail) } else { site.deliver(&mail) }
        }
        let keyword = ["flags", "add", "-u", READER, "nosolicit-chosen", "subject", "A chosen"];
        site.dovecot.tool("doveadm", &keyword);
        Self { site, cases, web_server }
    }

    pub fn case(&self, subject: &str) -> &Case {
        &self.cases[self.uid(subject) - 1]
    }

    /// The number that IMAP gives the message.
    pub fn uid(&self, subject: &str) -> usize {
        self.cases.iter().position(|case| case.subject == subject).expect(subject) + 1
    }

    /// Puts a copy of a message, with its keywords, into a new folder.
    pub fn copy(&self, subject: &str, folder: &str) {
        let doveadm = |args: &[&str]| self.site.dovecot.tool("doveadm", args);
        doveadm(&["mailbox", "create", "-s", "-u", READER, folder]);
        doveadm(&["copy", "-u", READER, folder, "mailbox", "INBOX", "subject", subject]);
    }

    pub fn was_link_fetched(&self) -> bool {
        !self.web_server.accept().is_err_and(|error| error.kind() == ErrorKind::WouldBlock)
    }
}

/// The subjects of the cases that have a further part in the tests.
pub const OFFER: &str = "Spring offers: 20% off all seeds";
pub const ATTACHED: &str = "Fwd: Your account";
pub const HIDING: &str = "Nothing to see here";
pub const LOCAL_LINK: &str = "A link to follow";
pub const QUICK_START: &str = "Spring offers";
pub const CHOSEN: &str = "A chosen newsletter";
pub const FRIEND: &str = "A chosen friend";
pub const ELSEWHERE: &str = "From another provider";

/// What [`FRIEND`] shows in the folder Unwanted.
pub const UNWANTED_ROW: &str =
    "You chose this. Your choice for this sender or list put it in Unwanted.";

/// How [`QUICK_START`] begins in German, once its toggles are open.
pub const GERMAN_ROW: &str = "Newsletter. Ihr Mailserver hat dies als Rundschreiben erkannt. Warum? \
                              Es gibt einen Link zum Abbestellen.";

/// The first row of [`ELSEWHERE`] while the reader has named no server.
pub const UNNAMED_SERVER_ROW: &str =
    "Newsletter. The server mx.other.example recognised this as a mailing. Why?";
