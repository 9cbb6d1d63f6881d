//! A controller in the form that is checked and then printed: small pure functions and narrow
//! tables, in which every type and conversion is settled. A back end only spells it.

mod control;
mod eval;
mod interval;
mod program;
mod proof;
mod run;
mod step;
mod term;
mod used;
mod value;

pub use control::{Attempt, Attempts, Condition, Pick, Routine, Statement};
pub use eval::Evaluator;
pub use interval::{Int, Interval};
pub use program::*;
pub(crate) use proof::{attempts_are_right, routines_are_right};
pub use run::{Run, RunFault};
pub use step::{Effects, paying, tolerating};
pub use term::{Form, Kind, Op, Term};
pub use used::Used;
pub use value::{Halt, Undefined};
