//! Generated code, compiled and run.

mod agreement;
mod examples;
mod formulas;
mod samples;
mod script;
pub(crate) mod toolchain;
