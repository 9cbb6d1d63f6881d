//! The part of the page that is about the harvest.

use joulesmith::sim::Bench;
use joulesmith::{Error, Problem, Synthesis};
use joulesmith_source::{Diagnostic, Limit};
use serde::Serialize;

use crate::figure::{self, Figure};
use crate::omissions::Omissions;
use crate::{runs, sizing};

/// The run is kept in memory.
pub(crate) const MOST_STEPS: usize = 2_000_000;
/// The margins, in percent, that the battery is given for.
const MARGINS: [u32; 7] = [0, 10, 20, 30, 40, 50, 60];

#[derive(Default, Serialize)]
pub(crate) struct Weather {
    promise: Vec<String>,
    floor: Option<String>,
    replay: Option<Figure>,
    backtest: Option<Backtest>,
    margins: Option<Margins>,
}

#[derive(Serialize)]
struct Backtest {
    /// The headings come first.
    rows: Vec<Vec<String>>,
    conclusion: String,
    is_short: bool,
}

#[derive(Serialize)]
struct Margins {
    plot: Figure,
    rows: Vec<(u32, Option<String>)>,
}

impl Weather {
    /// `None` for a spec with no harvest.
    pub(crate) fn new(
        problem: &Problem,
        controller: Option<(Bench, &Synthesis)>,
        omissions: &mut Omissions,
    ) -> Result<Option<Self>, Error> {
        let Some(promise) = problem.promise() else {
            return Ok(None);
        };
        let mut weather = Self {
            promise: promise.sentences().into(),
            ..Self::default()
        };
        if promise.recording.is_none() {
            return Ok(Some(weather));
        }
        if let Some((bench, synthesis)) = controller {
            let replay = replay(problem, bench, synthesis);
            weather.replay = omissions
                .excuse("The level over the recording", replay)?
                .flatten();
        }
        if omissions
            .excuse("The backtest and the margins", sizing::check_size(problem))?
            .is_none()
        {
            return Ok(Some(weather));
        }
        weather.floor = problem
            .least_capacity_with_foresight()?
            .map(|floor| problem.amount(floor));
        let has_years = promise
            .recording
            .is_some_and(|recording| recording.duration.is_some());
        weather.backtest = has_years
            .then(|| problem.backtest(|_, _| {}))
            .transpose()?
            .map(|backtest| Backtest {
                rows: backtest.table().into(),
                conclusion: backtest.conclusion().into(),
                is_short: !backtest.warnings.is_empty(),
            });
        let sized = MARGINS.map(|margin| Ok((margin, problem.least_capacity_with_margin(margin)?)));
        let sized = sized.into_iter().collect::<Result<Vec<_>, Error>>()?;
        let show = |&(margin, least): &(u32, Option<u64>)| {
            (margin, least.map(|least| problem.amount(least)))
        };
        weather.margins = figure::margins(problem, &sized).map(|plot| Margins {
            plot,
            rows: sized.iter().map(show).collect(),
        });
        Ok(Some(weather))
    }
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
        return Err(Diagnostic::limit(Limit::Report, message)
            .help("run `joulesmith simulate`")
            .into());
    }
    let run = runs::typical(bench, synthesis, recording.steps)?;
    Ok(Some(figure::recording(problem, &recording, run.trace())))
}
