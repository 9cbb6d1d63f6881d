//! Reads CSV as spreadsheets and loggers write it. Traces and a spec's tables share this.

mod cells;
mod rows;
mod sheet;

pub use cells::{Decimal, boolean, inert, matches, readings};
pub use sheet::{Column, Sheet};
