//! Sorts one mailbox: reads its mail into a [`Plan`], and carries that out if it is asked to.

use std::{collections::BTreeMap, ops::ControlFlow, time::Duration};

use super::{
    batches::{Batches, Journal, Watcher},
    judge::Judge,
    plan::{Plan, Selection},
};
use crate::{
    choices::Place,
    dovecot::{
        Site,
        doveadm::{Doveadm, Error, INBOX, Mailbox, Query, StateFile},
    },
    sorting::keyword,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Preview,
    Apply,
    Undo,
}

/// What became of one mailbox. After a failure, it says how far the work got.
#[derive(Default)]
pub struct Sorted {
    pub plan: Plan,
    /// How many messages went to each place, or came back from it.
    pub moved: BTreeMap<Place, usize>,
    /// The batch that an earlier run did not finish: its size, and its other folder.
    pub unfinished: Option<(usize, String)>,
    pub is_off: bool,
    pub failure: Option<Error>,
}

pub fn sort(
    site: &Site,
    doveadm: &Doveadm,
    judge: &Judge,
    task: Task,
    selection: &Selection,
    watcher: &mut dyn Watcher,
) -> Sorted {
    let mailbox = Mailbox { doveadm, user: &judge.account.user };
    let mut sorted = Sorted { is_off: judge.choices.is_off(), ..Sorted::default() };
    let mut work = Work { site, mailbox, judge, selection, watcher };
    sorted.failure = work.run(task, &mut sorted).err();
    sorted
}

struct Work<'a> {
    site: &'a Site,
    mailbox: Mailbox<'a>,
    judge: &'a Judge,
    selection: &'a Selection,
    watcher: &'a mut dyn Watcher,
}

impl Work<'_> {
    fn run(&mut self, task: Task, sorted: &mut Sorted) -> Result<(), Error> {
        let journal_file = StateFile::of_user(self.site, "sort", self.mailbox.user);
        let is_busy = || Error::Failed("another sort is at work on this mailbox".into());
        let _lock = match task {
            Task::Preview => None,
            _ => Some(journal_file.lock(Duration::ZERO)?.ok_or_else(is_busy)?),
        };
        let Some(inbox) = self.mailbox.status(INBOX)? else {
            return Ok(());
        };
        let journal =
            journal_file.read::<Journal>().filter(|it| it.uidvalidity == inbox.uidvalidity);
        let journal =
            Journal { uidvalidity: inbox.uidvalidity.clone(), ..journal.unwrap_or_default() };
        sorted.unfinished =
            (journal.batch_len > 0).then(|| (journal.batch_len, journal.folder.clone()));

        match task {
            Task::Undo => self.read_sorted(&mut sorted.plan)?,
            _ => self.read_inbox(&mut sorted.plan, &journal, inbox.messages())?,
        }
        if task == Task::Preview || self.watcher.is_interrupted() {
            return Ok(());
        }
        if self.mailbox.status(INBOX)?.is_none_or(|now| now.uidvalidity != inbox.uidvalidity) {
            return Err(Error::Failed(
                "the inbox was numbered anew meanwhile; run this again".into(),
            ));
        }
        let batches = Batches {
            mailbox: self.mailbox,
            folders: &self.site.folders,
            inbox: &inbox,
            journal,
            journal_file: &journal_file,
            watcher: self.watcher,
            moved: &mut sorted.moved,
        };
        if task == Task::Undo { batches.undo(&sorted.plan) } else { batches.apply(&sorted.plan) }
    }

    fn read_inbox(
        &mut self,
        plan: &mut Plan,
        journal: &Journal,
        total: usize,
    ) -> Result<(), Error> {
        let mut read = 0;
        self.mailbox.fetch(&Query::folder(INBOX), |stored| {
            let is_undone = journal.undone_from.is_some_and(|first| stored.uid >= first)
                && Place::FOLDERS.iter().any(|&place| stored.has_flag(&keyword::sorted_to(place)));
            let is_unfinished = is_undone || journal.unfinished.contains(&stored.uid);
            plan.add(&stored, self.judge, self.selection, is_unfinished);
            read += 1;
            self.watcher.show("read", read, total);
            if self.watcher.is_interrupted() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    /// Finds what `sort` has moved and is still where it was put.
    fn read_sorted(&mut self, plan: &mut Plan) -> Result<(), Error> {
        for place in Place::FOLDERS {
            let query = Query::folder(self.site.folders.of(place));
            let query = query.and(&["undeleted", "keyword", &keyword::sorted_to(place)]);
            self.mailbox.fetch(&query, |stored| {
                let mail = self.judge.judge(&stored.header).mail;
                if self.selection.includes(&stored, &mail) {
                    plan.count(&stored, &mail, Place::Inbox);
                    plan.moves
                        .entry(place)
                        .or_default()
                        .entry(Vec::new())
                        .or_default()
                        .push(stored.uid);
                }
                self.watcher.show("read", plan.messages, 0);
                if self.watcher.is_interrupted() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })?;
        }
        Ok(())
    }
}
