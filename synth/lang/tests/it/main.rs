//! The spec language, tested through `parse`.

mod cases;
mod support;
