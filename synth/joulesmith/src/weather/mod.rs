//! What a spec's `harvest` adds: the income that its game is solved for, the promise in words, a wish
//! that is tuned on the recording, and what else the recording can tell.

mod backtest;
mod controller;
mod foresight;
mod moves;
mod prices;
mod promise;
pub(crate) mod rates;
mod tuning;

use joulesmith_games::sizing::Sizing;
use joulesmith_ir::harvest::{Harvest, PARTS, Recording, Weather};
use joulesmith_ir::{CERTAIN, Faults, Income, Model, Supply, System};
use joulesmith_lang::Spec;
use joulesmith_source::Diagnostic;

use crate::engines::{Engines, Purpose};
use rates::Rates;

pub use backtest::{Backtest, Year};
pub(crate) use controller::controller;
pub use promise::{Promise, Recorded, Stretch};

/// A spec with a harvest, and the income that stands for that in its game.
pub(crate) struct Harvested {
    pub(crate) harvest: Harvest,
    pub(crate) income: Income,
    /// The spec as it was read.
    pub(crate) spec: Spec,
    /// Its steps, with no harvest.
    pub(crate) system: System,
    /// What `size` answers, if that is known.
    pub(crate) sizing: Option<Sizing>,
}

/// The share of a harvest that may be lost to whole units without a warning.
const ROUNDING: f64 = 0.05;

impl Harvested {
    /// Picks the income for `model`, which stands in for the `system` of the `spec`.
    pub(crate) fn new(
        harvest: Harvest,
        spec: Spec,
        system: System,
        model: &Model,
        engines: &Engines,
        purpose: Purpose,
    ) -> Result<Self, Diagnostic> {
        let (own, weather) = (model.lower(), &harvest.weather);
        let parent = engines.pick(own.clone(), purpose)?.engine();
        let rates = Rates::new(&own, weather, &*parent, &engines.limits, Faults::Report);
        let fitting = match purpose {
            Purpose::Battery(capacity) => rates.for_battery(capacity)?,
            Purpose::Sizing => None,
        };
        // Where none wins, the income of the least capacity explains best why.
        let (sizing, income) = match fitting {
            Some(income) => (None, income),
            None => rates
                .size()
                .map(|(sizing, income)| (Some(sizing), income))?,
        };
        let is_lost = sizing
            .as_ref()
            .is_some_and(|sizing| sizing.curve().is_empty());
        if !is_lost && !income.is_kept_by(weather) {
            return Err(Diagnostic::internal(
                "the harvest does not keep the promise that was made of it",
            ));
        }
        log::info!(
            "counted the harvest as {} a step, less {}",
            income.rate,
            income.shortfall
        );
        Ok(Self {
            harvest,
            income,
            spec,
            system,
            sizing,
        })
    }

    /// `system` with the income of a harvest, if there is one.
    pub(crate) fn count(harvested: Option<&Self>, system: System) -> System {
        match harvested {
            Some(harvested) => system.with_income(harvested.income),
            None => system,
        }
    }

    pub(crate) fn rounding_warning(&self) -> Option<Diagnostic> {
        let (exact, counted) = match self.harvest.weather {
            Weather::AtLeast { rate, .. } => (rate as f64, rate / PARTS),
            Weather::Recorded {
                ref recording,
                margin,
            } => {
                let total: f64 = recording.slots.iter().map(|&slot| slot as f64).sum();
                let kept = 1.0 - f64::from(margin) / CERTAIN as f64;
                (
                    total * kept / recording.step_count().max(1) as f64,
                    Supply::new(recording, margin).mean(),
                )
            }
        };
        let lost = 1.0 - counted as f64 * PARTS as f64 / exact;
        (lost > ROUNDING).then(|| {
            Diagnostic::warning(format!(
                "rounding down to whole units loses {:.0}% of the harvest",
                100.0 * lost
            ))
            .at(self.harvest.span, "")
            .help("use a smaller `energy.unit`")
        })
    }

    /// The recording and its margin, unless the harvest is written by hand.
    fn recorded(&self) -> Option<(&Recording, u32)> {
        match &self.harvest.weather {
            Weather::Recorded { recording, margin } => Some((recording, *margin)),
            Weather::AtLeast { .. } => None,
        }
    }
}
