//! Keeps a warning that repeats from filling the log.

use std::{
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

const INTERVAL: Duration = Duration::from_secs(10);

/// Lets a line through at most once in an interval.
pub struct Throttle(Mutex<Repeats>);

struct Repeats {
    last_admitted: Option<Instant>,
    /// How often the line was due since then.
    times: u64,
}

impl Throttle {
    pub const fn new() -> Self {
        Self(Mutex::new(Repeats { last_admitted: None, times: 0 }))
    }

    /// If a line may be written now, the number of times that it stands for.
    pub fn admit(&self) -> Option<u64> {
        self.admit_at(Instant::now())
    }

    fn admit_at(&self, now: Instant) -> Option<u64> {
        let mut repeats = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        repeats.times += 1;
        if repeats.last_admitted.is_some_and(|last| now < last + INTERVAL) {
            return None;
        }
        repeats.last_admitted = Some(now);
        Some(std::mem::take(&mut repeats.times))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_line_in_an_interval_counts_the_others() {
        let (throttle, start) = (Throttle::new(), Instant::now());
        let admitted = [0, 1, 9, 10, 11].map(|s| throttle.admit_at(start + Duration::from_secs(s)));
        assert_eq!(admitted, [Some(1), None, None, Some(3), None]);
    }
}
