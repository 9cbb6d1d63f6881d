//! Gathers what the page shows.

use std::path::Path;

use joulesmith::sim::Bench;
use joulesmith::{EngineKind, Error, Format, Options, Problem};
use joulesmith_ir::Side;
use serde::Serialize;

use crate::controller::Controller;
use crate::failure::Failure;
use crate::figure::{self, Figure};
use crate::omissions::Omissions;
use crate::sizing::Sizing;
use crate::weather::Weather;

/// The most warnings that are printed.
const MOST_WARNINGS: usize = 50;

#[derive(Serialize)]
pub(crate) struct Page {
    name: String,
    file: String,
    version: &'static str,
    format: &'static str,
    realizable: bool,
    /// Whether energy plays a part. The amounts below mean nothing otherwise.
    weighted: bool,
    capacity: Option<String>,
    initial: Option<String>,
    credit: Option<String>,
    goals: Vec<Goal>,
    warnings: Vec<String>,
    more_warnings: usize,
    controller: Option<Controller>,
    failure: Option<Failure>,
    weather: Option<Weather>,
    sizing: Option<Sizing>,
    /// Whether the game was listed. The two counts mean nothing otherwise.
    listed: bool,
    states: u64,
    edges: u64,
    drawing: Option<Figure>,
    omissions: Omissions,
}

#[derive(Serialize)]
struct Goal {
    assumed: bool,
    name: String,
    text: String,
    liveness: bool,
}

impl Page {
    pub(crate) fn new(problem: &Problem, options: &Options) -> Result<Self, Error> {
        let verdict = problem.solve()?;
        let mut omissions = Omissions::default();
        let (mut controller, mut failure, mut sizing) = (None, None, None);
        let (bench, mut synthesis) = (Bench::new(problem, options), None);
        if verdict.is_realizable() {
            synthesis = omissions.excuse("The controller", problem.synthesize_with(options))?;
            let describe = |synthesis| Controller::new(problem, bench, synthesis, &mut omissions);
            controller = synthesis.as_ref().map(describe).transpose()?;
        } else {
            let explanation = omissions
                .excuse("The explanation", problem.explain())?
                .flatten();
            failure = explanation.map(|explanation| Failure::new(problem, &explanation));
        }
        let weighted = problem.engine().has_energy() || problem.promise().is_some();
        if weighted {
            sizing = omissions.excuse(
                "The sizing curve",
                Sizing::new(problem, verdict.initial_credit()),
            )?;
        }
        let replayed = synthesis.as_ref().map(|synthesis| (bench, synthesis));
        let weather = Weather::new(problem, replayed, &mut omissions)?;
        let warnings =
            synthesis.map_or_else(|| problem.warnings(), |synthesis| synthesis.warnings());
        let goals = problem.engine().signature().goals.iter().map(|goal| Goal {
            assumed: goal.side == Side::Assume,
            name: goal.name.clone(),
            text: goal.text.clone(),
            liveness: goal.liveness,
        });
        let file = Path::new(problem.source().name())
            .file_name()
            .unwrap_or_default();
        Ok(Self {
            name: problem.name().into(),
            file: file.to_string_lossy().into(),
            version: env!("CARGO_PKG_VERSION"),
            format: match problem.format() {
                Format::PgSolver => "pg",
                Format::Hoa => "hoa",
                _ => "yaml",
            },
            realizable: verdict.is_realizable(),
            weighted,
            capacity: problem
                .capacity()
                .limit()
                .map(|limit| problem.amount(limit)),
            initial: problem.initial().map(|level| problem.amount(level)),
            credit: verdict.initial_credit().map(|level| problem.amount(level)),
            goals: goals.collect(),
            warnings: warnings.iter().take(MOST_WARNINGS).cloned().collect(),
            more_warnings: warnings.len().saturating_sub(MOST_WARNINGS),
            controller,
            failure,
            weather,
            sizing,
            listed: problem.engine_kind() == EngineKind::Explicit,
            states: problem.engine().effort().states,
            edges: problem.engine().effort().edges,
            drawing: figure::game(problem),
            omissions,
        })
    }
}
