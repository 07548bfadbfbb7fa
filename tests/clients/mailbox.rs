//! One user's mailbox at a Dovecot, and our commands on it.

use std::{
    fs,
    io::Write,
    os::unix::fs::PermissionsExt,
    process::{Command, Stdio},
};

use serde_json::Value;

use crate::{
    NOSOLICIT,
    dovecot::{Dovecot, by_version},
};

/// A Dovecot that can list these users. Every other name is a user too.
pub fn dovecot_with(users: &[&str], settings: &str) -> Dovecot {
    let userdb = by_version(
        "userdb {\ndriver = passwd-file\nargs = DIR/users\n}\n",
        "userdb passwd-file {\npasswd_file_path = DIR/users\n}\n",
    );
    let dovecot = Dovecot::start(&format!("{userdb}{settings}"));
    let lines: String = users.iter().map(|user| format!("{user}:::::::\n")).collect();
    fs::write(dovecot.file("users"), lines).unwrap();
    dovecot
}

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// The output of a command that succeeded without a word.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""), "{}", self.out);
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Vec<Value> {
        self.ok().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// One of our commands for this Dovecot. Spaces separate the arguments.
pub fn command(dovecot: &Dovecot, args: &str) -> Command {
    let mut command = Command::new(NOSOLICIT);
    command.args(args.split(' ')).arg("--dovecot").arg(dovecot.file("dovecot.conf"));
    command
}

/// The command, with a `doveadm` that runs these lines of shell first. `$REAL` is the real one.
pub fn with_doveadm(dovecot: &Dovecot, mut command: Command, script: &str) -> Command {
    let folder = dovecot.file("bin");
    fs::create_dir_all(&folder).unwrap();
    let text = format!("#!/bin/bash\nREAL=/usr/bin/doveadm\n{script}\nexec $REAL \"$@\"\n");
    fs::write(folder.join("doveadm"), text).unwrap();
    fs::set_permissions(folder.join("doveadm"), fs::Permissions::from_mode(0o755)).unwrap();
    command.env("PATH", format!("{}:/usr/bin:/usr/sbin", folder.display()));
    command
}

pub fn ran(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Ran { status: output.status.code().unwrap_or(-1), out, err }
}

#[derive(Clone, Copy)]
pub struct Mailbox<'a> {
    pub dovecot: &'a Dovecot,
    pub user: &'a str,
}

impl Mailbox<'_> {
    pub fn command(self, args: &str) -> Command {
        let mut command = command(self.dovecot, args);
        command.args(["--user", self.user]);
        command
    }

    pub fn run(self, args: &str) -> Ran {
        ran(&mut self.command(args))
    }

    /// Runs `doveadm COMMAND -u USER ARGS`.
    pub fn doveadm(self, command: &str, args: &[&str]) -> String {
        let command: Vec<&str> = command.split(' ').collect();
        self.dovecot.tool("doveadm", &[&command[..], &["-u", self.user], args].concat())
    }

    /// Stores a message as an import would.
    pub fn save(self, folder: &str, text: &str) {
        let mut save = Command::new("doveadm");
        save.arg("-c").arg(self.dovecot.file("dovecot.conf"));
        let mut child = save
            .args(["save", "-u", self.user, "-m", folder])
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        assert!(child.wait().unwrap().success());
    }

    /// Each message as `FOLDER: SUBJECT FLAGS`, in order.
    pub fn content(self) -> Vec<String> {
        let rows = self.doveadm("-f json fetch", &["mailbox hdr.subject.utf8 flags", "all"]);
        let line = |row: Value| {
            let text = |key: &str| row[key].as_str().unwrap().to_owned();
            let flags = text("flags");
            let mut flags: Vec<&str> = flags.split(' ').filter(|it| *it != "\\Recent").collect();
            flags.sort_unstable();
            format!("{}: {} {}", text("mailbox"), text("hdr.subject.utf8"), flags.join(" "))
                .trim()
                .to_owned()
        };
        let mut lines: Vec<String> =
            serde_json::from_str::<Vec<Value>>(&rows).unwrap().into_iter().map(line).collect();
        lines.sort();
        lines
    }

    pub fn count(self, folder: &str) -> usize {
        self.doveadm("search", &["mailbox", folder]).lines().count()
    }

    /// The whole messages in a folder.
    pub fn texts(self, folder: &str) -> String {
        self.doveadm("fetch", &["text", "mailbox", folder])
    }
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
