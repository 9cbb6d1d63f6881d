//! The hashes by which a controller knows its saved states.
//!
//! They are stored on devices, so they must not depend on the platform or on how `Hash` is derived,
//! and neither may ever change.

mod fnv;
mod format_1;
mod meaning;

pub use meaning::{meaning, region};
