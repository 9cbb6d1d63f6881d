//! Why a controller refuses a call.

use core::fmt;

/// Why a controller refused a call. The controller is as it was before the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Fault {
    /// The input of this name is outside its declared range.
    InputOutOfRange(&'static str),
    /// The inputs break the safety assumption of this name.
    AssumptionBroken(&'static str),
    /// The level is too low to win from here.
    NotEnoughEnergy {
        /// The least level that wins.
        needed: u64,
    },
    /// No level is known to win from these variable values.
    NotWinning,
    /// The saved bytes are cut short or altered.
    SaveDamaged,
    /// The saved bytes are in a format that this runtime does not read.
    SaveUnknownFormat,
    /// The saved bytes come from another controller.
    SaveForeign,
    /// This outcome is outside its declared range.
    OutcomeOutOfRange(&'static str),
    /// A step waits for its outcomes and the call is not `observe`, or none does and it is.
    OutOfTurn,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InputOutOfRange(name) => write!(f, "input `{name}` is out of range"),
            Self::AssumptionBroken(name) => write!(f, "the inputs break the assumption `{name}`"),
            Self::NotEnoughEnergy { needed } => write!(f, "the level must be at least {needed}"),
            Self::OutcomeOutOfRange(name) => write!(f, "outcome `{name}` is out of range"),
            Self::OutOfTurn => f.write_str("`step` and `observe` must take turns"),
            Self::NotWinning => f.write_str("no level is known to win from this state"),
            Self::SaveDamaged => f.write_str("the saved state is damaged"),
            Self::SaveUnknownFormat => f.write_str("the saved state is in an unknown format"),
            Self::SaveForeign => f.write_str("the saved state is another controller's"),
        }
    }
}

#[cfg(not(no_core_error))]
#[clippy::msrv = "1.81"]
impl core::error::Error for Fault {}
