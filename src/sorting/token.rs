//! Addresses that have a new token in each message, such as `alerts+k3x9q2m7w1zt@`.
//!
//! Taking a lasting id for a token would make one choice hide many senders, while missing a token
//! only costs the recipient another move. So in doubt there is none.

use crate::{choices::Sender, message::address::Address};

const MIN_TOKEN_LEN: usize = 10;
/// RFC 5321 allows 64 bytes, and some senders use more.
const MAX_NAME_LEN: usize = 128;
/// After these words comes the id of one shop, person or conversation among many.
const BEFORE_AN_ID: [&str; 20] = [
    "acct",
    "buyer",
    "conversation",
    "customer",
    "guest",
    "host",
    "id",
    "list",
    "member",
    "merchant",
    "partner",
    "replies",
    "seller",
    "shop",
    "shops",
    "store",
    "stores",
    "tenant",
    "user",
    "vendor",
];

/// The sender with a wildcard for the address's token, if it has one.
pub fn without_token(address: &Address) -> Option<Sender> {
    // The `reply` in `no-reply-Xy7_k2` is a word of the name, and no part of the token.
    let begins_with_word = |token: &str| {
        let word = token.split(Sender::BEFORE_TOKEN).next().unwrap_or_default();
        word.len() > 1 && word.len() < token.len() && word.bytes().all(|it| it.is_ascii_lowercase())
    };
    let (start, _) =
        splits(address).find(|(_, token)| looks_random(token) && !begins_with_word(token))?;
    Sender::with_any_token(start, address.domain())
}

/// Every sender with a wildcard that covers the address. By chance, a token can look less
/// random than the one that was learnt, or begin with a word.
pub fn covering(address: &Address) -> impl Iterator<Item = Sender> {
    let splits = splits(address).filter(|(_, token)| may_be_random(token));
    splits.filter_map(|(start, _)| Sender::with_any_token(start, address.domain()))
}

/// Each way to read the address's name as a start and a token.
fn splits(address: &Address) -> impl Iterator<Item = (&str, &str)> {
    let name = address.with_case().rsplit_once('@').map_or("", |(name, _)| name);
    let name = if name.len() <= MAX_NAME_LEN && !has_id(name) { name } else { "" };
    let splits = name.match_indices(Sender::BEFORE_TOKEN).map(|(at, _)| name.split_at(at + 1));
    splits.filter(|(start, token)| start.len() > 1 && token.len() >= MIN_TOKEN_LEN)
}

fn has_id(name: &str) -> bool {
    let mut words = name.split(Sender::BEFORE_TOKEN).peekable();
    words.peek().is_some_and(|first| first.eq_ignore_ascii_case("reply"))
        || words.any(|word| BEFORE_AN_ID.iter().any(|known| known.eq_ignore_ascii_case(word)))
}

/// Words, numbers and dates change between letters and digits once or twice, and have vowels.
fn looks_random(token: &str) -> bool {
    let bytes = token.as_bytes();
    let is_change = |pair: &&[u8]| {
        let (left, right) = (pair[0], pair[1]);
        (left.is_ascii_alphabetic() && right.is_ascii_digit())
            || (left.is_ascii_digit() && right.is_ascii_alphabetic())
            || (left.is_ascii_lowercase() && right.is_ascii_uppercase())
    };
    bytes.windows(2).filter(is_change).count() >= 3
        || (bytes.iter().any(u8::is_ascii_digit) && has_consonants(5, token))
}

fn may_be_random(token: &str) -> bool {
    let has = |is_wanted: fn(&u8) -> bool| token.as_bytes().iter().any(is_wanted);
    (has(u8::is_ascii_digit) && has(u8::is_ascii_alphabetic))
        || looks_random(token)
        || has_consonants(5, token)
}

fn has_consonants(in_a_row: usize, token: &str) -> bool {
    let is_consonant =
        |byte: &u8| byte.is_ascii_alphabetic() && !b"aeiouy".contains(&byte.to_ascii_lowercase());
    token.as_bytes().windows(in_a_row).any(|run| run.iter().all(is_consonant))
}
