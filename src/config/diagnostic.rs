//! Errors and warnings that point at a place in a file, as a compiler's do.

mod location;

use std::{cell::RefCell, fmt, path::Path, sync::Arc};

use annotate_snippets::{Group, Level, Renderer};

pub use self::location::{Location, SourceFile};
use crate::text::escape::{for_terminal, truncated};

/// Errors, and warnings, that are kept of one configuration. The rest are counted.
const MAX_KEPT: usize = 1000;
/// The most bytes of a title, a label or a help, which may quote a value of any length.
const MAX_TEXT_LEN: usize = 2000;

/// One thing that is wrong or doubtful.
#[derive(Clone, Debug)]
pub struct Problem(Box<Details>);

#[derive(Clone, Debug, Default)]
struct Details {
    location: Option<Location>,
    title: String,
    /// The words beside the caret.
    label: String,
    /// For something that is given twice, where it is given first.
    first: Option<Location>,
    help: Option<String>,
}

impl Problem {
    pub fn new(location: Location, title: impl Into<String>) -> Self {
        let mut problem = Self::nowhere(title);
        problem.0.location = Some(location);
        problem
    }

    /// A problem that has no line to point at.
    pub fn nowhere(title: impl Into<String>) -> Self {
        Self(Box::new(Details { title: shortened(title.into()), ..Details::default() }))
    }

    /// Sets the words beside the caret.
    pub fn label(mut self, label: impl fmt::Display) -> Self {
        self.0.label = shortened(label.to_string());
        self
    }

    pub fn first_given_at(mut self, first: Location) -> Self {
        self.0.first = Some(first);
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(shortened(help.into()));
        self
    }

    fn group(&self, level: Level<'static>) -> Group<'_> {
        let Details { location, title, label, first, help } = &*self.0;
        Group::with_title(level.primary_title(for_terminal(title)))
            .elements(location.iter().flat_map(|location| location.shown_with(label)))
            .elements(first.iter().flat_map(|first| first.shown_with("it is first given here")))
            .elements(help.iter().map(|help| Level::HELP.message(for_terminal(help))))
    }
}

fn shortened(text: String) -> String {
    if text.len() <= MAX_TEXT_LEN { text } else { [truncated(&text, MAX_TEXT_LEN), "..."].concat() }
}

/// One line, for a log.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { location, title, label, first, help } = &*self.0;
        if let Some(location) = location {
            write!(f, "{location}: ")?;
        }
        f.write_str(title)?;
        if !label.is_empty() {
            write!(f, "; {label}")?;
        }
        if let Some(first) = first {
            write!(f, "; it is first given at {first}")?;
        }
        help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

/// Collects problems while the files are read, so that one run reports them all.
#[derive(Default)]
pub struct Problems {
    errors: RefCell<Collected>,
    warnings: RefCell<Collected>,
}

#[derive(Default)]
struct Collected {
    kept: Vec<Problem>,
    left_out: usize,
}

impl Collected {
    fn push(&mut self, problem: Problem) {
        if self.kept.len() < MAX_KEPT {
            self.kept.push(problem);
        } else {
            self.left_out += 1;
        }
    }
}

impl Problems {
    pub fn error(&self, problem: Problem) {
        self.errors.borrow_mut().push(problem);
    }

    pub fn warn(&self, problem: Problem) {
        self.warnings.borrow_mut().push(problem);
    }

    /// The value, or nothing if there is an error to record.
    pub fn check<T>(&self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.error(problem)).ok()
    }

    /// The warnings or, if there are any errors, those in the order of files and lines.
    pub fn finish(self, main_file: &Path) -> Result<Vec<Diagnostic>, Diagnostic> {
        let Collected { kept: mut errors, left_out } = self.errors.into_inner();
        if errors.is_empty() {
            let Collected { mut kept, left_out } = self.warnings.into_inner();
            if left_out > 0 {
                kept.push(Problem::nowhere(format!("{left_out} more warnings are not shown")));
            }
            let warning = |problem| Diagnostic { is_error: false, ..Diagnostic::error(problem) };
            return Ok(kept.into_iter().map(warning).collect());
        }
        errors.sort_by_cached_key(|Problem(details)| {
            let Location { file, span } = details.location.as_ref()?;
            Some((file.path != main_file, file.path.clone(), file.first_line, span.start))
        });
        // A value that the TOML parser had to guess at would be reported again as invalid.
        errors.dedup_by(|later, earlier| match (&later.0.location, &earlier.0.location) {
            (Some(later), Some(earlier)) => {
                Arc::ptr_eq(&later.file, &earlier.file) && later.span.start == earlier.span.start
            }
            _ => false,
        });
        Err(Diagnostic { is_error: true, problems: errors, left_out })
    }
}

/// What is shown to a person: one warning, or all the errors of a configuration.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    is_error: bool,
    problems: Vec<Problem>,
    /// Further errors, which were only counted.
    left_out: usize,
}

impl Diagnostic {
    pub(super) fn error(problem: Problem) -> Self {
        Self { is_error: true, problems: vec![problem], left_out: 0 }
    }

    /// Several lines for each problem, with the source and a caret.
    pub fn render(&self, in_colour: bool) -> String {
        let renderer = if in_colour { Renderer::styled() } else { Renderer::plain() };
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let render = |problem: &Problem| renderer.render(&[problem.group(level.clone())]);
        let mut parts: Vec<String> = self.problems.iter().map(render).collect();
        let (shown, found) = (parts.len(), parts.len() + self.left_out);
        if found > shown {
            parts.push(format!("{found} errors were found, of which {shown} are shown"));
        } else if found > 1 {
            parts.push(format!("{found} errors were found"));
        }
        parts.join("\n\n")
    }
}

/// One line, for a log: the first problem, and how many follow.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.problems[..] {
            [] => Ok(()),
            [only] => write!(f, "{only}"),
            [first, rest @ ..] => write!(f, "{first}; `nosolicit check` shows {} more", rest.len()),
        }
    }
}
