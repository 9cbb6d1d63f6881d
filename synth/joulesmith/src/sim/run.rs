//! A run in progress, and its result.

use std::fmt;

use super::failure::Failure;
use super::referee::Situation;
use super::tally::{GoalTally, Watch};
use crate::device::Device;

use crate::brief::Brief;
use crate::trace::Trace;
use crate::trace::align;

/// A run in which the controller kept to the spec. It displays as a summary.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    trace: Trace,
    goals: Vec<GoalTally>,
}

impl Run {
    /// The steps.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// The battery's lowest level.
    pub fn lowest_level(&self) -> u64 {
        // The referee lets no run go negative, and the lowest is at most the initial level.
        self.trace.lowest_level() as u64
    }

    /// How each goal was served: the assumptions, then the guarantees.
    pub fn goals(&self) -> &[GoalTally] {
        &self.goals
    }

    /// How the goal called `name` was served.
    pub fn goal(&self, name: &str) -> Option<&GoalTally> {
        self.goals.iter().find(|goal| goal.name == name)
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self
            .trace
            .signature()
            .unit
            .as_ref()
            .map(|unit| format!(" {unit}"))
            .unwrap_or_default();
        writeln!(
            f,
            "{} steps; the lowest level was {}{unit}.",
            self.trace.steps().len(),
            self.lowest_level()
        )?;
        if self.goals.is_empty() {
            return Ok(());
        }
        let mut rows = vec![
            ["", "goal", "steps met", "longest wait"]
                .map(String::from)
                .to_vec(),
        ];
        rows.extend(self.goals.iter().map(|goal| {
            let side = if goal.assumed { "assume" } else { "guarantee" };
            vec![
                side.into(),
                goal.name.clone(),
                goal.met.to_string(),
                goal.longest_wait.to_string(),
            ]
        }));
        write!(f, "\n{}", align(&rows))
    }
}

pub(super) struct Runner<'p, D> {
    brief: &'p Brief,
    now: Situation<D>,
    trace: Trace,
    watches: Vec<Watch>,
}

impl<'p, D: Device> Runner<'p, D> {
    pub(super) fn new(brief: &'p Brief, device: D) -> Result<Self, Failure> {
        let trace = Trace::new(
            brief.engine.signature(),
            brief.battery.capacity,
            device.counter(),
        );
        match Situation::start(brief, device) {
            Ok(now) => Ok(Self {
                brief,
                now,
                trace,
                watches: Watch::all(brief),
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
        let values = self.brief.engine.values(self.now.position);
        match self.now.step(self.brief, &inputs) {
            Ok((next, played)) => {
                self.trace.push(
                    values,
                    inputs,
                    Some(played.choice),
                    Some(played.phase),
                    played.taken.energy,
                );
                self.watches
                    .iter_mut()
                    .zip(played.marks)
                    .for_each(|(watch, mark)| watch.record(mark));
                self.now = next;
                Ok(())
            }
            Err(foul) => {
                self.trace.push(values, inputs, None, None, 0);
                Err(Failure::new(foul, self.trace.clone()))
            }
        }
    }

    pub(super) fn finish(self) -> Run {
        Run {
            trace: self.trace,
            goals: self.watches.into_iter().map(|watch| watch.tally).collect(),
        }
    }
}
