//! A simulation that went wrong.

use std::fmt;

use crate::trace::Trace;

/// The steps that a failure prints.
const SHOWN: usize = 30;

/// Whose fault a [`Failure`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// The inputs were out of range or broke a safety assumption.
    Inputs,
    /// The controller did not keep to the spec.
    Controller,
    /// The search passed one of the problem's limits.
    Limit,
}

/// What went wrong, before the trace that led there is known.
#[derive(Clone, Debug)]
pub(super) struct Foul {
    pub(super) kind: FailureKind,
    pub(super) reason: String,
}

/// A simulation that went wrong. Both `Display` and `Debug` print the reason and the trace.
#[derive(Clone, PartialEq, Eq)]
pub struct Failure {
    kind: FailureKind,
    reason: String,
    trace: Box<Trace>,
}

impl Failure {
    pub(super) fn new(foul: Foul, trace: Trace) -> Self {
        Self {
            kind: foul.kind,
            reason: foul.reason,
            trace: Box::new(trace),
        }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// What went wrong, in one sentence.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The steps that led there, the failed one last.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.trace.steps().len() {
            0 => f.write_str(&self.reason),
            step => write!(
                f,
                "step {step}: {}\n\n{}",
                self.reason,
                self.trace.table(SHOWN).trim_end()
            ),
        }
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Failure {}
