//! Moves the messages of a [`Plan`] in batches, out of the inbox or back into it.
//!
//! The messages get their keywords first and are moved then, so that none lacks the keyword by
//! which `--undo` finds it. A [`Journal`] names those and the batch under way.
//!
//! If a move is ended halfway, that batch can be in both folders. The copies cannot be told from
//! other mail for certain, so none is ever removed.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::plan::{NOT_HANDLED, Plan};
use crate::{
    choices::Place,
    classify::BuiltInClass,
    dovecot::{
        Folders,
        doveadm::{Error, FolderStatus, INBOX, Mailbox, Query, StateFile},
    },
    sorting::keyword,
};

/// Each batch costs a look at the whole folder, so a larger inbox gets larger batches.
const BATCHES: usize = 10;
const BATCH_LEN: std::ops::RangeInclusive<usize> = 500..=10_000;

/// The command's view of the work.
pub trait Watcher {
    /// `done` of `total` messages have been read or moved.
    fn show(&mut self, verb: &str, done: usize, total: usize);

    /// Whether the user wants the work to end.
    fn is_interrupted(&self) -> bool;
}

/// What a run leaves behind if it does not finish a batch.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Journal {
    /// The inbox to which the numbers belong.
    pub uidvalidity: String,
    /// Messages of the inbox that may have our keywords although they were never moved.
    pub unfinished: BTreeSet<u32>,
    /// From this number on, `--undo` may have brought messages back that still have our keywords.
    pub undone_from: Option<u32>,
    /// The batch under way: its size, and its other folder.
    pub batch_len: usize,
    pub folder: String,
}

pub struct Batches<'a> {
    pub mailbox: Mailbox<'a>,
    pub folders: &'a Folders,
    pub inbox: &'a FolderStatus,
    pub journal: Journal,
    pub journal_file: &'a StateFile,
    pub watcher: &'a mut dyn Watcher,
    /// How many messages have been moved for each place.
    pub moved: &'a mut BTreeMap<Place, usize>,
}

impl Batches<'_> {
    pub fn apply(mut self, plan: &Plan) -> Result<(), Error> {
        self.clean_undone()?;
        'places: for (&place, groups) in &plan.moves {
            let (folder, sorted) = (self.folders.of(place), keyword::sorted_to(place));
            self.mailbox.need_folder(folder)?;
            for (keywords, uids) in groups {
                if self.watcher.is_interrupted() {
                    break 'places;
                }
                self.journal.unfinished.extend(uids);
                self.journal_file.write(&self.journal)?;
                let query = |uids| Query::folder(INBOX).uids(uids).and(&NOT_HANDLED);
                for uids in uids.chunks(Query::MAX_UIDS) {
                    self.mailbox.add_flags(keywords, &query(uids))?;
                }
                self.in_batches(plan, place, uids, |mailbox, batch| {
                    mailbox.move_to(folder, &query(batch).and(&["keyword", &sorted]))
                })?;
            }
        }
        self.clean_unfinished()?;
        self.journal_file.remove()
    }

    pub fn undo(mut self, plan: &Plan) -> Result<(), Error> {
        self.clean_unfinished()?;
        self.journal.undone_from.get_or_insert(self.inbox.next_uid());
        for (&place, groups) in &plan.moves {
            let (folder, sorted) = (self.folders.of(place), keyword::sorted_to(place));
            for uids in groups.values() {
                self.in_batches(plan, place, uids, |mailbox, batch| {
                    mailbox.move_to(
                        INBOX,
                        &Query::folder(folder).uids(batch).and(&["keyword", &sorted]),
                    )
                })?;
            }
        }
        self.clean_undone()?;
        self.journal_file.remove()
    }

    fn in_batches<'u>(
        &mut self,
        plan: &Plan,
        place: Place,
        uids: &'u [u32],
        move_batch: impl Fn(Mailbox<'_>, &'u [u32]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let total = Place::ALL.into_iter().map(|place| plan.moves_of(place)).sum();
        let batch_len = (plan.messages / BATCHES).clamp(*BATCH_LEN.start(), *BATCH_LEN.end());
        for batch in uids.chunks(batch_len) {
            if self.watcher.is_interrupted() {
                break;
            }
            self.watcher.show("moved", self.moved.values().sum(), total);
            self.journal.batch_len = batch.len();
            self.journal.folder = self.folders.of(place).to_owned();
            self.journal_file.write(&self.journal)?;
            move_batch(self.mailbox, batch)?;
            *self.moved.entry(place).or_default() += batch.len();
        }
        Ok(())
    }

    /// Takes our keywords off what was marked and never moved.
    fn clean_unfinished(&mut self) -> Result<(), Error> {
        let uids = Vec::from_iter(std::mem::take(&mut self.journal.unfinished));
        uids.chunks(Query::MAX_UIDS)
            .try_for_each(|uids| self.clean(Query::folder(INBOX).uids(uids)))
    }

    /// Takes our keywords off what came back, so that it can be sorted again.
    fn clean_undone(&mut self) -> Result<(), Error> {
        let Some(first) = self.journal.undone_from.take() else {
            return Ok(());
        };
        self.clean(Query::folder(INBOX).uids_from(first))
    }

    /// `sort` touches no message that has one of our keywords, so all of them are its own work.
    fn clean(&self, query: Query) -> Result<(), Error> {
        let [first, second, third] = Place::FOLDERS.map(keyword::sorted_to);
        let query = query
            .and(&["(", "keyword", &first, "or", "keyword", &second, "or", "keyword", &third, ")"]);
        let mut keywords = vec![keyword::CHOSEN.to_owned(), first, second, third];
        keywords.extend(BuiltInClass::all().map(keyword::of_class));
        self.mailbox.remove_flags(&keywords, &query)
    }
}
