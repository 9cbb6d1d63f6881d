//! The situations that a controller can reach, unfolded on demand for looking ahead.

use std::rc::Rc;

use joulesmith_ir::{Bounds, Mark, corner};

use super::bench::Bench;
use super::step_check::Situation;
use crate::device::Device;
use crate::unfolding::{SituationId, Situations};

/// One choice of the environment, and the controller's answer.
pub(super) struct Branch {
    /// With the outcomes.
    pub(super) inputs: Vec<i64>,

    /// `None` where the controller fails.
    pub(super) next: Option<SituationId>,
    pub(super) energy: i64,
    pub(super) marks: Vec<Mark>,
}

pub(super) struct Space<'p, D> {
    bench: Bench<'p>,
    pub(super) situations: Situations<Situation<D>>,
    branches: Vec<Option<Rc<[Branch]>>>,
}

impl<'p, D: Device> Space<'p, D> {
    pub(super) fn new(bench: Bench<'p>) -> Self {
        Self {
            bench,
            situations: Situations::new(),
            branches: Vec::new(),
        }
    }

    /// The controller's counter in a situation.
    pub(super) fn level(&self, id: SituationId) -> u64 {
        self.situations.get(id).device.counter()
    }

    /// The lowest and the highest inputs of each case: the rest do the same to the game.
    pub(super) fn branches(&mut self, id: SituationId) -> Rc<[Branch]> {
        self.branches.resize(self.situations.len(), None);
        if let Some(known) = &self.branches[id.index()] {
            return known.clone();
        }
        let from = self.situations.get(id).clone();
        let (context, signature) = (self.bench.context, self.bench.context.engine.signature());
        let ends = |boxes: Vec<Vec<Bounds>>| {
            let highest = |case: &[Bounds]| case.iter().map(|&(_, high)| high).collect();
            let mut ends =
                Vec::from_iter(boxes.iter().flat_map(|case| [corner(case), highest(case)]));
            ends.dedup();
            ends
        };
        let mut branches = Vec::new();
        let sensed = match context.engine.sampler() {
            Some(sampler) => sampler.probes(from.position),
            None => ends(context.sensed_cases(from.position)),
        };
        for inputs in sensed {
            let (_, possible) = from.sequels(context, &inputs);
            for outcomes in ends(possible) {
                let inputs = signature.with_outcomes(&inputs, &outcomes);
                let (next, played) = from.step(self.bench, &inputs).ok().unzip();
                branches.push(Branch {
                    inputs,
                    next: next.map(|next| self.situations.intern(next)),
                    energy: played.as_ref().map_or(0, |played| played.taken.energy),
                    marks: played.map_or(Vec::new(), |played| played.marks),
                });
            }
        }
        self.branches[id.index()].insert(branches.into()).clone()
    }
}
