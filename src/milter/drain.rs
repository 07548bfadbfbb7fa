//! Finds a moment at which the daemon can stop without cutting off a message.
//!
//! A stopping daemon alternates between two steps. First it waits for the messages that are under
//! way, and serves new ones as usual. Then it pauses: no message may begin, and those that began
//! in the meantime get half a second to end. If they all do, it stops. If one is slower, the pause
//! is lifted and the first step comes again, so new mail never goes unanswered for long.

use std::{sync::Arc, time::Duration};

use tokio::{
    sync::watch,
    time::{Instant, timeout, timeout_at},
};

/// The longest time from the order to stop until the stop.
const DRAIN_TIME: Duration = Duration::from_secs(10);
/// The longest time for which new messages are kept waiting.
const PAUSE_TIME: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Serving,
    Draining,
    Paused,
}

/// The tickets that are out. A round is one pass through the two steps.
#[derive(Default)]
struct Workload {
    round: u32,
    /// Tickets from before this round.
    old: usize,
    /// Tickets from this round.
    new: usize,
}

/// Knows which connections are busy, and whether another message may begin.
#[derive(Default)]
pub struct Drain {
    phase: watch::Sender<Phase>,
    workload: watch::Sender<Workload>,
}

/// Held by a connection for as long as a stop would cut off its message.
pub struct Ticket {
    drain: Arc<Drain>,
    round: u32,
}

impl Drain {
    /// Counts a connection as busy. During a pause this waits until the pause is lifted.
    pub async fn ticket_after_pause(self: &Arc<Self>) -> Ticket {
        while *self.phase.borrow() == Phase::Paused {
            let _ = self.phase.subscribe().wait_for(|phase| *phase != Phase::Paused).await;
        }
        self.ticket()
    }

    /// Counts a connection as busy at once.
    pub fn ticket(self: &Arc<Self>) -> Ticket {
        let mut round = 0;
        self.workload.send_modify(|workload| {
            workload.new += 1;
            round = workload.round;
        });
        Ticket { drain: self.clone(), round }
    }

    /// Completes once the daemon has been told to stop.
    pub async fn begun(&self) {
        let _ = self.phase.subscribe().wait_for(|phase| *phase != Phase::Serving).await;
    }

    /// Completes when it is time to stop, and gives the number of connections that are still busy.
    /// `accept` takes new connections. It runs except during a pause.
    pub async fn run(&self, accept: impl AsyncFn()) -> usize {
        let last_pause = Instant::now() + DRAIN_TIME - PAUSE_TIME;
        let mut workload = self.workload.subscribe();
        loop {
            self.workload.send_modify(|workload| {
                let old = workload.old + workload.new;
                *workload = Workload { round: workload.round + 1, old, new: 0 };
            });
            self.phase.send_replace(Phase::Draining);
            tokio::select! {
                () = accept() => {}
                _ = timeout_at(last_pause, workload.wait_for(|workload| workload.old == 0)) => {}
            }

            self.phase.send_replace(Phase::Paused);
            let _ = timeout(PAUSE_TIME, workload.wait_for(|workload| workload.new == 0)).await;
            let Workload { old, new, .. } = *workload.borrow();
            if old + new == 0 || Instant::now() >= last_pause {
                return old + new;
            }
        }
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.drain.workload.send_modify(|workload| {
            if workload.round == self.round {
                workload.new -= 1;
            } else {
                workload.old -= 1;
            }
        });
    }
}
