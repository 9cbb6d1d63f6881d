//! What the engines have in common.

#![allow(missing_docs, reason = "only the engines use it")]

pub mod arbiter;
pub mod automaton;
pub mod choices;
pub mod compress;
pub mod drafting;
pub mod findings;
pub mod fnv;
pub mod intern;
pub mod layout;
pub mod ranking;
pub mod schedule;
pub mod shape;
pub mod sizes;

/// Diagrams are walked recursively, one level for each variable and input.
const STACK_PER_SUBJECT: usize = 4 << 10;
/// So many fit on the caller's stack.
const FEW_SUBJECTS: usize = 128;
/// Enough for the deepest expression.
const LEAST_STACK: usize = 64 << 20;

/// The bytes of a stack that has room for diagrams over so many `subjects`.
pub fn stack_for(subjects: usize) -> usize {
    LEAST_STACK + subjects * STACK_PER_SUBJECT
}

/// Does `work` on a stack that has room for diagrams over so many `subjects`.
pub fn with_stack_for<T: Send>(subjects: usize, work: impl FnOnce() -> T + Send) -> T {
    match subjects {
        ..=FEW_SUBJECTS => work(),
        _ => joulesmith_source::with_stack(stack_for(subjects), work),
    }
}
