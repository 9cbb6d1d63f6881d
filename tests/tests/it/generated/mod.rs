//! Generated code, compiled and run.

mod agreement;
mod derives;
mod examples;
mod formulas;
mod samples;
mod script;
pub(crate) mod toolchain;
