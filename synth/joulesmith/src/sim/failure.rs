//! A simulation that went wrong.

use std::fmt;

use joulesmith_source::Diagnostic;

use crate::context::Context;
use crate::error::Error;
use crate::trace::{RECENT, Trace};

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
    /// A reward or a chance had no value. [`Failure::error`] says where.
    Spec,
    /// The harvest was darker than promised.
    Harvest,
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
    error: Option<Error>,
    trace: Box<Trace>,
}

impl Failure {
    pub(super) fn new(foul: Foul, trace: Trace) -> Self {
        Self {
            kind: foul.kind,
            reason: foul.reason,
            error: None,
            trace: Box::new(trace),
        }
    }

    pub(super) fn of_spec(context: &Context, mistake: Diagnostic, trace: Trace) -> Self {
        Self {
            kind: FailureKind::Spec,
            reason: mistake.message.clone(),
            error: Some(context.error(mistake)),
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

    /// For [`FailureKind::Spec`], the full message with its place in the spec.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The steps that led there, the failed one last.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reason = (self.error.as_ref()).map_or_else(|| self.reason.clone(), Error::to_string);
        let table = self.trace.table(RECENT);
        match self.trace.step_count() {
            0 => f.write_str(&reason),
            step => write!(f, "step {step}: {reason}\n\n{}", table.trim_end()),
        }
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Failure {}
