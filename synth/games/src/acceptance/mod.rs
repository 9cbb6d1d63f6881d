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

mod condition;
mod flips;
#[cfg(test)]
mod tests;
mod tree;

pub use condition::{Condition, MarkId};
pub use tree::{LeafId, TooLarge, ZielonkaTree};
