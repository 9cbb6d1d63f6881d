//! Errors and warnings that point into a source, rendered in rustc's style.

use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Limit, Location, Source, Span};

/// What sort of message a [`Diagnostic`] is. It decides the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The input works but is probably not what was meant.
    Warning,
    /// A stated limit was passed.
    Limit,
    /// The input is wrong.
    Error,
    /// One of Joulesmith's own checks failed.
    Internal,
}

/// A place in the source and what to say there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The words under it.
    pub text: String,
}

/// One message about an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The sort of message.
    pub kind: Kind,
    /// For [`Kind::Limit`], which one.
    pub limit: Option<Limit>,
    /// What is wrong, in one line.
    pub message: String,
    /// The places it concerns; the first is the main one.
    pub labels: Vec<Label>,
    /// Background, such as a trace.
    pub notes: Vec<String>,
    /// The way out.
    pub help: Option<String>,
    /// The file that the labels point into, if it is one that the input names.
    pub file: Option<Arc<Source>>,
}

/// Everything that one pass found wrong.
pub type Diagnostics = Vec<Diagnostic>;

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        vec![diagnostic]
    }
}

impl Diagnostic {
    fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self {
            kind,
            limit: None,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
            file: None,
        }
    }

    /// The input is wrong.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Kind::Error, message)
    }

    /// The input is suspect.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Kind::Warning, message)
    }

    /// A stated limit was passed.
    pub fn limit(limit: Limit, message: impl Into<String>) -> Self {
        Self {
            limit: Some(limit),
            ..Self::new(Kind::Limit, message)
        }
    }

    /// One of Joulesmith's own checks failed.
    pub fn internal(message: impl Into<String>) -> Self {
        Self::new(Kind::Internal, message)
            .help("this is a bug in Joulesmith; please report it with the input")
    }

    /// Points at a place.
    pub fn at(mut self, span: impl Into<Span>, text: impl Into<String>) -> Self {
        self.labels.push(Label {
            span: span.into(),
            text: text.into(),
        });
        self
    }

    /// Adds background.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Gives the way out.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Says that the labels point into `file`.
    pub fn in_file(mut self, file: &Arc<Source>) -> Self {
        self.file = Some(file.clone());
        self
    }

    /// The first place that it points at, where `source` is the input.
    pub fn location(&self, source: &Source) -> Option<Location> {
        let source = self.file.as_deref().unwrap_or(source);
        Some(source.locate(self.labels.first()?.span))
    }

    /// The message with its excerpt of `source`.
    pub fn render(&self, source: &Source) -> String {
        let source = self.file.as_deref().unwrap_or(source);
        let level = match self.kind {
            Kind::Warning => Level::WARNING,
            _ => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));
        if !self.labels.is_empty() {
            let annotations = self.labels.iter().enumerate().map(|(index, label)| {
                let kind = match index {
                    0 => AnnotationKind::Primary,
                    _ => AnnotationKind::Context,
                };
                kind.span(source.range(label.span))
                    .label((!label.text.is_empty()).then_some(&label.text))
            });
            group = group.element(
                Snippet::source(source.text())
                    .line_start(source.lines_before + 1)
                    .path(source.name())
                    .annotations(annotations),
            );
        }
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(note)));
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        Renderer::plain().render(&[group])
    }
}
