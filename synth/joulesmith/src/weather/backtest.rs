//! How well the recording's own years predict each other.

use std::fmt;
use std::sync::Arc;

use joulesmith_games::Capacity;
use joulesmith_games::sizing::Sizing;
use joulesmith_ir::harvest::{Recording, Weather};
use joulesmith_ir::{CERTAIN, Faults, Supply};
use joulesmith_source::Diagnostic;

use super::Harvested;
use super::promise::{DAY, percent};
use crate::error::Error;
use crate::options::Options;
use crate::problem::Problem;
use crate::sim::{self, Bench, reward_figure};
use crate::trace::align;

/// One percent, as margins count it.
const PERCENT: u32 = CERTAIN as u32 / 100;

/// The answer of [`Problem::backtest`]. It displays as a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Backtest {
    /// Each year of the recording. There are none if it has only one.
    pub years: Vec<Year>,
    /// The margin, in percent, with which the other years cover each year. `None` if there is none.
    pub margin: Option<u32>,
    /// What limits its worth.
    pub warnings: Vec<String>,
    table: Vec<Vec<String>>,
    conclusion: String,
}

/// A year that was left out, and replayed from a full battery on the least one that the others need.
/// Its figures are `None` if they need more than any.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Year {
    /// The least capacity for the other years, less the spec's margin.
    pub capacity: Option<u64>,
    /// The least margin, in whole percent, with which their battery is proven for this year.
    pub margin: Option<u32>,
    /// The battery's lowest level.
    pub lowest_level: Option<u64>,
    /// The deadlines that were missed.
    pub missed_deadlines: Option<usize>,
    /// The steps that the battery could not pay for.
    pub flat_steps: Option<usize>,
    /// The average reward, if the spec has one.
    pub reward: Option<f64>,
}

impl Backtest {
    /// Its table, with the headings first.
    pub fn table(&self) -> &[Vec<String>] {
        &self.table
    }

    /// The sentence that it ends with.
    pub fn conclusion(&self) -> &str {
        &self.conclusion
    }
}

impl fmt::Display for Backtest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.years.is_empty() {
            let method = "Each year is replayed on the least battery that the other years need.";
            writeln!(f, "{method}\n\n{}", align(&self.table))?;
        }
        writeln!(f, "{}", self.conclusion)
    }
}

fn part(recording: &Recording, slots: Vec<u64>) -> Arc<Recording> {
    Arc::new(Recording {
        slots,
        origins: recording.origins[..1].to_vec(),
        ..*recording
    })
}

impl Problem {
    pub(crate) fn recorded(&self) -> Result<(&Harvested, &Recording, u32), Error> {
        let found = self.context.harvest.as_ref().and_then(|harvested| {
            let (recording, margin) = harvested.recorded()?;
            Some((harvested, recording, margin))
        });
        let missing =
            Diagnostic::error(format!("`{}` has no recording of its harvest", self.name()))
                .help("name a site's file under `harvest`, with its `columns` and `power`");
        found.ok_or_else(|| self.context.error(missing))
    }

    /// Leaves out each year of the recording in turn, sizes the battery on the rest, and replays that
    /// year. A year is 365 days from the first row on. `progress` is told which of how many is next.
    pub fn backtest(&self, progress: impl Fn(usize, usize)) -> Result<Backtest, Error> {
        let (harvested, recording, margin) = self.recorded()?;
        let about = |diagnostic: Diagnostic| diagnostic.at(harvested.harvest.span, "");
        let timeless = || {
            Diagnostic::error("a backtest must know how long a year is")
                .help("give the spec a `period`")
        };
        let slot_time = recording
            .slot_time
            .ok_or_else(|| self.context.error(about(timeless())))?;
        let length = (((DAY * 365).as_nanos() / slot_time.as_nanos()) as usize).max(1);
        let (slots, mut years) = (&recording.slots, Vec::new());
        let count = (slots.len() + length / 2) / length;
        for year in (0..count).filter(|_| count > 1) {
            progress(year + 1, count);
            let (start, end) = (
                year * length,
                if year + 1 == count {
                    slots.len()
                } else {
                    (year + 1) * length
                },
            );
            let rest = part(recording, [&slots[..start], &slots[end..]].concat());
            years.push(self.year(
                harvested,
                &part(recording, slots[start..end].into()),
                &rest,
                margin,
            )?);
        }
        let margins = years.iter().map(|year| year.margin);
        let covering = margins.reduce(|most, own| Some(most?.max(own?))).flatten();
        let own = percent(margin);
        let conclusion = match covering {
            _ if years.is_empty() => "There is no second year to test against.".into(),
            Some(all) if all * PERCENT <= margin => {
                format!("A margin of {all}% covers every year, and the spec has {own}.")
            }
            Some(all) => format!(
                "It takes a margin of {all}% to cover every year, and the spec has only {own}."
            ),
            None => "No margin covers every year.".into(),
        };
        let short = (slots.len() < 2 * length).then(|| {
            about(Diagnostic::warning(
                "the recording has under two years, and one year says little about the next",
            ))
            .help("get more years for the site, or keep a wide `margin`")
        });
        Ok(Backtest {
            table: self.table(&years),
            years,
            margin: covering,
            warnings: Vec::from_iter(short.map(|warning| warning.render(self.source()))),
            conclusion,
        })
    }

    fn year(
        &self,
        harvested: &Harvested,
        year: &Arc<Recording>,
        rest: &Arc<Recording>,
        margin: u32,
    ) -> Result<Year, Error> {
        let weather = |recording: &Arc<Recording>, margin| Weather::Recorded {
            recording: recording.clone(),
            margin,
        };
        let Some(capacity) = self.size_under(&weather(rest, margin))?.least_capacity() else {
            return Ok(Year::default());
        };
        let mut spec = harvested.spec.clone();
        spec.harvest
            .iter_mut()
            .for_each(|harvest| harvest.weather = weather(rest, margin));
        (spec.capacity, spec.initial) = (Capacity::Bounded(capacity), Some(capacity));
        let sized = self.with_spec(spec)?;
        let (synthesis, options, replayed) =
            (sized.synthesize()?, Options::new(), weather(year, 0));
        let bench = Bench::new(&sized, &options)
            .summary_only(true)
            .weather(Some(&replayed))
            .carry_on(true);
        let run = sim::random(bench, synthesis.controller(), 0, year.step_count()).map_err(
            |failure| {
                let bug = || Diagnostic::internal(format!("a replay failed: {failure}")).into();
                failure.error().cloned().unwrap_or_else(bug)
            },
        )?;

        let rate = sized
            .context
            .harvest
            .as_ref()
            .map_or(0, |own| own.income.rate);
        let shortfall = |recording, margin| Supply::new(recording, margin).deficit(rate).shortfall;
        let (needed, margins) = (shortfall(year, 0), Vec::from_iter(0..100));
        let least = margins.partition_point(|&margin| shortfall(rest, margin * PERCENT) < needed);
        Ok(Year {
            capacity: Some(capacity),
            margin: margins.get(least).copied(),
            lowest_level: Some(run.lowest_level()),
            missed_deadlines: Some(run.outside().map_or(0, |outside| outside.missed_deadlines)),
            flat_steps: Some(run.outside().map_or(0, |outside| outside.flat_steps)),
            reward: run.average_reward(),
        })
    }

    /// What `size` answers under this `weather`.
    pub(crate) fn size_under(&self, weather: &Weather) -> Result<Sizing, Error> {
        let context = &self.context;
        let system = context
            .model
            .as_ref()
            .expect("only a model has a harvest")
            .lower();
        let found = context.rates(&system, weather, Faults::Report).size();
        Ok(found.map_err(|error| context.error(error))?.0)
    }

    /// The least capacity with a margin of so many `percent` in place of the spec's.
    #[doc(hidden)]
    pub fn least_capacity_with_margin(&self, percent: u32) -> Result<Option<u64>, Error> {
        let (harvested, ..) = self.recorded()?;
        let mut weather = harvested.harvest.weather.clone();
        if let Weather::Recorded { margin, .. } = &mut weather {
            *margin = percent.min(100) * PERCENT;
        }
        Ok(self.size_under(&weather)?.least_capacity())
    }

    fn table(&self, years: &[Year]) -> Vec<Vec<String>> {
        let headings = [
            "year",
            "battery",
            "margin needed",
            "lowest level",
            "missed deadlines",
            "flat steps",
            "reward",
        ];
        let row = |(index, year): (usize, &Year)| {
            let cells = [
                Some((index + 1).to_string()),
                year.capacity.map(|capacity| self.amount(capacity)),
                year.margin.map(|margin| format!("{margin}%")),
                year.lowest_level.map(|level| self.amount(level)),
                year.missed_deadlines.map(|count| count.to_string()),
                year.flat_steps.map(|count| count.to_string()),
                year.reward.map(reward_figure),
            ];
            cells.map(|cell| cell.unwrap_or_else(|| "-".into()))
        };
        let width = headings.len() - usize::from(self.context.preferences.rewards.is_empty());
        let rows = [headings.map(String::from)]
            .into_iter()
            .chain(years.iter().enumerate().map(row));
        rows.map(|row| row[..width].to_vec()).collect()
    }
}
