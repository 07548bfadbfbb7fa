//! Reads the table of words, whose notation `words.txt` explains, into an index.
//!
//! Dovecot starts the program for each message, so the compiler does the reading. That is why the
//! code has `while` loops where one would expect iterators, and a panic is an error in the build.

use super::letters::plain;

pub const TEXT: &str = include_str!("../words.txt");

pub static TABLE: Table = Table::read();

/// The most letters by which a phrase is filed. One that begins with `*` needs all of them.
pub const KEY_LEN: usize = 4;

/// Each rule has a colon.
pub const MAX_RULES: usize = count(b':');

/// Each phrase ends at a comma or with its line.
const MAX_PHRASES: usize = count(b',') + count(b'\n');

const BUCKET_BITS: u32 = 13;

/// Stands for no phrase in [`Table::buckets`] and [`Phrase::next`].
const NO_PHRASE: u16 = u16::MAX;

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
    const fn named(name: &[u8]) -> Self {
        match name {
            b"sure code" => Self::SureCode,
            b"code" => Self::Code,
            b"short code" => Self::ShortCode,
            b"sure receipt" => Self::SureReceipt,
            b"receipt" => Self::Receipt,
            b"short receipt" => Self::ShortReceipt,
            b"offer" => Self::Offer,
            b"ignore" => Self::Ignore,
            _ => panic!("a line of words.txt begins with an unknown kind"),
        }
    }
}

/// Lists of phrases, joined by `+`. A subject needs a phrase from each.
#[derive(Clone, Copy)]
pub struct Rule {
    pub kind: Kind,
    /// A bit for each list.
    pub lists: u8,
}

/// A word, or several in a row.
#[derive(Clone, Copy)]
pub struct Phrase {
    /// Where it begins in [`TEXT`].
    start: u32,
    len: u8,
    /// The next phrase in its bucket.
    next: u16,
    /// The index of its rule.
    pub rule: u16,
    /// The bit of its list in that rule.
    pub list: u8,
}

impl Phrase {
    /// The phrase as the table writes it.
    pub fn written(&self) -> &'static str {
        &TEXT[self.start as usize..][..usize::from(self.len)]
    }
}

/// The table's rules, and its phrases in a hash table by their first letters.
pub struct Table {
    pub rules: [Rule; MAX_RULES],
    rule_count: usize,
    phrases: [Phrase; MAX_PHRASES],
    phrase_count: usize,
    /// The first phrase of each bucket.
    buckets: [u16; 1 << BUCKET_BITS],
}

impl Table {
    /// The phrases with this key, and perhaps some others.
    pub fn filed_under(&self, key: Key) -> impl Iterator<Item = &Phrase> {
        let phrase = |index: u16| self.phrases.get(usize::from(index));
        std::iter::successors(phrase(self.buckets[key.bucket()]), move |it| phrase(it.next))
    }

    #[cfg(test)]
    pub fn phrases(&self) -> &[Phrase] {
        &self.phrases[..self.phrase_count]
    }

    const fn read() -> Self {
        assert!(MAX_PHRASES < NO_PHRASE as usize, "words.txt has too many phrases");
        let mut table = Self {
            rules: [Rule { kind: Kind::Ignore, lists: 0 }; MAX_RULES],
            rule_count: 0,
            phrases: [Phrase { start: 0, len: 0, next: NO_PHRASE, rule: 0, list: 0 }; MAX_PHRASES],
            phrase_count: 0,
            buckets: [NO_PHRASE; 1 << BUCKET_BITS],
        };
        let mut start = 0;
        while start < TEXT.len() {
            let end = position(b'\n', start, TEXT.len());
            table.read_line(start, end);
            start = end + 1;
        }
        table
    }

    const fn read_line(&mut self, mut start: usize, end: usize) {
        let line = part(start, end);
        match (line, line.trim_ascii()) {
            (_, []) | ([b'#' | b'[', ..], _) => return,
            (_, [b'+', ..]) => {
                let rule = &mut self.rules[self.rule_count - 1];
                rule.lists = rule.lists * 2 + 1;
                start = position(b'+', start, end) + 1;
            }
            ([b' ', ..], _) => {}
            _ => {
                let colon = position(b':', start, end);
                self.rules[self.rule_count] =
                    Rule { kind: Kind::named(part(start, colon)), lists: 1 };
                self.rule_count += 1;
                start = colon + 1;
            }
        }
        while start < end {
            let comma = position(b',', start, end);
            self.add_phrase(start, comma);
            start = comma + 1;
        }
    }

    /// Adds the phrase in this part of the text to the latest list.
    const fn add_phrase(&mut self, start: usize, end: usize) {
        let written = part(start, end).trim_ascii();
        let rule = self.rule_count - 1;
        let bucket = Key::of_phrase(written).bucket();
        self.phrases[self.phrase_count] = Phrase {
            start: (end - part(start, end).trim_ascii_start().len()) as u32,
            len: written.len() as u8,
            next: self.buckets[bucket],
            rule: rule as u16,
            list: 1 << self.rules[rule].lists.ilog2(),
        };
        self.buckets[bucket] = self.phrase_count as u16;
        self.phrase_count += 1;
    }
}

/// A hash of the first letters of a word.
#[derive(Clone, Copy)]
pub struct Key(u32);

impl Key {
    pub const EMPTY: Self = Self(0);

    pub const fn and(self, letter: char) -> Self {
        Self((self.0.rotate_left(5) ^ letter as u32).wrapping_mul(0x9e37_79b1))
    }

    const fn of_phrase(written: &[u8]) -> Self {
        let mut rest = if let [b'*', rest @ ..] = written { rest } else { written };
        let (mut key, mut len) = (Self::EMPTY, 0);
        while len < KEY_LEN
            && let Some(letter) = first_char(rest)
            && !matches!(plain(letter), ' ' | '*')
        {
            key = key.and(plain(letter));
            len += 1;
            rest = rest.split_at(letter.len_utf8()).1;
        }
        key
    }

    const fn bucket(self) -> usize {
        (self.0 >> (u32::BITS - BUCKET_BITS)) as usize
    }
}

/// The first character of some UTF-8, as `chars()` is not `const`.
const fn first_char(bytes: &[u8]) -> Option<char> {
    let [first, ..] = *bytes else { return None };
    let len = first.leading_ones() as usize;
    let mut code = first as u32 & (0x7f >> len);
    let mut at = 1;
    while at < len {
        code = (code << 6) | (bytes[at] as u32 & 0x3f);
        at += 1;
    }
    char::from_u32(code)
}

const fn part(start: usize, end: usize) -> &'static [u8] {
    TEXT.as_bytes().split_at(end).0.split_at(start).1
}

/// Where this byte first stands in a part of the text, or else the part's end.
const fn position(byte: u8, mut at: usize, end: usize) -> usize {
    let text = TEXT.as_bytes();
    while at < end && text[at] != byte {
        at += 1;
    }
    at
}

/// How often this byte stands in the text.
const fn count(byte: u8) -> usize {
    let (mut rest, mut count) = (TEXT.as_bytes(), 0);
    while let [first, others @ ..] = rest {
        count += (*first == byte) as usize;
        rest = others;
    }
    count
}
