//! Errors and warnings that point at a place in a file, as a compiler's do.

use std::{
    fmt, io,
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::text::escape::for_terminal;

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: Arc<str>,
}

impl SourceFile {
    pub fn new(path: &Path, text: String) -> Self {
        Self { path: path.to_owned(), text: text.into() }
    }
}

/// Something wrong at a range of bytes.
#[derive(Clone, Debug)]
pub struct Problem(Box<Details>);

#[derive(Clone, Debug, Default)]
struct Details {
    span: Range<usize>,
    title: String,
    label: String,
    help: Option<String>,
    /// A list file, where the range is not in the configuration file.
    file: Option<SourceFile>,
}

impl Problem {
    pub fn new(span: Range<usize>, title: impl Into<String>) -> Self {
        Self(Box::new(Details { span, title: title.into(), ..Details::default() }))
    }

    /// The words beside the caret.
    pub fn label(mut self, label: impl fmt::Display) -> Self {
        self.0.label = label.to_string();
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub fn in_file(mut self, file: &SourceFile) -> Self {
        self.0.file.get_or_insert_with(|| file.clone());
        self
    }

    pub fn into_error(self, file: &SourceFile) -> Diagnostic {
        Diagnostic { is_error: true, details: self.in_file(file).0 }
    }

    pub fn into_warning(self, file: &SourceFile) -> Diagnostic {
        Diagnostic { is_error: false, details: self.in_file(file).0 }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    is_error: bool,
    details: Box<Details>,
}

impl Diagnostic {
    pub(super) fn unreadable(path: &Path, error: &io::Error) -> Self {
        let title = format!("cannot read {}: {error}", path.display());
        Self { is_error: true, details: Problem::new(0..0, title).0 }
    }

    /// Several lines, with the source and a caret.
    pub fn render(&self, in_colour: bool) -> String {
        let Details { span, title, label, help, file } = &*self.details;
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(for_terminal(title)));
        if let Some(SourceFile { path, text }) = file {
            let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
            let label = Some(for_terminal(label)).filter(|label| !label.is_empty());
            let snippet = Snippet::source(&**text).path(path.to_string_lossy());
            group =
                group.element(snippet.annotation(AnnotationKind::Primary.span(span).label(label)));
        }
        let group = group.elements(help.iter().map(|help| Level::HELP.message(for_terminal(help))));
        if in_colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// One line, for a log.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { span, title, label, help, file } = &*self.details;
        if let Some(SourceFile { path, text }) = file {
            let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
            write!(f, "{}:{line}: ", path.display())?;
        }
        f.write_str(title)?;
        let mut remarks = [label].into_iter().chain(help).filter(|remark| !remark.is_empty());
        remarks.try_for_each(|remark| write!(f, "; {remark}"))
    }
}
