//! The `no_std` runtime of the controllers that Joulesmith generates.
//!
//! Firmware meets [`Fault`] and [`Phase`]. Code that drives any controller uses the
//! [`Controller`] trait, and simulators use [`Reflect`]. The rest is what generated code is built
//! from. Nothing here allocates or panics.
//!
//! The `defmt` feature implements `defmt::Format` for [`Fault`] and [`Phase`].

#![no_std]

mod controller;
mod counter;
mod fault;
pub mod saved;
pub mod shield;
mod table;
mod value;

pub use controller::{Controller, Observe, Phase, Reflect};
pub use counter::{Counter, Level};
pub use fault::Fault;
pub use table::{item, Diagram};
pub use value::{wrap, Value};
