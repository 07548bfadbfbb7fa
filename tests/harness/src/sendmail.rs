//! A private Sendmail that relays everything to a sink.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{
    mail::Client,
    mta::{HOST, Mta},
    process::{Process, TempDir, free_address, require_sandbox, run, scratch},
    sink::Sink,
    smtp::Smtp,
};

/// A client of this name counts as logged in, which spares the tests a SASL database.
const LOGGED_IN: &str = "logged-in.example.com";

pub struct Sendmail {
    port: u16,
    _daemon: Process,
    sink: Sink,
    folder: TempDir,
}

impl Sendmail {
    /// `filter` is a line of sendmail.mc that attaches a milter.
    pub fn start(filter: &str) -> Self {
        let root = require_sandbox();
        let (folder, sink, address) = (scratch(), Sink::start(), free_address());
        let (dir, port, sink_port) = (folder.path().display(), address.port(), sink.port);
        let mc = format!(
            "define(`_CF_DIR_', `{root}/usr/share/sendmail/cf/')include(_CF_DIR_`m4/cf.m4')\n\
             OSTYPE(`linux')\n\
             define(`confDOMAIN_NAME', `{HOST}')define(`QUEUE_DIR', `{dir}/queue')\n\
             define(`confPID_FILE', `{dir}/pid')define(`STATUS_FILE', `{dir}/status')define(`ALIAS_FILE', `')\n\
             define(`confSERVICE_SWITCH_FILE', `{dir}/switch')define(`confTO_IDENT', `0')\n\
             define(`confDONT_PROBE_INTERFACES', `True')define(`confMAX_HEADERS_LENGTH', `1000000')\n\
             define(`confQUEUE_LA', `999')define(`confREFUSE_LA', `999')define(`confDEF_USER_ID', `smmsp')\n\
             define(`confDONT_BLAME_SENDMAIL', `GroupWritableDirPathSafe')\n\
             define(`SMART_HOST', `relay:[127.0.0.1]')define(`RELAY_MAILER_ARGS', `TCP $h {sink_port}')\n\
             FEATURE(`no_default_msa')FEATURE(`nocanonify')FEATURE(`promiscuous_relay')\n\
             FEATURE(`accept_unresolvable_domains')\n\
             DAEMON_OPTIONS(`Name=v6, Family=inet6, Addr=::1, Port={port}')\n\
             DAEMON_OPTIONS(`Name=v4, Family=inet, Addr=127.0.0.1, Port={port}')\n\
             {filter}\n\
             MAILER(`smtp')\n\
             LOCAL_CONFIG\nKstore macro\n\
             LOCAL_RULESETS\nSLocal_check_mail\nR$*\t$: $&s\nR{LOGGED_IN}\t$: $(store {{auth_authen}} $@ ann $)\n"
        );
        fs::create_dir(folder.path().join("queue")).unwrap();
        fs::write(folder.path().join("switch"), "hosts files\n").unwrap();
        fs::write(folder.path().join("sendmail.mc"), mc).unwrap();
        let cf = run(Command::new("m4").arg("sendmail.mc").current_dir(&folder));
        fs::write(folder.path().join("sendmail.cf"), cf).unwrap();

        let daemon = Process::serving(address, &folder, command(folder.path()).arg("-bD"));
        Self { port, _daemon: daemon, sink, folder }
    }

    /// `socket` as the daemon names it.
    pub fn with_milter(socket: &str) -> Self {
        Self::start(&Self::filter(socket, ", F=T"))
    }

    /// The line of sendmail.mc that attaches the daemon. `more` is appended to its settings.
    pub fn filter(socket: &str, more: &str) -> String {
        let socket = match socket.strip_prefix("inet:").and_then(|address| address.split_once(':'))
        {
            Some((host, port)) => format!("inet:{port}@{host}"),
            None => socket.to_owned(),
        };
        format!("INPUT_MAIL_FILTER(`nosolicit', `S={socket}{more}')")
    }

    /// Its sendmail.cf, beside which lies sendmail.mc.
    pub fn cf(&self) -> PathBuf {
        self.folder.path().join("sendmail.cf")
    }
}

fn command(folder: &Path) -> Command {
    let mut command = Command::new(format!("{}/usr/libexec/sendmail/sendmail", require_sandbox()));
    command.arg("-C").arg(folder.join("sendmail.cf"));
    command
}

impl Mta for Sendmail {
    fn sink(&self) -> &Sink {
        &self.sink
    }

    fn connect(&self, client: &Client) -> Smtp {
        let mut smtp =
            Smtp::connect(client.address.unwrap_or([127, 0, 0, 1].into()), self.port).unwrap();
        if client.login.is_some() {
            smtp.command(&format!("EHLO {LOGGED_IN}")).unwrap();
        }
        smtp
    }

    /// Its submission program is an SMTP client on loopback.
    fn submission(&self) -> Option<Command> {
        None
    }

    fn is_held(&self, queue_id: &str) -> bool {
        self.folder.path().join(format!("queue/hf{queue_id}")).exists()
    }

    /// Its data file is gone, and the sink, which answers before that, has nothing.
    fn is_discarded(&self, queue_id: &str) -> bool {
        !self.folder.path().join(format!("queue/df{queue_id}")).exists() && self.sink.is_empty()
    }

    fn release(&self, queue_id: &str) {
        let queue_run =
            || run(command(self.folder.path()).args(["-qQ", &format!("-qI{queue_id}")]));
        // A run ignores a message that its receiver still has locked.
        crate::process::wait_until("a release", || {
            queue_run();
            !self.is_held(queue_id)
        });
    }
}
