//! The files of tests/scenarios, which its README describes.

use std::{collections::BTreeMap, fs, net::SocketAddr};

use serde::Deserialize;

use crate::{
    daemon::Site,
    dns::{MockDns, Mood},
    mail::{Client, Fate, Mail, Outcome, REMOTE, fields, name_and_value},
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    #[serde(skip)]
    pub name: String,
    #[serde(default)]
    config: String,
    config_file: Option<String>,
    #[serde(default)]
    files: BTreeMap<String, String>,
    /// Starts a server that fails in this way.
    dns: Option<String>,
    connection: Vec<Connection>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Connection {
    client: Option<String>,
    login: Option<String>,
    mail: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Step {
    from: Option<String>,
    to: Option<String>,
    #[serde(default)]
    header: String,
    action: Option<String>,
    reply: Option<String>,
    #[serde(default)]
    deferred: String,
    #[serde(default)]
    added: String,
    kept: Option<String>,
    log: Option<String>,
}

/// `play` runs one scenario and gives its failures. Those of all scenarios are reported together.
pub fn assert_all_hold(play: impl FnMut(Scenario) -> Vec<String>) {
    let failures: Vec<String> = all().into_iter().flat_map(play).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn all() -> Vec<Scenario> {
    let load = |path: std::path::PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        let parsed = toml::from_str(&fs::read_to_string(&path).unwrap());
        let mut scenario: Scenario = parsed.unwrap_or_else(|error| panic!("{name}: {error}"));
        if let Some(file) = &scenario.config_file {
            scenario.config += &crate::read(file);
        }
        Scenario { name, ..scenario }
    };
    crate::files("tests/scenarios", "toml").into_iter().map(load).collect()
}

impl Scenario {
    /// The site, and the failing DNS server that it asks in place of `dns`, if it wants one.
    pub fn site(&self, socket: &str, dns: SocketAddr) -> (Site, Option<MockDns>) {
        let failing = self.dns.as_deref().map(|mood| match mood {
            "silent" => MockDns::in_mood(Mood::Silent),
            "servfail" => MockDns::in_mood(Mood::ServFail),
            "refused" => MockDns::in_mood(Mood::Refused),
            other => panic!("dns = {other:?}"),
        });
        // A busy machine must not turn a result into a time-out.
        let config = crate::daemon::with_default(&self.config, "dns", "timeout", "8s");
        let site = Site::on(socket, &config, failing.as_ref().map_or(dns, |server| server.address));
        for (name, content) in &self.files {
            site.write(name, expand(content));
        }
        (site, failing)
    }

    /// `send` takes one connection's messages. Gives a report for each that did not end as expected.
    pub fn run(&self, mut send: impl FnMut(&Client, &[Mail]) -> Vec<Outcome>) -> Vec<String> {
        let mut failures = Vec::new();
        let mut number = 0;
        for Connection { client, login, mail: steps } in &self.connection {
            let address =
                Some(client.as_deref().unwrap_or(REMOTE)).filter(|client| *client != "local");
            let client = Client {
                address: address.map(|address| address.parse().unwrap()),
                login: login.clone(),
            };
            let mails: Vec<Mail> = steps.iter().map(Step::mail).collect();
            let outcomes = send(&client, &mails);
            assert_eq!(outcomes.len(), steps.len());
            for (step, outcome) in steps.iter().zip(outcomes) {
                number += 1;
                let [expected, seen] = [step.expected(), outcome]
                    .map(|o| format!("{:?} {}", o.deferred, without_dates(&o.fate.describe())));
                if expected != seen {
                    failures.push(format!("{}, message {number}\n--- expected {expected:.3000}\n--- seen {seen:.3000}", self.name));
                }
            }
        }
        failures
    }

    pub fn check_log(&self, log: &str) -> Vec<String> {
        let parts = self
            .connection
            .iter()
            .flat_map(|connection| &connection.mail)
            .filter_map(|step| step.log.as_ref());
        parts
            .filter(|part| !log.contains(*part))
            .map(|part| format!("{}: no {part:?} in\n{log}", self.name))
            .collect()
    }
}

impl Step {
    fn mail(&self) -> Mail {
        let mut mail = Mail::new(complete(&self.header));
        mail.from = self.from.clone().unwrap_or(mail.from);
        mail.to = self.to.as_deref().map_or(mail.to, words);
        mail.is_abandoned = self.action.as_deref() == Some("rset");
        mail
    }

    fn expected(&self) -> Outcome {
        let header =
            [lines(&self.added), complete(self.kept.as_ref().unwrap_or(&self.header))].concat();
        let fate = match (&self.reply, self.action.as_deref()) {
            (Some(reply), None) => Fate::Refused(String::from_utf8(expand(reply.trim())).unwrap()),
            (None, None) => Fate::Delivered(header),
            (None, Some("quarantine")) => Fate::Held(header),
            (None, Some("discard")) => Fate::Discarded,
            (None, Some("rset")) => Fate::Abandoned,
            other => panic!("reply and action: {other:?}"),
        };
        Outcome { fate, deferred: words(&self.deferred) }
    }
}

fn words(text: &str) -> Vec<String> {
    String::from_utf8(expand(text)).unwrap().split_whitespace().map(str::to_owned).collect()
}

fn lines(text: &str) -> Vec<u8> {
    let mut lines = expand(text).trim_ascii_end().to_vec();
    lines.extend((!lines.is_empty()).then_some(b'\n'));
    lines
}

/// With the fields that an MTA would otherwise add.
fn complete(header: &str) -> Vec<u8> {
    let mut header = lines(header);
    if !fields(&header).iter().any(|field| name_and_value(field).0 == b"From") {
        header.extend(b"From: news@example.com\n");
    }
    header.extend(b"Date: Mon, 21 Dec 2026 09:00:00 +0000\nMessage-Id: <1@example.com>\n");
    header
}

/// `{{3:a#,}}` is `a1,a2,a3,`, and `{{xE9}}` is that byte.
fn expand(text: &str) -> Vec<u8> {
    let Some((before, rest)) = text.split_once("{{") else {
        return text.into();
    };
    let (inner, after) = rest.split_once("}}").unwrap();
    let middle: Vec<u8> = match inner.split_once(':') {
        Some((count, piece)) => (1..=count.parse().unwrap())
            .flat_map(|n: usize| piece.replace('#', &n.to_string()).into_bytes())
            .collect(),
        None => (1..inner.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&inner[at..at + 2], 16).unwrap())
            .collect(),
    };
    [before.into(), middle, expand(after)].concat()
}

/// The date of a published `Received:` stands on a line of its own.
fn without_dates(header: &str) -> String {
    let is_date = |line: &str| {
        line.starts_with('\t') && line.get(4..6) == Some(", ") && line.ends_with(" +0000")
    };
    header
        .split('\n')
        .map(|line| if is_date(line) { "\t(date)" } else { line })
        .collect::<Vec<_>>()
        .join("\n")
}
