//! The headers of the messages in one file or stream. Bodies are skipped.

use std::{
    fs::File,
    io::{self, BufRead, ErrorKind, Read},
};

use super::{
    compression::Compression,
    content_length::{self, Body},
    foreign::Foreign,
    form::Form,
    header::{self, BYTE_ORDER_MARK, RawField},
    input::Input,
    pseudo_message,
    separator::{self, Shape},
};
use crate::message::field::MAX_LINE_LEN;

/// As much of a field as an MTA could pass to the daemon.
const MAX_FIELD_LEN: usize = 1 << 20;
/// How often a file may have been compressed. Web servers compress a list's `.txt.gz` once more.
const MAX_COMPRESSIONS: usize = 2;

pub struct Messages<'a> {
    input: Input<'a>,
    /// The file, if its bytes are those of `input`, so that it can be read at any position.
    plain_file: Option<&'a File>,
    is_compressed: bool,
    /// In an mbox, the shape of its first separator.
    mbox: Option<Shape>,
    is_at_first: bool,
    /// The body after the last header, if that has a `Content-Length`.
    body: Option<Body>,
    failed_recounts: usize,
    /// The field that was read last.
    field: Vec<u8>,
}

impl<'a> Messages<'a> {
    /// A file that opens with a `From ` line is an mbox, unless it is known to be one message.
    pub fn of_file(file: &'a File, is_one_message: impl FnOnce() -> bool) -> io::Result<Self> {
        Self::open(Input::new(file), Some(file), is_one_message)
    }

    /// A stream that opens with a `From ` line is an mbox.
    pub fn of_stream(reader: impl Read + 'a) -> io::Result<Self> {
        Self::open(Input::new(reader), None, || false)
    }

    fn open(
        mut input: Input<'a>,
        file: Option<&'a File>,
        is_one_message: impl FnOnce() -> bool,
    ) -> io::Result<Self> {
        let mut is_compressed = false;
        for _ in 0..MAX_COMPRESSIONS {
            if let Some(compression) = Compression::of(&mut input) {
                input = compression.undo(input);
                is_compressed = true;
            }
        }
        if let Some(Foreign { name, advice }) = Foreign::of(&mut input) {
            return Err(io::Error::new(ErrorKind::InvalidData, format!("it is {name}: {advice}")));
        }
        let form = Form::of(&mut input);
        let mut input = form.undo(input);
        let first_line = skip_to_header(&mut input)?;
        Ok(Self {
            input,
            plain_file: file.filter(|_| !is_compressed && form == Form::default()),
            is_compressed,
            mbox: first_line.filter(|_| !is_one_message()),
            is_at_first: true,
            body: None,
            failed_recounts: 0,
            field: Vec::new(),
        })
    }

    pub fn is_mbox(&self) -> bool {
        self.mbox.is_some()
    }

    /// Gives each header field of the next message to `visit`, and says whether there was a message.
    pub fn read_next(&mut self, visit: impl FnMut(&[u8], &[u8])) -> io::Result<bool> {
        loop {
            let is_first = std::mem::take(&mut self.is_at_first);
            if !self.find_header(is_first)? {
                return Ok(false);
            }
            if !self.is_at_pseudo_message(is_first) {
                return self.read_header(visit).map(|()| true);
            }
            self.read_header(|_, _| {})?;
        }
    }

    /// Reads up to the next header, and says whether there is one.
    fn find_header(&mut self, is_first: bool) -> io::Result<bool> {
        match self.mbox {
            Some(_) if is_first => Ok(true),
            Some(first) => self.skip_body(first),
            None if is_first => Ok(!self.input.fill_buf()?.is_empty()),
            // Damage to a compressed file shows only at its end.
            None if self.is_compressed => self.input.skip(u64::MAX).map(|()| false),
            None => Ok(false),
        }
    }

    fn is_at_pseudo_message(&mut self, is_first: bool) -> bool {
        self.is_mbox()
            && pseudo_message::begins(self.input.peek(pseudo_message::SAMPLE_LEN), is_first)
    }

    fn read_header(&mut self, mut visit: impl FnMut(&[u8], &[u8])) -> io::Result<()> {
        let mut body_len: Option<u64> = None;
        // A message without a body may run straight into the next.
        while !self.is_at_separator(false) {
            let Some(field) = RawField::read(&mut self.input, &mut self.field, MAX_FIELD_LEN)?
            else {
                break;
            };
            if !field.name().is_empty() {
                let value = field.value();
                body_len = content_length::stated(field.name(), &value).or(body_len);
                visit(field.name(), &value);
            }
        }
        let (start, has_crlf) = (self.input.position(), self.field == b"\r\n");
        self.body = body_len.map(|stated_len| Body { start, stated_len, has_crlf });
        Ok(())
    }

    /// Reads up to the header of the next message, and says whether there is one.
    fn skip_body(&mut self, first: Shape) -> io::Result<bool> {
        let mut is_after_empty_line = true;
        let mut lines: u64 = 0;
        while !self.is_at_separator(is_after_empty_line) {
            if self.input.fill_buf()?.is_empty() {
                return Ok(false);
            }
            is_after_empty_line = header::is_empty_line(self.input.peek(3));
            self.input.skip_until(b'\n')?;
            lines += 1;
        }
        // This looks like a separator. It is part of the body if a true `Content-Length` says so.
        if let Some(body) = &self.body
            && let Some(end) = body.end_ahead(
                lines,
                &mut self.input,
                self.plain_file,
                first,
                &mut self.failed_recounts,
            )
        {
            self.input.skip(end - self.input.position())?;
            skip_white_space(&mut self.input)?;
            if self.input.fill_buf()?.is_empty() {
                return Ok(false);
            }
        }
        self.input.skip_until(b'\n')?;
        Ok(true)
    }

    /// Whether the next line is a separator. It is asked of every line, so most get a quick answer.
    fn is_at_separator(&mut self, is_after_empty_line: bool) -> bool {
        let Some(first) = self.mbox else {
            return false;
        };
        let start = self.input.peek(BYTE_ORDER_MARK.len() + "From ".len());
        if !start.starts_with(b"From ") && !start.starts_with(BYTE_ORDER_MARK) {
            return false;
        }
        let sample = self.input.peek(separator::SAMPLE_LEN);
        let sample = &sample[..sample.len().min(separator::SAMPLE_LEN)];
        separator::begins(sample, first, is_after_empty_line)
    }
}

/// Reads past all that stands before a file's first header, and gives the shape of the `From ` line
/// if there is one. An empty file is no error, but one that is not mail is.
fn skip_to_header(input: &mut Input<'_>) -> io::Result<Option<Shape>> {
    if input.peek(BYTE_ORDER_MARK.len()).starts_with(BYTE_ORDER_MARK) {
        input.consume(BYTE_ORDER_MARK.len());
    }
    skip_white_space(input)?;
    if input.fill_buf()?.is_empty() {
        return Ok(None);
    }
    if is_emlx_length(input.peek(MAX_LINE_LEN)) {
        input.skip_until(b'\n')?;
    }
    let shape = Shape::of(input.peek(MAX_LINE_LEN));
    while Shape::of(input.peek(MAX_LINE_LEN)).is_some() || input.peek(6).starts_with(b">From ") {
        input.skip_until(b'\n')?;
    }
    if shape == Some(Shape::Certain) || header::can_begin_header(input.peek(MAX_LINE_LEN)) {
        return Ok(shape);
    }
    let not_mail = io::Error::new(ErrorKind::InvalidData, "it does not begin with a mail header");
    Err(input.take_error().unwrap_or(not_mail))
}

/// Whether the first line is a number alone: the message's length, in Apple Mail's .emlx files.
fn is_emlx_length(start: &[u8]) -> bool {
    let line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
    line.trim_ascii_end().iter().all(u8::is_ascii_digit)
}

fn skip_white_space(input: &mut Input<'_>) -> io::Result<()> {
    loop {
        match input.fill_buf()?.iter().take_while(|byte| byte.is_ascii_whitespace()).count() {
            0 => return Ok(()),
            spaces => input.consume(spaces),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DATED: &str = "From a@example.com Mon Dec 21 09:00:00 2026";

    /// The subject of each message, and then `|`.
    fn subjects(text: &str) -> String {
        let mut messages = Messages::of_stream(text.as_bytes()).unwrap();
        let mut seen: Vec<u8> = Vec::new();
        let add = |seen: &mut Vec<u8>, name: &[u8], value: &[u8]| {
            seen.extend(if name == b"Subject" { value } else { b"" });
        };
        while messages.read_next(|name, value| add(&mut seen, name, value)).unwrap() {
            seen.push(b'|');
        }
        String::from_utf8(seen).unwrap()
    }

    #[test]
    fn an_mbox_is_split_where_messages_begin() {
        let mbox = "From a Mon Dec 21 09:00:00 2026\nSubject: 1\n\n\
                    From here on it is body.\nAnd more body.\n>From quoted\nSubject: no\n\n\
                    From b\nSubject: 2\n\nno empty line\n\
                    From c Mon Dec 21 09:00:00 2026\nSubject: 3";
        assert_eq!(subjects(mbox), "1|2|3|");
    }

    #[test]
    fn prose_that_begins_with_from_is_body() {
        for prose in [
            "From our shop\nhttps://example.com/offers",
            "From shop@example.com\nhttps://example.com/offers",
            "From shop@example.com\nPhone: 555 0100",
            "From 10:00 to 12:00 on Mon Dec 21 2026\nLocation: Room 1",
            "From 2026-12-21 09:00:00 to 2026-12-21 10:00:00\nStatus: down",
            "From London\nTo: Paris\nDate: Monday",
            "From the archive:\nFrom: b@example.com\nSubject: old",
            "From a@example.com Mon Dec 21 09:00:00 2026\nis what a separator looks like.",
            "Quoting:\nFrom b@example.com\nSubject: old",
        ] {
            let mbox = format!("{DATED}\nSubject: 1\n\n{prose}\n\n{DATED}\nSubject: 2\n");
            assert_eq!(subjects(&mbox), "1|2|", "{prose}");
        }
    }

    #[test]
    fn odd_starts_of_messages_are_found() {
        for start in [
            format!("{DATED}\n"),
            format!("\u{feff}{DATED}\n"),
            format!("{DATED}\n{DATED}\n"),
            format!("{DATED}\n>{DATED}\n>{DATED}\n"),
            format!("{DATED}\nno field\nTo: b@example.com\n"),
        ] {
            for body in ["", "\n", "\nBody\n"] {
                let mbox = format!("{start}Subject: 1\n{body}{start}Subject: 2\n");
                assert_eq!(subjects(&mbox), "1|2|", "{mbox}");
            }
        }
    }

    #[test]
    fn content_length_is_believed_only_where_it_leads_to_a_separator_or_the_end() {
        let body = format!("Forwarded:\n\n{DATED}\nSubject: inner\n\nHello.\n");
        let first = |len: u64| format!("{DATED}\nSubject: 1\nContent-Length: {len}\n\n{body}\n");
        let (len, second) = (body.len() as u64, format!("{DATED}\nSubject: 2\n\nBody\n"));
        for right in [len - 1, len, len + 1] {
            assert_eq!(subjects(&first(right)), "1|");
            assert_eq!(subjects(&(first(right) + &second)), "1|2|");
            assert_eq!(subjects(&(first(right) + &second).replace('\n', "\r\n")), "1|2|");
        }
        for wrong in [0, 5, len - 3, len + 2, 1000, u64::MAX] {
            assert_eq!(subjects(&(first(wrong) + &second)), "1|inner|2|", "{wrong}");
        }
    }

    #[test]
    fn a_length_that_is_right_with_its_crs_is_not_tried_without() {
        // With one of these numbers of lines, the length without CRs leads past the second message.
        for lines in 50..80 {
            let body = "x\r\n".repeat(lines);
            let first = format!("{DATED}\r\nSubject: 1\r\nContent-Length: {}\r\n", body.len());
            let mbox = format!("{first}\r\n{body}\r\n{DATED}\r\nSubject: 2\r\n\r\n");
            assert_eq!(subjects(&mbox), "1|2|", "{lines}");
        }
    }

    #[test]
    fn lengths_are_counted_without_crs_until_many_have_been_false() {
        let liar = format!("{DATED}\nSubject: x\nContent-Length: 100000\n\nBody\n\n");
        let body = format!("\n\n\n\n{DATED}\nSubject: inner\n\nHello.\n");
        let last = format!("{DATED}\nSubject: 1\nContent-Length: {}\n\n{body}", body.len());
        for (liars, end) in [(31, "x|1|"), (32, "x|1|inner|")] {
            let mbox = (liar.repeat(liars) + &last).replace('\n', "\r\n");
            assert!(subjects(&mbox).ends_with(end), "{liars}");
        }
    }

    #[test]
    fn the_pseudo_message_of_an_imap_server_is_no_message() {
        let counters = "X-IMAP: 1798000000 0000000002";
        let subject = "Subject: DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA";
        let message = |header: &str| format!("{DATED}\n{header}\n\nBody\n\n");
        let (pseudo, real) = (message(&format!("{subject}\n{counters}")), message("Subject: 1"));
        for (mbox, expected) in [
            (pseudo.clone(), ""),
            (message(counters) + &real, "1|"),
            ([&pseudo[..], &real, &pseudo, &pseudo, &real].concat(), "1|1|"),
            (message("Subject: 1\nX-IMAPbase: 1798000000 0000000002"), "1|"),
            (message(&format!("Received: by mx\nSubject: 1\n{counters}")), "1|"),
            (real.clone() + &message(&format!("Subject: 2\n{counters}")), "1|2|"),
            (format!("Subject: 1\n{counters}\n"), "1|"),
        ] {
            assert_eq!(subjects(&mbox), expected, "{mbox}");
            assert_eq!(subjects(&mbox.replace('\n', "\r\n")), expected, "{mbox}");
        }
    }

    #[test]
    fn other_text_is_not_taken_for_mail() {
        for text in [
            "From our shop\nto you",
            "https://example.com/\n",
            "{\"a\":1}",
            "BEGIN:VCARD\nFN:Ann\n",
            "2026\n",
        ] {
            assert!(Messages::of_stream(text.as_bytes()).is_err(), "{text}");
        }
    }
}
