//! List files named .csv or .tsv: tables, as spreadsheets and address books export them.
//!
//! Such a file may also be a plain list, and then has the entries and comments of one.

use std::{
    collections::HashSet,
    io::{Cursor, SeekFrom},
    path::Path,
};

use csv::{Position, Reader, ReaderBuilder, StringRecord};

use super::{
    doubt::Doubt,
    entry::{Entry, split_comment},
    list::{Line, List},
};
use crate::{
    config::diagnostic::{Location, Problem},
    message::address::normalise,
};

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];
/// Google Contacts puts this between several values in one cell.
const GOOGLE_SEPARATOR: &str = ":::";

pub fn is_named_as_one(path: &Path) -> bool {
    let name = path.as_os_str().as_encoded_bytes().to_ascii_lowercase();
    name.ends_with(b".csv") || name.ends_with(b".tsv")
}

/// Reads the file with the delimiter that makes the most sense of it. Its first line cannot tell,
/// as that may be a title.
pub fn read<'a>(path: &'a Path, text: &str) -> List<'a> {
    let is_plain_list = text.split('\n').filter_map(Entry::of_line).all(|entry| entry.is_ok());
    let read_all = if is_plain_list { read_plain_list } else { read_table };
    let read_with = |delimiter: u8| read_all(path, text, delimiter);
    let misfit = |list: &List<'_>| list.warning_count() as i64 - list.entry_count() as i64;
    let candidates = DELIMITERS.into_iter().filter(|byte| text.as_bytes().contains(byte));
    let mut list = candidates.map(read_with).min_by_key(misfit).unwrap_or_else(|| read_with(b','));
    if list.entry_count() == 0 && !is_plain_list {
        let first = Line { number: 1, text: text.split('\n').next().unwrap_or_default() };
        list.error(first, |at| {
            Problem::new(at, "this table has rows, but no entry")
                .help("a cell must hold one address, or an @domain that is alone in its row")
        });
        list.raise_warnings();
    }
    list
}

/// Reads a file in which each line is a valid entry. One that is doubtful, such as
/// `"Shop, The",news@shop.example`, is read as a row too.
fn read_plain_list<'a>(path: &'a Path, text: &str, delimiter: u8) -> List<'a> {
    let (mut list, mut reader) = (List::new(path), RowReader::new(delimiter));
    for (number, line) in (1..).zip(text.split('\n')) {
        if !add_if_clear(line, &mut list) {
            let (cells, _) = reader.first_row(split_comment(line).0);
            Row { number, line_number: number, text: line }.read(&cells, &mut list);
        }
    }
    list
}

fn read_table<'a>(path: &'a Path, mut text: &str, delimiter: u8) -> List<'a> {
    let (mut list, mut reader) = (List::new(path), RowReader::new(delimiter));
    let (mut number, mut line_number) = (1, 1);
    while let Some(line) = text.split_inclusive('\n').next() {
        let mut row = line;
        if !(may_be_plain(line) && add_if_clear(line, &mut list)) {
            let (cells, len) = reader.first_row(text);
            row = text.get(..len.max(line.len())).unwrap_or(line);
            Row { number, line_number, text: row }.read(&cells, &mut list);
        }
        number += 1;
        line_number += row.matches('\n').count();
        text = &text[row.len()..];
    }
    list
}

/// Reads single rows wherever they begin. A csv reader is costly to make, so one serves for all.
struct RowReader<'a>(Reader<Cursor<&'a str>>);

impl<'a> RowReader<'a> {
    fn new(delimiter: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true).buffer_capacity(256);
        Self(builder.from_reader(Cursor::new("")))
    }

    /// The cells of the row with which `text` begins, and its length. A quoted cell may have
    /// several lines.
    fn first_row(&mut self, text: &'a str) -> (StringRecord, usize) {
        let mut cells = StringRecord::new();
        *self.0.get_mut() = Cursor::new(text);
        // The reader has no I/O to fail at, and cuts UTF-8 only at ASCII characters.
        _ = self.0.seek_raw(SeekFrom::Start(0), Position::new());
        _ = self.0.read_record(&mut cells);
        (cells, self.0.position().byte() as usize)
    }
}

/// Whether a line of a table may be read as a line of a list is. `#1001` and `#N/A` are cells and
/// no comments, and an open quote goes on in the next line.
fn may_be_plain(line: &str) -> bool {
    let (content, comment) = split_comment(line);
    let first_word = comment.split([',', ';', ' ', '\t', '\n']).next().unwrap_or_default();
    (comment.is_empty() || comment.starts_with("# ") || first_word.contains('@'))
        && content.matches('"').count().is_multiple_of(2)
}

/// Adds a line's entry, and says whether the line leaves no doubt. An empty one leaves none.
fn add_if_clear(line: &str, list: &mut List<'_>) -> bool {
    Entry::of_line(line).is_none_or(|entry| entry.is_ok_and(|entry| list.add(entry).is_none()))
}

struct Row<'a> {
    /// As a spreadsheet counts it.
    number: usize,
    /// The line of the file on which it begins.
    line_number: usize,
    text: &'a str,
}

impl Row<'_> {
    fn read(&self, cells: &StringRecord, list: &mut List<'_>) {
        let values = || {
            let values = cells.iter().flat_map(|cell| cell.split(GOOGLE_SEPARATOR));
            values.map(str::trim).filter(|value| !value.is_empty())
        };
        let is_alone: bool = values().nth(1).is_none();
        // A row can have millions of cells, so of those that are no entry only the place is kept.
        let (mut addresses, mut others) = (HashSet::new(), Vec::<&str>::new());
        for value in values().filter(|value| value.contains('@') || *value == "<>") {
            let is_clear = entry_in(value, is_alone).is_ok_and(|entry| {
                addresses.extend(entry.meant.as_ref().ok().cloned());
                list.add(entry).is_none()
            });
            if !is_clear {
                others.push(value);
            }
        }
        // Outlook repeats each address in a column of display names, as "Ann (ann@example.net)".
        let is_repeat = |value: &str| {
            let words = value.split(|c: char| c.is_whitespace() || "()<>,;\"".contains(c));
            let mut words = words.filter(|word| word.contains('@'));
            words.all(|word| addresses.contains(normalise(word).as_str()))
        };
        for value in others.into_iter().filter(|value| !is_repeat(value)) {
            if let Err(doubt) = entry_in(value, is_alone).and_then(|entry| entry.meant) {
                let title = || format!("this cell of row {} is no entry", self.number);
                list.warn(|path| doubt.at(self.locate(path, value), title()));
            }
        }
        // Whether this is a cell or a row that was commented out, only its writer knows.
        if let Some(first) = values().next().filter(|_| !addresses.is_empty())
            && first.strip_prefix('#').is_some_and(|rest| !rest.starts_with(char::is_numeric))
        {
            let title = format!("row {} counts, although it begins with #", self.number);
            let doubt = Doubt::new("a comment in a table has a space after the #");
            list.warn(|path| doubt.at(self.locate(path, first), title));
        }
    }

    /// Points at a cell or, if it has several lines, at the first of them with an `@`.
    fn locate(&self, path: &Path, cell: &str) -> Location {
        let part = cell.lines().find(|line| line.contains('@')).unwrap_or(cell);
        let mut lines = (self.line_number..).zip(self.text.lines());
        let found = lines.find_map(|(number, text)| {
            text.find(part).map(|at| (Line { number, text }, at..at + part.len()))
        });
        let text = self.text.lines().next().unwrap_or_default();
        let (line, span) =
            found.unwrap_or((Line { number: self.line_number, text }, 0..text.len()));
        line.locate(path, span)
    }
}

/// An address counts in any cell. A wider entry counts only alone in its row: beside other cells,
/// `@name` is as likely a handle, or a column that was cut off an address.
fn entry_in(cell: &str, is_alone: bool) -> Result<Entry, Doubt> {
    let is_wide = |entry: &str| entry.starts_with(['@', '<']) || entry.ends_with('@');
    match Entry::of_line(cell) {
        _ if cell.contains('\n') => {
            Err(Doubt::new("write each address alone in a cell, and close each quote"))
        }
        Some(Ok(Entry { meant: Ok(entry), .. })) if is_wide(&entry) && !is_alone => {
            Err(Doubt::new(format!("write {entry} in a row of its own")))
        }
        Some(Ok(entry)) => Ok(entry),
        _ if cell.contains('\u{fffd}') => Err(Doubt::new("save the file as UTF-8")),
        _ => Err(Doubt::new("write each address alone in a cell")),
    }
}
