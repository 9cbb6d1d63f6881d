//! The limits that a user can raise. `docs/limits.md` lists them with the fixed ones.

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
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 1 << 30,
            states: 20_000_000,
            edges: 100_000_000,
            inputs: 1 << 20,
        }
    }
}
