//! What is logged, in which form, and where.

use crate::text::named::named_enum;

named_enum! {
    /// From the fewest lines to the most.
    #[derive(PartialOrd, Ord)]
    pub enum Level {
        Error = "error",
        Warn = "warn",
        Info = "info",
        Debug = "debug",
    }
}

named_enum! {
    /// How a line is written.
    pub enum Format {
        Text = "text",
        Json = "json",
    }
}

named_enum! {
    /// Where lines go.
    pub enum Destination {
        Stderr = "stderr",
        Journald = "journald",
        Syslog = "syslog",
    }
}

#[derive(Clone, Copy, Debug)]
pub struct LogSettings {
    pub level: Level,
    pub format: Format,
    pub destination: Destination,
}
