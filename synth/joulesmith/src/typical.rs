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
        let file = context.source.name();
        let refuse = |why: &str| {
            Diagnostic::error(format!("cannot count chances for {file}: {why}"))
                .help("`--typical-from` is for the inputs of a spec in model form; leave it out")
        };
        let model =
            (context.model.as_ref()).ok_or_else(|| refuse("it is not a spec in model form"))?;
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
        let warnings = warnings.into_iter().map(|warning| warning.in_file(&trace));
        context.warnings.extend(warnings);
        Ok(())
    }
}

/// Refuses chances that are wrong at some position. Reading the spec has checked the constant ones.
pub(crate) fn check(typical: &[Odds], engine: &dyn Engine) -> Result<(), Diagnostic> {
    let varying = Vec::from_iter(typical.iter().filter(|odds| !odds.is_constant()).cloned());
    let Some(system) = engine.system().filter(|_| !varying.is_empty()) else {
        return Ok(());
    };
    let is_outcome = |odds: &Odds| system.signature.outcome_place(odds.input).is_some();
    for position in engine.positions().into_iter().flatten() {
        let values = engine.values(position);
        Chances::new(&varying, system, &values)?;
        if varying.iter().any(is_outcome) {
            let cases = engine.cases(position, None).into_iter();
            let steps = cases.flat_map(|case| engine.steps(position, &corner(&case)));
            for choice in BTreeSet::from_iter(steps.flatten().map(|step| step.choice)) {
                Chances::of_outcomes(&varying, system, &values, &choice)?;
            }
        }
    }
    Ok(())
}
