//! How we know our own notes: by a keyed hash, whose secret lies in the mailbox's home.

use std::{fmt, io};

use ring::{digest, hmac};
use serde::{Deserialize, Serialize};

use crate::{choices::Choice, classify::Header, text::escape::hex};

/// The field of a note that holds its [`Seal`] and the hash.
pub const NOTE_FIELD: &str = "X-Nosolicit-Note";
/// Every message that was delivered has one of these. A note that has come back by mail is a sender's.
const DELIVERY_FIELDS: [&str; 3] = ["Received", "Return-Path", "Delivered-To"];
const ID_LEN: usize = 12;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Secret(String);

/// What a note is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Seal {
    /// The id of the choice that it is about.
    pub choice: String,
    /// The id of all that it says. A note with another is out of date.
    pub text: String,
}

impl Secret {
    pub fn new() -> io::Result<Self> {
        let mut bytes = [0; 32];
        getrandom::getrandom(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self(hex(&bytes)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value of [`NOTE_FIELD`] for a note with this raw subject.
    pub fn field_for(&self, seal: &Seal, subject: &[u8]) -> String {
        let mut hash =
            hmac::Context::with_key(&hmac::Key::new(hmac::HMAC_SHA256, self.0.as_bytes()));
        hash.update(format!("{seal} ").as_bytes());
        hash.update(&visible(subject));
        format!("{seal}\n {}", hex(hash.sign().as_ref()))
    }

    /// The seal of a note that was made with this secret.
    pub fn seal_of(&self, header: &Header) -> Option<Seal> {
        let value = header.first(NOTE_FIELD).filter(|_| !self.is_empty())?;
        let mut words = str::from_utf8(value).ok()?.split_ascii_whitespace();
        let seal = Seal { choice: words.next()?.to_owned(), text: words.next()?.to_owned() };
        let expected = self.field_for(&seal, header.first("Subject")?);
        // Comparing hashes of the two takes a time that says nothing about the right value.
        let is_genuine = id_of(&visible(value)) == id_of(&visible(expected.as_bytes()));
        let was_delivered = DELIVERY_FIELDS.iter().any(|name| header.first(name).is_some());
        (is_genuine && !was_delivered).then_some(seal)
    }
}

impl fmt::Display for Seal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.choice, self.text)
    }
}

pub fn id_of_choice(choice: &Choice) -> String {
    id_of(choice.to_string().as_bytes())
}

/// A short name for these bytes, which no others have.
pub fn id_of(bytes: &[u8]) -> String {
    hex(&digest::digest(&digest::SHA256, bytes).as_ref()[..ID_LEN])
}

/// The visible ASCII of a field. It is the same however Dovecot has stored and handed out the field.
pub fn visible(value: &[u8]) -> Vec<u8> {
    value.iter().copied().filter(u8::is_ascii_graphic).collect()
}
