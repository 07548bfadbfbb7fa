//! The choices of one mailbox, and the text of their file.
//!
//! Comments and damaged lines are written back as they came. Of one sender's lines that cover a
//! message, the last one counts. Each delivery reads the file, so it is kept as text with a small
//! index, and only the lines that are asked for become a [`Choice`].

use std::{
    collections::{HashMap, HashSet},
    hash::BuildHasher,
    io::Write,
};

use foldhash::fast::RandomState;

use super::{
    choice::{Choice, Parts, Reach},
    sender::Sender,
};
use crate::text::charset;

/// The format that is written. Format 1 is the same without streams, dates and [`OFF`].
const VERSION: u32 = 2;
const MAX_CHOICES: usize = 100_000;
/// The line that stops all filing.
const OFF: &str = "off";
const INTRODUCTION: &str = "\
# Where this mailbox wants each sender's mail. See \"nosolicit choices --help\".
# A line has the place, the sender, which of the sender's mail is meant, and the date.
";

#[derive(Debug, thiserror::Error)]
#[error("it has {MAX_CHOICES} choices, which is the limit; forget some")]
pub struct Full;

/// Why a file is neither used nor changed.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unusable {
    #[error("its format is version {0}, and this nosolicit knows up to {VERSION}; upgrade it")]
    Version(u32),
    #[error("it is not a file of choices, as it has neither a version line nor a choice")]
    Foreign,
}

#[derive(Default)]
pub struct Choices {
    /// Each line ends with LF.
    text: Vec<u8>,
    /// One entry for each choice, in order.
    index: Vec<IndexEntry>,
    hasher: RandomState,
    is_off: bool,
    is_damaged: bool,
    is_changed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct IndexEntry {
    sender_hash: u32,
    /// Where the line begins in the text.
    start: u32,
}

enum Line<'a> {
    Version(u32),
    Off,
    Choice(Parts<'a>),
    Comment,
    Damaged(&'static str),
}

impl<'a> Line<'a> {
    fn parse(bytes: &'a [u8]) -> Self {
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\x1a');
        let Ok(text) = str::from_utf8(bytes) else {
            let is_comment =
                String::from_utf8_lossy(bytes).trim_matches(is_padding).starts_with('#');
            return if is_comment { Self::Comment } else { Self::Damaged("it is not UTF-8") };
        };
        let words = text.trim_matches(is_padding);
        if words.is_empty() || words.starts_with('#') {
            Self::Comment
        } else if words.eq_ignore_ascii_case(OFF) {
            Self::Off
        } else if let Some(Ok(version)) = words.strip_prefix("version").map(|it| it.trim().parse())
        {
            Self::Version(version)
        } else {
            Parts::parse(words).map_or_else(Self::Damaged, Self::Choice)
        }
    }

    fn choice(self) -> Option<Choice> {
        if let Self::Choice(parts) = self { Some(parts.into_choice()) } else { None }
    }
}

/// Each line without its end, and where it begins.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut next = 0;
    memchr::memchr_iter(b'\n', text).map(move |end| {
        let start = std::mem::replace(&mut next, end + 1);
        (start, text[start..end].trim_ascii_end())
    })
}

/// The text as we write it: with no byte order mark, not in UTF-16, and with LF after each line.
fn plain(mut text: Vec<u8>) -> Vec<u8> {
    if let Some(encoding) = charset::utf16_of(&text) {
        text = encoding.decode(&text).0.into_owned().into_bytes();
    }
    if let Some(rest) = text.strip_prefix("\u{feff}".as_bytes()) {
        text = rest.to_vec();
    }
    if !text.contains(&b'\n') {
        text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    if text.last().is_some_and(|&last| last != b'\n') {
        text.push(b'\n');
    }
    text
}

impl Choices {
    /// Reads the file as we write it, or as an editor has saved it since.
    pub fn parse(bytes: Vec<u8>) -> Result<Self, Unusable> {
        let mut choices = Self { text: plain(bytes), ..Self::default() };
        let mut has_version = false;
        for (start, line) in lines(&choices.text) {
            match Line::parse(line) {
                Line::Version(1..=VERSION) => has_version = true,
                Line::Version(other) => return Err(Unusable::Version(other)),
                Line::Off => choices.is_off = true,
                Line::Choice(parts) => choices.index.push(choices.entry(&parts.sender, start)),
                Line::Comment => {}
                Line::Damaged(_) => choices.is_damaged = true,
            }
        }
        if choices.is_damaged && !has_version && choices.index.is_empty() {
            return Err(Unusable::Foreign);
        }
        choices.index.sort_unstable();
        Ok(choices)
    }

    /// The file in today's format.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        if !lines(&self.text).any(|(_, line)| matches!(Line::parse(line), Line::Version(_))) {
            bytes.extend(format!("{INTRODUCTION}version {VERSION}\n").bytes());
        }
        for (_, line) in lines(&self.text) {
            // Writing to memory does not fail.
            let _ = match Line::parse(line) {
                Line::Version(_) => writeln!(bytes, "version {VERSION}"),
                Line::Off => Ok(()),
                Line::Choice(parts) => writeln!(bytes, "{}", parts.into_choice()),
                Line::Comment | Line::Damaged(_) => bytes.write_all(&[line, b"\n"].concat()),
            };
        }
        if self.is_off {
            bytes.extend(format!("{OFF}\n").bytes());
        }
        bytes
    }

    /// The number of each damaged line, and what is wrong with it.
    pub fn damage(&self) -> impl Iterator<Item = (usize, &'static str)> {
        let text = if self.is_damaged { &self.text[..] } else { &[] };
        (1..).zip(lines(text)).filter_map(|(number, (_, line))| match Line::parse(line) {
            Line::Damaged(why) => Some((number, why)),
            _ => None,
        })
    }

    /// The choices that no later one replaces or hides, from the oldest.
    pub fn in_force(&self) -> Vec<Choice> {
        let mut starts: Vec<u32> = self.index.iter().map(|entry| entry.start).collect();
        starts.sort_unstable();
        let mut later: HashMap<Sender, Vec<Reach>> = HashMap::new();
        let mut choices = Vec::new();
        for choice in starts.into_iter().rev().filter_map(|start| self.choice_at(start)) {
            let later = later.entry(choice.sender.clone()).or_default();
            if !later.iter().any(|it| it.takes_all() || it.stream() == choice.reach.stream()) {
                later.push(choice.reach);
                choices.push(choice);
            }
        }
        choices.reverse();
        choices
    }

    /// This sender's choices, from the latest.
    pub fn of(&self, sender: &Sender) -> impl Iterator<Item = Choice> {
        self.lines_of(sender).map(|(_, choice)| choice)
    }

    /// Makes it the sender's latest choice. If it is that already, it keeps its date.
    pub fn set(&mut self, choice: Choice) -> Result<(), Full> {
        let latest = self.of(&choice.sender).next();
        if latest.is_some_and(|it| (it.place, it.reach) == (choice.place, choice.reach)) {
            return Ok(());
        }
        let replaced = self.forget(&choice.sender, |earlier| choice.reach.replaces(earlier));
        if replaced == 0 && self.index.len() >= MAX_CHOICES {
            return Err(Full);
        }
        let entry = self.entry(choice.sender.as_str(), self.text.len());
        self.index.insert(self.index.partition_point(|other| *other < entry), entry);
        self.text.extend(format!("{choice}\n").bytes());
        self.is_changed = true;
        Ok(())
    }

    /// Removes the sender's choices of some reaches, and counts them.
    pub fn forget(&mut self, sender: &Sender, is_meant: impl Fn(Reach) -> bool) -> usize {
        let meant = self.lines_of(sender).filter(|(_, choice)| is_meant(choice.reach));
        let gone: HashSet<usize> = meant.map(|(start, _)| start as usize).collect();
        if gone.is_empty() {
            return 0;
        }
        let (mut text, mut index) = (Vec::with_capacity(self.text.len()), Vec::new());
        for (_, line) in lines(&self.text).filter(|(start, _)| !gone.contains(start)) {
            if let Line::Choice(parts) = Line::parse(line) {
                index.push(self.entry(&parts.sender, text.len()));
            }
            text.extend_from_slice(line);
            text.push(b'\n');
        }
        index.sort_unstable();
        (self.text, self.index, self.is_changed) = (text, index, true);
        gone.len()
    }

    /// Whether all filing is stopped for this mailbox.
    pub fn is_off(&self) -> bool {
        self.is_off
    }

    pub fn set_off(&mut self, is_off: bool) {
        self.is_changed |= is_off != self.is_off;
        self.is_off = is_off;
    }

    pub fn is_changed(&self) -> bool {
        self.is_changed
    }

    /// The file's limit keeps `start` far below 2^32.
    fn entry(&self, sender: &str, start: usize) -> IndexEntry {
        IndexEntry { sender_hash: self.hasher.hash_one(sender) as u32, start: start as u32 }
    }

    fn lines_of(&self, sender: &Sender) -> impl Iterator<Item = (u32, Choice)> {
        let hash = self.entry(sender.as_str(), 0).sender_hash;
        let up_to = &self.index[..self.index.partition_point(|entry| entry.sender_hash <= hash)];
        let alike = up_to.iter().rev().take_while(move |entry| entry.sender_hash == hash);
        let choices = alike.filter_map(|entry| Some((entry.start, self.choice_at(entry.start)?)));
        choices.filter(move |(_, choice)| choice.sender == *sender)
    }

    fn choice_at(&self, start: u32) -> Option<Choice> {
        let (_, line) = lines(self.text.get(start as usize..)?).next()?;
        Line::parse(line).choice()
    }
}
