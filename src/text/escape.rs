//! Outside text made harmless for a terminal, a log, JSON or a zone file.

use std::{
    borrow::Cow,
    fmt::{self, Write},
};

/// Characters that act on a display: controls, line separators and changes of direction.
pub fn is_active(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub fn is_printable_ascii(text: &str) -> bool {
    // Without an early exit, the compiler checks many bytes at once.
    text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'))
}

fn escape_active(text: &str, escape: impl Fn(char, &mut String) -> fmt::Result) -> Cow<'_, str> {
    if is_printable_ascii(text) || !text.contains(is_active) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        let _ = if is_active(c) { escape(c, &mut escaped) } else { escaped.write_char(c) };
    }
    Cow::Owned(escaped)
}

/// The text with its active characters escaped, so that it is one line and cannot steer a terminal.
pub fn for_terminal(text: &str) -> Cow<'_, str> {
    escape_active(text, |c, out| write!(out, "{}", c.escape_default()))
}

/// One line of JSON, in which no character that JSON would allow raw can steer a terminal.
#[cfg(feature = "milter")]
pub fn json_line(value: &impl serde::Serialize) -> serde_json::Result<String> {
    let json = serde_json::to_string(value)?;
    Ok(escape_active(&json, |c, out| write!(out, "\\u{:04x}", u32::from(c))).into_owned())
}

/// Appends text as it stands between the quotes of a JSON string.
pub fn push_escaped(out: &mut String, text: &str) {
    if is_printable_ascii(text) && memchr::memchr2(b'"', b'\\', text.as_bytes()).is_none() {
        return out.push_str(text);
    }
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            c if is_active(c) => _ = write!(out, "\\u{:04x}", u32::from(c)),
            c => out.push(c),
        }
    }
}

/// A quoted `<character-string>` of RFC 1035 section 5.1.
pub fn zone_string(bytes: &[u8]) -> String {
    let mut quoted = String::from('"');
    for &byte in bytes {
        match byte {
            b'"' | b'\\' => quoted.extend(['\\', byte.into()]),
            b' '..=b'~' => quoted.push(byte.into()),
            _ => _ = write!(quoted, "\\{byte:03}"),
        }
    }
    quoted + "\""
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn truncated(text: &str, max_len: usize) -> &str {
    &text[..text.floor_char_boundary(max_len)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn active_characters_are_shown_not_obeyed() {
        let text = "ö\x1b[2J\r\n\u{9b}\u{202e}";
        assert_eq!(for_terminal(text), r"ö\u{1b}[2J\r\n\u{9b}\u{202e}");
        let json = json_line(&text).unwrap();
        assert_eq!(json, r#""ö\u001b[2J\r\n\u009b\u202e""#);
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), text);
    }
}
