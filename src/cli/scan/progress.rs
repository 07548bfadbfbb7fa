//! A count of messages on a terminal, while nothing else shows that the scan is moving.

use std::{
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

/// How often the count is drawn.
const INTERVAL: Duration = Duration::from_millis(200);
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Progress {
    pub messages: usize,
    /// Whether the results go to a terminal as they come, which makes a count needless.
    pub is_output_watched: bool,
    /// When the count is next drawn, if it ever is.
    due: Option<Instant>,
    is_drawn: bool,
}

impl Progress {
    pub fn new(is_summary: bool) -> Self {
        let is_output_watched = io::stdout().is_terminal() && !is_summary;
        let due =
            (io::stderr().is_terminal() && !is_output_watched).then(|| Instant::now() + INTERVAL);
        Self { messages: 0, is_output_watched, due, is_drawn: false }
    }

    /// Counts a message, and draws the count if that is due.
    pub fn count(&mut self) {
        self.messages += 1;
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let _ = write!(io::stderr(), "{CLEAR_LINE}{} messages scanned", self.messages);
            self.due = Some(Instant::now() + INTERVAL);
            self.is_drawn = true;
        }
    }

    /// Takes the count off the terminal, before something else is written there.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }
}
