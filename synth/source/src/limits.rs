//! The limits on an input. `docs/limits.md` lists their values.

/// Which limit an input passed. [`Limits`] raises those that name one of its fields, and the others are fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::file_size`].
    FileSize,
    /// [`Limits::states`].
    States,
    /// [`Limits::edges`].
    Edges,
    /// [`Limits::inputs`].
    Inputs,
    /// The depth of YAML, a list or a formula.
    Nesting,
    /// The size of an expression or of the lists, or what aliases and defines expand to.
    Expansion,
    /// The number of goals, or the memory that a winning condition needs.
    Goals,
    /// The size of a number, whether it was written or computed.
    Number,
    /// The propositions of an automaton, or the size of its labels.
    Labels,
    /// The size of the controller.
    Controller,
    /// The size of a game for which a report has this part.
    Report,
    /// [`Limits::nodes`].
    Nodes,
}

/// How large an input may grow before it is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in an input file (`--max-file-size`).
    pub file_size: u64,
    /// States of the game (`--max-states`).
    pub states: u64,
    /// Edges of the game (`--max-edges`).
    pub edges: u64,
    /// Combinations of inputs, or of an action's params, tried in one state (`--max-inputs`).
    pub inputs: u64,
    /// Branches of the symbolic engine's diagrams (`--max-nodes`). Its work is limited in proportion.
    pub nodes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 1 << 30,
            states: 20_000_000,
            edges: 100_000_000,
            inputs: 1 << 20,
            nodes: 20_000_000,
        }
    }
}
