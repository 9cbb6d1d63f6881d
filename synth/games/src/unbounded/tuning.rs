//! When the solver takes its shortcuts. No setting changes a credit.

/// The points at which shortcuts set in. Tests lower them, to reach each one on a small game.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// After this many nested calls the subgame is split into strongly connected components. The
    /// first calls do not split, since that sends the controller to the last component rather than
    /// to the nearest goal. At least 1.
    pub split_depth: usize,
    /// A call splits what is left of its game after this many rounds. At least 1.
    pub split_rounds: u32,
    /// The smallest subgame that is swept.
    pub sweep_states: usize,
    /// The sweeps before the states are put in a new order.
    pub sweeps: u32,
}

impl Tuning {
    pub(super) const DEFAULT: Self = Self {
        split_depth: 8,
        split_rounds: 16,
        sweep_states: 256,
        sweeps: 8,
    };
}
