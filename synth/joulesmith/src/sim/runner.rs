//! A run in progress.

use fastrand::Rng;
use joulesmith_games::Phase;
use joulesmith_ir::harvest::{Weather, units};
use joulesmith_ir::{Choice, Income, Mark};
use joulesmith_source::Diagnostic;

use super::bench::Bench;
use super::failure::{Failure, FailureKind, Foul};
use super::outside::{Formulas, Outside};
use super::run::Run;
use super::step_check::{STALE, Situation, blame};
use super::tally::Watch;
use super::totals::Totals;
use crate::device::Device;
use crate::trace::{RECENT, Trace, level_after};

pub(super) struct Runner<'p, D> {
    bench: Bench<'p>,
    /// Past a broken assumption, its position is left behind.
    now: Situation<D>,
    outside: Option<Formulas<'p>>,
    /// What the weather brings in each step, in place of the income that the game counts.
    harvests: Box<dyn Iterator<Item = u64> + 'p>,
    income: Income,
    /// How far the weather is behind that income.
    owed: u64,
    trace: Trace,
    watches: Vec<Watch>,
    totals: Totals,
}

/// A step to enter.
struct Taken {
    /// `None` if the battery could not pay for it.
    choice: Option<Choice>,
    phase: Phase,
    energy: i64,
    marks: Vec<Mark>,
}

fn breach(reason: String) -> Foul {
    Foul {
        kind: FailureKind::Inputs,
        reason,
    }
}

impl<'p, D: Device> Runner<'p, D> {
    pub(super) fn new(bench: Bench<'p>, device: D) -> Result<Self, Failure> {
        let context = bench.context;
        let income = bench
            .weather
            .and(context.harvest.as_ref())
            .map(|own| own.income)
            .unwrap_or_default();
        let mut signature = context.engine.signature().clone();
        signature.minimum -= income.shortfall;
        let trace = Trace::new(&signature, bench.counter(), device.counter());
        let parts = (0..).map(move |step| match bench.weather {
            Some(Weather::Recorded { recording, .. }) => recording.parts_in(step),
            Some(&Weather::AtLeast { rate, .. }) => rate,
            None => 0,
        });
        let now =
            Situation::start(context, device).map_err(|foul| Failure::new(foul, trace.clone()))?;
        let mut runner = Self {
            bench,
            now,
            outside: None,
            harvests: Box::new(units(parts)),
            income,
            owed: 0,
            trace,
            watches: Watch::all(context),
            totals: Totals::new(context),
        };
        runner.read_gauge()?;
        Ok(runner)
    }

    pub(super) fn now(&self) -> &Situation<D> {
        &self.now
    }

    pub(super) fn watches(&self) -> &[Watch] {
        &self.watches
    }

    pub(super) fn step(&mut self, inputs: Vec<i64>) -> Result<(), Failure> {
        let context = self.bench.context;
        if self.bench.summary_only && self.trace.steps().len() >= 2 * RECENT {
            self.trace.forget();
        }
        let values = match &self.outside {
            Some(formulas) => formulas.values.clone(),
            None => context.engine.values(self.now.position),
        };
        let harvest = self.harvests.next().unwrap_or(0);
        let taken = match self.take(&values, &inputs, harvest) {
            Ok(taken) => taken,
            Err(foul) => {
                self.trace.push(values, inputs, None, None, 0);
                return Err(Failure::new(foul, self.trace.clone()));
            }
        };
        let (before, counter) = (self.trace.level(), self.trace.counter());
        let step = (self.trace).push(
            values.clone(),
            inputs,
            taken.choice,
            Some(taken.phase),
            taken.energy,
        );
        self.totals.harvest += u128::from(harvest);
        (self.totals.record(
            context,
            counter,
            before,
            &values,
            step,
            self.outside.is_some(),
        ))
        .map_err(|mistake| self.blame_spec(mistake))?;
        for (watch, mark) in self.watches.iter_mut().zip(taken.marks) {
            watch.record(mark);
        }
        self.owed = (self.owed + self.income.rate).saturating_sub(harvest);
        self.read_gauge()
    }

    /// Takes a step on random inputs if the run has left the game, and says whether it has.
    pub(super) fn step_outside(&mut self, rng: &mut Rng) -> Result<bool, Failure> {
        let Some(formulas) = &self.outside else {
            return Ok(false);
        };
        let signature = self.trace.signature();
        let act = |inputs: &[i64]| {
            signature.choice(&self.now.device.clone().advance_anyway(inputs).ok()?.0)
        };
        let inputs = formulas
            .draw(rng, act)
            .map_err(|mistake| self.blame_spec(mistake))?;
        self.step(inputs).map(|()| true)
    }

    fn take(&mut self, values: &[i64], inputs: &[i64], harvest: u64) -> Result<Taken, Foul> {
        if self.outside.is_none() {
            let foul = match self.take_inside(inputs, harvest) {
                Err(foul) if foul.kind != FailureKind::Controller && self.bench.carries_on => foul,
                taken => return taken,
            };
            let tally = Outside {
                first_step: self.trace.step_count() + 1,
                reason: foul.reason.clone(),
                kind: foul.kind,
                steps: 0,
                missed_deadlines: 0,
                flat_steps: 0,
            };
            let is_whole = inputs.len() == self.trace.signature().inputs.len();
            let formulas = Formulas::new(self.bench.context, values.into(), tally);
            self.outside = Some(formulas.filter(|_| is_whole).ok_or(foul)?);
        }
        self.take_outside(inputs, harvest)
    }

    /// Whether the battery holds less than the controller is sure of inside the promise.
    fn is_dark(&self) -> bool {
        self.trace.level() + i128::from(self.income.shortfall) < self.now.device.counter().into()
    }

    fn is_flat(&self, energy: i64) -> bool {
        let counter = self.trace.counter();
        level_after(counter, self.trace.level(), energy)
            < counter.floor(self.trace.signature().minimum).into()
    }

    fn take_inside(&mut self, inputs: &[i64], harvest: u64) -> Result<Taken, Foul> {
        let (next, played) = self.now.step(self.bench, inputs)?;
        let energy =
            (played.taken.energy - self.income.rate as i64).saturating_add_unsigned(harvest);
        let is_flat = self.is_flat(energy);
        if is_flat || self.bench.carries_on && self.is_dark() {
            let harm = if is_flat {
                ", and the battery runs flat"
            } else {
                ""
            };
            return Err(Foul {
                kind: FailureKind::Harvest,
                reason: format!("the harvest is darker than promised{harm}"),
            });
        }
        self.now = next;
        Ok(Taken {
            choice: Some(played.choice),
            phase: played.phase,
            energy,
            marks: played.marks,
        })
    }

    fn take_outside(&mut self, inputs: &[i64], harvest: u64) -> Result<Taken, Foul> {
        let (signature, was_dark) = (self.trace.signature(), self.is_dark());
        let (sensed, outcomes) = inputs.split_at(signature.sensed().len().min(inputs.len()));
        let device = &mut self.now.device;
        let (numbers, phase, mut stands) = device.advance_anyway(sensed).map_err(breach)?;
        if signature.outcome_count > 0 {
            stands = device.conclude_anyway(outcomes).map_err(breach)?;
        }
        let choice = signature.choice(&numbers);
        let choice = choice
            .ok_or_else(|| blame(format!("the controller took an unknown action; {STALE}")))?;
        let own = self
            .outside
            .as_ref()
            .map_or(0, |formulas| formulas.energy(inputs, &choice));
        let energy = own.saturating_add_unsigned(harvest);
        let is_flat = self.is_flat(energy);
        let formulas = self.outside.as_mut().expect("the run has left the game");
        formulas.tally.steps += usize::from(!stands || was_dark || is_flat);
        Ok(Taken {
            marks: formulas.step(inputs, &choice, is_flat),
            choice: (!is_flat).then_some(choice),
            phase,
            energy: energy.max(-self.trace.level().min(i64::MAX.into()) as i64),
        })
    }

    /// Tells the controller the true level, under a harvest and past a broken assumption.
    fn read_gauge(&mut self) -> Result<(), Failure> {
        if self.bench.weather.is_none() && self.outside.is_none() {
            return Ok(());
        }
        let level = self.trace.level();
        let synced = self.now.device.sync(level.try_into().unwrap_or(u64::MAX));
        let reason = match synced {
            _ if self.outside.is_some() => return Ok(()),
            Err(fault) => format!("the controller refused a reading of its gauge: {fault}"),
            Ok(()) if level + i128::from(self.owed) >= self.now.device.counter().into() => {
                return Ok(());
            }
            Ok(()) => format!("the controller counts on more than its gauge shows; {STALE}"),
        };
        Err(Failure::new(blame(reason), self.trace.clone()))
    }

    /// Ends the run at a `mistake` in the spec.
    pub(super) fn blame_spec(&self, mistake: Diagnostic) -> Failure {
        Failure::of_spec(self.bench.context, mistake, self.trace.clone())
    }

    pub(super) fn finish(mut self) -> Run {
        if self.bench.summary_only {
            self.trace.forget();
        }
        Run {
            trace: self.trace,
            goals: self.watches.into_iter().map(|watch| watch.tally).collect(),
            totals: self.totals,
            outside: self.outside.map(|formulas| formulas.tally),
        }
    }
}
