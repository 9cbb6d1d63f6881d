//! The one error of the pipeline.

use std::fmt;
use std::path::Path;

use joulesmith_games::SolveError;
use joulesmith_source::{Diagnostic, Diagnostics, Kind, Limit, Location, Source};

/// The sorts of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is fine, but no controller exists.
    Unrealizable,
    /// The input is wrong, or a file could not be read or written.
    Input,
    /// A stated limit was passed.
    Limit,
    /// One of Joulesmith's own checks failed.
    Internal,
}

/// Why Joulesmith gave no result. It displays as the full message, with excerpts of the input.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    limit: Option<Limit>,
    location: Option<Box<Location>>,
    message: String,
}

impl Error {
    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For [`ErrorKind::Limit`], which limit was passed.
    ///
    /// ```
    /// use joulesmith::{Limit, Limits, Loader};
    ///
    /// let mut limits = Limits::default();
    /// limits.states = 10;
    /// let spec = "{state: {n: {type: 0..=99, init: 0}}, actions: {count: {set: {n: (n + 1) % 100}}}}";
    /// let error = Loader::new().limits(limits).parse("counter.yaml", spec).unwrap_err();
    /// assert_eq!(error.limit(), Some(Limit::States));
    /// ```
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The first place in the input that the message points at, if it points at any.
    ///
    /// ```
    /// let spec = "actions:\n  größer: {energy: cost}";
    /// let error = joulesmith::Problem::from_yaml(spec).unwrap_err();
    /// let place = error.location().unwrap();
    /// assert_eq!((place.line, place.column, &spec[place.span.clone()]), (2, 20, "cost"));
    /// ```
    pub fn location(&self) -> Option<&Location> {
        self.location.as_deref()
    }

    /// Renders diagnostics about `source`; the gravest decides the kind.
    #[doc(hidden)]
    pub fn about(source: &Source, diagnostics: impl Into<Diagnostics>) -> Self {
        let diagnostics = diagnostics.into();
        let kind = match diagnostics.iter().map(|diagnostic| diagnostic.kind).max() {
            Some(Kind::Limit) => ErrorKind::Limit,
            Some(Kind::Internal) => ErrorKind::Internal,
            _ => ErrorKind::Input,
        };
        let messages = render_all(&diagnostics, source);
        let limit = diagnostics.iter().find_map(|diagnostic| diagnostic.limit);
        let location = diagnostics
            .iter()
            .find_map(|diagnostic| diagnostic.location(source));
        Self {
            kind,
            limit: limit.filter(|_| kind == ErrorKind::Limit),
            location: location.map(Box::new),
            message: messages.join("\n\n"),
        }
    }

    pub(crate) fn unrealizable(source: &Source, diagnostic: Diagnostic) -> Self {
        Self {
            kind: ErrorKind::Unrealizable,
            ..Self::about(source, diagnostic)
        }
    }

    pub(crate) fn io(verb: &str, path: &Path, error: &std::io::Error) -> Self {
        crate::file::failure(verb, path, error).into()
    }
}

/// Each of `diagnostics` as a message with excerpts of `source`.
pub(crate) fn render_all(diagnostics: &[Diagnostic], source: &Source) -> Vec<String> {
    let render = |diagnostic: &Diagnostic| diagnostic.render(source);
    diagnostics.iter().map(render).collect()
}

#[doc(hidden)]
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::about(&Source::new("", ""), diagnostic)
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        joulesmith_ir::too_many_levels(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// `unwrap` and `main` print this form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.message)
    }
}

impl std::error::Error for Error {}
