//! Judges many messages at once, and gives the results in the order of the messages.

use std::{collections::VecDeque, io, sync::Arc};

use futures_util::FutureExt;
use tokio::{runtime::Runtime, task::JoinHandle};

use super::Args;
use crate::{
    config::Config,
    daemon::descriptors::DescriptorBudget,
    lookup::dns::Dns,
    message::{address::Address, envelope::Envelope},
    pipeline::{Admission, Decision, MAX_DEFERRALS, PipelineSettings, Transaction},
};

/// How many messages may be queued behind one that waits for DNS.
const WINDOW: usize = 512;
const MAX_WAITING_FOR_DNS: usize = 64;

/// Where a message is stored.
pub struct Location {
    pub path: String,
    /// In an mbox, its number.
    pub index: Option<usize>,
}

pub struct Scanned {
    pub location: Location,
    /// The recipients that `split` would send away.
    pub deferred: Vec<String>,
    pub decision: Decision,
}

enum Judging {
    Done(Box<Decision>),
    Waiting(JoinHandle<Decision>),
}

pub struct Judge {
    settings: Arc<PipelineSettings>,
    envelope: Envelope,
    recipients: Vec<String>,
    dns: Arc<Dns>,
    /// Runs the lookups on a thread of their own, so that slow input or output uses up none of their
    /// time.
    runtime: Runtime,
    queue: VecDeque<(Location, Vec<String>, Judging)>,
    waiting: usize,
    max_waiting: usize,
}

impl Judge {
    pub fn new(config: Config, args: &Args) -> io::Result<Self> {
        let in_flight = DescriptorBudget::of_process().queries_in_flight;
        Ok(Self {
            envelope: Envelope {
                sender: args.from.as_ref().map(|from| {
                    Address::sender(
                        from.as_encoded_bytes(),
                        None,
                        config.pipeline.address_rules(None),
                    )
                }),
                client: args.client,
                authenticated: args.auth.as_ref().is_some_and(|user| !user.is_empty()),
                is_local: false,
            },
            recipients: args.recipients(),
            dns: Dns::new(config.pipeline.dns.cache_entries, in_flight),
            settings: config.pipeline,
            runtime: tokio::runtime::Builder::new_multi_thread()
                .worker_threads(1)
                .enable_all()
                .build()?,
            queue: VecDeque::new(),
            waiting: 0,
            max_waiting: (in_flight / 8).clamp(1, MAX_WAITING_FOR_DNS),
        })
    }

    /// A message with the envelope of the command line, and the recipients that it leaves out.
    pub fn begin(&self) -> (Transaction, Vec<String>) {
        let mut transaction = Transaction::new(self.settings.clone(), self.envelope.clone());
        let mut deferred = Vec::new();
        for to in &self.recipients {
            let read = |settings: &PipelineSettings| {
                Address::recipient(to.as_bytes(), None, settings.address_rules(None))
            };
            if transaction.add_recipient(read, deferred.len() < MAX_DEFERRALS)
                == Admission::Deferred
            {
                deferred.push(to.clone());
            }
        }
        (transaction, deferred)
    }

    pub fn decide_now(&self, transaction: Transaction) -> Decision {
        self.runtime.block_on(transaction.decide(&self.dns, None))
    }

    pub fn submit(&mut self, location: Location, deferred: Vec<String>, transaction: Transaction) {
        let _context = self.runtime.enter();
        let dns = self.dns.clone();
        let mut deciding = Box::pin(async move { transaction.decide(&dns, None).await });
        // Most are answered from the cache at once, and need not change threads.
        let judging = match deciding.as_mut().now_or_never() {
            Some(decision) => Judging::Done(Box::new(decision)),
            None => {
                self.waiting += 1;
                Judging::Waiting(self.runtime.spawn(deciding))
            }
        };
        self.queue.push_back((location, deferred, judging));
    }

    /// The oldest message's result, if it is ready. It waits for that only at the end of the input, or
    /// if there is no room for another message.
    pub fn next_result(&mut self, is_at_end: bool) -> Option<Scanned> {
        // No message is started while queries wait for a slot, as its time would run out meanwhile.
        let is_full = self.queue.len() >= WINDOW
            || self.waiting >= self.max_waiting
            || (self.waiting > 0 && self.dns.is_busy());
        let is_ready = match self.queue.front()? {
            (.., Judging::Done(_)) => true,
            (.., Judging::Waiting(task)) => task.is_finished(),
        };
        if !(is_ready || is_at_end || is_full) {
            return None;
        }
        let (location, deferred, judging) = self.queue.pop_front()?;
        let decision = match judging {
            Judging::Done(decision) => *decision,
            Judging::Waiting(task) => {
                self.waiting -= 1;
                self.runtime
                    .block_on(task)
                    .unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))
            }
        };
        Some(Scanned { location, deferred, decision })
    }
}
