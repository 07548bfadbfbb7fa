//! Stored mail: .eml files, mbox files and Maildirs, read as streams. Bodies are never kept, which
//! is why mail-parser's readers, which hold whole messages, are not used.

pub mod edit;
mod form;
mod header;
mod input;
pub mod walk;

use std::io::{self, BufRead, ErrorKind, Read};

use self::{form::Form, header::RawField, input::Input};

/// As much of a field as an MTA could pass to the daemon.
const MAX_FIELD_LEN: usize = 1 << 20;
/// Enough of a body line to see whether it begins a message.
const LINE_SAMPLE_LEN: usize = 512;

/// The messages of one file.
pub struct Messages<'a> {
    input: Input<'a>,
    is_mbox: bool,
    is_first: bool,
    /// The line that was read last.
    line: Vec<u8>,
}

impl<'a> Messages<'a> {
    /// A file that opens with a `From ` line is an mbox, unless it is known to be one message.
    pub fn open(reader: impl Read + 'a, is_one_message: impl FnOnce() -> bool) -> io::Result<Self> {
        let mut input = Input::new(reader);
        let mut input = Form::of(&mut input)?.undo(input);
        let mut line = Vec::new();
        header::read_byte_order_mark(&mut input)?;
        while input.fill_buf()?.first().is_some_and(u8::is_ascii_whitespace) {
            input.consume(1);
        }
        let has_from_line = header::read_from_line(&mut input, &mut line, LINE_SAMPLE_LEN)?;
        Ok(Self { input, is_mbox: has_from_line && !is_one_message(), is_first: true, line })
    }

    pub fn is_mbox(&self) -> bool {
        self.is_mbox
    }

    /// Gives each header field of the next message to `visit`, and says whether there was one.
    pub fn read_next(&mut self, mut visit: impl FnMut(&[u8], &[u8])) -> io::Result<bool> {
        let has_next = std::mem::take(&mut self.is_first) || (self.is_mbox && self.skip_body()?);
        if !has_next {
            return Ok(false);
        }
        let mut has_fields = false;
        while let Some(field) = RawField::read(&mut self.input, &mut self.line, MAX_FIELD_LEN)? {
            if !field.name().is_empty() {
                has_fields = true;
                visit(field.name(), &field.value());
            } else if self.is_mbox && field.bytes.starts_with(b"From ") {
                break;
            } else if !self.is_mbox && !has_fields && !field.bytes.starts_with(b">From ") {
                return Err(io::Error::new(
                    ErrorKind::InvalidData,
                    "it does not begin with a mail header",
                ));
            }
        }
        Ok(has_fields || self.is_mbox)
    }

    /// Reads past the next `From ` line that begins a message. Some programs leave such lines in a
    /// body unquoted, and some put no empty line before them, so one sign alone is not enough.
    fn skip_body(&mut self) -> io::Result<bool> {
        let mut is_after_empty = false;
        while !self.line.is_empty() {
            let is_from_line = self.line.starts_with(b"From ");
            if is_from_line
                && (is_after_empty || has_time(&self.line))
                && header::is_at_field(&mut self.input)?
            {
                return Ok(true);
            }
            is_after_empty = self.line.trim_ascii().is_empty();
            self.line.clear();
            header::read_line(&mut self.input, &mut self.line, LINE_SAMPLE_LEN)?;
        }
        Ok(false)
    }
}

fn has_time(line: &[u8]) -> bool {
    line.windows(5)
        .any(|text| matches!(text, [b'0'..=b'2', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn subjects(text: &str, is_one_message: bool, buffer: usize) -> String {
        let mut input: Box<dyn Read> = Box::new(io::empty());
        for chunk in text.as_bytes().chunks(buffer) {
            input = Box::new(input.chain(chunk));
        }
        let mut messages = Messages::open(input, || is_one_message).unwrap();
        let mut seen = String::new();
        while messages.read_next(|_, value| seen.push_str(str::from_utf8(value).unwrap())).unwrap()
        {
            seen.push('|');
        }
        seen
    }

    const MBOX: &str = "From a Mon Dec 21 09:00:00 2026\nSubject: 1\n\n\
                        From here on it is body.\nAnd more body.\n>From quoted\nSubject: no\n\n\
                        From b\nSubject: 2\n\nno empty line\n\
                        From c Mon Dec 21 09:00:00 2026\nSubject: 3";

    #[test]
    fn an_mbox_is_split_where_messages_begin() {
        assert_eq!(subjects(MBOX, false, 8192), "1|2|3|");
    }

    #[test]
    fn a_file_known_to_be_one_message_is_not() {
        assert_eq!(subjects(MBOX, true, 8192), "1|");
    }

    #[test]
    fn the_size_of_a_read_changes_nothing() {
        for buffer in 1..40 {
            assert_eq!(subjects(MBOX, false, buffer), "1|2|3|", "{buffer}");
        }
    }
}
