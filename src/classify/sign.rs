//! One sign: a row of a table, and the words for what it is evidence of.

use super::{
    carriers::Carrier,
    expression::Expression,
    table::{CarrierRow, SignRow, Value, WORDS},
    words::Words,
};
use crate::text::named::{Named, named_enum};

named_enum! {
    /// What a sign is evidence of: the first column of the table.
    pub enum Meaning {
        /// Only a report on delivery has it.
        Bounce = "bounce",
        /// The subject that an MTA gives a report on delivery. A person or a shop could write it too.
        BounceSubject = "bounce-subject",
        /// Reports on delivery have it, and so does some other mail.
        BounceHint = "bounce-hint",
        /// The envelope has no sender, as that of an automatic answer or a report must not.
        NullSender = "null-sender",
        /// Only an automatic answer has it.
        Reply = "reply",
        /// A machine answers another message: an automatic answer, or a report on delivery.
        Response = "response",
        /// The subject that a mail server gives an automatic answer. A mailing could copy it.
        ReplySubject = "reply-subject",
        /// A word with which programs mark an answer's subject. A person's mail client belies it.
        ReplyMark = "reply-mark",
        /// It says what became of a message: that it was read, or that a filter refused it.
        Disposition = "disposition",
        /// Automatic answers have it, and so does some mail from people.
        ReplyHint = "reply-hint",
        /// The message asks for no automatic answer, as one that is itself such an answer must.
        NoAnswer = "no-answer",
        /// The message came through a list manager.
        List = "list",
        /// Posts to a list have it, and so do mailings and notices.
        ListHint = "list-hint",
        /// On a list's mail, it is the address from which the list manager writes for itself.
        Manager = "manager",
        /// It holds many posts, though it comes from the list manager.
        Digest = "digest",
        /// It is a mailing, even if the recipient cannot unsubscribe by a field.
        Mailing = "mailing",
        /// Two of these make it one.
        MailingHint = "mailing-hint",
        /// The recipient can unsubscribe.
        Unsubscribe = "unsubscribe",
        /// A product for campaigns sent it.
        Campaign = "campaign",
        /// It went to many people.
        Bulk = "bulk",
        /// It is about an order, an invoice, a payment, a parcel or a booking.
        Receipt = "receipt",
        /// It is a password reset, a one-time code, an address check or a security alert.
        Code = "code",
        /// It is that even if a product for campaigns sent it.
        SureCode = "sure-code",
        /// A list manager or a product for campaigns wrote it to one member.
        Administrivia = "administrivia",
        /// It may be a receipt or the like, unless it is part of a campaign.
        MaybeReceipt = "maybe-receipt",
        /// No person wrote it.
        Machine = "machine",
        /// A program sent it, perhaps for a person.
        Program = "program",
        /// A sending service carried it, perhaps for a person.
        Service = "service",
        /// Mail from machines has it more often than mail from people.
        Hint = "hint",
        /// A person seems to have written it.
        Person = "person",
        /// A person's mail client sent it.
        Client = "client",
        /// That client is Outlook, which also answers by itself.
        Outlook = "outlook",
        /// It passed through other hands. These signs are the rows of `carriers.txt`.
        Carrier = "carrier",
    }
}

/// A set of meanings.
#[derive(Clone, Copy, Default)]
pub struct Meanings(u64);

impl Meanings {
    pub fn of(meanings: &[Meaning]) -> Self {
        Self(meanings.iter().fold(0, |all, &meaning| all | 1 << meaning as u32))
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has_any(self, meanings: &[Meaning]) -> bool {
        self.0 & Self::of(meanings).0 != 0
    }

    /// Reads the column "Counts as".
    fn parse(column: &str) -> Option<Self> {
        column.split('+').try_fold(Self::default(), |all, word| {
            let meaning = Meaning::by_name(word)?;
            Some(all.with(Self::of(&[meaning])))
        })
    }
}

/// What a field's value must be to show a sign.
pub enum Test {
    Present,
    NotEmpty,
    /// The function picks one kind of word from those that a subject has.
    HasWords(fn(Words) -> bool),
    Matches {
        pattern: Expression,
        exception: Option<Expression>,
    },
}

impl Test {
    fn of(Value { pattern, exception }: Value) -> Option<Self> {
        Some(match (pattern.strip_prefix(WORDS), pattern, exception) {
            (Some("receipt"), ..) => Self::HasWords(|words| words.receipt),
            (Some("code"), ..) => Self::HasWords(|words| words.code),
            (Some("sure-code"), ..) => Self::HasWords(|words| words.sure_code),
            (Some(_), ..) => return None,
            (None, "^", None) => Self::Present,
            (None, ".", None) => Self::NotEmpty,
            _ => Self::Matches {
                pattern: Expression::of(pattern)?,
                exception: match exception {
                    Some(text) => Some(Expression::of(text)?),
                    None => None,
                },
            },
        })
    }
}

/// One row of a table.
pub struct Sign {
    pub meanings: Meanings,
    pub field: &'static str,
    pub name: &'static str,
    pub test: Test,
    /// The carrier that it shows, if it is a row of `carriers.txt`.
    pub carrier: Option<Carrier>,
}

impl Sign {
    pub fn of_row(SignRow { meanings, field, value, name }: SignRow) -> Option<Self> {
        let name = if name == "-" { field } else { name };
        let (meanings, test) = (Meanings::parse(meanings)?, Test::of(value)?);
        Some(Self { meanings, field, name, test, carrier: None })
    }

    pub fn of_carrier(row: CarrierRow) -> Option<Self> {
        Some(Self {
            meanings: Meanings::of(&[Meaning::Carrier]),
            field: row.field,
            name: row.field,
            test: Test::of(row.value)?,
            carrier: Some(Carrier::of(&row)?),
        })
    }

    pub fn means_any(&self, meanings: &[Meaning]) -> bool {
        self.meanings.has_any(meanings)
    }

    pub fn is_added_by(&self, carrier: &Carrier) -> bool {
        let means = |word: &str| {
            Meaning::NAMES.iter().any(|&(name, meaning)| name == word && self.means_any(&[meaning]))
        };
        carrier.own_signs().any(|word| word == self.field || means(word))
    }
}
