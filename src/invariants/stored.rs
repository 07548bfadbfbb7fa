//! What must hold for any stored mail.

use std::io::{self, Read};

use crate::{
    mailbox::{Messages, edit},
    pipeline::Edits,
};

/// A header's fields, each as `name: value`.
type Header = Vec<Vec<u8>>;

/// The headers of a stream, or `None` if it cannot be read to its end.
fn headers(reader: impl Read) -> Option<Vec<Header>> {
    let mut messages = Messages::of_stream(reader).ok()?;
    let mut headers: Vec<Header> = Vec::new();
    let mut header = Header::new();
    while messages.read_next(|name, value| header.push([name, b": ", value].concat())).ok()? {
        headers.push(std::mem::take(&mut header));
    }
    Some(headers)
}

/// A reader that gives a few bytes at a time, as a pipe may.
struct Trickle<'a> {
    bytes: &'a [u8],
    step: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let len = into.len().min(self.step);
        self.bytes.read(&mut into[..len])
    }
}

/// Any bytes read the same however they arrive, and pass through `--filter` whole. As the body of a
/// message, quoted or with its length stated, they neither hide a message nor add one.
pub fn mbox(input: &[u8]) {
    let step = 1 + input.len() % 7;
    assert_eq!(headers(input), headers(Trickle { bytes: input, step }));

    let mut copied: Vec<u8> = Vec::new();
    // Damaged UTF-16 is an error, but is passed on too.
    let _ = edit::copy(input, &mut copied, |_| Edits::default());
    assert_eq!(copied, input);

    let quoted: Vec<&[u8]> = input.split(|&byte| byte == b'\n').collect();
    let quoted = [b">", &quoted.join(&b"\n>"[..])[..]].concat();
    for body in [input, &quoted] {
        let field = if body == input {
            format!("Content-Length: {}", body.len())
        } else {
            "To: b".to_owned()
        };
        let start = format!("From a Mon Dec 21 09:00:00 2026\n{field}\n\n");
        let mbox = [start.as_bytes(), body, b"\n\n"].concat().repeat(2);
        // A body can put tar's mark where tar has it.
        if !input.windows(5).any(|bytes| bytes == b"ustar") {
            assert_eq!(headers(&mbox[..]), Some(vec![vec![field.into_bytes()]; 2]));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::select};

    use super::*;
    use crate::invariants::tests::seeded;

    /// How a dialect protects the `From ` lines of a body.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    enum Quoting {
        /// mboxo and mboxcl quote `From `.
        Once,
        /// mboxrd quotes `>From ` too.
        Reversibly,
        /// mboxcl2, Eudora and old Pipermail archives quote nothing.
        Never,
    }

    const SEPARATORS: [&str; 14] = [
        "From ann@example.com Mon Dec 21 09:00:00 2026",
        "From MAILER-DAEMON Tue Dec  1 09:00 CET 2026",
        "From ann@example.com Mon, 21 Dec 2026 09:00:00 +0100 (CET)",
        "From ann@example.com 2026-12-21T09:00:00Z",
        "From ann@example.com Mo Dez 21 09:00:00 2026",
        "From ann@example.com",
        "From host!ann Mon Dec 21 09:00:00 2026 remote from relay",
        // Thunderbird
        "From - Mon Dec 21 09:00:00 2026",
        "From - Mon Dec 21 09:00:00 2026\n>From ann@example.com Mon Dec 21 09:00:00 2026",
        "From -",
        "From ",
        // Eudora, Pipermail, Google Takeout
        "From ???@??? Mon Dec 21 09:00:00 2026",
        "From ann at example.com  Mon Dec 21 09:00:00 2026",
        "From 1851234567890123456@xxx Mon Dec 21 09:00:00 +0000 2026",
    ];
    const FIELDS: [&str; 5] = [
        "From: Ann <ann@example.com>",
        "Received: by mx.example.net;\n\tMon, 21 Dec 2026 09:00:00 +0000",
        "Solicitation: com.example:ADV",
        "Status: RO",
        "Keywords: From\n From - Mon Dec 21 09:00:00 2026",
    ];
    /// Lines that need no quoting to be told from a separator.
    const PROSE: [&str; 8] = [
        "",
        "Hello.",
        "From our shop",
        "From 10:00 to 12:00",
        "https://example.com/",
        "Note: none",
        ">From here",
        "Subject: old",
    ];

    #[derive(Clone, Debug)]
    struct Dialect {
        separator: &'static str,
        quoting: Quoting,
        states_length: bool,
        line_end: &'static str,
        has_empty_line_between: bool,
    }

    impl Dialect {
        /// A message as this dialect stores it, and the header that should be read back.
        fn write(&self, number: usize, fields: &[&str], lines: &[&str]) -> (String, Header) {
            let quote = |line: &&str| match self.quoting {
                Quoting::Once if line.starts_with("From ") => format!(">{line}\n"),
                Quoting::Reversibly if line.trim_start_matches('>').starts_with("From ") => {
                    format!(">{line}\n")
                }
                _ => format!("{line}\n"),
            };
            let mut lines = lines.to_vec();
            // A whole message inside a body can be told only by its quoting or by the length.
            if self.states_length || self.quoting != Quoting::Never {
                lines.extend(["", SEPARATORS[0], FIELDS[0], "Subject: forwarded", "", "Hello."]);
            }
            let body: String = lines.iter().map(quote).collect();
            let mut header: Vec<String> = fields.iter().map(|&field| field.to_owned()).collect();
            header.push(format!("Subject: {number}"));
            if self.states_length {
                header.push(format!("Content-Length: {}", body.replace('\n', self.line_end).len()));
            }
            let gap = if self.has_empty_line_between { "\n" } else { "" };
            let text = format!("{}\n{}\n\n{body}{gap}", self.separator, header.join("\n"));
            (
                text.replace('\n', self.line_end),
                header.into_iter().map(String::into_bytes).collect(),
            )
        }
    }

    prop_compose! {
        fn dialects()(
            separator in select(&SEPARATORS[..]),
            quoting in select(vec![Quoting::Once, Quoting::Reversibly, Quoting::Never]),
            line_end in select(vec!["\n", "\r\n", "\r"]),
            (states_length, has_empty_line_between) in any::<(bool, bool)>(),
        ) -> Dialect {
            Dialect { separator, quoting, states_length, line_end, has_empty_line_between }
        }
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn messages_come_back_from_every_dialect(
            dialect in dialects(),
            messages in vec((vec(select(&FIELDS[..]), 0..4), vec(select(&PROSE[..]), 0..8)), 1..5),
        ) {
            let written = messages.iter().enumerate().map(|(n, (fields, lines))| dialect.write(n, fields, lines));
            let (text, expected): (String, Vec<Header>) = written.unzip();
            prop_assert_eq!(headers(text.as_bytes()), Some(expected), "{}", text);
        }

        #[test]
        fn any_lines_are_read_soundly(
            lines in vec(select([&SEPARATORS[..], &FIELDS, &PROSE, &["Content-Length: 7", "\r", "78"]].concat()), 0..20),
        ) {
            mbox(lines.join("\n").as_bytes());
        }
    }
}
