//! End-to-end tests, in one binary so that they link once.

mod answers;
mod build_script;
mod controllers;
mod conversion;
mod damage;
mod energy;
mod engines;
mod explanations;
mod generated;
mod language;
mod parity;
mod release;
mod simulation;
mod warehouse;
mod weather;
