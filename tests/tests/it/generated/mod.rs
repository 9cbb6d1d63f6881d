//! Generated code, compiled and run.

mod agreement;
mod anyway;
mod avr;
mod derives;
mod examples;
mod formulas;
mod own_templates;
mod samples;
mod script;
mod sketch;
mod storage;
pub(crate) mod toolchain;
