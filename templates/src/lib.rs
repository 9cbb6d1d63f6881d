//! Joulesmith's Rust and C back ends. They are internal to Joulesmith: use the `joulesmith` crate.
//!
//! A [`Machine`] has been checked, and leaves nothing to decide. A dialect spells its functions and
//! tables in one language, and a Tera template lays out the file.

mod arrays;
mod c;
mod context;
mod control;
mod dialect;
mod names;

mod render;
mod rust;
mod saved;
mod spelling;
mod wrap;

use std::path::PathBuf;

use joulesmith_ir::Machine;
use joulesmith_source::Diagnostic;

/// How to write a controller.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Paths of further traits for the Rust inputs, actions, state and enums to derive.
    pub derives: Vec<String>,
    /// Whether those types derive `defmt::Format`.
    pub defmt: bool,
    /// What the controller gave up for a table budget, for its documentation.
    pub concession: Option<String>,
    /// What a harvest promises, a sentence each.
    pub promise: Vec<String>,
    /// A folder whose `.tera` files replace or extend the built-in templates.
    pub templates: Option<PathBuf>,
}

/// The body of a Rust module that holds the controller.
///
/// # Errors
///
/// A derive is no path or cannot work, or a user's template cannot be read, fails, or does not yield Rust.
pub fn rust(machine: &Machine, options: &Options) -> Result<String, Diagnostic> {
    rust::generate(machine, options)
}

/// A self-contained C99 header that holds the controller.
///
/// # Errors
///
/// A user's template cannot be read or fails.
pub fn c(machine: &Machine, options: &Options) -> Result<String, Diagnostic> {
    c::generate(machine, options)
}

/// A spec's name as the identifier of a Rust module. A keyword comes out raw, as in `r#loop`.
pub fn module_name(name: &str) -> String {
    rust::module_name(name)
}

/// Whether two texts are the same Rust but for formatting and plain comments.
pub fn same_rust(left: &str, right: &str) -> bool {
    left == right || rust::canonical(left).is_some_and(|left| rust::canonical(right) == Some(left))
}
