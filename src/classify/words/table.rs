//! Reads the table of words, whose notation `words.txt` explains, and finds its rules in a subject.
//!
//! Dovecot starts the program for each message, so reading copies and compiles nothing. It only
//! notes where each phrase begins, in a hash table by the phrase's first letters.

use super::letters::{is_unspaced, plain};

/// The most letters by which a phrase is filed. One that begins with `*` needs all of them.
const KEY_LEN: usize = 4;

const BUCKET_BITS: u32 = 12;

/// The most letters that a `*` stands for, which keeps the search linear.
const MAX_ENDING_LEN: usize = 24;

/// What a rule of the table says about a subject.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    SureCode,
    Code,
    ShortCode,
    SureReceipt,
    Receipt,
    ShortReceipt,
    Offer,
    Ignore,
}

impl Kind {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "sure code" => Self::SureCode,
            "code" => Self::Code,
            "short code" => Self::ShortCode,
            "sure receipt" => Self::SureReceipt,
            "receipt" => Self::Receipt,
            "short receipt" => Self::ShortReceipt,
            "offer" => Self::Offer,
            "ignore" => Self::Ignore,
            _ => return None,
        })
    }
}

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

/// Lists of phrases, joined by `+`. A subject needs a phrase from each.
struct Rule {
    kind: Kind,
    /// A bit for each list.
    lists: u8,
}

/// A word, or several in a row.
struct Phrase {
    /// Where it begins in the table's text. It ends at a comma or with its line.
    start: u32,
    /// The phrase before it in its bucket, counted from 1.
    next: u16,
    rule: u16,
    /// The bit of its list in that rule.
    list: u8,
}

/// The table's rules, with an index of their phrases.
pub struct Table {
    text: &'static str,
    rules: Vec<Rule>,
    phrases: Vec<Phrase>,
    /// The last phrase with each [`Key`], counted from 1.
    buckets: Vec<u16>,
}

impl Table {
    /// Lines that fit no form are left out; a test makes sure that there are none.
    pub fn read(text: &'static str) -> Self {
        let mut table = Self {
            text,
            rules: Vec::with_capacity(text.len() / 128),
            phrases: Vec::with_capacity(text.len() / 8),
            buckets: vec![0; 1 << BUCKET_BITS],
        };
        let mut end = 0;
        for line in text.split_inclusive('\n') {
            end += line.len();
            if let Some(phrases) = table.read_label(line) {
                table.read_phrases(end - phrases.len(), end);
            }
        }
        table
    }

    /// Begins the rule or list that a line names, if any, and gives the line's phrases.
    fn read_label<'a>(&mut self, line: &'a str) -> Option<&'a str> {
        if line.starts_with(' ') {
            let Some(phrases) = line.trim_ascii_start().strip_prefix('+') else {
                return Some(line);
            };
            let rule = self.rules.last_mut()?;
            rule.lists = (rule.lists << 1) | 1;
            return Some(phrases);
        }
        let (name, phrases) = line.split_once(':')?;
        self.rules.push(Rule { kind: Kind::named(name)?, lists: 1 });
        Some(phrases)
    }

    /// Files the phrases in this part of the text under the latest list.
    fn read_phrases(&mut self, mut start: usize, end: usize) {
        let Some(last) = self.rules.last() else { return };
        let (rule, list) = ((self.rules.len() - 1) as u16, last.lists ^ (last.lists >> 1));
        let text = self.text;
        for written in text.as_bytes()[start..end].split(|&byte| byte == b',') {
            let indent = written.len() - written.trim_ascii_start().len();
            if indent < written.len() {
                let bucket = &mut self.buckets[Key::of_phrase(&text[start + indent..]).bucket()];
                let start = (start + indent) as u32;
                self.phrases.push(Phrase { start, next: *bucket, rule, list });
                *bucket = self.phrases.len() as u16;
            }
            start += written.len() + 1;
        }
    }

    /// The kinds of all the rules that a subject's letters meet.
    pub fn kinds_in(&self, letters: &[char]) -> Kinds {
        let mut kinds = Kinds::default();
        if letters.is_empty() {
            return kinds;
        }
        let mut lists_met: Vec<u8> = vec![0; self.rules.len()];
        let mut found: Vec<&Phrase> = Vec::new();
        let mut at = 0;
        while at < letters.len() {
            let begins_word = at == 0 || letters[at - 1] == ' ' || is_unspaced(letters[at]);
            let mut ignored_len = 0;
            self.each_phrase_at(&letters[at..], begins_word, |phrase, len| {
                match self.rules[usize::from(phrase.rule)].kind {
                    Kind::Ignore => ignored_len = ignored_len.max(len),
                    _ => found.push(phrase),
                }
            });
            for phrase in found.drain(..).filter(|_| ignored_len == 0) {
                let index = usize::from(phrase.rule);
                lists_met[index] |= phrase.list;
                if lists_met[index] == self.rules[index].lists {
                    kinds.add(self.rules[index].kind);
                }
            }
            at += ignored_len.max(1);
        }
        kinds
    }

    /// Reports each phrase that the letters begin with, and how many of them it takes.
    fn each_phrase_at<'a>(
        &'a self,
        letters: &[char],
        begins_word: bool,
        mut report: impl FnMut(&'a Phrase, usize),
    ) {
        let mut key = Key::default();
        for (index, &letter) in letters.iter().take(KEY_LEN).enumerate() {
            if letter == ' ' {
                break;
            }
            key = key.and(letter);
            if !begins_word && index + 1 < KEY_LEN {
                continue;
            }
            let mut next = self.buckets[key.bucket()];
            while let Some(phrase) = self.phrases.get(usize::from(next).wrapping_sub(1)) {
                let written = &self.text[phrase.start as usize..];
                let rest = written.strip_prefix('*').or(begins_word.then_some(written));
                if let Some(len) = rest.and_then(|rest| matched_len(rest, letters)) {
                    report(phrase, len);
                }
                next = phrase.next;
            }
        }
    }

    /// Each phrase as the table writes it.
    #[cfg(test)]
    pub fn phrases(&self) -> impl Iterator<Item = &'static str> {
        let text = self.text;
        self.phrases
            .iter()
            .filter_map(move |it| text[it.start as usize..].split(ends_phrase).next())
    }

    /// Whether the index leads from these letters to this phrase.
    #[cfg(test)]
    pub fn finds(&self, written: &str, letters: &[char], begins_word: bool) -> bool {
        let mut is_found = false;
        self.each_phrase_at(letters, begins_word, |phrase, _| {
            is_found |= self.text[phrase.start as usize..].starts_with(written);
        });
        is_found
    }
}

/// A hash of the first letters of a word.
#[derive(Clone, Copy, Default)]
struct Key(u32);

impl Key {
    fn of_phrase(written: &str) -> Self {
        let letters = written.strip_prefix('*').unwrap_or(written).chars().map(plain);
        let word = letters.take_while(|&it| !matches!(it, ' ' | '*') && !ends_phrase(it));
        word.take(KEY_LEN).fold(Self::default(), Self::and)
    }

    fn and(self, letter: char) -> Self {
        Self((self.0.rotate_left(5) ^ u32::from(letter)).wrapping_mul(0x9e37_79b1))
    }

    fn bucket(self) -> usize {
        (self.0 >> (u32::BITS - BUCKET_BITS)) as usize
    }
}

fn ends_phrase(written: char) -> bool {
    matches!(written, ',' | '\n' | '\r')
}

/// How many of the letters the phrase at the start of `written` takes, if they begin with it.
fn matched_len(written: &str, letters: &[char]) -> Option<usize> {
    let mut len = 0;
    for wanted in written.chars().take_while(|&it| !ends_phrase(it)) {
        if wanted == '*' {
            len += letters[len..].iter().take(MAX_ENDING_LEN).take_while(|&&it| it != ' ').count();
        } else if letters.get(len) == Some(&plain(wanted)) {
            len += 1;
        } else {
            return None;
        }
    }
    letters.get(len).is_none_or(|&next| next == ' ' || is_unspaced(next)).then_some(len)
}
