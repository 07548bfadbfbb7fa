//! A count of messages on a terminal, while nothing else shows that the scan is moving.

use std::io::{self, IsTerminal};

use crate::cli::progress::ProgressLine;

pub struct Progress {
    pub messages: usize,
    /// Whether the results go to a terminal as they come, which makes a count needless.
    pub is_output_watched: bool,
    line: ProgressLine,
}

impl Progress {
    pub fn new(is_summary: bool) -> Self {
        let is_output_watched = io::stdout().is_terminal() && !is_summary;
        Self { messages: 0, is_output_watched, line: ProgressLine::new(!is_output_watched) }
    }

    pub fn count(&mut self) {
        self.messages += 1;
        self.line.show(format_args!("{} messages scanned", self.messages));
    }

    pub fn clear(&mut self) {
        self.line.clear();
    }
}
