//! A stored message, parted into its header and its body as DKIM needs them.

use std::io::{self, Read};

use mail_auth::AuthenticatedMessage;

/// The largest message that can be verified. The large providers take no more.
pub const MAX_LEN: usize = 50 << 20;
/// Within these two, the classifier keeps every field, so no padding can hide a spam mark from it.
const MAX_HEADER_LEN: usize = 512 << 10;
const MAX_HEADER_LINES: usize = 10_000;

pub struct Stored<'a> {
    /// With CRLF line ends, as it was signed.
    header: Vec<u8>,
    pub body: &'a [u8],
    /// It began with the `From ` line of an mbox, so lines of its body may have been quoted.
    pub is_from_mbox: bool,
    pub is_header_cut: bool,
    pub is_body_cut: bool,
}

/// Reads a message, but only enough of one that is too large to tell that it is.
pub fn read(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    input.take(MAX_LEN as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl<'a> Stored<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        let text: &[u8] = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let mut stored = Self {
            header: Vec::new(),
            body: text,
            is_from_mbox: false,
            is_header_cut: false,
            is_body_cut: bytes.len() > MAX_LEN,
        };
        for (number, line) in text.split_inclusive(|&byte| byte == b'\n').enumerate() {
            stored.body = &stored.body[line.len()..];
            let line: &[u8] = without_line_end(line);
            if line.is_empty() {
                break;
            } else if number == 0 && is_separator(line) {
                stored.is_from_mbox = true;
            } else if stored.header.len() + line.len() > MAX_HEADER_LEN || number > MAX_HEADER_LINES
            {
                stored.is_header_cut = true;
                break;
            } else {
                stored.header.extend(line.iter().chain(b"\r\n"));
            }
        }
        stored
    }

    /// The header as mail-auth reads it. No other parser reads it, so the link that is used is the
    /// one whose signature was verified.
    pub fn header(&self) -> AuthenticatedMessage<'_> {
        // Strict parsing would drop the signatures that have an `l=` tag.
        let is_strict = false;
        AuthenticatedMessage::parse_with_opts(&self.header, None, is_strict).unwrap_or_default()
    }
}

/// The values of the fields of this name, from the top. `Name :` counts too.
pub fn values<'a>(header: &AuthenticatedMessage<'a>, wanted: &str) -> Vec<&'a [u8]> {
    let is_wanted = |name: &[u8]| name.trim_ascii().eq_ignore_ascii_case(wanted.as_bytes());
    header.headers.iter().filter(|(name, _)| is_wanted(name)).map(|(_, value)| *value).collect()
}

fn without_line_end(mut line: &[u8]) -> &[u8] {
    while let [rest @ .., b'\r' | b'\n'] = line {
        line = rest;
    }
    line
}

/// `From :` is an old way to write the field.
fn is_separator(line: &[u8]) -> bool {
    line.strip_prefix(b"From ").is_some_and(|rest| !rest.trim_ascii_start().starts_with(b":"))
}
