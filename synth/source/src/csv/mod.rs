//! Reads CSV as spreadsheets and loggers write it. Traces and a spec's tables share this.
//!
//! `header` finds the separator and the columns, and `body` the rows that hold values. A [`Sheet`]
//! then cuts those rows one at a time. Each guess on the way leaves a warning. A file that is too long
//! to hold is read by `stream`, and its times by `clock`. `makers` has what cannot be guessed.

mod body;
mod cells;
mod clock;
mod header;
mod makers;
mod number;
mod rows;
mod sheet;
mod stamp;
mod stream;

pub use cells::{boolean, inert, matches};
pub use clock::{Clock, Micros};
pub use header::Column;
pub use number::{Decimal, readings};
pub use rows::Row;
pub use sheet::Sheet;
pub use stream::Record;
