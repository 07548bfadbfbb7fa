//! The lines and fields of a stored header.

use std::{
    borrow::Cow,
    io::{self, BufRead, Read},
    iter,
};

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A field with its continuation lines and line ends, as it stands in the file. A line that is no
/// field counts as one without a name, and does not end the header: mail clients read on too.
pub struct RawField<'a> {
    pub bytes: &'a [u8],
    /// The place of the colon, or 0 if there is no name.
    colon: usize,
}

impl<'a> RawField<'a> {
    /// Reads the next field into `buffer`, and keeps at most `max_len` bytes of it. At the end of the
    /// header it gives `None`, and `buffer` holds the empty line, if there is one.
    pub fn read(
        input: &mut impl BufRead,
        buffer: &'a mut Vec<u8>,
        max_len: usize,
    ) -> io::Result<Option<Self>> {
        buffer.clear();
        read_line(input, buffer, max_len)?;
        if buffer.is_empty() || is_empty_line(buffer) {
            return Ok(None);
        }
        while matches!(input.fill_buf()?.first(), Some(b' ' | b'\t')) {
            read_line(input, buffer, max_len)?;
        }
        Ok(Some(Self::of(buffer)))
    }

    fn of(bytes: &'a [u8]) -> Self {
        Self { bytes, colon: colon_of(bytes).unwrap_or(0) }
    }

    pub fn name(&self) -> &'a [u8] {
        self.bytes[..self.colon].trim_ascii_end()
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name.as_bytes())
    }

    /// The value as a milter gets it: without the first space and the last line end, and folded with LF.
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

/// The fields with which `text` begins, up to an empty line.
pub fn fields_of(mut text: &[u8]) -> impl Iterator<Item = RawField<'_>> + Clone {
    iter::from_fn(move || {
        if text.is_empty() || is_empty_line(text) {
            return None;
        }
        let mut line_ends = memchr::memchr_iter(b'\n', text).map(|at| at + 1);
        let end = line_ends.find(|&end| !matches!(text.get(end), Some(b' ' | b'\t')));
        let (field, rest) = text.split_at(end.unwrap_or(text.len()));
        text = rest;
        Some(RawField::of(field))
    })
}

/// The place of the colon in `field-name *WSP ":"` (RFC 5322 section 4.5).
fn colon_of(line: &[u8]) -> Option<usize> {
    let name_len = line.iter().take_while(|&&byte| byte.is_ascii_graphic() && byte != b':').count();
    let spaces = line[name_len..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    Some(name_len + spaces).filter(|&colon| name_len > 0 && line.get(colon) == Some(&b':'))
}

/// Whether `text` begins with an empty line. A file whose line ends were converted twice has two CRs.
pub fn is_empty_line(text: &[u8]) -> bool {
    matches!(text, [b'\n', ..] | [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..])
}

/// Whether `text` begins with a field that could be the first of a header. RFC 5322's grammar alone
/// would also take a URL, JSON, a calendar or a visiting card.
pub fn can_begin_header(text: &[u8]) -> bool {
    let Some(colon) = colon_of(text) else {
        return false;
    };
    let (name, value) = (&text[..colon], &text[colon + 1..]);
    !name.iter().any(|byte| b"\"<>[]{}()=/\\".contains(byte))
        && !value.starts_with(b"//")
        && !text.starts_with(b"BEGIN:V")
}

/// Consumes one line, and appends as much of it as keeps `buffer` within `max_len`.
fn read_line(input: &mut impl BufRead, buffer: &mut Vec<u8>, max_len: usize) -> io::Result<()> {
    let room = max_len.saturating_sub(buffer.len());
    let len = input.take(room as u64).read_until(b'\n', buffer)?;
    let has_line_end = len > 0 && buffer.ends_with(b"\n");
    if len == room && !has_line_end {
        input.skip_until(b'\n')?;
    }
    Ok(())
}
