//! Works off one mailbox's folder for unsubscribing.
//!
//! A message there counts only if the ledger has the user's own move of it. After the wait, its
//! sender is asked once, whatever the number of messages. The outcome is stored first, and the
//! messages go to Unwanted then. So a kill can repeat a request, but cannot lose one.

use std::{
    collections::BTreeMap,
    path::Path,
    time::{Duration, Instant},
};

use super::job::Job;
use crate::{
    choices::{Place, Sender, now},
    dovecot::doveadm::{Error, Query},
    home::{Outcome, Request, fingerprint},
    sorting::keyword,
    unsubscribe::{self, Reason, Report, RequestResult, isolated},
};

const DAY: u64 = 24 * 3600;
const MAX_REQUESTS_A_DAY: usize = 100;
/// Large providers give a sender two days to act on a request. We do not ask again before that.
const TIME_TO_ACT: u64 = 2 * DAY;
/// The pause after the first failure, in seconds. It doubles with each further one.
const FIRST_PAUSE: u64 = 5 * 60;
/// How many of a sender's messages are tried, if the first ones allow no request.
const MAX_TRIED: usize = 3;
/// After this time, the rest of a mailbox's requests wait for the next run.
const TIME_FOR_MAILBOX: Duration = Duration::from_secs(60);

pub struct Queue<'a> {
    pub config: Option<&'a Path>,
    /// The seconds in which a move can be taken back.
    pub wait: u64,
}

/// A message that the user has moved into the folder.
struct Waiting {
    uid: u32,
    fingerprint: String,
    request: Request,
    is_spam: bool,
}

impl Queue<'_> {
    pub fn work_off(&self, job: &mut Job<'_>) -> Result<(), Error> {
        let started = Instant::now();
        for (sender, mut messages) in waiting(job)? {
            let due_at = |it: &Waiting| due_at(&it.request, self.wait);
            // While a request is being tried again, the sender's other messages wait with it.
            let retry_at = messages.iter().filter(|it| it.request.failures > 0).map(due_at).max();
            let due_at = |it: &Waiting| due_at(it).max(retry_at.unwrap_or_default());
            let time = now();
            messages
                .iter()
                .map(due_at)
                .filter(|&due| due > time)
                .for_each(|due| job.memory.come_back_at(due));
            messages.retain(|it| due_at(it) <= time);
            if messages.is_empty() {
                continue;
            }
            if job.is_dry_run {
                job.done.due += 1;
            } else if started.elapsed() > TIME_FOR_MAILBOX {
                job.memory.come_back_at(time);
            } else if let Err(error) = self.serve(job, &sender, messages) {
                job.done.failures.push(error);
            }
        }
        Ok(())
    }

    /// Asks one sender, unless that was done a short while ago.
    fn serve(
        &self,
        job: &mut Job<'_>,
        sender: &str,
        mut messages: Vec<Waiting>,
    ) -> Result<(), Error> {
        // The user may have moved some out since the run began.
        let ledger = job.home.ledger().read()?;
        messages.retain(|it| ledger.requests.get(&it.fingerprint) == Some(&it.request));
        if messages.is_empty() {
            return Ok(());
        }
        let time = now();
        job.memory.answers.retain(|_, answer| time < answer.time + TIME_TO_ACT);
        let outcome = match job.memory.answers.get(sender) {
            Some(answer) => answer.clone(),
            None => {
                let Some(report) = self.ask(job, &messages)? else {
                    return Ok(());
                };
                let Some(outcome) = conclude(job, &messages, report)? else {
                    return Ok(());
                };
                if outcome.report.status.is_some() {
                    job.memory.answers.insert(sender.to_owned(), outcome.clone());
                    job.memory_file.write(&job.memory)?;
                }
                outcome
            }
        };
        let is_sent = outcome.was_sent();
        if let Ok(sender) = Sender::parse(sender) {
            let had_choice =
                job.home.choices().read()?.of(&sender).any(|it| it.place == Place::Unwanted);
            let outcome = Outcome { had_choice, ..outcome };
            job.home
                .ledger()
                .change(|ledger| Ok(ledger.outcomes.insert(sender.to_string(), outcome)))?;
        }
        finish(job, &messages, is_sent)
    }

    /// Tries the latest messages until one leads to a request. It gives no report if they are gone,
    /// or if the day's limit is reached.
    fn ask(&self, job: &mut Job<'_>, messages: &[Waiting]) -> Result<Option<Report>, Error> {
        if messages.iter().all(|it| it.is_spam) {
            return Ok(Some(Report::of_obstacle(Reason::Spam, "It is spam, or came from Junk.")));
        }
        let mut first_refusal = None;
        for message in messages.iter().rev().filter(|it| !it.is_spam).take(MAX_TRIED) {
            let time = now();
            job.memory.requests.retain(|&sent| time < sent + DAY);
            if let Some(&oldest) = job
                .memory
                .requests
                .first()
                .filter(|_| job.memory.requests.len() >= MAX_REQUESTS_A_DAY)
            {
                job.memory.come_back_at(oldest + DAY);
                return Ok(None);
            }
            let folder = &job.site.folders.unsubscribe;
            let Some(text) =
                job.mailbox.text(folder, message.uid, unsubscribe::MAX_MESSAGE_LEN + 1)?
            else {
                continue;
            };
            // It is counted beforehand, so that no kill gets around the limit.
            job.memory.requests.push(time);
            job.memory_file.write(&job.memory)?;
            let report = isolated::request(self.config, &text).unwrap_or_else(|why| {
                job.done.failures.push(Error::Failed(why));
                Report::of_obstacle(Reason::Unreachable, "The request could not be made.")
            });
            let has_reached_out =
                report.result != RequestResult::Impossible || report.status.is_some();
            if has_reached_out {
                return Ok(Some(report));
            }
            job.memory.requests.pop();
            first_refusal.get_or_insert(report);
        }
        Ok(first_refusal)
    }
}

/// When a request may be tried, as a Unix time.
pub fn due_at(request: &Request, wait: u64) -> u64 {
    match request.failures.checked_sub(1) {
        None => request.moved.saturating_add(wait),
        Some(doublings) => {
            let next = request.last_failure.saturating_add(FIRST_PAUSE << doublings.min(10));
            next.min(request.first_failure.saturating_add(DAY))
        }
    }
}

/// The messages that have the user's consent, by their sender and from the oldest. The consent to
/// a message that has been deleted since is dropped.
fn waiting(job: &Job<'_>) -> Result<BTreeMap<String, Vec<Waiting>>, Error> {
    // A move is recorded after it is made, so each of these is in the folder by now, or gone.
    let requests = job.home.ledger().read()?.requests;
    let mut by_sender: BTreeMap<_, Vec<Waiting>> = BTreeMap::new();
    if requests.is_empty() {
        return Ok(by_sender);
    }
    let query = Query::folder(&job.site.folders.unsubscribe).and(&["undeleted"]);
    let found = job.mailbox.collect(&query, |stored| {
        let fingerprint = fingerprint(&stored.header);
        let request = requests.get(&fingerprint)?.clone();
        let is_spam = request.is_spam || stored.has_flag(keyword::FROM_JUNK);
        // Messages without a sender's address have nothing in common.
        let sender = request.sender.clone().unwrap_or_else(|| fingerprint.clone());
        Some((sender, Waiting { uid: stored.uid, fingerprint, request, is_spam }))
    })?;
    let mut gone = requests.clone();
    for (sender, message) in found {
        gone.remove(&message.fingerprint);
        by_sender.entry(sender).or_default().push(message);
    }
    if !gone.is_empty() && !job.is_dry_run {
        job.home.ledger().change(|ledger| {
            ledger.requests.retain(|fingerprint, request| gone.get(fingerprint) != Some(request));
            Ok(())
        })?;
    }
    Ok(by_sender)
}

/// The outcome of a request, or `None` if it is to be tried again.
fn conclude(
    job: &mut Job<'_>,
    messages: &[Waiting],
    mut report: Report,
) -> Result<Option<Outcome>, Error> {
    let time = now();
    if report.result == RequestResult::TryAgain {
        let mut failed = messages.iter().filter(|it| it.request.failures > 0);
        if failed.all(|it| time < it.request.first_failure.saturating_add(DAY)) {
            job.done.reports.push(report);
            return note_failure(job, messages, time).map(|()| None);
        }
        report.result = RequestResult::Impossible;
    }
    job.done.reports.push(report.clone());
    Ok(Some(Outcome { time, had_choice: false, report }))
}

fn note_failure(job: &mut Job<'_>, messages: &[Waiting], time: u64) -> Result<(), Error> {
    Ok(job.home.ledger().change(|ledger| {
        for message in messages {
            if let Some(request) = ledger.requests.get_mut(&message.fingerprint) {
                if request.failures == 0 {
                    request.first_failure = time;
                }
                (request.failures, request.last_failure) =
                    (request.failures.saturating_add(1), time);
            }
        }
        Ok(())
    })?)
}

/// Moves the messages to Unwanted, and forgets their consent.
fn finish(job: &mut Job<'_>, messages: &[Waiting], is_sent: bool) -> Result<(), Error> {
    let folders = &job.site.folders;
    let query = |messages: &mut dyn Iterator<Item = &Waiting>| {
        Query::folder(&folders.unsubscribe).uids(&messages.map(|it| it.uid).collect::<Vec<_>>())
    };
    if is_sent {
        let asked_for = query(&mut messages.iter().filter(|it| !it.is_spam));
        job.mailbox.add_flags(&[keyword::UNSUBSCRIBED.to_owned()], &asked_for)?;
    }
    job.mailbox.need_folder(&folders.unwanted)?;
    job.mailbox.move_to(&folders.unwanted, &query(&mut messages.iter()))?;
    job.done.moved += messages.len();
    Ok(job.home.ledger().change(|ledger| {
        messages.iter().for_each(|message| _ = ledger.requests.remove(&message.fingerprint));
        Ok(())
    })?)
}
