//! A message without its body, as `doveadm -f pager fetch` prints it.
//!
//! JSON would be easier to read, but Dovecot 2.4.1 crashes while it prints headers that way. This
//! format escapes nothing: each value has a line, the header follows as it is, and a form feed comes
//! before the next message. So the reader gives up wherever it cannot be sure what is the next
//! message, and its caller starts `doveadm` again behind this one.

use std::io::{self, BufRead, Read};

use crate::{classify::Header, mailbox::fields_of};

pub const FIELDS: &str = "mailbox uid flags date.received.unixtime hdr";
/// The rest of a longer header is not read.
const MAX_HEADER_LEN: u64 = 4 << 20;

pub struct Stored {
    pub folder: String,
    pub uid: u32,
    /// System flags, such as `\Seen`, and keywords.
    pub flags: Vec<String>,
    /// When it arrived, as a Unix time.
    pub received: i64,
    pub header: Header,
}

impl Stored {
    pub fn has_flag(&self, wanted: &str) -> bool {
        self.flags.iter().any(|flag| flag.eq_ignore_ascii_case(wanted))
    }
}

pub struct Record {
    pub uid: u32,
    /// It is `None` if the user has removed the message meanwhile. doveadm then leaves out a value,
    /// and all later ones slip under the wrong name.
    pub stored: Option<Stored>,
    /// Whether what follows can be trusted to be the next message.
    pub is_closed: bool,
}

/// It is `None` at the end of the output.
pub fn read_record(input: &mut impl BufRead) -> io::Result<Option<Record>> {
    let mut first = String::new();
    while first.trim_ascii().is_empty() {
        first = line(input)?;
        if first.is_empty() {
            return Ok(None);
        }
    }
    let [uid, flags, received, label] = [line(input)?, line(input)?, line(input)?, line(input)?];
    let folder = value(&first, "mailbox");
    let uid = value(&uid, "uid").and_then(|uid| uid.parse().ok());
    let (folder, uid) =
        folder.zip(uid).ok_or_else(|| io::Error::other("it has an unknown form"))?;
    let received = value(&received, "date.received.unixtime").and_then(|time| time.parse().ok());
    let (Some(flags), Some(received), "hdr:\n") = (value(&flags, "flags"), received, &*label)
    else {
        return Ok(Some(Record { uid, stored: None, is_closed: false }));
    };
    let (text, is_closed) = read_header(input)?;
    let mut header = Header::default();
    for field in fields_of(&text).filter(|field| !field.name().is_empty()) {
        header.add(field.name(), &field.value());
    }
    let flags = flags.split_whitespace().map(str::to_owned).collect();
    let stored = Stored { folder: folder.to_owned(), uid, flags, received, header };
    Ok(Some(Record { uid, stored: Some(stored), is_closed }))
}

/// The header, and whether its own empty line or the end of the output has ended it. A message may
/// lack that line, and a sender may write what looks like the start of the next message.
fn read_header(input: &mut impl BufRead) -> io::Result<(Vec<u8>, bool)> {
    let (mut input, mut text) = (input.take(MAX_HEADER_LEN), Vec::new());
    loop {
        let start = text.len();
        input.read_until(b'\n', &mut text)?;
        match &text[start..] {
            [] => return Ok((text, input.limit() > 0)),
            b"\n" | b"\r\n" => return Ok((text, true)),
            line if line.starts_with(b"mailbox: ") && text[..start].ends_with(b"\x0c\n") => {
                text.truncate(start - 2);
                return Ok((text, false));
            }
            _ => {}
        }
    }
}

fn line(input: &mut impl BufRead) -> io::Result<String> {
    let mut bytes = Vec::new();
    input.take(MAX_HEADER_LEN).read_until(b'\n', &mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn value<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    let rest = line.strip_prefix(name)?.strip_prefix(':')?.strip_suffix('\n')?;
    Some(rest.strip_prefix(' ').unwrap_or(rest))
}
