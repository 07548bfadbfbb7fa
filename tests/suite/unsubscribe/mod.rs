//! `nosolicit unsubscribe`: one message in, at most one request out.

mod offers;
mod privileges;
mod requests;
mod signatures;

use std::process::Command;

use harness::{daemon::Site, unsubscribing::Mailer};
use serde_json::Value;

use super::{NOSOLICIT, fed};

/// The command with a configuration.
struct Asker(Site);

impl Asker {
    /// `more` continues the table `[unsubscribe]`.
    fn of(mailer: &Mailer, more: &str) -> Self {
        Self(Site::new(&(mailer.config() + more), mailer.dns.address))
    }

    fn command(&self) -> Command {
        let mut command = self.0.command(NOSOLICIT);
        command.arg("unsubscribe");
        command
    }

    #[track_caller]
    fn report(&self, message: &str) -> Value {
        report_of(&mut self.command(), message)
    }

    /// The reason, or else the result.
    #[track_caller]
    fn outcome(&self, message: &str) -> String {
        let report: Value = self.report(message);
        report["reason"].as_str().or(report["result"].as_str()).unwrap().to_owned()
    }
}

/// Checks that the exit status fits the report, and that the sentence is one that upkeep takes.
#[track_caller]
fn report_of(command: &mut Command, message: &str) -> Value {
    let ran = fed(command.arg("--json"), message.as_bytes());
    let [report] = &ran.json()[..] else { panic!("{}: {}{}", ran.status, ran.out, ran.err) };
    let status: i32 = match report["result"].as_str().unwrap() {
        "sent" | "possible" => 0,
        "impossible" => 1,
        "try-again" => 75,
        other => panic!("{other}"),
    };
    assert_eq!((ran.status, ran.err.as_str()), (status, ""), "{report}");
    let sentence: &str = report["message"].as_str().unwrap();
    assert!(sentence.is_ascii() && sentence.ends_with('.') && !sentence.contains(['/', '@', '<']));
    report.clone()
}

/// A signed mailing whose link is this one.
fn linking_to(mailer: &Mailer, link: &str) -> String {
    mailer.signer.sign(&harness::unsubscribing::mailing("news@example.com", "News", link))
}
