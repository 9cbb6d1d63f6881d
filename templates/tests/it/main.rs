//! The back ends on a machine that is written out here, so that no change of a solver moves them.

mod api;
mod heater;
mod overrides;
mod snapshot;
