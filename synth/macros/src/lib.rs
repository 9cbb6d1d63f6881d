//! Joulesmith's synthesize! macro.
