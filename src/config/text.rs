//! Text files as editors save them.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use encoding_rs::UTF_8;

use crate::text::charset;

/// The largest file that is read. It has room for millions of addresses, and ends the reading of a
/// path such as `/dev/zero`.
const MAX_FILE_MIB: u64 = 256;

/// Gives UTF-8 with LF line ends. What cannot be decoded becomes U+FFFD, which does no harm in a
/// comment and is refused in a value.
pub fn read(path: &Path) -> io::Result<String> {
    let file = File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(MAX_FILE_MIB << 20) as usize + 1);
    file.take((MAX_FILE_MIB << 20) + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_MIB << 20 {
        return Err(io::Error::other(format!("it is larger than {MAX_FILE_MIB} MiB")));
    }
    let (text, ..) = charset::utf16_of(&bytes).unwrap_or(UTF_8).decode(&bytes);
    // Files that were joined keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    let mut text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a').to_owned();
    // No more than two copies of a large file are in memory at once.
    drop(bytes);
    for line_end in ["\r\r\n", "\r\n", "\r", "\n\u{feff}"] {
        if text.contains(line_end) {
            text = text.replace(line_end, "\n");
        }
    }
    Ok(text)
}

/// Replaces the no-break spaces that TOML pasted from a web page has in its indents and around its
/// `=` signs. Those between a line's quotes are text, and stay.
pub fn with_plain_spaces(toml: String) -> String {
    const NO_BREAK_SPACE: char = '\u{a0}';
    const QUOTES: [char; 2] = ['"', '\''];
    if !toml.contains(NO_BREAK_SPACE) {
        return toml;
    }
    let fixed = |line: &str| {
        let quoted = line.find(QUOTES).unwrap_or(0)..line.rfind(QUOTES).unwrap_or(0);
        let plain = |(at, c): (usize, char)| {
            if c == NO_BREAK_SPACE && !quoted.contains(&at) { ' ' } else { c }
        };
        line.char_indices().map(plain).collect::<String>()
    };
    toml.split_inclusive('\n').map(fixed).collect()
}
