//! The lines and fields of a stored header.

use std::{
    borrow::Cow,
    io::{self, BufRead, Read},
};

use super::input::Input;
use crate::message::field::MAX_LINE_LEN;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A field with its continuation lines and line ends, as it stands in the file. A line that is no
/// field reads as one without a name: mail clients read on to the empty line, so we must too.
pub struct RawField<'a> {
    pub bytes: &'a [u8],
    colon: usize,
}

impl<'a> RawField<'a> {
    /// Keeps `max_len` bytes at most. At the end of the header, `buffer` holds the line that ended it.
    pub fn read(
        input: &mut impl BufRead,
        buffer: &'a mut Vec<u8>,
        max_len: usize,
    ) -> io::Result<Option<Self>> {
        buffer.clear();
        read_line(input, buffer, max_len)?;
        if matches!(&buffer[..], b"" | b"\n" | b"\r\n") {
            return Ok(None);
        }
        while matches!(input.fill_buf()?.first(), Some(b' ' | b'\t')) {
            read_line(input, buffer, max_len)?;
        }
        Ok(Some(Self::of(buffer)))
    }

    /// A field that was read before.
    pub fn of(bytes: &'a [u8]) -> Self {
        Self { bytes, colon: colon_of(bytes).unwrap_or(0) }
    }

    pub fn name(&self) -> &'a [u8] {
        self.bytes[..self.colon].trim_ascii_end()
    }

    /// As a milter gets it: without the first blank and the last line end, and folded with LF.
    pub fn value(&self) -> Cow<'a, [u8]> {
        let value = &self.bytes[self.colon + 1..];
        let value = value.strip_prefix(b" ").unwrap_or(value);
        let value = value.strip_suffix(b"\n").unwrap_or(value);
        let value = value.strip_suffix(b"\r").unwrap_or(value);
        if memchr::memchr(b'\r', value).is_some() {
            Cow::Owned(value.iter().copied().filter(|&byte| byte != b'\r').collect())
        } else {
            Cow::Borrowed(value)
        }
    }
}

/// `field-name *WSP ":"` (RFC 5322 section 4.5).
fn colon_of(line: &[u8]) -> Option<usize> {
    let name_len = line.iter().take_while(|&&byte| byte.is_ascii_graphic() && byte != b':').count();
    let blanks = line[name_len..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    Some(name_len + blanks).filter(|&colon| name_len > 0 && line.get(colon) == Some(&b':'))
}

/// Consumes one line, and appends as much of it as keeps `buffer` within `max_len`.
pub fn read_line(input: &mut impl BufRead, buffer: &mut Vec<u8>, max_len: usize) -> io::Result<()> {
    let room = max_len.saturating_sub(buffer.len());
    let len = input.take(room as u64).read_until(b'\n', buffer)?;
    if len == room && (len == 0 || !buffer.ends_with(b"\n")) {
        input.skip_until(b'\n')?;
    }
    Ok(())
}

pub fn read_byte_order_mark(input: &mut Input<'_>) -> io::Result<&'static [u8]> {
    let has_mark = input.peek(BYTE_ORDER_MARK.len())?.starts_with(BYTE_ORDER_MARK);
    let mark = if has_mark { BYTE_ORDER_MARK } else { b"" };
    input.consume(mark.len());
    Ok(mark)
}

/// Reads the `From ` line of an mbox into `buffer`, and says whether there was one.
pub fn read_from_line(
    input: &mut Input<'_>,
    buffer: &mut Vec<u8>,
    max_len: usize,
) -> io::Result<bool> {
    let has_from_line = !is_at_field(input)? && input.fill_buf()?.starts_with(b"From ");
    if has_from_line {
        read_line(input, buffer, max_len)?;
    }
    Ok(has_from_line)
}

pub fn is_at_field(input: &mut Input<'_>) -> io::Result<bool> {
    Ok(colon_of(input.peek(MAX_LINE_LEN)?).is_some())
}
