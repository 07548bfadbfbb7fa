//! What `sort` would do with an inbox: which messages go where, which stay, and who sends the most.

use std::collections::{BTreeMap, HashMap};

use super::judge::{Judge, Judged};
use crate::{
    choices::{Date, Place, Sender},
    classify::Stream,
    dovecot::doveadm::Stored,
    home::NOTE_FIELD,
    sorting::{Mail, keyword},
    text::named::named_enum,
};

/// The flags of a message that the user has dealt with.
const HANDLED: [&str; 4] = ["\\Flagged", "\\Answered", "\\Draft", "\\Deleted"];
/// The same as a query, for a user who sets one while we work.
pub const NOT_HANDLED: [&str; 4] = ["unflagged", "unanswered", "undraft", "undeleted"];

named_enum! {
    /// Why a message stays in the inbox although delivery would file it.
    pub enum Kept {
        Handled = "handled",
        Own = "own",
        /// It has one of our keywords, so it is in the inbox on purpose.
        Filed = "filed",
        /// A letter, a code or a receipt that a choice would send to Unwanted.
        Needed = "needed",
    }
}

/// The part of the mail that the flags name.
#[derive(Clone, Default)]
pub struct Selection {
    pub sender: Option<Sender>,
    pub before: Option<Date>,
}

impl Selection {
    pub fn includes(&self, stored: &Stored, mail: &Mail) -> bool {
        let is_early =
            |limit: Date| Date::of_timestamp(stored.received).is_some_and(|it| it < limit);
        self.before.is_none_or(is_early) && self.sender.as_ref().is_none_or(|it| mail.is_from(it))
    }
}

#[derive(Clone, Default)]
pub struct SenderCount {
    pub messages: usize,
    pub unread: usize,
    /// When its latest message arrived, as a Unix time.
    pub latest: i64,
    /// How many go to each place, in the order of [`Place::ALL`].
    pub places: [usize; 4],
}

#[derive(Default)]
pub struct Plan {
    /// For each place, the messages by the keywords that they get.
    pub moves: BTreeMap<Place, BTreeMap<Vec<String>, Vec<u32>>>,
    pub messages: usize,
    pub kept: HashMap<Kept, usize>,
    pub senders: HashMap<Sender, SenderCount>,
}

impl Plan {
    /// `is_unfinished` says that an earlier run gave it our keywords, and did not get to move it.
    pub fn add(
        &mut self,
        stored: &Stored,
        judge: &Judge,
        selection: &Selection,
        is_unfinished: bool,
    ) {
        // Whatever looks like one of our notes is no mail to be sorted.
        if stored.header.first(NOTE_FIELD).is_some() && stored.header.first("Received").is_none() {
            return;
        }
        let judged = judge.judge(&stored.header);
        if !is_unfinished && !selection.includes(stored, &judged.mail) {
            return;
        }
        let mut place = judged.filing.place;
        if let Some(kept) = why_kept(stored, &judged, is_unfinished) {
            *self.kept.entry(kept).or_default() += 1;
            place = Place::Inbox;
        }
        self.count(stored, &judged.mail, place);
        if place != Place::Inbox {
            let keywords = [judged.filing.keywords, vec![keyword::sorted_to(place)]].concat();
            self.moves.entry(place).or_default().entry(keywords).or_default().push(stored.uid);
        }
    }

    /// Counts a message that goes to `place`.
    pub fn count(&mut self, stored: &Stored, mail: &Mail, place: Place) {
        self.messages += 1;
        if let Some(sender) = mail.sender().filter(|_| !mail.is_own) {
            let count = self.senders.entry(sender.clone()).or_default();
            count.messages += 1;
            count.unread += usize::from(!stored.has_flag("\\Seen"));
            count.latest = count.latest.max(stored.received);
            count.places[place as usize] += 1;
        }
    }

    pub fn moves_of(&self, place: Place) -> usize {
        self.moves.get(&place).map_or(0, |groups| groups.values().map(Vec::len).sum())
    }
}

fn why_kept(
    stored: &Stored,
    Judged { mail, filing, .. }: &Judged,
    is_unfinished: bool,
) -> Option<Kept> {
    let is_needed = matches!(mail.stream, Stream::Letters | Stream::Codes | Stream::Receipts);
    if filing.place == Place::Inbox {
        None
    } else if HANDLED.iter().any(|flag| stored.has_flag(flag)) {
        Some(Kept::Handled)
    } else if mail.is_own {
        Some(Kept::Own)
    } else if !is_unfinished && stored.flags.iter().any(|flag| keyword::is_ours(flag)) {
        Some(Kept::Filed)
    } else {
        (filing.place == Place::Unwanted && is_needed).then_some(Kept::Needed)
    }
}
