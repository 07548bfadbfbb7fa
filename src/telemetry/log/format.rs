//! An event as one line of text or JSON. No value can break the line or pose as another field.

use std::{
    fmt::{self, Write},
    time::SystemTime,
};

use tracing::{
    Event,
    field::{Field, Visit},
};

use super::{Format, Level};
use crate::text::escape::{push_escaped, truncated};

/// Bytes of a value that are logged. This keeps a line within what syslog daemons take.
const MAX_VALUE_LEN: usize = 2000;

pub fn line(event: &Event<'_>, level: Level, format: Format, is_stamped: bool) -> String {
    let mut line = Line::begin(level, format, is_stamped);
    event.record(&mut line);
    line.end()
}

/// The line that says how many lines were lost.
pub fn dropped(lines: u64, format: Format, is_stamped: bool) -> String {
    let mut line = Line::begin(Level::Warn, format, is_stamped);
    line.text("message", "log lines were dropped");
    line.literal("lines", lines);
    line.end()
}

struct Line {
    out: String,
    format: Format,
}

impl Line {
    fn begin(level: Level, format: Format, is_stamped: bool) -> Self {
        let mut out = String::with_capacity(320);
        let time =
            || humantime::format_rfc3339_millis(SystemTime::now().max(SystemTime::UNIX_EPOCH));
        let _ = match format {
            Format::Json => write!(out, r#"{{"time":"{}","level":"{level}""#, time()),
            Format::Text if is_stamped => write!(out, "{level}:"),
            Format::Text => write!(out, "{} {level}:", time()),
        };
        Self { out, format }
    }

    fn key(&mut self, name: &str) {
        match self.format {
            Format::Json => self.out.extend([",\"", name, "\":"]),
            Format::Text if name == "message" => self.out.push(' '),
            Format::Text => self.out.extend([" ", name, "="]),
        }
    }

    fn literal(&mut self, name: &str, value: impl fmt::Display) {
        self.key(name);
        let _ = write!(self.out, "{value}");
    }

    fn text(&mut self, name: &str, value: &str) {
        let kept = truncated(value, MAX_VALUE_LEN);
        // Without an early exit, the compiler checks many bytes at once.
        let in_word = |b: u8| b.is_ascii_graphic() & (b != b'"') & (b != b'\\') & (b != b'=');
        let is_word = || kept.bytes().fold(!kept.is_empty(), |all, b| all & in_word(b));
        let is_bare = self.format == Format::Text && (name == "message" || is_word());
        let quote = if is_bare { "" } else { "\"" };
        self.key(name);
        self.out.push_str(quote);
        push_escaped(&mut self.out, kept);
        self.out.extend([if kept.len() < value.len() { "..." } else { "" }, quote]);
    }

    fn end(mut self) -> String {
        if self.format == Format::Json {
            self.out.push('}');
        }
        self.out
    }
}

impl Visit for Line {
    fn record_str(&mut self, field: &Field, value: &str) {
        self.text(field.name(), value);
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        let mut text = String::with_capacity(64);
        let _ = write!(text, "{value:?}");
        self.text(field.name(), &text);
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.literal(field.name(), value);
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.literal(field.name(), value);
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.literal(field.name(), value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_value(format: Format, value: &str) -> String {
        let mut line = Line::begin(Level::Info, format, true);
        line.text("from", value);
        line.end()
    }

    #[test]
    fn a_value_cannot_pose_as_a_field_or_a_line() {
        let value = "a\" action=accept\n\u{1b}[2J\\";
        assert_eq!(
            with_value(Format::Text, value),
            r#"info: from="a\" action=accept\u000a\u001b[2J\\""#
        );
        let json: serde_json::Value =
            serde_json::from_str(&with_value(Format::Json, value)).unwrap();
        assert_eq!(json["from"], value);
    }

    #[test]
    fn a_long_value_is_cut_between_characters() {
        let line = with_value(Format::Text, &"광".repeat(1000));
        assert_eq!(line, format!("info: from=\"{}...\"", "광".repeat(666)));
    }
}
