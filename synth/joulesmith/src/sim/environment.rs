//! The random and the adversarial environment.
//!
//! Both pick only inputs that keep the safety assumptions. No finite run breaks a liveness
//! assumption, but one that is never served makes a useless run, so both steer towards an
//! assumption that has waited too long.

use std::cmp::Reverse;
use std::collections::{HashSet, VecDeque};

use fastrand::Rng;
use joulesmith_ir::{Bounds, Duty, Mark};

use super::failure::Failure;
use super::run::{Run, Runner};
use super::space::{Branch, Space};
use super::tally::Watch;
use crate::device::Device;
use crate::unfolding::SituationId;

use crate::brief::Brief;

/// The steps for which a liveness assumption may be put off.
const PATIENCE: usize = 24;
/// The situations that are searched for a way to serve it.
const SEARCH: usize = 2_000;
/// The adversary keeps `BEAM` lines of `HORIZON` steps, and plays half of the best.
const BEAM: usize = 16;
const HORIZON: usize = 24;
/// The situations that are remembered before starting afresh.
const REMEMBERED: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Temper {
    Random,
    Adversarial,
}

pub(super) struct Environment<'p, D> {
    brief: &'p Brief,
    temper: Temper,
    rng: Rng,
    space: Space<'p, D>,
    /// The assumptions of the form `eventually_always`, once it is time to keep them.
    lasting: Vec<usize>,
}

/// A line of play that the adversary weighs.
struct Line {
    inputs: Vec<Vec<i64>>,
    at: SituationId,
    lowest: u64,
    served: usize,
    gained: i128,
}

impl<'p, D: Device> Environment<'p, D> {
    pub(super) fn new(brief: &'p Brief, temper: Temper, seed: u64) -> Self {
        Self {
            brief,
            temper,
            rng: Rng::with_seed(seed),
            space: Space::new(brief),
            lasting: Vec::new(),
        }
    }

    pub(super) fn play(mut self, device: D, steps: usize) -> Result<Run, Failure> {
        let mut runner = Runner::new(self.brief, device)?;
        let (mut plan, mut steering) = (VecDeque::new(), false);
        for step in 0..steps {
            if self.space.situations.len() > REMEMBERED {
                self.space = Space::new(self.brief);
            }
            let watches = runner.watches();
            if step == (steps / 4).min(PATIENCE) {
                self.lasting = assumed(watches)
                    .filter(|&goal| watches[goal].duty == Duty::Lasting)
                    .collect();
                plan.clear();
            }
            steering &= !plan.is_empty();
            // A search that fails is tried again only after another full wait.
            let overdue =
                assumed(watches).filter(|&goal| watches[goal].wait >= PATIENCE && !steering);
            let mut overdue: Vec<_> = overdue
                .filter(|&goal| watches[goal].wait % PATIENCE < PATIENCE / 4)
                .collect();
            overdue.sort_by_key(|&goal| Reverse(watches[goal].wait));
            let here = self.space.situations.intern(runner.now().clone());
            if let Some(way) = overdue
                .into_iter()
                .find_map(|goal| self.way_to_serve(here, goal))
            {
                (plan, steering) = (way, true);
            }
            if plan.is_empty() {
                plan = match self.temper {
                    Temper::Random => self.random_inputs(here).into_iter().collect(),
                    Temper::Adversarial => self.worst_line(here, watches),
                };
            }
            // Only a game that has ended for good offers no inputs.
            let Some(inputs) = plan.pop_front() else {
                break;
            };
            runner.step(inputs)?;
        }
        Ok(runner.finish())
    }

    fn keeps_lasting(&self, marks: &[Mark]) -> bool {
        self.lasting
            .iter()
            .all(|&goal| marks.get(goal).is_none_or(|mark| mark.met))
    }

    /// The branches that keep the lasting assumptions, or all if none does.
    fn fair<'b>(&self, branches: &'b [Branch]) -> Vec<&'b Branch> {
        let fair: Vec<_> = branches
            .iter()
            .filter(|branch| self.keeps_lasting(&branch.marks))
            .collect();
        if fair.is_empty() {
            branches.iter().collect()
        } else {
            fair
        }
    }

    /// Uniform among the lawful inputs.
    fn random_inputs(&mut self, here: SituationId) -> Option<Vec<i64>> {
        let situation = self.space.situations.get(here).clone();
        let cases = self.brief.engine.cases(situation.position, None);
        let volume = |case: &Vec<Bounds>| -> f64 {
            case.iter()
                .map(|&(low, high)| high.abs_diff(low) as f64 + 1.0)
                .product()
        };
        let mut left = self.rng.f64() * cases.iter().map(volume).sum::<f64>();
        let drawn = cases.iter().find(|case| {
            left -= volume(case);
            left < 0.0
        });
        let inputs: Vec<_> = drawn
            .or(cases.last())?
            .iter()
            .map(|&(low, high)| self.rng.i64(low..=high))
            .collect();
        let breaks_lasting = !self.lasting.is_empty()
            && situation
                .step(self.brief, &inputs)
                .is_ok_and(|(_, played)| !self.keeps_lasting(&played.marks));
        if !breaks_lasting {
            return Some(inputs);
        }
        let branches = self.space.branches(here);
        let fair = self.fair(&branches);
        Some(
            fair[self.rng.u32(..fair.len() as u32) as usize]
                .inputs
                .clone(),
        )
    }

    /// The shortest inputs that end in a step at which `goal` is met.
    fn way_to_serve(&mut self, here: SituationId, goal: usize) -> Option<VecDeque<Vec<i64>>> {
        let mut seen = HashSet::from([here]);
        let mut found: Vec<(SituationId, usize, Vec<i64>)> = vec![(here, 0, Vec::new())];
        for index in 0..SEARCH {
            let branches = self.space.branches(found.get(index)?.0);
            for branch in self.fair(&branches) {
                if branch.marks.get(goal).is_some_and(|mark| mark.met) {
                    let mut way = VecDeque::from([branch.inputs.clone()]);
                    let mut back = index;
                    while back != 0 {
                        way.push_front(found[back].2.clone());
                        back = found[back].1;
                    }
                    return Some(way);
                }
                found.extend(
                    branch
                        .next
                        .filter(|&next| seen.insert(next))
                        .map(|next| (next, index, branch.inputs.clone())),
                );
            }
        }
        None
    }

    /// A beam search for the line that leaves the least energy, and then serves the fewest
    /// guarantees. A line on which the controller fails is taken at once.
    fn worst_line(&mut self, here: SituationId, watches: &[Watch]) -> VecDeque<Vec<i64>> {
        let mut lines = vec![Line {
            inputs: Vec::new(),
            at: here,
            lowest: u64::MAX,
            served: 0,
            gained: 0,
        }];
        for _ in 0..HORIZON {
            let mut longer = Vec::new();
            for (parent, line) in lines.iter().enumerate() {
                let branches = self.space.branches(line.at);
                for branch in self.fair(&branches) {
                    let Some(at) = branch.next else {
                        return line
                            .inputs
                            .iter()
                            .chain([&branch.inputs])
                            .cloned()
                            .collect();
                    };
                    let served = watches.iter().zip(&branch.marks).filter(|(watch, mark)| {
                        !watch.tally.assumed && watch.duty != Duty::Enforced && mark.met
                    });
                    let lowest = line
                        .lowest
                        .min(self.space.situations.get(at).device.counter());
                    let (served, gained) = (
                        line.served + served.count(),
                        line.gained + i128::from(branch.energy),
                    );
                    longer.push((
                        parent,
                        Line {
                            inputs: vec![branch.inputs.clone()],
                            at,
                            lowest,
                            served,
                            gained,
                        },
                    ));
                }
            }
            if longer.is_empty() {
                break;
            }
            longer.sort_by_key(|(_, line)| {
                (
                    self.space.situations.get(line.at).device.counter(),
                    line.served,
                    line.gained,
                )
            });
            let mut seen = HashSet::new();
            let kept = longer
                .into_iter()
                .filter(|(_, line)| seen.insert(line.at))
                .take(BEAM);
            lines = kept
                .map(|(parent, line)| Line {
                    inputs: [&lines[parent].inputs[..], &line.inputs].concat(),
                    ..line
                })
                .collect();
        }
        let worst = lines
            .into_iter()
            .min_by_key(|line| (line.lowest, line.served, line.gained));
        worst
            .into_iter()
            .flat_map(|line| line.inputs)
            .take(HORIZON / 2)
            .collect()
    }
}

/// The liveness assumptions.
fn assumed(watches: &[Watch]) -> impl Iterator<Item = usize> {
    (0..watches.len())
        .filter(|&goal| watches[goal].tally.assumed && watches[goal].duty != Duty::Enforced)
}
