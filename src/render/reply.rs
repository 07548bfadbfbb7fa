//! SMTP replies.

use std::fmt;

use crate::{message::findings::Finding, policy::reply_code::ReplyCode};

/// The longest line of a reply. RFC 5321 section 4.5.3.1.5 allows 512 bytes with the CRLF.
const MAX_REPLY_LINE_LEN: usize = 510;
/// The longest text that a rule may give. With this limit it always fits one line.
pub const MAX_TEXT_LEN: usize = 400;

/// One to three lines of printable ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SmtpReply {
    code: ReplyCode,
    lines: Vec<String>,
}

impl SmtpReply {
    pub fn new(code: ReplyCode, text: impl Into<String>) -> Self {
        Self { code, lines: vec![text.into()] }
    }

    /// RFC 3865 section 2.4: names the keywords that matched, and adds the first explanation.
    pub fn refusal(code: ReplyCode, text: &str, matched: &[&Finding]) -> Self {
        let room = MAX_REPLY_LINE_LEN - Self::new(code, "").to_string().len();
        let mut parameter = String::new();
        for spelling in matched.iter().map(|finding| &finding.keyword.spelling) {
            let separator = if parameter.is_empty() { "SOLICIT=" } else { "," };
            if parameter.len() + separator.len() + spelling.len() <= room {
                parameter.extend([separator, spelling]);
            }
        }
        let see =
            matched.iter().find_map(|finding| finding.uri.as_ref()).map(|uri| format!("see {uri}"));
        let text = if see.is_some() {
            format!("{};", text.trim_end_matches(['.', ';']))
        } else {
            text.to_owned()
        };

        let mut lines: Vec<String> = Vec::new();
        for part in [parameter, text].into_iter().chain(see).filter(|part| !part.is_empty()) {
            match lines.last_mut() {
                Some(line) if line.len() + 1 + part.len() <= room => line.extend([" ", &part]),
                _ => lines.push(part),
            }
        }
        Self { code, lines }
    }

    /// The reply as it is sent to the MTA. Each `%` is doubled, as both MTAs read a format string.
    pub fn for_milter(&self) -> String {
        self.to_string().replace('%', "%%").replace('\n', "\r\n")
    }
}

/// The reply as the client sees it, but with LF between its lines.
impl fmt::Display for SmtpReply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ReplyCode { code, subject, detail } = self.code;
        for (index, line) in self.lines.iter().enumerate() {
            let (separator, end) =
                if index + 1 < self.lines.len() { ('-', "\n") } else { (' ', "") };
            write!(f, "{code}{separator}{}.{subject}.{detail} {line}{end}", self.code.class())?;
        }
        Ok(())
    }
}
