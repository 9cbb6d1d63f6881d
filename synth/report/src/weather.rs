//! The part of the page that is about the harvest.

use joulesmith::sim::Bench;
use joulesmith::{Error, Problem, Synthesis};
use joulesmith_source::{Diagnostic, Limit};
use serde_json::{Value, json};

use crate::figure::{self, Figure};
use crate::omissions::Omissions;
use crate::{runs, sizing};

/// The run is kept in memory.
pub(crate) const MOST_STEPS: usize = 2_000_000;
/// The margins, in percent, that the battery is given for.
const MARGINS: [u32; 7] = [0, 10, 20, 30, 40, 50, 60];

/// `None` for a spec with no harvest.
pub(crate) fn describe(
    problem: &Problem,
    controller: Option<(Bench, &Synthesis)>,
    omissions: &mut Omissions,
) -> Result<Option<Value>, Error> {
    let Some(promise) = problem.promise() else {
        return Ok(None);
    };
    let mut weather = json!({"promise": promise.sentences()});
    let Some(recording) = &promise.recording else {
        return Ok(Some(weather));
    };
    if let Some((bench, synthesis)) = controller {
        let replay = replay(problem, bench, synthesis);
        weather["replay"] = json!(omissions.excuse("The level over the recording", replay)?);
    }
    let size = sizing::check_size(problem);
    let Some(()) = omissions.excuse("The backtest and the margins", size)? else {
        return Ok(Some(weather));
    };
    let amount = |level: Option<u64>| level.map(|level| problem.amount(level));
    weather["floor"] = json!(amount(problem.least_capacity_with_foresight()?));
    if recording.duration.is_some() {
        let backtest = problem.backtest(|_, _| {})?;
        weather["backtest"] = json!({
            // The headings come first.
            "rows": backtest.table(),
            "conclusion": backtest.conclusion(),
            "is_short": !backtest.warnings.is_empty(),
        });
    }
    let sized = MARGINS.map(|margin| Ok((margin, problem.least_capacity_with_margin(margin)?)));
    let sized = sized.into_iter().collect::<Result<Vec<_>, Error>>()?;
    if let Some(plot) = figure::margins(problem, &sized) {
        let rows = sized.iter().map(|&(margin, least)| (margin, amount(least)));
        weather["margins"] = json!({"plot": plot, "rows": Vec::from_iter(rows)});
    }
    Ok(Some(weather))
}

/// The plot of the level over the whole recording, if there is one.
pub(crate) fn replay(
    problem: &Problem,
    bench: Bench,
    synthesis: &Synthesis,
) -> Result<Option<Figure>, Error> {
    let Some(recording) = problem.promise().and_then(|promise| promise.recording) else {
        return Ok(None);
    };
    if recording.steps > MOST_STEPS {
        let message = format!("a report plots a recording of up to {MOST_STEPS} steps");
        let error = Diagnostic::limit(Limit::Report, message);
        return Err(error.help("run `joulesmith simulate`").into());
    }
    let run = runs::typical(bench, synthesis, recording.steps)?;
    Ok(Some(figure::recording(problem, &recording, run.trace())))
}
