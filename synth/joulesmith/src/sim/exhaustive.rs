//! Tries every input in every situation, then looks for a loop that starves a guarantee.

use std::collections::HashMap;

use joulesmith_games::Priority;
use joulesmith_ir::{Choice, points};
use rustc_hash::FxHashMap;

use super::bench::Bench;
use super::failure::{Failure, FailureKind, Foul};
use super::runner::Runner;
use super::step_check::Situation;
use crate::counter_abstraction::{self, Visit, abstract_waits};
use crate::device::Device;
use crate::unfolding::{Link, SituationId, Situations, odd_runs};

/// What an exhaustive simulation covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The states that the controller can reach, its counter included. A wait of its shield
    /// counts as two: overdue or not.
    pub states: usize,
    /// The steps that were tried.
    pub steps: usize,
    /// The lowest value that the counter can take. The battery is never below it.
    pub lowest_level: u64,
}

/// The spec's steps that are remembered before starting afresh.
const REMEMBERED: usize = 1 << 20;

/// The steps found so far.
struct Steps {
    links: Vec<Link>,
    /// For each link, inputs that take it, end to end.
    inputs: Vec<i64>,
    width: usize,
    /// For each situation but the first, the link that found it.
    found_by: Vec<usize>,
}

pub(super) fn explore<D: Device>(bench: Bench, device: D) -> Result<Coverage, Failure> {
    let bench = bench.weather(None).carry_on(false);
    let mut has_waits = false;
    device.clone().visit_waits(&mut |_, _, count| {
        has_waits = true;
        count
    });
    match has_waits.then(|| search(bench, device.clone(), true)) {
        // Only a search that counts the waits out has a true run to show.
        Some(Err(failure)) if failure.kind() != FailureKind::Limit => search(bench, device, false),
        Some(result) => result,
        None => search(bench, device, false),
    }
}

fn search<D: Device>(bench: Bench, device: D, abstracts_waits: bool) -> Result<Coverage, Failure> {
    let context = bench.context;
    let each_wait: Visit<Situation<D>> = &|situation, visit| {
        if abstracts_waits {
            situation.device.visit_waits(visit);
        }
    };
    let mut situations = Situations::new();
    let start = Runner::new(bench, device.clone())?.now().clone();
    situations.intern(counter_abstraction::start(start, each_wait));
    let mut steps = Steps {
        links: Vec::new(),
        inputs: Vec::new(),
        width: context.engine.signature().inputs.len(),
        found_by: Vec::new(),
    };
    let mut coverage = Coverage {
        states: 0,
        steps: 0,
        lowest_level: u64::MAX,
    };
    let fail = |way: Vec<Vec<i64>>, kind, reason| match super::replay(bench, device.clone(), way) {
        Ok(run) => Failure::new(Foul { kind, reason }, run.trace),
        Err(failure) => failure,
    };

    if let Some(sampler) = context.engine.sampler() {
        sampler
            .check_inputs()
            .map_err(|error| fail(Vec::new(), FailureKind::Limit, error.message))?;
    }
    // Many levels share a position, and so its steps.
    let mut known = FxHashMap::default();
    while coverage.states < situations.len() {
        if known.len() > REMEMBERED {
            known.clear();
        }
        let from = SituationId(coverage.states as u32);
        let situation = situations.get(from).clone();
        coverage.states += 1;
        coverage.lowest_level = coverage.lowest_level.min(situation.device.counter());
        let (first_link, mut tried) = (steps.links.len(), 0);
        let cases = context.sensed_cases(situation.position);
        let with_outcomes = |(place, sensed): (usize, Vec<i64>)| {
            let (_, possible) = situation.sequels(context, &sensed);
            let outcomes = possible.into_iter().flat_map(points);
            outcomes.map(move |outcomes| (place, [&sensed[..], &outcomes].concat()))
        };
        let sensed = cases.into_iter().flat_map(points);
        for (place, inputs) in sensed.enumerate().flat_map(with_outcomes) {
            tried += 1;
            if tried > context.limits.inputs || situations.len() as u64 > context.limits.states {
                let reason =
                    "there are too many states or inputs to try; raise the loader's limits";
                return Err(fail(Vec::new(), FailureKind::Limit, reason.into()));
            }
            let look_up = |choice: &Choice| {
                let outcomes = inputs[context.engine.signature().sensed().len()..].to_vec();
                let entry = known.entry((situation.position, place, choice.clone(), outcomes));
                let step = || context.engine.step(situation.position, &inputs, choice);
                entry.or_insert_with(step).clone()
            };
            let (next, played) = situation.judge(bench, &inputs, look_up).map_err(|foul| {
                let way = [steps.way_to(from), vec![inputs.clone()]].concat();
                fail(way, foul.kind, foul.reason)
            })?;
            let priority = played.taken.priority;
            let next = abstract_waits(next, priority, each_wait);
            if !next.is_regular {
                return Err(fail(Vec::new(), FailureKind::Controller, String::new()));
            }
            // No loop counts for ever and stays patient, so such a step is given the next even priority.
            let patient = Priority(priority.0 + u32::from(next.overdue.is_some()));
            let overdue = next.overdue.map(|overdue| (overdue, priority));
            for (next, priority) in [(next.patient, patient)].into_iter().chain(overdue) {
                let to = situations.intern(next);
                let link = Link { from, to, priority };
                if steps.found_by.len() + 1 < situations.len() {
                    steps.found_by.push(steps.links.len());
                }
                if !steps.links[first_link..].contains(&link) {
                    steps.links.push(link);
                    steps.inputs.extend(&inputs);
                }
            }
        }
        coverage.steps += tried as usize;
    }

    let Some((way, loop_start)) = steps.starving_lasso(situations.len()) else {
        return Ok(coverage);
    };
    let first = loop_start + 1;
    let reason =
        format!("from step {first} on, these steps can repeat for ever and starve a guarantee");
    Err(fail(way, FailureKind::Controller, reason))
}

impl Steps {
    fn inputs_of(&self, link: usize) -> Vec<i64> {
        self.inputs[link * self.width..][..self.width].to_vec()
    }

    fn way_to(&self, mut situation: SituationId) -> Vec<Vec<i64>> {
        let mut way = Vec::new();
        while let Some(index) = situation.index().checked_sub(1) {
            way.push(self.inputs_of(self.found_by[index]));
            situation = self.links[self.found_by[index]].from;
        }
        way.reverse();
        way
    }

    /// Inputs that lead into a losing loop and once round it, and where the loop begins.
    fn starving_lasso(&self, situations: usize) -> Option<(Vec<Vec<i64>>, usize)> {
        let starving = odd_runs(situations, &self.links);
        let (mut at, mut way, mut seen) = (SituationId::default(), Vec::new(), HashMap::new());
        while !seen.contains_key(&at) {
            seen.insert(at, way.len());
            let link = starving[at.index()]?;
            way.push(self.inputs_of(link));
            at = self.links[link].to;
        }
        Some((way, seen[&at]))
    }
}
