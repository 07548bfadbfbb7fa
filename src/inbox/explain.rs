//! Finds a message in any folder, and gathers what decides its place.

use std::collections::HashMap;

use super::judge::{Judge, Judged};
use crate::{
    choices::{Choice, Sender},
    dovecot::doveadm::{Doveadm, Error, Mailbox, Query, Stored},
    sorting,
};

/// How many messages are explained at once.
const MAX_EXPLAINED: usize = 10;

pub enum Wanted {
    /// With or without its angle brackets.
    MessageId(String),
    /// `typed` is the address as the user gave it, which is how mail is likely to have it.
    From { sender: Sender, typed: String },
}

pub struct Explanation {
    pub stored: Stored,
    pub judged: Judged,
    /// The choice that covers it, even if that does not decide.
    pub choice: Option<Choice>,
    /// How many earlier messages of this sender and stream lie in the same folder.
    pub alike: usize,
}

/// The latest message of each folder, sender and stream, from the latest.
pub fn explain(
    doveadm: &Doveadm,
    judge: &Judge,
    wanted: &Wanted,
) -> Result<Vec<Explanation>, Error> {
    let mut latest: HashMap<_, Explanation> = HashMap::new();
    Mailbox { doveadm, user: &judge.account.user }.collect(&wanted.query(), |stored| {
        let judged = judge.judge(&stored.header);
        if !wanted.is(&stored, &judged) {
            return None;
        }
        let kind = (stored.folder.clone(), judged.mail.sender().cloned(), judged.mail.stream);
        let choice = sorting::choice_for(&judged.mail, &judge.choices);
        let mut found = Explanation { stored, judged, choice, alike: 0 };
        if let Some(other) = latest.remove(&kind) {
            let alike = other.alike + 1;
            let is_later = found.stored.received >= other.stored.received;
            found = Explanation { alike, ..if is_later { found } else { other } };
        }
        latest.insert(kind, found);
        None::<()>
    })?;
    let mut explanations: Vec<Explanation> = latest.into_values().collect();
    explanations.sort_by_key(|it| (-it.stored.received, it.stored.folder.clone(), it.stored.uid));
    explanations.truncate(MAX_EXPLAINED);
    Ok(explanations)
}

impl Wanted {
    /// Dovecot matches parts of a field, so this finds too much, and [`Self::is`] decides.
    fn query(&self) -> Query {
        match self {
            Self::MessageId(id) => Query::everywhere().and(&["header", "Message-ID", bare(id)]),
            Self::From { sender, typed } => {
                // The domain is the part that every covered address has.
                let domain =
                    |text: &'_ str| bare(text.rsplit('@').next().unwrap_or(text)).to_owned();
                let (ours, theirs) = (domain(sender.as_str()), domain(typed));
                match sender.list() {
                    Some(id) if !id.contains('@') => {
                        Query::everywhere().and(&["header", "List-Id", id])
                    }
                    Some(_) => Query::everywhere(),
                    None if sender.writer_and_origin().is_some() => Query::everywhere(),
                    None => {
                        Query::everywhere().and(&["(", "from", &ours, "or", "from", &theirs, ")"])
                    }
                }
            }
        }
    }

    fn is(&self, stored: &Stored, judged: &Judged) -> bool {
        match self {
            Self::MessageId(id) => stored.header.all("Message-ID").any(|value| {
                let value = String::from_utf8_lossy(value);
                value
                    .split(|c: char| c.is_whitespace() || c == '<' || c == '>')
                    .any(|it| it == bare(id))
            }),
            Self::From { sender, .. } => judged.mail.is_from(sender),
        }
    }
}

fn bare(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == '<' || c == '>')
}
