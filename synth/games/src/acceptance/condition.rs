//! Acceptance conditions, as formulas over marks.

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
