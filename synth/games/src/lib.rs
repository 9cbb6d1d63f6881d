//! Exact solvers for energy parity games (Chatterjee and Doyen, *Energy Parity Games*).
//!
//! Two players move a token along the edges of a [`Game`], and each edge adds its weight to an
//! energy level. The controller wins a play when the level never goes negative and the **least**
//! priority seen infinitely often is even. A [`Capacity`] may cap the level.
//!
//! | To find | Call |
//! | --- | --- |
//! | who wins, and from which level (the *credit*) | [`solve`] |
//! | the controller's strategy | [`synthesize`] |
//! | the environment's strategy | [`spoil`] |
//! | whether a strategy wins, without the solvers | [`check`] |
//! | the least capacity that wins | [`sizing`] |
//! | the best long-run average weight | [`mean_payoff`] |
//! | the winners when weights are ignored | [`parity`] |
//! | priorities for another acceptance condition | [`acceptance`] |
//!
//! # Example
//!
//! A rover must visit `work` again and again. It charges at `dock`, and the weather decides what
//! the way back costs. A shortcut over `ice` is free, but may end in a `ditch`.
//!
//! ```
//! use joulesmith_games::Player::{Controller, Environment};
//! use joulesmith_games::{Capacity, GameBuilder, Phase, Priority, check, solve, spoil, synthesize};
//!
//! let mut builder = GameBuilder::new();
//! let dock = builder.add_state(Controller, Priority(1));
//! let work = builder.add_state(Environment, Priority(0));
//! let ice = builder.add_state(Environment, Priority(1));
//! let ditch = builder.add_state(Controller, Priority(1));
//! for (from, to, weight) in [
//!     (dock, dock, 1),
//!     (dock, work, -3),
//!     (dock, ice, 0),
//!     (work, dock, -2),
//!     (work, dock, -4),
//!     (ice, work, 0),
//!     (ice, ditch, 0),
//!     (ditch, ditch, 0),
//! ] {
//!     builder.add_edge(from, to, weight);
//! }
//! let game = builder.build()?;
//!
//! // Regions and credits.
//! let solution = solve(&game, Capacity::Unbounded)?;
//! assert!(solution.region(Controller).eq([dock, work]));
//! assert!(solution.region(Environment).eq([ice, ditch]));
//! assert_eq!(solution.credit(work), Some(4));
//!
//! // The controller charges up to 7, and then sets out. Its only memory is the level.
//! let strategy = synthesize(&game, Capacity::Unbounded)?;
//! let play = |level| strategy.choose(dock, level).map(|row| (game.target(row.edge), row.phase));
//! assert_eq!(play(6), Some((dock, Phase::GoodForEnergy)));
//! assert_eq!(play(7), Some((work, Phase::Attractor)));
//! check(&game, Capacity::Unbounded, &strategy)?;
//!
//! // The environment beats any level below a credit.
//! let spoiler = spoil(&game, Capacity::Unbounded)?;
//! assert_eq!(spoiler.choose(work, 3).map(|edge| game.weight(edge)), Some(-4));
//! assert_eq!(spoiler.choose(ice, 100).map(|edge| game.target(edge)), Some(ditch));
//!
//! // A battery that holds only 6 is too small.
//! assert_eq!(solve(&game, Capacity::Bounded(6))?.winner(dock), Environment);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Limits
//!
//! Weights are 64-bit integers, and states and edges have 32-bit ids. Where a solver needs a level
//! beyond 63 bits it returns [`SolveError::Overflow`]; nothing wraps. No solver uses the call stack
//! for its recursion, and the same game always gives the same strategies. As for parity games, the
//! worst case takes time exponential in the number of priorities.

pub mod acceptance;
mod bounded;
mod builder;
mod cache;
mod check;
mod components;
mod game;
mod groups;
pub mod mean_payoff;
#[cfg(test)]
mod oracle;
pub mod parity;
#[cfg(test)]
mod released;
pub mod sizing;
mod solution;
mod solve;
mod strategy;
mod unbounded;

pub use builder::GameBuilder;
#[doc(hidden)]
pub use check::{Grant, Permit, check_permit};
pub use check::{Violation, check};
pub use game::{Capacity, EdgeId, Game, GameError, Player, Priority, StateId};
pub use parity::ParitySolution;
pub use solution::{Solution, SolveError};
pub use solve::{solve, spoil, synthesize};
pub use strategy::{Phase, Row, Spoiler, Strategy};
