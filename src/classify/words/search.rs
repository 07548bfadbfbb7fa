//! Finds which of the table's rules a subject meets, in one pass over its letters.

use super::{
    letters::{is_unspaced, plain},
    table::{KEY_LEN, Key, Kind, MAX_RULES, Phrase, TABLE},
};

/// The most letters that a `*` stands for, which keeps the search linear.
const MAX_ENDING_LEN: usize = 24;

/// A set of kinds.
#[derive(Clone, Copy, Default)]
pub struct Kinds(u8);

impl Kinds {
    pub fn has(self, kind: Kind) -> bool {
        self.0 & (1 << kind as u8) != 0
    }

    fn add(&mut self, kind: Kind) {
        self.0 |= 1 << kind as u8;
    }
}

/// A phrase that stands in a subject.
pub struct Found {
    pub phrase: &'static Phrase,
    /// How many letters it takes.
    len: usize,
}

impl Found {
    /// Whether its words count for no other rule, like "code" in "promo code". Of several such
    /// phrases in one place, the longest counts.
    fn uses_up_words(&self) -> bool {
        matches!(TABLE.rules[usize::from(self.phrase.rule)].kind, Kind::Offer | Kind::Ignore)
    }
}

/// The kinds of all the rules that a subject's letters meet.
pub fn kinds_in(letters: &[char]) -> Kinds {
    let mut kinds = Kinds::default();
    let mut lists_met = [0_u8; MAX_RULES];
    let mut found: Vec<Found> = Vec::new();
    let mut at = 0;
    while at < letters.len() {
        let begins_word = at == 0 || letters[at - 1] == ' ' || is_unspaced(letters[at]);
        add_phrases_at(&letters[at..], begins_word, &mut found);
        if found.is_empty() {
            at += 1;
            continue;
        }
        let used_up = found.iter().filter(|it| it.uses_up_words()).map(|it| it.len).max();
        found.retain(|it| used_up.is_none_or(|len| it.uses_up_words() && it.len == len));
        for it in found.drain(..) {
            let index = usize::from(it.phrase.rule);
            lists_met[index] |= it.phrase.list;
            if lists_met[index] == TABLE.rules[index].lists {
                kinds.add(TABLE.rules[index].kind);
            }
        }
        at += used_up.unwrap_or(1).max(1);
    }
    kinds
}

/// Adds each phrase that the letters begin with. Inside a word, only one with a leading `*` fits.
pub fn add_phrases_at(letters: &[char], begins_word: bool, found: &mut Vec<Found>) {
    let mut key = Key::EMPTY;
    for (index, &letter) in letters.iter().take(KEY_LEN).take_while(|&&it| it != ' ').enumerate() {
        key = key.and(letter);
        if !begins_word && index + 1 < KEY_LEN {
            continue;
        }
        for phrase in TABLE.filed_under(key) {
            let written = phrase.written();
            let rest = written.strip_prefix('*').or(begins_word.then_some(written));
            if let Some(len) = rest.and_then(|rest| matched_len(rest, letters)) {
                found.push(Found { phrase, len });
            }
        }
    }
}

/// How many of the letters a phrase takes, if they begin with it.
fn matched_len(written: &str, letters: &[char]) -> Option<usize> {
    let mut len = 0;
    for wanted in written.chars() {
        if wanted == '*' {
            len += letters[len..].iter().take(MAX_ENDING_LEN).take_while(|&&it| it != ' ').count();
        } else if letters.get(len) == Some(&plain(wanted)) {
            len += 1;
        } else if wanted != ' ' || !letters.get(len).copied().is_some_and(is_unspaced) {
            // Only in Korean may a phrase's space be missing.
            return None;
        }
    }
    letters.get(len).is_none_or(|&next| next == ' ' || is_unspaced(next)).then_some(len)
}
