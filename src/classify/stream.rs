//! The streams into which one sender's mail falls. A recipient's choice is about one of them.
//!
//! The header's structure decides first, because it needs no language and a sender keeps it from
//! one message to the next. Words only tell apart the mail of senders who give everything the same
//! fields. A message is in the first stream that fits:
//!
//! 1. Bounces and automatic replies are notices, whatever subject they quote.
//! 2. Posts. People write about anything on a list.
//! 3. Letters from a person's mail client, for the same reason.
//! 4. Codes. They come before mailings, since hiding one locks the recipient out.
//! 5. Mailings. A campaign's sign outweighs a receipt's words, which offers often use.
//! 6. Receipts.
//! 7. Notices: other mail from a machine.
//! 8. Letters: all other mail.

use super::{
    built_in::BuiltInClass,
    evidence::Evidence,
    sign::Meaning::*,
    weigh::{is_from_list_manager, weigh},
};
use crate::text::named::{Named, named_enum};

named_enum! {
    /// One kind of one sender's mail.
    pub enum Stream {
        Posts = "posts",
        Letters = "letters",
        Codes = "codes",
        Mailings = "mailings",
        Receipts = "receipts",
        Notices = "notices",
    }
}

impl Stream {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let expected = "expected posts, letters, codes, mailings, receipts or notices";
        Self::by_name_in_any_case(text).ok_or(expected)
    }
}

pub fn stream_of(evidence: &Evidence, class: Option<BuiltInClass>) -> Stream {
    let has = |meaning| evidence.has(meaning);
    let is_administrivia = has(Administrivia) || is_from_list_manager(evidence);
    if matches!(class, Some(BuiltInClass::Bounce | BuiltInClass::Autoreply)) {
        Stream::Notices
    } else if class == Some(BuiltInClass::List) || (is_from_forum(evidence) && !is_administrivia) {
        Stream::Posts
    } else if is_from_client(evidence) {
        Stream::Letters
    } else if has(SureCode) || (has(Code) && !has(Campaign)) {
        Stream::Codes
    } else if is_mailing(evidence, class) && !is_administrivia {
        Stream::Mailings
    } else if has(Receipt) {
        Stream::Receipts
    } else if class.is_some() {
        Stream::Notices
    } else {
        Stream::Letters
    }
}

/// The streams that a message could be in if its list fields were its sender's own work.
///
/// Its unsubscribe field may be the list's, so it can be a letter. It can also be what it is with
/// that field, unless it answers another message or has a forge's own mark.
pub fn streams_without_list(mut evidence: Evidence) -> Vec<Stream> {
    let stream = |evidence: &Evidence| stream_of(evidence, weigh(evidence).map(|it| it.class));
    evidence.remove(|sign| sign.means_any(&[List, ListHint]));
    let has_mark =
        evidence.signs().any(|it| it.means_any(&[Machine]) && it.field.starts_with("X-"));
    let with_field = Some(stream(&evidence)).filter(|_| !evidence.has(Person) && !has_mark);
    evidence.remove(|sign| sign.means_any(&[Unsubscribe, Bulk]));
    let without_field = Some(stream(&evidence)).filter(|&stream| stream == Stream::Letters);
    without_field.into_iter().chain(with_field).collect()
}

/// Whether it shows a person's mail client, and no sign of a machine or a campaign.
pub fn is_from_client(evidence: &Evidence) -> bool {
    evidence.has(Client) && !evidence.has_any(&[Machine, Campaign])
}

/// Forges and forums send posts themselves, with `List-Id` and `Precedence: list`. A machine that
/// only writes to a list has that list manager's own fields as well.
fn is_from_forum(evidence: &Evidence) -> bool {
    let has_manager = evidence.signs().any(|it| it.means_any(&[List]) && it.field != "List-Post");
    evidence.has_two(ListHint) && !evidence.has(Campaign) && !has_manager
}

fn is_mailing(evidence: &Evidence, class: Option<BuiltInClass>) -> bool {
    // A sending service that is known by its link has put that link there.
    let is_link_of_service =
        evidence.signs().any(|it| it.carrier.is_some() && it.field == "List-Unsubscribe");
    let has_own_link = evidence.has(Unsubscribe) && !is_link_of_service;
    evidence.has(Campaign)
        || class == Some(BuiltInClass::Newsletter)
        || (has_own_link && !evidence.has(Receipt))
}
