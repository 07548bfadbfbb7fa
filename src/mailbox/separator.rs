//! Tells the `From ` line that begins a message in an mbox from a line of a body. Some programs leave
//! such body lines unquoted, some write no date, and some put no empty line before a message. So the
//! line's shape and the lines after it are weighed together.

use std::sync::LazyLock;

use regex::bytes::Regex;

use super::header::{self, BYTE_ORDER_MARK};

/// How many bytes are looked at, from the start of a `From ` line.
pub const SAMPLE_LEN: usize = 8 * 1024;
/// How many lines after it are looked at.
const SAMPLE_LINES: usize = 64;

/// How much a `From ` line looks like a separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// It ends in a date as mail programs write it, or has no more than Thunderbird's `-`.
    Certain,
    /// It has a sender alone, or a sender and some other kind of date.
    Likely,
    /// Anything else, such as `From our shop`.
    Prose,
}

impl Shape {
    /// The shape of the first line of `text`, if that is a `From ` line.
    pub fn of(text: &[u8]) -> Option<Self> {
        static CERTAIN: LazyLock<Regex> = LazyLock::new(|| {
            let weekday = "(Mon|Tue|Wed|Thu|Fri|Sat|Sun),?";
            let day = r"(\w{3} +\d{1,2}|\d{1,2} +\w{3} +\d{2,4})";
            let time = r"\d{1,2}:\d\d(:\d\d)?";
            let zone_or_year = r"([A-Z]{1,5}|[A-Z]*[+-]?\d{2}:?\d{0,2}|\([^)]*\))";
            let date = format!(r"{weekday} +{day} +{time}( +{zone_or_year})*( remote from \S+)?");
            whole(&format!(r"-?|- .*\d.*|(.*\s)?{date}"))
        });
        static LIKELY: LazyLock<Regex> = LazyLock::new(|| {
            let address = r"\S+@\S+|\S+ at \S+\.\S+|<>|MAILER-DAEMON";
            let login = r"[a-z][a-z0-9._!-]*";
            whole(&format!(r"({address})(\s.*\d\d.*)?|{login}|\S+\s.*\d:\d\d:\d\d.*"))
        });
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        let rest = lines(text.strip_prefix(b"From ")?).next().unwrap_or_default().trim_ascii();
        match rest {
            // `From :` is an old way to write the field.
            [b':', ..] => None,
            _ if CERTAIN.is_match(rest) => Some(Self::Certain),
            _ if LIKELY.is_match(rest) => Some(Self::Likely),
            _ => Some(Self::Prose),
        }
    }
}

fn whole(pattern: &str) -> Regex {
    Regex::new(&format!("(?-u)^({pattern})$")).expect("the pattern is fixed and valid")
}

/// Whether a separator begins `sample`, in an mbox whose first separator has the shape `first`.
pub fn begins(sample: &[u8], first: Shape, is_after_empty_line: bool) -> bool {
    let Some(shape) = Shape::of(sample) else {
        return false;
    };
    // Thunderbird's export repeats the separator, quoted.
    let after =
        lines(sample).skip(1).take(SAMPLE_LINES).skip_while(|line| line.starts_with(b">From "));
    let mut header = after
        .take_while(|line| !header::is_empty_line(line) && Shape::of(line).is_none())
        .peekable();
    let begins_with_field = header.peek().is_some_and(|line| header::can_begin_header(line));
    let mut usual_fields = header.filter(|line| is_usual_field(line));
    match shape {
        Shape::Certain => begins_with_field || usual_fields.nth(1).is_some(),
        // A weaker line is believed where the file's own separators are no better, and a likely one
        // also after an empty line.
        Shape::Likely if first == Shape::Certain && !is_after_empty_line => false,
        Shape::Prose if first != Shape::Prose || !is_after_empty_line => false,
        Shape::Likely | Shape::Prose => begins_with_field && usual_fields.next().is_some(),
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// Whether a line is a field that mail has and prose has not. `To: Paris` is prose.
fn is_usual_field(line: &[u8]) -> bool {
    static USUAL: LazyLock<Regex> = LazyLock::new(|| {
        let names = "(x|list|content|arc)-[a-z0-9-]+|subject|received|return-path|message-id|\
                     mime-version|delivered-to|dkim-signature|solicitation|no-solicit";
        let pattern = format!(r"(?i-u)^(({names}) *:|(from|to|cc):.*(@| at )|date:.*\d:\d\d)");
        Regex::new(&pattern).expect("the pattern is fixed and valid")
    });
    USUAL.is_match(line)
}
