//! Text files as editors save them.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use encoding_rs::UTF_8;

use crate::encoding;

/// Room for millions of addresses, and an end to a path such as `/dev/zero`.
const MAX_FILE_MIB: u64 = 256;

/// Gives UTF-8 with LF line ends. What cannot be decoded becomes U+FFFD, which does no harm in a
/// comment and is refused in a value.
pub fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take((MAX_FILE_MIB << 20) + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_MIB << 20 {
        return Err(io::Error::other(format!("it is larger than {MAX_FILE_MIB} MiB")));
    }
    let (text, ..) = encoding::utf16_of(&bytes).unwrap_or(UTF_8).decode(&bytes);
    // Files that were joined keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    Ok(text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace("\n\u{feff}", "\n"))
}
