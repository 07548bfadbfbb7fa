//! One run over many mailboxes. It works only on those that have changed, several at a time.

use std::{
    path::Path,
    sync::{Mutex, PoisonError, mpsc},
    thread,
    time::Duration,
};

use super::{
    glance::{self, Glance},
    job::{Done, Job, Memory},
    notes,
    queue::Queue,
};
use crate::{
    choices::now,
    dovecot::{
        Site,
        doveadm::{Doveadm, Error, Mailbox, StateFile},
    },
};

const STATE: &str = "upkeep";
/// How long one `doveadm` command may be silent.
const PATIENCE: Duration = Duration::from_secs(20);
/// How many mailboxes one look takes in.
const GLANCE_LEN: usize = 500;
const WORKERS: usize = 4;
/// Mailboxes with requests mostly wait for other people's servers, so they have workers of their own.
const QUEUE_WORKERS: usize = 32;

pub struct Upkeep<'a> {
    site: &'a Site,
    pub doveadm: Doveadm,
    /// It is `None` if no request is to be sent.
    queue: Option<Queue<'a>>,
    is_dry_run: bool,
}

struct Work<'a> {
    user: &'a str,
    glance: Glance,
}

impl<'a> Upkeep<'a> {
    /// `wait` is how long a request waits. Without it, only the notes are kept.
    pub fn new(
        site: &'a Site,
        config: Option<&'a Path>,
        wait: Option<Duration>,
        is_dry_run: bool,
    ) -> Self {
        let queue = wait.map(|wait| Queue { config, wait: wait.as_secs() });
        Self { site, doveadm: Doveadm::new(site, PATIENCE), queue, is_dry_run }
    }

    /// Gives `report` each mailbox that needed a closer look, as soon as it is done.
    pub fn run(&self, users: &[String], mut report: impl FnMut(&str, Done)) {
        let wait = self.queue.as_ref().map(|queue| queue.wait);
        let settings = format!("{} {:?} {wait:?}", env!("CARGO_PKG_VERSION"), self.site);
        let glances = users
            .chunks(GLANCE_LEN)
            .flat_map(|it| glance::at(self.site, &self.doveadm, it, &settings));
        let work = users.iter().zip(glances).map(|(user, glance)| Work { user, glance });
        let (with_queue, plain): (Vec<_>, Vec<_>) =
            work.filter(|work| self.is_needed(work)).partition(|work| work.glance.has_queue);

        let pools = [(plain, WORKERS), (with_queue, QUEUE_WORKERS)]
            .map(|(work, workers)| (workers.min(work.len()), Mutex::new(work.into_iter())));
        let (sender, receiver) = mpsc::channel();
        thread::scope(|scope| {
            for (workers, pool) in &pools {
                for sender in vec![sender.clone(); *workers] {
                    let next = || pool.lock().unwrap_or_else(PoisonError::into_inner).next();
                    scope.spawn(move || {
                        while let Some(Work { user, glance }) = next() {
                            let _ = sender.send((user, self.keep(user, glance.id, Duration::ZERO)));
                        }
                    });
                }
            }
            drop(sender);
            receiver.iter().for_each(|(user, done)| report(user, done));
        });
    }

    /// Works on one mailbox, whether it has changed or not.
    pub fn renew(&self, user: &str) -> Done {
        self.keep(user, None, PATIENCE)
    }

    /// Leaves the mark by which `doctor` sees that the timer runs.
    pub fn note_whole_run(&self) -> Result<(), Error> {
        if self.is_dry_run {
            return Ok(());
        }
        StateFile::of_site(self.site, STATE).write(&serde_json::json!({ "finished": now() }))
    }

    fn is_needed(&self, Work { user, glance }: &Work<'_>) -> bool {
        if glance.is_unused {
            return false;
        }
        let memory: Memory = StateFile::of_user(self.site, STATE, user).read().unwrap_or_default();
        glance.id.is_none()
            || glance.id != memory.glance
            || memory.due.is_some_and(|due| due <= now())
    }

    /// If another run has the mailbox for longer than `patience`, the work is left to that one.
    fn keep(&self, user: &str, glance: Option<String>, patience: Duration) -> Done {
        let mut done = Done::default();
        let result = self.try_keep(user, glance, patience, &mut done);
        done.failures.extend(result.err());
        done
    }

    fn try_keep(
        &self,
        user: &str,
        glance: Option<String>,
        patience: Duration,
        done: &mut Done,
    ) -> Result<(), Error> {
        let account = self.doveadm.account(user)?;
        let Some(home) = &account.home else {
            return Ok(());
        };
        let memory_file = StateFile::of_user(self.site, STATE, &account.user);
        let lock = if self.is_dry_run { None } else { memory_file.lock(patience)? };
        if lock.is_none() && !self.is_dry_run {
            return Ok(());
        }
        let mut job = Job {
            site: self.site,
            mailbox: Mailbox { doveadm: &self.doveadm, user: &account.user },
            home,
            is_dry_run: self.is_dry_run,
            memory: Memory { glance: None, due: None, ..memory_file.read().unwrap_or_default() },
            memory_file: &memory_file,
            done,
        };
        let queued = self.queue.as_ref().map_or(Ok(()), |queue| queue.work_off(&mut job));
        let noted = notes::renew(&mut job);
        let result = queued.and(noted);
        if self.is_dry_run {
            return result;
        }
        // The glance came first. If this run or anyone else has changed something since, the next
        // glance differs, and the next run looks again.
        let is_settled = result.is_ok() && job.done.failures.is_empty() && job.done.deferred == 0;
        job.memory.glance = glance.filter(|_| is_settled);
        result.and(memory_file.write(&job.memory))
    }
}
