//! Records one move in a mailbox's files: what it teaches, a note that takes its choice back, and
//! the consent to unsubscribe.

use std::io;

use super::{
    file::{FileError, HomeFile},
    folder::Home,
    ledger::{Request, fingerprint},
    seal::{NOTE_FIELD, id_of_choice},
};
use crate::{
    choices::{Choices, Date, Place, now},
    classify::Header,
    sorting::{self, Change, Mail, Move},
};

/// How many moves to unsubscribe a mailbox can have waiting.
const MAX_REQUESTS: usize = 10_000;

/// A folder, as far as it matters to a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folder {
    Of(Place),
    Unsubscribe,
    Junk,
    /// One of the user's own, to which a message returns from Unwanted.
    Back,
    Other,
}

impl Folder {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        match text {
            "unsubscribe" => Ok(Self::Unsubscribe),
            "junk" => Ok(Self::Junk),
            "back" => Ok(Self::Back),
            "other" => Ok(Self::Other),
            _ => Place::parse(text).map(Self::Of),
        }
    }

    /// The place that it counts as.
    fn place(self) -> Option<Place> {
        match self {
            Self::Of(place) => Some(place),
            Self::Unsubscribe => Some(Place::Unwanted),
            Self::Junk | Self::Back | Self::Other => None,
        }
    }
}

/// `login` is the mailbox's user name.
pub fn record_move(
    home: &Home,
    header: &Header,
    login: Option<&str>,
    from: Folder,
    to: Folder,
) -> Result<Vec<Change>, FileError> {
    if header.first(NOTE_FIELD).is_some()
        && let Some(seal) = home.ledger().read()?.secret.seal_of(header)
    {
        let is_to_inbox = to == Folder::Of(Place::Inbox);
        return if is_to_inbox { take_back(home, &seal.choice) } else { Ok(Vec::new()) };
    }
    if from == Folder::Unsubscribe {
        home.ledger().change(|ledger| Ok(ledger.requests.remove(&fingerprint(header))))?;
    }
    let mail = Mail::delivered(header, login);
    let changes = match (from, to.place()) {
        _ if to == Folder::Back => {
            home.choices().change(|choices| Ok(sorting::unlearn_unwanted(&mail, choices)))?
        }
        // Spam has forged senders, and people move it about to train their spam filter.
        (Folder::Junk, _) | (_, None) => Vec::new(),
        (Folder::Other, Some(to)) if to != Place::Unwanted => Vec::new(),
        (_, Some(to)) => {
            let moved = Move { from: from.place(), to, date: Date::today() };
            learn(&home.choices(), &mail, moved)?
        }
    };
    if to == Folder::Unsubscribe {
        record_consent(home, header, &mail, from == Folder::Junk)?;
    }
    Ok(changes)
}

/// Most moves repeat the last one. They are tried without the lock, and write nothing.
pub fn learn(file: &HomeFile<Choices>, mail: &Mail, moved: Move) -> Result<Vec<Change>, FileError> {
    let learn = |choices: &mut Choices| sorting::learn(mail, moved, choices);
    match file.read().map(|mut choices| learn(&mut choices)) {
        Ok(Ok(changes)) if changes.is_empty() => Ok(changes),
        _ => file.change(|choices| learn(choices).map_err(io::Error::other)),
    }
}

fn take_back(home: &Home, choice_id: &str) -> Result<Vec<Change>, FileError> {
    let changes = home.choices().change(|choices| {
        let choice = choices.in_force().into_iter().find(|it| id_of_choice(it) == choice_id);
        if let Some(choice) = &choice {
            choices.forget(&choice.sender, |reach| choice.reach.replaces(reach));
        }
        Ok(Vec::from_iter(choice.map(Change::TakenBack)))
    })?;
    if changes.is_empty() {
        home.ledger().change(|ledger| {
            ledger.notes_moved = ledger.notes_moved.wrapping_add(1);
            Ok(())
        })?;
    }
    Ok(changes)
}

fn record_consent(
    home: &Home,
    header: &Header,
    mail: &Mail,
    is_from_junk: bool,
) -> Result<(), FileError> {
    home.ledger().change(|ledger| {
        if ledger.requests.len() >= MAX_REQUESTS {
            let why = format!("{MAX_REQUESTS} requests are waiting; is nosolicit upkeep running?");
            return Err(io::Error::other(why));
        }
        let sender = mail.sender_for(Place::Unwanted).map(ToString::to_string);
        let is_spam = mail.is_spam || is_from_junk;
        let request = Request { moved: now(), sender, is_spam, ..Request::default() };
        ledger.requests.insert(fingerprint(header), request);
        Ok(())
    })
}
