//! Input text, diagnostics and limits for Joulesmith.

mod diagnostic;
mod limits;
mod text;

pub use diagnostic::{Diagnostic, Diagnostics, Kind, Label};
pub use limits::Limits;
pub use text::{Source, Span};
