//! What moving a message teaches. A move is taken in three steps:
//!
//! 1. Some moves teach nothing: those of a bounce, an automatic reply or the user's own mail, and
//!    tidying into Newsletters or Lists while the sender is unwanted.
//! 2. A move out of a place takes back the choice that puts the message there. That is what makes
//!    moving a message back an undo.
//! 3. The new place is stored for the sender and the stream, unless such mail goes there anyway.

use std::fmt;

use super::{
    cover::{choice_as, choice_for},
    filing::file,
    mail::Mail,
};
use crate::{
    choices::{Choice, Choices, Date, Full, Place, Reach, Sender},
    classify::Stream,
};

#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The place that the message came from, if that is known.
    pub from: Option<Place>,
    pub to: Place,
    pub date: Option<Date>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Change {
    Made(Choice),
    TakenBack(Choice),
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (verb, choice) = match self {
            Self::Made(choice) => ("made", choice),
            Self::TakenBack(choice) => ("taken back", choice),
        };
        let line = Choice { date: None, ..choice.clone() }.to_string();
        write!(f, "choice {verb}: {}", line.split_whitespace().collect::<Vec<_>>().join(" "))
    }
}

impl Move {
    /// Whether the message may have come from this place, and has left it.
    fn leaves(self, place: Place) -> bool {
        place != self.to && self.from.is_none_or(|from| from == place)
    }
}

impl Mail {
    /// The sender and the reach that a move to `place` stores, if it stores any.
    pub fn lesson(&self, place: Place) -> Option<(&Sender, Reach)> {
        if self.teaches_nothing() {
            return None;
        }
        let reach = match place {
            Place::Unwanted if self.is_from_person => Reach::Person,
            // People file a colleague's link with their reading, or an answer with its list.
            Place::Newsletters if self.is_from_person => return None,
            Place::Lists if self.stream == Stream::Letters => return None,
            Place::Inbox => Reach::Stream(self.stream),
            _ if self.may_be_offer => Reach::Implied,
            _ => Reach::Stream(self.stream),
        };
        Some((self.sender_for(place)?, reach))
    }

    fn teaches_nothing(&self) -> bool {
        self.is_own || self.is_bounce || self.is_automatic_reply
    }
}

pub fn learn(mail: &Mail, moved: Move, choices: &mut Choices) -> Result<Vec<Change>, Full> {
    if mail.teaches_nothing() || is_only_tidying(mail, moved, choices) {
        return Ok(Vec::new());
    }
    let mut changes = take_back(mail, moved, choices);
    let Some((sender, reach)) = mail.lesson(moved.to) else {
        return Ok(changes);
    };
    let stream = reach.stream().unwrap_or(mail.stream);
    // A sender's mailings do not all get the same class, so their place is always worth storing.
    let is_undo = moved.from.is_some() || !changes.is_empty();
    if is_undo
        && moved.to != Place::Unwanted
        && stream != Stream::Mailings
        && !mail.is_spam
        && !choices.is_off()
        && file(mail, choices).place == moved.to
    {
        return Ok(changes);
    }
    // A choice for the `From:` address can outrank one for the list. The pair outranks both.
    for sender in [Some(sender), mail.names.pair.as_ref()].into_iter().flatten() {
        let choice = Choice::new(sender.clone(), moved.to, reach, moved.date);
        if !is_in_force(&choice, choices) {
            choices.set(choice.clone())?;
            changes.retain(|change| {
                !matches!(change, Change::TakenBack(it) if (&it.sender, it.reach) == (sender, reach))
            });
            changes.push(Change::Made(choice));
        }
        if choice_as(stream, mail, choices).is_none_or(|choice| choice.place == moved.to) {
            break;
        }
    }
    Ok(changes)
}

/// Undoes a move to Unwanted, for a message that returns to a folder which is no place of ours.
pub fn unlearn_unwanted(mail: &Mail, choices: &mut Choices) -> Vec<Change> {
    let moved = Move { from: Some(Place::Unwanted), to: Place::Inbox, date: None };
    if mail.teaches_nothing() { Vec::new() } else { take_back(mail, moved, choices) }
}

/// Whether the message goes to Newsletters or Lists, not out of Unwanted, while such mail is unwanted.
fn is_only_tidying(mail: &Mail, moved: Move, choices: &Choices) -> bool {
    let stream = if mail.may_be_offer { Stream::Mailings } else { mail.stream };
    matches!(moved.to, Place::Newsletters | Place::Lists)
        && !moved.leaves(Place::Unwanted)
        && choice_as(stream, mail, choices).is_some_and(|it| it.place == Place::Unwanted)
}

/// Removes the choices that put the message where it came from. One for a whole domain stays, and
/// so does a wide one that hides nothing: the new, narrower choice will outrank those.
fn take_back(mail: &Mail, moved: Move, choices: &mut Choices) -> Vec<Change> {
    if moved.to == Place::Unwanted {
        return Vec::new();
    }
    // Moving a possible offer there taught about mailings, unless its own stream sent it there.
    let is_there_by_own_stream = choice_for(mail, choices).is_some_and(|it| moved.leaves(it.place));
    let is_offer = mail.may_be_offer && !is_there_by_own_stream;
    let stream = if is_offer { Stream::Mailings } else { mail.stream };
    let mut changes = Vec::new();
    while let Some(choice) = choice_as(stream, mail, choices)
        && moved.leaves(choice.place)
        && mail.names.is_own(&choice.sender)
        && (choice.reach == Reach::Implied || !is_offer)
        && (choice.reach.stream().is_some() || choice.place == Place::Unwanted)
    {
        choices.forget(&choice.sender, |reach| reach == choice.reach);
        changes.push(Change::TakenBack(choice));
    }
    changes
}

/// Whether the sender has this choice already, with no later one that covers the same mail.
fn is_in_force(choice: &Choice, choices: &Choices) -> bool {
    let overlaps = |other: &Choice| {
        [None, choice.reach.stream()].contains(&other.reach.stream()) || choice.reach.takes_all()
    };
    choices.of(&choice.sender).find(overlaps).is_some_and(|latest| {
        let is_enough = latest.reach == choice.reach
            || latest.reach.takes_all()
            || (choice.reach == Reach::Implied && latest.reach.stream().is_some());
        latest.place == choice.place && is_enough
    })
}
