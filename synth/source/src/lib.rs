//! Input text, diagnostics and limits for Joulesmith.

pub mod csv;
mod diagnostic;
mod input;
mod limits;
mod stack;
mod text;

pub use diagnostic::{Diagnostic, Diagnostics, Kind, Label};
pub use input::{Input, Windows};
pub use limits::{Limit, Limits};
pub use stack::{side_by_side, with_stack};
pub use text::{Location, Source, Span};
