//! Writes a controller down as a draft.
//!
//! It is first tabulated as partial functions of the variables, the inputs and the level, which are
//! free wherever no play can come. Each function is then compressed into a decision diagram.
//! Where a table budget leaves a choice of values, the diagram is learned instead.

mod dynamics;
pub(crate) mod learn;
pub(crate) mod partial_functions;
pub(crate) mod raw_strategy;
mod space;
mod strides;
