//! Turns any boolean combination of "infinitely often" and "finitely often" into a parity
//! condition.
//!
//! Each step of a play carries a set of marks. A [`Condition`] says which sets of recurring marks
//! win. Its [`ZielonkaTree`] is the smallest deterministic parity automaton for it (Casares,
//! Colcombet and Fijalkow): pair each state of a game with a leaf to get a parity game.
//!
//! ```
//! use joulesmith_games::Priority;
//! use joulesmith_games::acceptance::{Condition, LeafId, MarkId, ZielonkaTree};
//!
//! let (upload, measure) = (MarkId(0), MarkId(1));
//! let both = Condition::And(vec![Condition::Inf(upload), Condition::Inf(measure)]);
//! let tree = ZielonkaTree::new(&both)?;
//!
//! // Each leaf waits for one goal, and meeting it yields the even priority.
//! assert_eq!(tree.leaf_count(), 2);
//! assert_eq!(tree.step(LeafId(0), &[measure]), (LeafId(0), Priority(1)));
//! assert_eq!(tree.step(LeafId(0), &[upload]), (LeafId(1), Priority(0)));
//! # Ok::<(), joulesmith_games::acceptance::TooLarge>(())
//! ```

mod flips;
#[cfg(test)]
mod tests;
mod tree;

pub use tree::{LeafId, ZielonkaTree};

/// An event that a step can carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MarkId(pub u32);

/// Which plays win, by the marks that they carry infinitely often.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// Every play.
    True,
    /// No play.
    False,
    /// The mark occurs infinitely often.
    Inf(MarkId),
    /// The mark occurs finitely often.
    Fin(MarkId),
    /// All of these hold.
    And(Vec<Condition>),
    /// One of these holds.
    Or(Vec<Condition>),
}

/// The condition's Zielonka tree has more than [`ZielonkaTree::MAX_LEAVES`] leaves, or takes too
/// long a search to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the acceptance condition is too intricate: the limit is {} states of memory",
    ZielonkaTree::MAX_LEAVES
)]
pub struct TooLarge;
