//! The ledger: what `upkeep` must remember of a mailbox beside its choices.
//!
//! It has the secret of the notes, the notes that the user has had, and the requests to unsubscribe.
//! Losing it loses no choice.

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
};

use serde::{Deserialize, Serialize};

use super::{
    file::Content,
    seal::{Secret, id_of, visible},
};
use crate::{
    classify::Header,
    unsubscribe::{Report, RequestResult},
};

pub const FILE_NAME: &str = "nosolicit-ledger.json";
const VERSION: u32 = 1;
/// The fields that tell one message from another. Storing or moving a message changes none of them.
const TELLING_FIELDS: [&str; 7] =
    ["Message-ID", "Date", "From", "Subject", "List-Unsubscribe", "DKIM-Signature", "Received"];

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Ledger {
    version: u32,
    pub secret: Secret,
    /// The ids of the texts of the notes that have been in the folder.
    pub shown: BTreeSet<String>,
    /// How many notes have been moved to the inbox. Its change calls `upkeep` to remove them.
    pub notes_moved: u64,
    /// By the [`fingerprint`] of their message.
    pub requests: BTreeMap<String, Request>,
    /// How each sender's latest request ended.
    pub outcomes: BTreeMap<String, Outcome>,
    /// What was read, in the form in which it would be written.
    #[serde(skip)]
    as_read: Vec<u8>,
}

/// A move into the folder for unsubscribing, which is the recipient's consent. Times are Unix times.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Request {
    pub moved: u64,
    /// Whom the move was about, as a choice names them.
    pub sender: Option<String>,
    /// Whether it is marked as spam, or came from Junk.
    pub is_spam: bool,
    /// How often the sender could not be reached, and when that was first and last.
    pub failures: u32,
    pub first_failure: u64,
    pub last_failure: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub time: u64,
    /// Whether the sender was unwanted then. The outcome goes when that choice does.
    pub had_choice: bool,
    pub report: Report,
}

impl Outcome {
    pub fn was_sent(&self) -> bool {
        self.report.result == RequestResult::Sent
    }
}

impl Ledger {
    fn to_bytes(&self) -> io::Result<Vec<u8>> {
        Ok([serde_json::to_vec_pretty(self)?, b"\n".to_vec()].concat())
    }
}

impl Content for Ledger {
    fn parse(bytes: Vec<u8>) -> io::Result<Self> {
        let mut ledger = match bytes.trim_ascii() {
            b"" => Self::default(),
            text => serde_json::from_slice(text).map_err(|why| {
                io::Error::other(format!(
                    "it is damaged ({why}); remove it, and empty the folder of notes"
                ))
            })?,
        };
        if ledger.version > VERSION {
            let version = ledger.version;
            return Err(io::Error::other(format!("its format is version {version}; upgrade")));
        }
        ledger.version = VERSION;
        ledger.as_read = ledger.to_bytes()?;
        Ok(ledger)
    }

    fn changed_bytes(&self) -> io::Result<Option<Vec<u8>>> {
        Ok(Some(self.to_bytes()?).filter(|bytes| *bytes != self.as_read))
    }
}

/// The name under which a message is known in the ledger.
pub fn fingerprint(header: &Header) -> String {
    id_of(&TELLING_FIELDS.map(|name| visible(header.first(name).unwrap_or_default())).join(&b'\n'))
}
