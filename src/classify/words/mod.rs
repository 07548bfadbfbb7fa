//! Finds the words of a one-time code or a receipt in a subject. The words are in `words.txt`.
//!
//! The table's rules say which kinds of words a subject has, and these steps weigh them:
//!
//! 1. In a leading tag only sure words count. Gateways write `[Not verified]` there, but senders
//!    also write `[Order #10482]`.
//! 2. Words of an offer cancel all but sure words, and make a sure code an ordinary one.
//! 3. Words of a receipt cancel the ordinary words of a code, as in "Order confirmation".

mod letters;
mod search;
mod table;
#[cfg(test)]
mod tests;

use letters::is_unspaced;
use search::kinds_in;
use table::Kind;

/// The most words in a subject that the table calls short.
const MAX_SHORT_WORDS: usize = 4;

/// The two ends of a tag. Other brackets mostly hold the sender's own words.
const TAG_ENDS: [(char, char); 3] = [('[', ']'), ('{', '}'), ('*', '*')];

/// What a subject's words say that the message is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Words {
    /// A code so unmistakable that it counts beside a sign of a campaign. Implies `code`.
    pub sure_code: bool,
    /// A password reset, a sign-in code or link, an address check or a security alert.
    pub code: bool,
    /// An order, an invoice, a payment, a parcel or a booking.
    pub receipt: bool,
}

/// What the words of a decoded subject in lower case say.
pub fn find(subject: &str) -> Words {
    let text = after_tags(subject);
    let in_tags = kinds_in(&letters::of(&subject[..subject.len() - text.len()]));
    let letters = letters::of(text);
    let in_text = kinds_in(&letters);

    let sure = |kind: Kind| in_text.has(kind) || in_tags.has(kind);
    let is_offer = in_text.has(Kind::Offer);
    let is_short = word_count(&letters) <= MAX_SHORT_WORDS;
    let ordinary = |anywhere: Kind, if_short: Kind| {
        !is_offer && (in_text.has(anywhere) || (is_short && in_text.has(if_short)))
    };

    let receipt = sure(Kind::SureReceipt) || ordinary(Kind::Receipt, Kind::ShortReceipt);
    let code = sure(Kind::SureCode) || (!receipt && ordinary(Kind::Code, Kind::ShortCode));
    Words { sure_code: sure(Kind::SureCode) && !is_offer, code, receipt }
}

/// About how many words a subject has. In a script without spaces, three letters count as one.
fn word_count(letters: &[char]) -> usize {
    let unspaced = letters.iter().filter(|&&letter| is_unspaced(letter)).count();
    letters.split(|&letter| letter == ' ').count() + unspaced / 3
}

/// What follows all the tags at the start of a subject.
fn after_tags(subject: &str) -> &str {
    let mut rest = subject.trim_start();
    while let Some(&(open, close)) = TAG_ENDS.iter().find(|(open, _)| rest.starts_with(*open)) {
        let Some((_, after)) = rest.trim_start_matches(open).split_once(close) else { break };
        rest = after.trim_start_matches(close).trim_start();
    }
    rest
}
