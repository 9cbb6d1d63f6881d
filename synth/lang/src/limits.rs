//! The fixed limits of the language. `docs/limits.md` lists them.

use joulesmith_source::{Diagnostic, Limit, Span};

/// The error for what stands at `span`, where all of its kind together pass a limit.
pub(crate) fn no_room(span: Span, message: String, help: &str) -> Diagnostic {
    let error = Diagnostic::limit(Limit::Expansion, message);
    error.at(span, "no room for this").help(help)
}

/// Levels of YAML lists and maps, with aliases expanded; also of a constant list.
pub(crate) const YAML_DEPTH: u32 = 64;

/// Bytes that aliases may add to any file.
pub(crate) const ALIAS_BYTES: u64 = 1_000_000;

/// Bytes that aliases may add on top of that, for each byte of the file.
pub(crate) const ALIAS_FACTOR: u64 = 16;

/// Bytes in one expression.
pub(crate) const EXPRESSION_BYTES: usize = 1_000_000;

/// Levels in one expression. Later stages walk expressions by recursion.
pub(crate) const NESTING: u32 = 256;

/// Levels in an expression with its defines written out.
pub(crate) const EXPANDED_DEPTH: u32 = 512;

/// Operators and operands in an expression with its defines written out.
pub(crate) const EXPANDED_SIZE: u64 = 1_000_000;

/// Items in all constant lists together. A list that names another holds a copy of it.
pub(crate) const LIST_ITEMS: u64 = 2_000_000;

/// Rows of a recording, with those that its holes lack; also lines in one of its files.
pub(crate) const RECORDED_ROWS: u64 = 32_000_000;

/// Goals on both sides together.
pub(crate) const GOALS: usize = 10_000;

/// Errors shown in one run.
pub(crate) const ERRORS: usize = 50;

/// Elements of all arrays together.
pub(crate) const ARRAY_ELEMENTS: u64 = 4096;

/// Operators and operands that quantifiers, `for`, arrays and defines with arguments add in all.
pub(crate) const UNROLLED_SIZE: u64 = 1_000_000;

/// Combinations of all outcomes. A controller goes through them to judge a move.
pub(crate) const OUTCOMES: u64 = 1 << 16;

/// Indices of one array.
pub(crate) const ARRAY_AXES: usize = 8;

/// Different uses of `prev`.
pub(crate) const REMEMBERED: usize = 4096;
