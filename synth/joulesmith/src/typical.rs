//! The chances of a problem's inputs.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use joulesmith_ir::{Chances, Engine, Odds, corner};
use joulesmith_source::{Diagnostic, Source};

use crate::context::Context;
use crate::error::Error;
use crate::file::read_file;
use crate::sim::csv_read::Mapping;
use crate::sim::recording;

/// A trace from which the chances are counted.
#[derive(Clone)]
pub(crate) enum Recording {
    File(PathBuf),
    Read(Arc<Source>),
}

impl Recording {
    /// Replaces the chances of `context`, and adds the warnings about the trace to it.
    pub(crate) fn count(&self, context: &mut Context, mapping: &Mapping) -> Result<(), Error> {
        let refuse = |why: &str| {
            Diagnostic::error(format!(
                "cannot count chances for {}: {why}",
                context.source.name()
            ))
            .help("`--typical-from` is for the inputs of a spec in model form; leave it out")
        };
        let model = context
            .model
            .as_ref()
            .ok_or_else(|| refuse("it is not a spec in model form"))?;
        if model.signature.inputs.is_empty() {
            return Err(refuse("it has no inputs").into());
        }
        let trace = match self {
            Self::File(path) => Arc::new(read_file(path, &context.limits)?),
            Self::Read(source) => source.clone(),
        };
        let (odds, warnings) = recording::count(&trace, &model.signature, mapping)
            .map_err(|errors| Error::about(&trace, errors))?;
        context.preferences.typical = odds;
        context
            .warnings
            .extend(warnings.into_iter().map(|warning| warning.in_file(&trace)));
        Ok(())
    }
}

/// Refuses chances that are wrong at some position. Reading the spec has checked the constant ones.
pub(crate) fn check(typical: &[Odds], engine: &dyn Engine) -> Result<(), Diagnostic> {
    let varying: Vec<_> = typical
        .iter()
        .filter(|odds| !odds.is_constant())
        .cloned()
        .collect();
    let Some(system) = engine.system().filter(|_| !varying.is_empty()) else {
        return Ok(());
    };
    let mut positions = engine.positions().into_iter().flatten();
    let has_outcomes = varying
        .iter()
        .any(|odds| system.signature.outcome_place(odds.input).is_some());
    positions.try_for_each(|at| {
        let values = engine.values(at);
        Chances::new(&varying, system, &values)?;
        let cases = if has_outcomes {
            engine.cases(at, None)
        } else {
            Vec::new()
        };
        let steps = cases
            .iter()
            .flat_map(|case| engine.steps(at, &corner(case)).unwrap_or_default());
        let choices = BTreeSet::from_iter(steps.map(|step| step.choice));
        choices.iter().try_for_each(|choice| {
            Chances::of_outcomes(&varying, system, &values, choice).map(drop)
        })
    })
}
