//! Runs a controller against its spec, in tests.
//!
//! A [`Simulator`] plays the environment, and holds every step of the controller against the spec:
//! the action must be allowed, the variables must follow, and the battery must last. It takes the
//! *compiled* controller of a generated module, or the [`Interpreter`] of a synthesis.
//!
//! ```
//! use joulesmith::{Problem, sim::Simulator};
//!
//! let problem = Problem::from_yaml("
//!     energy: {capacity: 10}
//!     inputs: {sunny: bool}
//!     actions:
//!       charge: {energy: if sunny then 3 else 1}
//!       transmit: {energy: -5}
//!     guarantee:
//!       - {name: keeps talking, infinitely_often: transmit}
//! ")?;
//! let simulator = Simulator::new(problem);
//! let synthesis = simulator.problem().synthesize()?;
//!
//! // With a generated module, pass `my_device::Controller::new()`.
//! let run = simulator.adversarial(synthesis.controller(), 200)?;
//! assert_eq!(run.goal("keeps talking").unwrap().longest_wait, 5);
//! simulator.exhaustive(synthesis.controller())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bench;
pub(crate) mod csv_read;
mod csv_write;
mod distribution;
mod environment;
mod exhaustive;
mod failure;
mod outside;
pub(crate) mod recording;
mod run;
mod runner;
mod space;
mod step_check;
mod summary;
mod tally;
mod totals;

use std::path::Path;
use std::sync::OnceLock;

pub use crate::device::{Device, Interpreter, Observer};
#[doc(hidden)]
pub use bench::Bench;
pub use exhaustive::Coverage;
pub use failure::{Failure, FailureKind};
pub use outside::Outside;
pub use run::Run;
pub use tally::GoalTally;
pub use totals::{ActionTally, RewardTally};

use joulesmith_ir::harvest::Weather;
use joulesmith_source::Diagnostic;

use crate::error::{Error, render_all};
use crate::options::Options;
use crate::problem::Problem;
use environment::{Environment, Temper};
use runner::Runner;
pub(crate) use summary::reward_figure;

/// Plays the environment of one spec.
///
/// Every method takes a controller at its start, as from `Controller::new()` or
/// `Controller::with_energy(level)`. The battery starts at the controller's level.
///
/// A spec's `harvest` is replayed from its first row, with no margin, and the controller is told the
/// true level before each step.
#[derive(Debug)]
pub struct Simulator {
    problem: Problem,
    options: Options,
    summary_only: bool,
    carries_on: bool,
    harvest: Option<Harvest>,
    best_rewards: OnceLock<Result<Option<joulesmith_ir::BestRewards>, Error>>,
}

/// Inputs for each step of a run, read by [`Simulator::read_csv`].
#[derive(Clone, Debug, Eq)]
pub struct Script {
    steps: Vec<Vec<i64>>,
    warnings: Vec<String>,
}

/// Another recording of the harvest, read by [`Simulator::read_harvest`].
#[derive(Clone, Debug)]
pub struct Harvest {
    weather: Weather,
    warnings: Vec<String>,
}

impl Harvest {
    /// What was suspect in the file, each with its line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Scripts with the same steps are equal, however their files spell them.
impl PartialEq for Script {
    fn eq(&self, other: &Self) -> bool {
        self.steps == other.steps
    }
}

impl Script {
    /// What was skipped or rounded in the file, each with its line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Keeps only the first `steps` steps.
    pub fn truncate(&mut self, steps: usize) {
        self.steps.truncate(steps);
    }
}

impl Simulator {
    /// Reads the spec at `path`. Cargo runs tests in the folder of the crate's manifest.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Problem::load(path).map(Self::new)
    }

    /// Simulates `problem`. Load it with the same options as the controller was made with.
    pub fn new(problem: Problem) -> Self {
        Self {
            problem,
            options: Options::new(),
            summary_only: false,
            carries_on: false,
            harvest: None,
            best_rewards: OnceLock::new(),
        }
    }

    /// Expects controllers that were made with `options`. Under [`Options::mean_payoff`], every
    /// level of a run is the lead over that average.
    #[must_use]
    pub fn options(mut self, options: Options) -> Self {
        (self.options, self.best_rewards) = (options, OnceLock::new());
        self
    }

    /// Keeps only the last steps of each trace, so that a long run needs little memory. Its
    /// figures still cover every step.
    #[must_use]
    pub fn summary_only(mut self, enabled: bool) -> Self {
        self.summary_only = enabled;
        self
    }

    /// Goes on past a broken assumption or a harvest that is darker than promised, if the spec has a
    /// `fallback`. The run then calls `step_anyway` and `sync_energy`, and [`Run::outside`] tells how it fared.
    #[must_use]
    pub fn carry_on(mut self, enabled: bool) -> Self {
        self.carries_on = enabled && self.problem.context.preferences.fallback.is_some();
        self
    }

    /// Reads a file that has the same columns as the spec's recording.
    pub fn read_harvest(&self, path: impl AsRef<Path>) -> Result<Harvest, Error> {
        let (problem, path) = (&self.problem, path.as_ref());
        problem.recorded()?;
        let spec = problem.spec_with_harvest(path)?;
        let harvest = (spec.harvest).ok_or_else(|| Diagnostic::internal("the harvest is gone"))?;
        Ok(Harvest {
            warnings: render_all(&spec.warnings, problem.source()),
            weather: harvest.weather,
        })
    }

    /// Replays `harvest` in place of the spec's.
    #[must_use]
    pub fn harvest(mut self, harvest: Harvest) -> Self {
        self.harvest = Some(harvest);
        self
    }

    /// How many steps the recording lasts, if there is one. A longer run starts it again.
    pub fn recorded_steps(&self) -> Option<usize> {
        match self.bench().weather? {
            Weather::Recorded { recording, .. } => Some(recording.step_count()),
            Weather::AtLeast { .. } => None,
        }
    }

    /// `run`, with the best possible average beside each reward term where that can be told.
    ///
    /// The first call takes about as long as a synthesis.
    pub fn with_best(&self, mut run: Run) -> Result<Run, Error> {
        let best = (self.best_rewards).get_or_init(|| self.bench().best_rewards());
        run.set_best(best.clone()?);
        Ok(run)
    }

    fn bench(&self) -> Bench<'_> {
        let bench = Bench::new(&self.problem, &self.options);
        let other = self.harvest.as_ref().map(|harvest| &harvest.weather);
        let bench = bench.weather(other.or(bench.weather));
        (bench.summary_only(self.summary_only)).carry_on(self.carries_on)
    }

    /// The problem that is simulated.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Runs against random inputs that keep the assumptions, drawn with the chances of `typical`.
    /// The same seed gives the same run.
    pub fn random<D: Device>(
        &self,
        controller: D,
        seed: u64,
        steps: usize,
    ) -> Result<Run, Failure> {
        random(self.bench(), controller, seed, steps)
    }

    /// Runs against inputs that drain the battery and delay the goals, within the assumptions.
    ///
    /// The adversary looks a few dozen steps ahead, so its run is bad but not proven the worst.
    pub fn adversarial<D: Device>(&self, controller: D, steps: usize) -> Result<Run, Failure> {
        adversarial(self.bench(), controller, steps)
    }

    /// Runs against the given inputs.
    pub fn script<D: Device>(
        &self,
        controller: D,
        inputs: impl IntoIterator<Item = D::Inputs>,
    ) -> Result<Run, Failure> {
        replay(self.bench(), controller, inputs.into_iter().map(D::encode))
    }

    /// Runs against `pick`, which sees the number of steps so far and the controller.
    pub fn drive<D: Device>(
        &self,
        controller: D,
        steps: usize,
        mut pick: impl FnMut(usize, &D) -> D::Inputs,
    ) -> Result<Run, Failure> {
        let mut runner = Runner::new(self.bench(), controller)?;
        for step in 0..steps {
            runner.step(D::encode(pick(step, &runner.now().device)))?;
        }
        Ok(runner.finish())
    }

    /// Like [`drive`](Self::drive), for a spec with outcomes. `react` gives them, and sees the
    /// controller after its `step`, when `pending()` tells its action.
    pub fn drive_with_outcomes<D: Observer>(
        &self,
        controller: D,
        steps: usize,
        mut pick: impl FnMut(usize, &D) -> D::Inputs,
        mut react: impl FnMut(usize, &D) -> D::Outcomes,
    ) -> Result<Run, Failure> {
        let mut runner = Runner::new(self.bench(), controller)?;
        let signature = self.problem.engine().signature();
        for step in 0..steps {
            let mut device = runner.now().device.clone();
            let mut inputs = D::encode(pick(step, &device));
            // Where the step fails, any outcomes let the runner say why.
            inputs.extend(match device.advance(&inputs) {
                Ok(_) => D::encode_outcomes(react(step, &device)),
                Err(_) => joulesmith_ir::corner(&signature.bounds(signature.outcomes())),
            });
            runner.step(inputs)?;
        }
        Ok(runner.finish())
    }

    /// Reads inputs and outcomes from a CSV file that has a column for each of them: the one of the
    /// same name, or the one that [`Loader::column`](crate::Loader::column) gave it.
    pub fn read_csv(&self, path: impl AsRef<Path>) -> Result<Script, Error> {
        let source = crate::file::read_file(path.as_ref(), &self.problem.context.limits)?;
        let signature = self.problem.engine().signature();
        let (steps, warnings) =
            csv_read::read(&source, signature, &self.problem.loader.mapping, |_| Ok(()))
                .map_err(|diagnostics| Error::about(&source, diagnostics))?;
        let warnings = render_all(&warnings, &source);
        Ok(Script { steps, warnings })
    }

    /// Runs against inputs that were read from a file.
    pub fn replay<D: Device>(&self, controller: D, script: &Script) -> Result<Run, Failure> {
        replay(self.bench(), controller, script.steps.iter().cloned())
    }

    /// Tries every input in every state that the controller can reach, and shows that no loop
    /// among them keeps the assumptions and starves a guarantee. A harvest comes as the steady income
    /// that the controller counts on, with no gauge.
    pub fn exhaustive<D: Device>(&self, controller: D) -> Result<Coverage, Failure> {
        exhaustive::explore(self.bench(), controller)
    }
}

fn replay<D: Device>(
    bench: Bench,
    controller: D,
    steps: impl IntoIterator<Item = Vec<i64>>,
) -> Result<Run, Failure> {
    let mut runner = Runner::new(bench, controller)?;
    for inputs in steps {
        runner.step(inputs)?;
    }
    Ok(runner.finish())
}

/// [`Simulator::random`] on a borrowed problem.
#[doc(hidden)]
pub fn random<D: Device>(
    bench: Bench,
    controller: D,
    seed: u64,
    steps: usize,
) -> Result<Run, Failure> {
    Environment::new(bench, Temper::Random, seed).play(controller, steps)
}

/// [`Simulator::adversarial`] on a borrowed problem.
#[doc(hidden)]
pub fn adversarial<D: Device>(bench: Bench, controller: D, steps: usize) -> Result<Run, Failure> {
    Environment::new(bench, Temper::Adversarial, 0).play(controller, steps)
}
