//! What the work on one mailbox has at hand, and what it reports.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{
    dovecot::{
        Site,
        doveadm::{Error, Mailbox, StateFile},
    },
    home::{Home, Outcome, Secret},
    unsubscribe::Report,
};

pub struct Job<'a> {
    pub site: &'a Site,
    pub mailbox: Mailbox<'a>,
    pub home: &'a Home,
    pub is_dry_run: bool,
    pub memory: Memory,
    pub memory_file: &'a StateFile,
    pub done: &'a mut Done,
}

/// What root remembers of a mailbox. Its user cannot change this.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Memory {
    /// How the mailbox looked when a run last found nothing to do.
    pub glance: Option<String>,
    /// When there is work even if nothing changes, as a Unix time.
    pub due: Option<u64>,
    /// The times of the requests of the last day.
    pub requests: Vec<u64>,
    /// What each sender answered lately. Whatever fails in the home, nobody is then asked twice.
    pub answers: BTreeMap<String, Outcome>,
    /// A copy of the ledger's, so that our notes are still known if that is lost.
    pub secret: Secret,
}

impl Memory {
    pub fn come_back_at(&mut self, time: u64) {
        self.due = Some(self.due.map_or(time, |due| due.min(time)));
    }
}

/// What was done in one mailbox, or would be in a dry run.
#[derive(Default)]
pub struct Done {
    pub added: usize,
    pub removed: usize,
    /// Notes that are over the limit for one run.
    pub deferred: usize,
    pub reports: Vec<Report>,
    /// The senders that a dry run would try to ask.
    pub due: usize,
    /// Messages that went from the folder for unsubscribing to Unwanted.
    pub moved: usize,
    pub failures: Vec<Error>,
}
