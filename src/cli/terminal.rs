//! What goes to standard error, and when colour is used.

use std::io::{self, IsTerminal, Write};

use crate::{config::Diagnostic, text::escape::for_terminal};

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Writes one line to standard error. If that is closed, the command goes on.
pub fn remark(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", for_terminal(message));
}

pub fn diagnostic(diagnostic: &Diagnostic) {
    let _ = writeln!(io::stderr(), "{}", diagnostic.render(has_colour(&io::stderr())));
}

/// `1 rule`, `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
