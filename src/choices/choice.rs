//! One choice, and its line in the file: `PLACE SENDER [STREAM | mailings implied | all | all person] [DATE]`.

use std::{borrow::Cow, fmt};

use super::{date::Date, sender::Sender};
use crate::{
    classify::Stream,
    text::named::{Named, named_enum},
};

named_enum! {
    /// Where a sender's mail can go. The folders' names are Dovecot's settings.
    #[derive(PartialOrd, Ord)]
    pub enum Place {
        Inbox = "inbox",
        Newsletters = "newsletters",
        Lists = "lists",
        Unwanted = "unwanted",
    }
}

impl Place {
    pub const ALL: [Self; 4] = [Self::Inbox, Self::Newsletters, Self::Lists, Self::Unwanted];
    /// All but the inbox.
    pub const FOLDERS: [Self; 3] = [Self::Newsletters, Self::Lists, Self::Unwanted];

    pub fn parse(text: &str) -> Result<Self, &'static str> {
        Self::by_name_in_any_case(text).ok_or("expected inbox, newsletters, lists or unwanted")
    }
}

/// Which of a sender's mail a choice covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// One stream, as a move teaches.
    Stream(Stream),
    /// Mailings, because a receipt or a code that may be an offer was moved.
    Implied,
    /// All but bounces and what looks like a receipt or a code, which never leave the inbox for it.
    Wide,
    /// All of it.
    All,
    /// All of it, because a person's letter was moved to Unwanted.
    Person,
}

impl Reach {
    pub fn stream(self) -> Option<Stream> {
        match self {
            Self::Stream(stream) => Some(stream),
            Self::Implied => Some(Stream::Mailings),
            Self::Wide | Self::All | Self::Person => None,
        }
    }

    pub fn takes_all(self) -> bool {
        matches!(self, Self::All | Self::Person)
    }

    /// Whether a new choice with this reach takes the place of the same sender's earlier one. An
    /// implied choice and a person's block leave the others, so that an undo brings those back.
    pub fn replaces(self, earlier: Self) -> bool {
        match self {
            Self::Implied | Self::Person => self == earlier,
            _ => self.stream() == earlier.stream(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub sender: Sender,
    pub place: Place,
    pub reach: Reach,
    /// Format 1 had no dates.
    pub date: Option<Date>,
}

/// A line's parts. Reading one allocates nothing if the sender stands as we write it.
pub struct Parts<'a> {
    pub sender: Cow<'a, str>,
    place: Place,
    reach: Reach,
    date: Option<Date>,
}

impl<'a> Parts<'a> {
    pub fn parse(line: &'a str) -> Result<Self, &'static str> {
        if line.is_ascii() {
            Self::of_words(line.split_ascii_whitespace())
        } else {
            Self::of_words(line.split_whitespace())
        }
    }

    fn of_words(words: impl Iterator<Item = &'a str>) -> Result<Self, &'static str> {
        let mut words = words.peekable();
        let place = Place::parse(words.next().unwrap_or_default())?;
        let sender = Sender::word_for(words.next().unwrap_or_default())?;
        let mut takes =
            |wanted: &str| words.next_if(|it| it.eq_ignore_ascii_case(wanted)).is_some();
        let reach = if takes("all") {
            if takes("person") { Reach::Person } else { Reach::All }
        } else {
            let stream = Stream::NAMES.iter().find(|(name, _)| takes(name));
            match stream {
                Some((_, Stream::Mailings)) if takes("implied") => Reach::Implied,
                Some(&(_, stream)) => Reach::Stream(stream),
                None => Reach::Wide,
            }
        };
        match (words.next().map(Date::parse), words.next()) {
            (None, _) => Ok(Self { sender, place, reach, date: None }),
            (Some(date @ Some(_)), None) => Ok(Self { sender, place, reach, date }),
            _ => Err("after the sender, expected a stream or \"all\", and then a date or nothing"),
        }
    }

    pub fn into_choice(self) -> Choice {
        Choice::new(Sender::of_word(self.sender), self.place, self.reach, self.date)
    }
}

impl Choice {
    pub fn new(sender: Sender, place: Place, reach: Reach, date: Option<Date>) -> Self {
        // A wide choice of the inbox covers all mail anyway.
        let reach = if reach.takes_all() && place == Place::Inbox { Reach::Wide } else { reach };
        Self { sender, place, reach, date }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:11} {}", self.place, self.sender)?;
        match self.reach {
            Reach::Stream(stream) => write!(f, " {stream}")?,
            Reach::Implied => f.write_str(" mailings implied")?,
            Reach::Wide => {}
            Reach::All => f.write_str(" all")?,
            Reach::Person => f.write_str(" all person")?,
        }
        self.date.map_or(Ok(()), |date| write!(f, " {date}"))
    }
}
