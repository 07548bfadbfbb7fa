//! A line on a terminal that shows how far a command has got.

use std::{
    fmt::Arguments,
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

/// How often the line is drawn.
const INTERVAL: Duration = Duration::from_millis(200);
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct ProgressLine {
    /// When it is next drawn, if it ever is.
    due: Option<Instant>,
    is_drawn: bool,
}

impl ProgressLine {
    /// It is never drawn if standard error is no terminal.
    pub fn new(is_wanted: bool) -> Self {
        let due = (is_wanted && io::stderr().is_terminal()).then(|| Instant::now() + INTERVAL);
        Self { due, is_drawn: false }
    }

    /// Draws the line if that is due.
    pub fn show(&mut self, text: Arguments<'_>) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let _ = write!(io::stderr(), "{CLEAR_LINE}{text}");
            self.due = Some(Instant::now() + INTERVAL);
            self.is_drawn = true;
        }
    }

    /// Takes the line off the terminal, before something else is written there.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }
}
