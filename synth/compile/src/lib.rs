//! Compresses a strategy into a checked controller.
