//! A controller in the form that is checked and then printed: small pure functions and narrow
//! tables, in which every type and conversion is settled. A back end only spells it.

mod eval;
mod interval;
mod program;
mod run;
mod step;
mod term;
mod used;
mod value;

pub use eval::Evaluator;
pub use interval::{Int, Interval};
pub use program::*;
pub use run::{Run, RunFault};
pub use step::{Effects, paying, tolerating};
pub use term::{Form, Kind, Op, Term};
pub use used::Used;
pub use value::{Halt, Undefined};
