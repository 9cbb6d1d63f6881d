//! Joulesmith turns a description of a battery-powered device into a small controller that never
//! runs flat and always does its job, or explains why none exists.
//!
//! ```
//! let problem = joulesmith::Problem::from_yaml("
//!     name: beacon
//!     energy: {capacity: 10}
//!     actions:
//!       charge: {energy: 2}
//!       transmit: {energy: -5}
//!     guarantee:
//!       - infinitely_often: transmit
//! ")?;
//! assert_eq!(problem.solve()?.initial_credit(), Some(0));
//! assert!(problem.synthesize()?.rust()?.contains("pub struct Controller"));
//! # Ok::<(), joulesmith::Error>(())
//! ```
//!
//! - In a build script, use [`synthesize!`] or [`Build`].
//! - In tests, run the compiled controller with [`sim::Simulator`].

mod build;
mod columns;
mod context;
mod convert;
mod counter_abstraction;
mod device;
mod engines;
mod error;
pub mod explain;
mod file;
mod format;
mod listed;
mod load;
mod mean_payoff;
mod options;
mod problem;
pub mod sim;
mod synthesis;
mod trace;
mod typical;
mod unfolding;
mod vary;
mod verdict;
mod warn;
mod weather;

pub use build::{Build, Generated, write_if_changed};
pub use convert::Target;
pub use error::{Error, ErrorKind};
pub use format::Format;
pub use joulesmith_games::mean_payoff::Ratio;
pub use joulesmith_games::sizing::{Point, Sizing};
pub use joulesmith_games::{Capacity, Phase};
pub use joulesmith_ir::EngineKind;
pub use joulesmith_lang::schema;
pub use joulesmith_source::{Limit, Limits, Location};
pub use load::Loader;
pub use mean_payoff::MeanPayoff;
pub use options::Options;
pub use problem::Problem;
pub use synthesis::{Emit, Language, Size, Synthesis};
pub use trace::{Step, Trace};
pub use verdict::Verdict;
pub use weather::{Backtest, Promise, Recorded, Stretch, Year};
