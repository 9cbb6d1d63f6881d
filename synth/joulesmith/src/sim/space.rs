//! The situations that a controller can reach, unfolded on demand for looking ahead.

use std::collections::HashMap;
use std::rc::Rc;

use joulesmith_ir::Mark;

use super::Device;
use super::referee::Situation;
use crate::Problem;

/// A situation that has been seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SituationId(pub(super) u32);

/// One choice of the environment, and the controller's answer.
pub(super) struct Branch {
    pub(super) inputs: Vec<i64>,
    /// `None` where the controller fails.
    pub(super) next: Option<SituationId>,
    pub(super) energy: i64,
    pub(super) marks: Vec<Mark>,
}

pub(super) struct Space<'p, D> {
    problem: &'p Problem,
    ids: HashMap<Situation<D>, SituationId>,
    situations: Vec<Situation<D>>,
    branches: Vec<Option<Rc<[Branch]>>>,
}

impl<'p, D: Device> Space<'p, D> {
    pub(super) fn new(problem: &'p Problem) -> Self {
        Self {
            problem,
            ids: HashMap::new(),
            situations: Vec::new(),
            branches: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.situations.len()
    }

    pub(super) fn get(&self, id: SituationId) -> &Situation<D> {
        &self.situations[id.0 as usize]
    }

    pub(super) fn intern(&mut self, situation: &Situation<D>) -> SituationId {
        if let Some(&id) = self.ids.get(situation) {
            return id;
        }
        let id = SituationId(self.situations.len() as u32);
        self.ids.insert(situation.clone(), id);
        self.situations.push(situation.clone());
        self.branches.push(None);
        id
    }

    /// The lowest and the highest inputs of each case: the rest do the same to the game.
    pub(super) fn branches(&mut self, id: SituationId) -> Rc<[Branch]> {
        if let Some(known) = &self.branches[id.0 as usize] {
            return known.clone();
        }
        let from = self.get(id).clone();
        let mut corners: Vec<Vec<i64>> = Vec::new();
        for case in self.problem.world().cases(from.position) {
            corners.push(case.inputs.iter().map(|range| *range.start()).collect());
            corners.push(case.inputs.iter().map(|range| *range.end()).collect());
        }
        corners.dedup();
        let branches: Rc<[Branch]> = corners
            .into_iter()
            .map(|inputs| match from.step(self.problem, &inputs) {
                Ok((next, played)) => Branch {
                    inputs,
                    next: Some(self.intern(&next)),
                    energy: played.taken.energy,
                    marks: played.marks,
                },
                Err(_) => Branch {
                    inputs,
                    next: None,
                    energy: 0,
                    marks: Vec::new(),
                },
            })
            .collect();
        self.branches[id.0 as usize] = Some(branches.clone());
        branches
    }
}
