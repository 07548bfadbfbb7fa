//! What the muttrc does in the real Mutt and NeoMutt, on a terminal of tmux.

use std::{fs, process::Command};

use harness::{
    daemon::{Daemon, Site},
    dns::MockDns,
    mail::Mail,
    milter::Milter,
    process::{TempDir, run, scratch, wait_for},
};

use crate::NOSOLICIT;

const YELLOW: &str = "\x1b[33m";
const CYAN: &str = "\x1b[36m";

#[test]
#[ignore = "needs mutt, neomutt and tmux"]
fn mutt_colours_the_index_by_our_field_alone() {
    let dns = MockDns::start();
    let site = Site::new("classify.enabled = true\ndns.timeout = '50s'", dns.address);
    let daemon = Daemon::start(NOSOLICIT, &site);
    let cases = [
        ("advert", "Solicitation: org.example:tie com.example:ADV", Some(YELLOW)),
        ("adult", "Solicitation: com.example:ADV:ADLT", Some(YELLOW)),
        ("mailing", "List-Unsubscribe: <https://example.com/u>\nX-Campaign: a", Some(CYAN)),
        ("domain", "Solicitation: com.adv:news", None),
        ("note", "X-Note: Solicitation-Results: class=\"com.example.adv\" source=header", None),
    ];
    let mut mbox = String::new();
    for (subject, fields, _) in cases {
        let mail = Mail::new(format!("From: shop@example.com\nSubject: {subject}\n{fields}\n"));
        let header = Milter::connect(&daemon.socket).deliver(&mail);
        mbox += &format!("From shop@example.com Mon Mar  2 09:00:00 2026\n{header}\nBody.\n\n");
    }

    for program in ["mutt", "neomutt"] {
        let terminal = Terminal::showing(program, &mbox);
        let index = terminal.screen_with("note");
        for (subject, _, colour) in cases {
            let (before, _) = index.split_once(subject).unwrap();
            let line = before.rsplit('\n').next().unwrap();
            let seen = [YELLOW, CYAN].into_iter().find(|colour| line.contains(colour));
            assert_eq!(seen, colour, "{program}, {subject}: {index:?}");
        }
        terminal.tmux(&["send-keys", "Enter"]);
        terminal.screen_with("Solicitation-Results: mx.example.net");
    }
}

/// A tmux server of the test's own.
struct Terminal(TempDir);

impl Terminal {
    fn showing(program: &str, mbox: &str) -> Self {
        let terminal = Self(scratch());
        // The cursor's own colour must not hide that of the first line.
        let muttrc = format!(
            "set folder=. arrow_cursor index_format=%s\nignore *\nsource {}\n",
            harness::project("clients/mutt/muttrc").display()
        );
        fs::write(terminal.0.path().join("muttrc"), muttrc).unwrap();
        fs::write(terminal.0.path().join("mbox"), mbox).unwrap();
        terminal.tmux(&["new-session", "-d", program, "-n", "-F", "muttrc", "-R", "-f", "mbox"]);
        terminal
    }

    /// The screen, once it holds this text. Each line begins with its own colours.
    fn screen_with(&self, text: &str) -> String {
        let line = |row: u32| {
            self.tmux(&["capture-pane", "-ep", "-S", &row.to_string(), "-E", &row.to_string()])
        };
        wait_for(text, || self.tmux(&["capture-pane", "-p"]).contains(text).then_some(()));
        (0..10).map(line).collect()
    }

    fn command(&self) -> Command {
        let mut command = Command::new("tmux");
        command.args(["-S", "socket", "-f", "/dev/null"]).env("HOME", self.0.path());
        command.env("LC_ALL", "C.UTF-8").env_remove("TMUX").current_dir(&self.0);
        command
    }

    fn tmux(&self, args: &[&str]) -> String {
        run(self.command().args(args))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.command().arg("kill-server").output();
    }
}
