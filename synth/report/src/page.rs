//! Gathers what the page shows.

use std::path::Path;

use joulesmith::{Error, ErrorKind, Format, Problem};
use joulesmith_ir::Side;
use serde::Serialize;

use crate::controller::Controller;
use crate::failure::Failure;
use crate::figure::{self, Figure};
use crate::sizing::Sizing;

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
    sizing: Option<Sizing>,
    states: usize,
    edges: usize,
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

/// The parts that passed a limit, each with the message.
#[derive(Default, Serialize)]
pub(crate) struct Omissions(Vec<(&'static str, String)>);

impl Omissions {
    /// Only a limit is excused: a failed check must not end in a page that looks sound.
    pub(crate) fn excuse<T>(
        &mut self,
        part: &'static str,
        result: Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match result {
            Err(error) if error.kind() == ErrorKind::Limit => {
                self.0.push((part, error.to_string()));
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}

impl Page {
    pub(crate) fn new(problem: &Problem) -> Result<Self, Error> {
        let verdict = problem.solve()?;
        let mut omissions = Omissions::default();
        let (mut controller, mut failure, mut sizing) = (None, None, None);
        let mut warnings = None;
        if verdict.is_realizable() {
            if let Some(synthesis) = omissions.excuse("The controller", problem.synthesize())? {
                controller = Some(Controller::new(problem, &synthesis, &mut omissions)?);
                warnings = Some(synthesis.warnings());
            }
        } else {
            let explanation = omissions
                .excuse("The explanation", problem.explain())?
                .flatten();
            failure = explanation.map(|explanation| Failure::new(problem, &explanation));
        }
        let weighted = !problem.is_weightless();
        if weighted {
            sizing = omissions.excuse(
                "The sizing curve",
                Sizing::new(problem, verdict.initial_credit()),
            )?;
        }
        let warnings = warnings.unwrap_or_else(|| problem.warnings());
        let goals = problem.world().signature().goals.iter().map(|goal| Goal {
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
            sizing,
            states: problem.game().state_count(),
            edges: problem.game().edge_count(),
            drawing: figure::game(problem, verdict.solution()),
            omissions,
        })
    }
}
