//! A place in a file, and the text around it that is shown.

use std::{
    fmt,
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use annotate_snippets::{AnnotationKind, Element, Origin, Snippet};
use memchr::{memchr, memchr_iter, memrchr};

use crate::text::escape::for_terminal;

/// How far from the start of a place its text is shown. The renderer takes time and much memory
/// for all that it is given, and one line can have megabytes.
const REACH: usize = 1000;

/// A file that was read, or a part of one: the configuration, an included file or a list.
#[derive(Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    /// The number of the line with which `text` begins.
    pub(super) first_line: usize,
    /// The characters of that line that stand before `text`.
    cut_off: usize,
}

impl SourceFile {
    pub fn new(path: &Path, text: String) -> Arc<Self> {
        Arc::new(Self { path: path.to_owned(), text, first_line: 1, cut_off: 0 })
    }

    /// The folder to which the paths in this file are relative.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    pub fn at(self: &Arc<Self>, span: Range<usize>) -> Location {
        Location { file: self.clone(), span }
    }
}

/// A range of bytes in a file.
#[derive(Clone, Debug)]
pub struct Location {
    pub(super) file: Arc<SourceFile>,
    pub(super) span: Range<usize>,
}

impl Location {
    /// A place in `text`, which begins with the line `first_line`. Only the text near it is kept.
    pub fn in_excerpt(path: &Path, first_line: usize, text: &str, span: Range<usize>) -> Self {
        let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
        let (bytes, end) = (text.as_bytes(), text.ceil_char_boundary(span.start + REACH));
        let mut start = text.floor_char_boundary(span.start.saturating_sub(REACH));
        if start > 0 {
            start += memchr(b'\n', &bytes[start..span.start]).map_or(0, |line_end| line_end + 1);
        }
        let line_start = memrchr(b'\n', &bytes[..start]).map_or(0, |line_end| line_end + 1);
        let excerpt = SourceFile {
            path: path.to_owned(),
            text: text[start..end].to_owned(),
            first_line: first_line + line_ends(&bytes[..start]),
            cut_off: text[line_start..start].chars().count(),
        };
        Arc::new(excerpt).at(span.start - start..span.end.clamp(span.start, end) - start)
    }

    /// The number of the line on which it starts, from 1.
    pub fn line(&self) -> usize {
        let text = self.file.text.as_bytes();
        self.file.first_line + line_ends(text.get(..self.span.start).unwrap_or(text))
    }

    /// The file's name, and the text with a caret and this label.
    pub(super) fn shown_with<'a>(&'a self, label: &'a str) -> Vec<Element<'a>> {
        let SourceFile { path, text, first_line, cut_off } = &*self.file;
        let Self { file: near, span } =
            Self::in_excerpt(path, *first_line, text, self.span.clone());
        let label = Some(for_terminal(label)).filter(|label| !label.is_empty());
        let snippet = Snippet::source(near.text.clone())
            .line_start(near.first_line)
            .annotation(AnnotationKind::Primary.span(span.clone()).label(label));
        match cut_off + near.cut_off {
            0 => vec![snippet.path(path.to_string_lossy()).into()],
            // The renderer would count the column from the cut.
            cut_off => {
                let column = cut_off + near.text[..span.start].chars().count() + 1;
                let origin = Origin::path(path.to_string_lossy()).line(near.first_line);
                vec![snippet.into(), origin.char_column(column).into()]
            }
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file.path.display(), self.line())
    }
}

fn line_ends(text: &[u8]) -> usize {
    memchr_iter(b'\n', text).count()
}
