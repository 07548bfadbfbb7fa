//! The two programs that read a message, and what a message with a given value costs them.

use std::{process::Command, time::Duration};

use harness::{
    daemon::Daemon,
    milter::{Milter, packet},
    process::{TempDir, scratch},
};

use super::cost;
use crate::{NOSOLICIT, daemon};

/// These stand for the envelope's addresses among the names of fields.
pub const SENDER: &str = "MAIL FROM";
pub const RECIPIENT: &str = "RCPT TO";

/// It has every reader at work. The client is one that is exempt from classes, so that a result
/// field is read too, and has the message classed as on a second pass.
const CONFIG: &str = r#"
    dns.max_lookups = 0
    contacts.enabled = true
    label = { keyword = "example.site:all" }
    [[rule]]
    unless = [{ from = "@.listed.example" }, { senders = "@.listed.example" }, { headers.Subject = "(?i)urgent.*now" }, { headers.List-Id = "listed[.]example" }]
    recipients = ["@.listed.example"]
    subject_prefix = "[Listed] "
    [[rule]]
    keywords = "*"
    subject_prefix = "[광고] "
    add_headers.List-Id = "<added.example>"
"#;

/// The fields of a list's post. Those that are tried stand above them, and so count first.
const USUAL_FIELDS: [(&str, &str); 7] = [
    (
        "Solicitation-Results",
        "mx.example.net; action=accept;\n\tclass=\"alt.nosolicit.list\" source=label result=found\n\tbecause=\"List-Post\"",
    ),
    ("Delivered-To", "ann@example.org"),
    ("From", "Bob <bob@example.com>"),
    ("To", "talk@example.com"),
    ("Subject", "Hello"),
    ("List-Id", "<talk.example.com>"),
    ("List-Post", "<mailto:talk@example.com>"),
];

pub struct Reader {
    program: Program,
    /// The CPU that all messages have cost so far.
    pub spent: Duration,
}

enum Program {
    Milter { connection: Milter, daemon: Box<Daemon> },
    Ask { home: TempDir },
}

impl Reader {
    pub fn milter() -> Self {
        let daemon = Box::new(daemon(CONFIG));
        let connection = Milter::connect(&daemon.socket);
        Self { program: Program::Milter { connection, daemon }, spent: Duration::ZERO }
    }

    pub fn ask() -> Self {
        let home = scratch();
        let choices = "version 1\nunwanted news@shop.example\n";
        std::fs::write(home.path().join("nosolicit-choices.txt"), choices).unwrap();
        Self { program: Program::Ask { home }, spent: Duration::ZERO }
    }

    pub fn name(&self) -> &'static str {
        match self.program {
            Program::Milter { .. } => "milter",
            Program::Ask { .. } => "`choices ask`",
        }
    }

    /// The CPU for a message that has this value in each of these fields.
    pub fn cost(&mut self, fields: &[String], value: &[u8]) -> Duration {
        let usual = USUAL_FIELDS.iter().map(|(name, value)| (*name, value.as_bytes()));
        let fields: Vec<(&str, &[u8])> =
            fields.iter().map(|name| (name.as_str(), value)).chain(usual).collect();
        let cost: Duration = match &mut self.program {
            Program::Milter { connection, daemon } => {
                let before: Duration = daemon.process.cpu_time();
                send(connection, &fields);
                daemon.process.cpu_time() - before
            }
            Program::Ask { home } => {
                let line =
                    |(name, value): &(&str, &[u8])| [name.as_bytes(), b": ", value, b"\n"].concat();
                let header: Vec<Vec<u8>> = fields.iter().map(line).collect();
                let mut ask = Command::new(NOSOLICIT);
                ask.args(["choices", "ask"]).env("HOME", home.path()).env("USER", "ann");
                let (cost, status) = cost::of_program(&mut ask, &header.concat());
                assert!(status.success(), "`choices ask` ended with {status}");
                cost
            }
        };
        self.spent += cost;
        cost
    }
}

/// Sends a message as bytes, which need not be text, and waits for the verdict.
fn send(milter: &mut Milter, fields: &[(&str, &[u8])]) {
    milter.write(&packet(b'D', b"M{client_addr}\x00127.0.0.1\0"));
    for (kind, place) in [(b'M', SENDER), (b'R', RECIPIENT)] {
        let given = fields.iter().find(|(name, _)| *name == place).map(|(_, value)| *value);
        milter.step(kind, &[b"<", given.unwrap_or(b"ann@example.org"), b">\0"].concat()).unwrap();
    }
    for (name, value) in fields.iter().filter(|(name, _)| ![SENDER, RECIPIENT].contains(name)) {
        milter.step(b'L', &[name.as_bytes(), b"\0", value, b"\0"].concat()).unwrap();
    }
    milter.write(&packet(b'E', b""));
    loop {
        match milter.read().unwrap() {
            (b'i' | b'm', _) => {}
            (b'y', reply) => return assert!(reply.starts_with(b"5"), "{}", reply.escape_ascii()),
            _ => return,
        }
    }
}

/// The fields whose values are searched for a sign or a carrier. Of the other fields in those
/// tables, it counts only whether they are there or empty.
pub fn fields_of_signs() -> Vec<String> {
    let signs = rows("src/classify/signs.txt").into_iter().map(|row| row[1..].to_vec());
    let searched = signs
        .chain(rows("src/classify/carriers.txt"))
        .filter(|row| !["^", "."].contains(&&*row[1]));
    searched.map(|row| row[0].clone()).filter(|field| !field.starts_with('(')).collect()
}

/// The fields in which carriers keep the writer's address.
pub fn fields_of_writers() -> Vec<String> {
    let fields = rows("src/classify/carriers.txt").into_iter().map(|row| row[2].clone());
    fields.filter(|field| field != "-").collect()
}

fn rows(table: &str) -> Vec<Vec<String>> {
    let columns = |row: &str| {
        row.split("  ")
            .map(str::trim)
            .filter(|column| !column.is_empty())
            .map(String::from)
            .collect()
    };
    let text: String = harness::read(table);
    text.lines()
        .filter(|row| !row.trim().is_empty() && !row.starts_with('#'))
        .map(columns)
        .collect()
}
