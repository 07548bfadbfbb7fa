//! The IMAP keywords that we give to mail. The Sieve scripts and the clients know them too.

use crate::{choices::Place, classify::BuiltInClass};

/// What all but [`UNSUBSCRIBED`] begin with.
const PREFIX: &str = "nosolicit-";
/// A choice decided its place, and it has not been moved since.
pub const CHOSEN: &str = "nosolicit-chosen";
/// It looks like a note, and was moved to the inbox.
pub const NOTE: &str = "nosolicit-note";
/// It has been in Junk, and not in the inbox since.
pub const FROM_JUNK: &str = "nosolicit-from-junk";
/// Its sender was asked to stop.
pub const UNSUBSCRIBED: &str = "$unsubscribed";

pub fn of_class(class: BuiltInClass) -> String {
    format!("{PREFIX}{class}")
}

/// `sort` has put it in this place.
pub fn sorted_to(place: Place) -> String {
    format!("{PREFIX}sorted-{place}")
}

pub fn is_ours(keyword: &str) -> bool {
    keyword.get(..PREFIX.len()).is_some_and(|start| start.eq_ignore_ascii_case(PREFIX))
        || keyword.eq_ignore_ascii_case(UNSUBSCRIBED)
}
