//! The entries of one list file, and what is wrong with it.

use std::{ops::Range, path::Path};

use super::{doubt, entry::Entry};
use crate::{
    config::diagnostic::{Location, Problem, Problems},
    policy::address_set::Entries,
};

/// Bad lines that are reported for one file. A file with more is probably no list at all.
const MAX_ERRORS: usize = 10;
/// Doubtful entries that are shown for one file. The rest are counted.
const MAX_WARNINGS: usize = 100;

pub struct List<'a> {
    path: &'a Path,
    meant: Entries,
    as_written: Vec<Box<str>>,
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
    warning_count: usize,
}

/// A line of the file, with its number from 1.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl Line<'_> {
    /// A warning stays in the daemon's memory, so it holds a part of its line and not the file.
    pub fn locate(self, path: &Path, span: Range<usize>) -> Location {
        Location::in_excerpt(path, self.number, self.text, span)
    }
}

impl<'a> List<'a> {
    pub fn new(path: &'a Path) -> Self {
        let (meant, as_written) = Default::default();
        Self { path, meant, as_written, errors: Vec::new(), warnings: Vec::new(), warning_count: 0 }
    }

    /// Reads a file that has one entry on each line.
    pub fn of_lines(path: &'a Path, text: &str) -> Self {
        let mut list = Self::new(path);
        for (number, text) in (1..).zip(text.split('\n')) {
            let (line, all) = (Line { number, text }, 0..text.len());
            match Entry::of_line(text).map(|entry| entry.map(|entry| list.add(entry))) {
                None | Some(Ok(None)) => {}
                Some(Ok(Some(doubt))) => {
                    list.warn(|path| doubt.at(line.locate(path, all), doubt::TITLE));
                }
                Some(Err(_)) if list.errors.len() == MAX_ERRORS => break,
                Some(Err(why)) => list.error(line, |at| {
                    let problem = Problem::new(at, "invalid entry in a list file").label(why);
                    let help = text.trim().contains([',', ';', '\t']).then_some(doubt::AS_A_TABLE);
                    help.into_iter().fold(problem, Problem::help)
                }),
            }
        }
        list
    }

    /// Adds an entry, and gives back the doubt about it, if there is one.
    pub fn add(&mut self, entry: Entry) -> Option<doubt::Doubt> {
        self.as_written.extend(entry.as_written);
        entry.meant.map(|meant| self.meant.insert(meant)).err()
    }

    pub fn entry_count(&self) -> usize {
        self.meant.count()
    }

    pub fn warning_count(&self) -> usize {
        self.warning_count
    }

    /// Counts a warning. `problem` gets the file's path, and is called only if it will be shown.
    pub fn warn(&mut self, problem: impl FnOnce(&Path) -> Problem) {
        self.warning_count += 1;
        if self.warning_count <= MAX_WARNINGS {
            self.warnings.push(problem(self.path));
        }
    }

    pub fn error(&mut self, line: Line<'_>, problem: impl FnOnce(Location) -> Problem) {
        self.errors.push(problem(line.locate(self.path, 0..line.text.len())));
    }

    /// Makes errors of the first warnings. They would not be shown beside an error otherwise.
    pub fn raise_warnings(&mut self) {
        self.errors.extend(self.warnings.drain(..).take(MAX_ERRORS));
    }

    pub fn finish(mut self, problems: &Problems) -> Entries {
        self.errors.into_iter().for_each(|error| problems.error(error));
        self.warnings.into_iter().for_each(|warning| problems.warn(warning));
        if let more @ 1.. = self.warning_count.saturating_sub(MAX_WARNINGS) {
            let title = format!("{} has {more} more of these warnings", self.path.display());
            problems.warn(Problem::nowhere(title));
        }
        self.meant.extend(self.as_written);
        self.meant
    }
}
