//! SMTP replies.

use std::{fmt, str::FromStr};

use crate::message::findings::Finding;

/// RFC 5321 section 4.5.3.1.5: 512 bytes with the CRLF.
const MAX_LINE_LEN: usize = 510;
/// So that a rule's text always fits one line.
pub const MAX_TEXT_LEN: usize = 400;

/// A reply code and an enhanced status code (RFC 3463) of the same class, 4 or 5.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReplyCode {
    code: u16,
    subject: u16,
    detail: u16,
}

impl ReplyCode {
    pub const REJECT: Self = Self::new(550, 7, 1);
    pub const TEMPFAIL: Self = Self::new(451, 7, 1);
    pub const OVER_LIMIT: Self = Self::new(552, 3, 4);
    pub const SEND_SEPARATELY: Self = Self::new(452, 5, 3);
    pub const LOCAL_ERROR: Self = Self::new(451, 3, 0);

    const fn new(code: u16, subject: u16, detail: u16) -> Self {
        Self { code, subject, detail }
    }

    pub fn class(self) -> u16 {
        self.code / 100
    }
}

impl FromStr for ReplyCode {
    type Err = &'static str;

    /// `550 5.7.1`, or `550` for the same.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |digits: &str| -> Option<u16> {
            digits.parse().ok().filter(|_| digits.len() <= 3 && !digits.starts_with('+'))
        };
        let mut words = text.split_whitespace();
        let code =
            words.next().and_then(number).filter(|code| matches!(code, 400..=459 | 500..=559));
        let status: Option<Vec<Option<u16>>> =
            words.next().map(|status| status.split('.').map(number).collect());
        match (code, status.as_deref(), words.next()) {
            (Some(code), None, _) => Ok(Self::new(code, 7, 1)),
            (Some(code), Some(&[Some(class), Some(subject), Some(detail)]), None)
                if class == code / 100 =>
            {
                Ok(Self::new(code, subject, detail))
            }
            (Some(_), Some([Some(_), Some(_), Some(_)]), None) => {
                Err("both codes must begin with the same digit")
            }
            _ => Err("expected codes such as \"550 5.7.1\" or \"451 4.7.1\""),
        }
    }
}

/// One to three lines of printable ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    code: ReplyCode,
    lines: Vec<String>,
}

impl Reply {
    pub fn new(code: ReplyCode, text: impl Into<String>) -> Self {
        Self { code, lines: vec![text.into()] }
    }

    /// RFC 3865 section 2.4: names the keywords that matched, and adds the first explanation.
    pub fn refusal(code: ReplyCode, text: &str, matched: &[&Finding]) -> Self {
        let room = MAX_LINE_LEN - Self::new(code, "").to_string().len();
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

    /// Both MTAs read the text as a format string, in which a lone `%` is an error.
    pub fn for_milter(&self) -> String {
        self.to_string().replace('%', "%%").replace('\n', "\r\n")
    }
}

/// As the client sees it, but with LF between lines.
impl fmt::Display for Reply {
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
