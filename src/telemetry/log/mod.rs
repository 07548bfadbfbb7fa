//! The daemon's log. A line is formatted where it arises and written by a thread of its own, so a
//! reader that stalls never stops mail. (The usual tracing layers write in the caller's thread.)

mod format;
mod queue;
mod settings;
mod sink;
mod throttle;

use std::{
    io,
    sync::{Arc, PoisonError, RwLock},
};

use tracing::{Event, Metadata, Subscriber, span, subscriber::Interest};

use self::{queue::Queue, sink::Sink};
pub use self::{
    settings::{Destination, Format, Level, LogSettings},
    throttle::Throttle,
};

/// The target of lines that are the only trace of a message, and are written at every level.
pub const ALWAYS: &str = "nosolicit::always";

#[derive(Clone)]
pub struct Logger {
    settings: Arc<RwLock<LogSettings>>,
    queue: Arc<Queue>,
    /// The destination adds the time to each line.
    is_stamped: bool,
}

impl Logger {
    pub fn start(settings: LogSettings) -> io::Result<Self> {
        let sink = Sink::open(settings.destination)?;
        let is_stamped = sink.adds_time();
        Ok(Self {
            settings: Arc::new(RwLock::new(settings)),
            queue: Queue::start(sink)?,
            is_stamped,
        })
    }

    /// Changes the level and the format.
    pub fn apply(&self, settings: LogSettings) {
        *self.settings.write().unwrap_or_else(PoisonError::into_inner) = settings;
    }

    /// Whether a line that is logged now can be expected to reach its reader.
    pub fn can_log(&self) -> bool {
        self.queue.has_room()
    }

    /// Waits, but not for long, until every line is written.
    pub fn flush(&self) {
        self.queue.flush();
    }

    fn settings(&self) -> LogSettings {
        *self.settings.read().unwrap_or_else(PoisonError::into_inner)
    }
}

fn level_of(metadata: &Metadata<'_>) -> Level {
    match *metadata.level() {
        tracing::Level::ERROR => Level::Error,
        tracing::Level::WARN => Level::Warn,
        tracing::Level::INFO => Level::Info,
        _ => Level::Debug,
    }
}

/// Events only: there are no spans, and what libraries log is for their developers.
impl Subscriber for Logger {
    fn register_callsite(&self, metadata: &'static Metadata<'static>) -> Interest {
        let is_ours = metadata.is_event() && metadata.target().starts_with("nosolicit");
        if is_ours { Interest::sometimes() } else { Interest::never() }
    }

    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        level_of(metadata) <= self.settings().level || metadata.target() == ALWAYS
    }

    fn event(&self, event: &Event<'_>) {
        let LogSettings { format, .. } = self.settings();
        let level = level_of(event.metadata());
        let line = format::line(event, level, format, self.is_stamped);
        let is_urgent = level < Level::Info || event.metadata().target() == ALWAYS;
        self.queue.push(level, line, is_urgent);
        if let Some(lines) = self.queue.take_dropped() {
            self.queue.push(Level::Warn, format::dropped(lines, format, self.is_stamped), true);
        }
    }

    fn new_span(&self, _: &span::Attributes<'_>) -> span::Id {
        span::Id::from_u64(1)
    }

    fn record(&self, _: &span::Id, _: &span::Record<'_>) {}

    fn record_follows_from(&self, _: &span::Id, _: &span::Id) {}

    fn enter(&self, _: &span::Id) {}

    fn exit(&self, _: &span::Id) {}
}
