//! A run in progress.

use joulesmith_source::Diagnostic;

use super::bench::Bench;
use super::failure::Failure;
use super::run::Run;
use super::step_check::Situation;
use super::tally::Watch;
use super::totals::Totals;
use crate::device::Device;
use crate::trace::{RECENT, Trace};

pub(super) struct Runner<'p, D> {
    bench: Bench<'p>,
    now: Situation<D>,
    trace: Trace,
    watches: Vec<Watch>,
    totals: Totals,
}

impl<'p, D: Device> Runner<'p, D> {
    pub(super) fn new(bench: Bench<'p>, device: D) -> Result<Self, Failure> {
        let context = bench.context;
        let trace = Trace::new(
            context.engine.signature(),
            bench.counter(),
            device.counter(),
        );
        match Situation::start(context, device) {
            Ok(now) => Ok(Self {
                bench,
                now,
                trace,
                watches: Watch::all(context),
                totals: Totals::new(context),
            }),
            Err(foul) => Err(Failure::new(foul, trace)),
        }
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
        let values = context.engine.values(self.now.position);
        let (next, played) = match self.now.step(self.bench, &inputs) {
            Ok(step) => step,
            Err(foul) => {
                self.trace.push(values, inputs, None, None, 0);
                return Err(Failure::new(foul, self.trace.clone()));
            }
        };
        let (before, counter) = (self.trace.level(), self.trace.counter());
        let step = self.trace.push(
            values.clone(),
            inputs,
            Some(played.choice),
            Some(played.phase),
            played.taken.energy,
        );
        (self.totals.record(context, counter, before, &values, step))
            .map_err(|it| self.blame_spec(it))?;
        for (watch, mark) in self.watches.iter_mut().zip(played.marks) {
            watch.record(mark);
        }
        self.now = next;
        Ok(())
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
        }
    }
}
