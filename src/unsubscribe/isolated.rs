//! Makes a request in a child process, so that root never parses a stranger's message or response.
//!
//! The child is `nosolicit unsubscribe --json`, which gives up root before it reads the message.
//! Since a sender may have taken it over, it gets a deadline, and its report is checked.

use std::{
    env,
    io::{self, ErrorKind, Read, Write},
    os::unix::process::CommandExt,
    path::Path,
    process::Command,
    time::Duration,
};

use super::report::{Reason, Report, RequestResult};
use crate::{
    child::{Channel, Running, own_program},
    text::escape::{for_terminal, is_printable_ascii},
};

/// The child's own time limit is shorter, so that a slow server gets a report like any other.
const TIME_LIMIT: Duration = Duration::from_secs(30);
const MAX_OUTPUT_LEN: usize = 32 * 1024;
const MAX_SENTENCE_LEN: usize = 300;
const MAX_HOST_LEN: usize = 253;
/// The only variables that the child gets. They say where the system's certificates are.
const KEPT_VARIABLES: [&str; 2] = ["SSL_CERT_FILE", "SSL_CERT_DIR"];

/// Asks the sender of `message` to stop. Blocks for at most 30 seconds, and may run on several
/// threads. An error is one line for the log. It means that there is no report, so the request may
/// or may not have gone out, and should be tried again.
pub fn request(config: Option<&Path>, message: &[u8]) -> Result<Report, String> {
    let program = own_program().map_err(|error| format!("cannot find this program: {error}"))?;
    let mut command = Command::new(program);
    command.arg0("nosolicit").args(["unsubscribe", "--json"]).env_clear();
    command.envs(KEPT_VARIABLES.iter().filter_map(|name| Some((name, env::var_os(name)?))));
    if let Some(path) = config {
        command.arg("--config").arg(path);
    }
    report_of(command, message, TIME_LIMIT)
}

fn report_of(command: Command, message: &[u8], limit: Duration) -> Result<Report, String> {
    let Running { process, mut input, output, errors } = Running::start(command, limit)
        .map_err(|error| format!("cannot start `nosolicit unsubscribe`: {error}"))?;
    // A child that stops reading says why in its output.
    let _ = input.write_all(message);
    drop(input);
    let printed: io::Result<Vec<u8>> = read_all(output);
    let complaint: Vec<u8> = match &printed {
        Ok(printed) if printed.is_empty() => read_all(errors).unwrap_or_default(),
        _ => Vec::new(),
    };
    drop(process);

    let printed = printed.map_err(|error| format!("`nosolicit unsubscribe` was ended: {error}"))?;
    if printed.is_empty() {
        let complaint = String::from_utf8_lossy(&complaint);
        let line: &str = complaint.lines().find(|line| !line.is_empty()).unwrap_or("no reason");
        let line: String = line.chars().take(MAX_SENTENCE_LEN).collect();
        return Err(format!("`nosolicit unsubscribe` failed: {}", for_terminal(&line)));
    }
    let report: Option<Report> = serde_json::from_slice(&printed).ok().filter(is_sound);
    report.ok_or_else(|| "`nosolicit unsubscribe` gave a malformed report".to_owned())
}

fn read_all(stream: Channel) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    match stream.take(MAX_OUTPUT_LEN as u64 + 1).read_to_end(&mut bytes) {
        Ok(len) if len > MAX_OUTPUT_LEN => Err(io::Error::other("it printed too much")),
        Err(error) if error.kind() == ErrorKind::TimedOut => {
            Err(io::Error::other("it took too long"))
        }
        result => result.map(|_| bytes),
    }
}

/// Whether a report keeps the promises of [`Report`], so that it is safe in a log and in a note.
fn is_sound(report: &Report) -> bool {
    let Report { result, reason, message, host, status, by_hand } = report;
    let is_host = |host: &str| {
        (1..=MAX_HOST_LEN).contains(&host.len())
            && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:".contains(&byte))
    };
    let is_link = |link: &str| {
        ["https://", "http://", "mailto:"].iter().any(|scheme| link.starts_with(scheme))
            && link.bytes().all(|byte| byte.is_ascii_graphic() && !b"<>\"".contains(&byte))
    };
    *result == reason.map_or(RequestResult::Sent, Reason::result)
        && (1..=MAX_SENTENCE_LEN).contains(&message.len())
        && is_printable_ascii(message)
        && !message.contains(['/', '@', '<'])
        && host.as_deref().is_none_or(is_host)
        && status.is_none_or(|status| (100..1000).contains(&status))
        && by_hand.as_deref().is_none_or(is_link)
        && (by_hand.is_none() || reason.is_none_or(Reason::allows_by_hand))
}

#[cfg(test)]
mod tests {
    use harness::process::PATIENCE;

    use super::*;

    const SENT: &str = r#"{"result":"sent","reason":null,"message":"Asked.","host":"a.example",
        "status":200,"by_hand":"https://a.example/u"}"#;

    fn from_script(script: &str, message: &[u8], limit: Duration) -> Result<Report, String> {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        report_of(command, message, limit)
    }

    #[test]
    fn a_large_message_reaches_the_child_and_its_report_comes_back() {
        let message: String = "a\n".repeat(1 << 20) + SENT;
        let report = from_script("tail -n 2", message.as_bytes(), PATIENCE).unwrap();
        assert_eq!((report.result, report.status), (RequestResult::Sent, Some(200)));
    }

    #[test]
    fn a_report_that_breaks_a_promise_is_refused() {
        for (part, replacement) in [
            ("\"sent\"", "\"possible\""),
            ("\"sent\"", "\"impossible\""),
            ("\"sent\",\"reason\":null", "\"impossible\",\"reason\":\"spam\""),
            ("Asked.", "Asked.\\nBcc: x"),
            ("Asked.", "See https://b.example"),
            ("\"a.example\"", "\"a.example/ann\""),
            ("200", "7"),
            ("https://a.example/u", "javascript:x"),
            ("/u", "/u\\r\\n"),
            ("}", "}{}"),
        ] {
            let error = from_script("cat", SENT.replace(part, replacement).as_bytes(), PATIENCE);
            assert!(error.unwrap_err().ends_with("a malformed report"), "{replacement}");
        }
    }

    #[test]
    fn a_child_that_hangs_babbles_or_fails_gives_an_error() {
        let large: Vec<u8> = vec![b'a'; 1 << 22];
        let moment = Duration::from_millis(100);
        for (script, message, limit, error) in [
            ("exec sleep 600", &large[..], moment, "it took too long"),
            ("exec sleep 600", b"", moment, "it took too long"),
            ("exec yes", b"", PATIENCE, "it printed too much"),
            (r"printf 'no\033 file\nmore' >&2", &large, PATIENCE, r"failed: no\u{1b} file"),
        ] {
            let found: String = from_script(script, message, limit).unwrap_err();
            assert!(found.ends_with(error), "{script}: {found}");
        }
    }
}
