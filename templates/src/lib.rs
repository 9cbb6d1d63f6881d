//! Joulesmith's Rust and C back ends.
