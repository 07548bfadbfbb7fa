//! Finds the choice that covers a message.
//!
//! The names are tried in this order, and the first that has a choice for the message decides:
//!
//! 1. The writer together with the address or list that the mail came through. It is the narrowest
//!    name, and includes the `From:` address.
//! 2. The `From:` address and its domains, if their choice is Unwanted. This comes early so that no
//!    field which a sender adds gets past it.
//! 3. The list, or the writer behind a carrier.
//! 4. The `From:` address and its domains, for any other place. Wanting someone's mail in the inbox
//!    says nothing about the lists on which they write.

use super::{mail::Mail, names::Names};
use crate::{
    choices::{Choice, Choices, Place, Reach, Sender},
    classify::Stream,
};

pub fn choice_for(mail: &Mail, choices: &Choices) -> Option<Choice> {
    choice_as(mail.stream, mail, choices)
}

/// The choice that would cover the message if it were in this stream.
pub fn choice_as(stream: Stream, mail: &Mail, choices: &Choices) -> Option<Choice> {
    let Names { pair, list, has_list_id, from, writer } = &mail.names;
    let is_needed = mail.is_bounce || (mail.looks_needed && stream == mail.stream);
    let search = Search { choices, streams: &[stream], is_bounce: mail.is_bounce, is_needed };
    if let Some(choice) = search.among(pair) {
        return Some(choice);
    }
    let from_names = || from.iter().flat_map(|from| from.all());
    let streams = [&[stream][..], &mail.streams_if_direct].concat();
    let if_direct = Search { streams: &streams, ..search }.among(from_names());
    if let Some(choice) = if_direct.as_ref().filter(|choice| choice.place == Place::Unwanted) {
        return Some(choice.clone());
    }
    let writer_names = writer.iter().filter(|_| !has_list_id).flat_map(|writer| writer.all());
    if let Some(choice) = search.among(list.iter().chain(writer_names)) {
        return Some(choice);
    }
    // Format 1 named a post without List-Id by its writer, so a wide choice still holds for it.
    let is_members_post = *has_list_id && mail.is_members_post;
    search.among(from_names()).filter(|it| !is_members_post || it.place != Place::Inbox)
}

#[derive(Clone, Copy)]
struct Search<'a> {
    choices: &'a Choices,
    streams: &'a [Stream],
    is_bounce: bool,
    /// Whether a wide choice leaves it in the inbox.
    is_needed: bool,
}

impl Search<'_> {
    /// The latest fitting choice of the first sender that has one.
    fn among<'a>(self, senders: impl IntoIterator<Item = &'a Sender>) -> Option<Choice> {
        for sender in senders {
            let mut has_wide = false;
            for choice in self.choices.of(sender) {
                let covers = match choice.reach {
                    Reach::Stream(_) | Reach::Implied => {
                        !self.is_bounce
                            && self.streams.iter().any(|&it| Some(it) == choice.reach.stream())
                    }
                    // A later line without a stream replaces an earlier one.
                    _ if has_wide => false,
                    Reach::Wide => !self.is_needed || choice.place == Place::Inbox,
                    Reach::All | Reach::Person => true,
                };
                if covers {
                    return Some(choice);
                }
                has_wide |= choice.reach == Reach::Wide;
            }
            // A wide choice keeps this sender's receipts out of any wider choice too.
            if has_wide {
                return None;
            }
        }
        None
    }
}
