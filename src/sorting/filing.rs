//! Decides where a message goes. The first of these that applies gives the place:
//!
//! 1. Filing is off for the mailbox: the message is left alone.
//! 2. The recipient has chosen Unwanted. This holds for spam too, as a sender can add that mark.
//! 3. It is marked as spam: it is left alone, for the site's spam filter to file.
//! 4. The recipient has chosen another place. Their word counts for more than our guess.
//! 5. It is a post or a newsletter by its class, or its sender calls it advertising.
//!
//! All other mail stays in the inbox.

use super::{cover::choice_for, keyword, mail::Mail};
use crate::{
    choices::{Choice, Choices, Place, Reach},
    classify::BuiltInClass,
};

#[derive(Debug)]
pub struct Filing {
    pub place: Place,
    pub keywords: Vec<String>,
    /// Whether delivery marks it as read.
    pub is_read: bool,
    pub reason: Reason,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Reason {
    Off,
    Spam,
    Choice(Choice),
    Class,
    Advertising,
    /// Nothing takes it out of the inbox.
    Default,
}

pub fn file(mail: &Mail, choices: &Choices) -> Filing {
    let left_alone =
        |reason| Filing { place: Place::Inbox, keywords: Vec::new(), is_read: false, reason };
    if choices.is_off() {
        return left_alone(Reason::Off);
    }
    let choice = choice_for(mail, choices);
    if mail.is_spam && choice.as_ref().is_none_or(|choice| choice.place != Place::Unwanted) {
        return left_alone(Reason::Spam);
    }
    let mut keywords = Vec::from_iter(mail.classes.built_in.map(keyword::of_class));
    if let Some(choice) = choice {
        keywords.push(keyword::CHOSEN.to_owned());
        // What may be needed stays unread, so that the folder shows it.
        let is_read = choice.place == Place::Unwanted
            && (!mail.looks_needed || choice.reach == Reach::Person);
        return Filing { place: choice.place, keywords, is_read, reason: Reason::Choice(choice) };
    }
    let (place, reason) = match mail.classes.built_in {
        Some(BuiltInClass::List) => (Place::Lists, Reason::Class),
        Some(BuiltInClass::Newsletter) => (Place::Newsletters, Reason::Class),
        _ if mail.classes.is_advert => (Place::Newsletters, Reason::Advertising),
        _ => (Place::Inbox, Reason::Default),
    };
    Filing { place, keywords, is_read: false, reason }
}
