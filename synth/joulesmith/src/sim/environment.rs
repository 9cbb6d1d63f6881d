//! The random and the adversarial environment.
//!
//! Both pick only inputs that keep the safety assumptions. No finite run breaks a liveness
//! assumption, but one that is never served makes a useless run, so both steer towards an
//! assumption that has waited too long. Steering would distort the chances that a spec states, so
//! there it is kept for an assumption that chance alone cannot serve.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet, VecDeque};

use fastrand::Rng;
use joulesmith_ir::{Duty, Mark, Position};
use joulesmith_source::Diagnostic;

use super::bench::Bench;
use super::distribution::Distributions;
use super::failure::Failure;
use super::run::Run;
use super::runner::Runner;
use super::space::{Branch, Space};
use super::step_check::Situation;
use super::tally::{Watch, leaves_owed};
use crate::device::Device;
use crate::unfolding::SituationId;

/// The steps for which a liveness assumption may be put off.
const PATIENCE: usize = 24;
/// The situations that are searched for a way to serve it.
const SEARCH: usize = 2_000;
/// The adversary keeps `BEAM` lines of `HORIZON` steps, and plays half of the best.
const BEAM: usize = 16;
const HORIZON: usize = 24;
/// The situations that are remembered before starting afresh.
const REMEMBERED: usize = 200_000;
/// The draws that are tried for inputs that keep the lasting assumptions.
pub(super) const REDRAWS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Temper {
    Random,
    Adversarial,
}

/// The inputs that a search may use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inputs {
    Admissible,
    /// Those whose chance is above 0.
    Likely,
}

pub(super) struct Environment<'p, D> {
    bench: Bench<'p>,
    temper: Temper,
    rng: Rng,
    space: Space<'p, D>,
    /// The assumptions of the form `eventually_always`, once it is time to keep them.
    lasting: Vec<usize>,
    distributions: Distributions<'p>,
    /// Whether the run must show the inputs' chances as they are: a reward is measured by them.
    trusts_chance: bool,
    /// For a position and an overdue assumption, whether chance alone can serve it.
    served_by_chance: HashMap<(Position, usize), bool>,
}

/// A line of play that the adversary weighs.
struct Line {
    inputs: Vec<Vec<i64>>,
    at: SituationId,
    lowest: u64,
    served: usize,
    gained: i128,
    /// The guarantees that are owed at its end, and the steps for which any were.
    owed: Vec<usize>,
    waited: usize,
}

/// What the adversary wants first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Preference {
    Drain,
    /// A controller that spends its spare energy is drained without any request being made.
    Delay,
}

impl Line {
    /// The least is the worst for the controller.
    fn rank(&self, aim: Preference, level: u64) -> impl Ord + use<> {
        let waited = (aim == Preference::Delay).then_some(self.waited);
        (Reverse(waited), level, self.served, self.gained)
    }
}

impl<'p, D: Device> Environment<'p, D> {
    pub(super) fn new(bench: Bench<'p>, temper: Temper, seed: u64) -> Self {
        Self {
            bench,
            temper,
            rng: Rng::with_seed(seed),
            space: Space::new(bench),
            lasting: Vec::new(),
            distributions: Distributions::new(bench.context),
            trusts_chance: temper == Temper::Random && (bench.has_typical() || bench.has_reward()),
            served_by_chance: HashMap::new(),
        }
    }

    pub(super) fn play(mut self, device: D, steps: usize) -> Result<Run, Failure> {
        let mut runner = Runner::new(self.bench, device)?;
        let (mut plan, mut steering) = (VecDeque::new(), false);
        // A reading of the gauge may change the action that planned outcomes were to follow.
        let replans =
            self.bench.weather.is_some() && self.bench.context.engine.signature().outcome_count > 0;
        for step in 0..steps {
            if runner.step_outside(&mut self.rng)? {
                continue;
            }
            if self.space.situations.len() > REMEMBERED {
                self.space = Space::new(self.bench);
            }
            let watches = runner.watches();
            if step == (steps / 4).min(PATIENCE) {
                let is_lasting = |&goal: &usize| watches[goal].duty == Duty::Lasting;
                self.lasting = assumed(watches).filter(is_lasting).collect();
                plan.clear();
            }
            steering &= !plan.is_empty();
            // A search that fails is tried again only after another full wait.
            let is_due = |wait| !steering && wait >= PATIENCE && wait % PATIENCE < PATIENCE / 4;
            let mut overdue =
                Vec::from_iter(assumed(watches).filter(|&goal| is_due(watches[goal].wait)));
            overdue.sort_by_key(|&goal| Reverse(watches[goal].wait));
            let now = runner.now();
            if let Some(way) = overdue.into_iter().find_map(|goal| self.steer(now, goal)) {
                (plan, steering) = (way, true);
            }
            match self.temper {
                _ if !plan.is_empty() => {}
                Temper::Random => {
                    let drawn = self.random_inputs(now);
                    plan.extend(drawn.map_err(|mistake| runner.blame_spec(mistake))?);
                }
                _ if step < steps / 2 => plan = self.worst_line(now, watches, Preference::Drain),
                _ => plan = self.worst_line(now, watches, Preference::Delay),
            }
            // Only a game that has ended for good offers no inputs.
            let Some(inputs) = plan.pop_front() else {
                break;
            };
            runner.step(inputs)?;
            plan.retain(|_| !replans);
        }
        Ok(runner.finish())
    }

    fn keeps_lasting(&self, marks: &[Mark]) -> bool {
        (self.lasting.iter()).all(|&goal| marks.get(goal).is_none_or(|mark| mark.met))
    }

    /// The branches that keep the lasting assumptions, or all if none does.
    fn fair<'b>(&self, branches: &'b [Branch]) -> Vec<&'b Branch> {
        let is_fair = |branch: &&Branch| self.keeps_lasting(&branch.marks);
        let (fair, others): (Vec<_>, _) = branches.iter().partition(is_fair);
        if fair.is_empty() { others } else { fair }
    }

    /// Admissible inputs and then outcomes, drawn by their chances.
    fn draw(&mut self, now: &Situation<D>) -> Result<Option<Vec<i64>>, Diagnostic> {
        let context = self.bench.context;
        let mut drawn = self.distributions.draw(now.position, &mut self.rng)?;
        if let Some(inputs) = &mut drawn
            && context.engine.signature().outcome_count > 0
        {
            let distribution = now.outcome_distribution(context, inputs)?;
            inputs.extend(distribution.draw(&mut self.rng).into_iter().flatten());
        }
        Ok(drawn)
    }

    /// Whether the inputs and the outcomes of a `branch` from `now` have a chance above 0.
    fn is_likely(&mut self, now: SituationId, branch: &Branch) -> bool {
        let (context, now) = (self.bench.context, self.space.situations.get(now));
        let count = context.engine.signature().sensed().len();
        let (sensed, outcomes) = branch.inputs.split_at(count);
        let follow = || {
            (now.outcome_distribution(context, sensed)).is_ok_and(|likely| likely.reaches(outcomes))
        };
        self.distributions.reaches(now.position, sensed) == Ok(true)
            && (outcomes.is_empty() || follow())
    }

    /// A [`draw`](Self::draw) that keeps the lasting assumptions, if there is one.
    fn random_inputs(&mut self, now: &Situation<D>) -> Result<Option<Vec<i64>>, Diagnostic> {
        let Some(inputs) = self.draw(now)? else {
            return Ok(None);
        };
        if !self.breaks_lasting(now, &inputs) {
            return Ok(Some(inputs));
        }
        let here = self.space.situations.intern(now.clone());
        let branches = self.space.branches(here);
        let fair = self.fair(&branches);
        if self.trusts_chance {
            if !self.keeps_lasting(&fair[0].marks) {
                return Ok(Some(inputs));
            }
            // Drawing again leaves the other inputs their chances.
            for _ in 0..REDRAWS {
                if let Some(again) = self.draw(now)?
                    && !self.breaks_lasting(now, &again)
                {
                    return Ok(Some(again));
                }
            }
        }
        let branch = fair[self.rng.u32(..fair.len() as u32) as usize];
        Ok(Some(branch.inputs.clone()))
    }

    fn breaks_lasting(&self, now: &Situation<D>, inputs: &[i64]) -> bool {
        !self.lasting.is_empty()
            && (now.step(self.bench, inputs))
                .is_ok_and(|(_, played)| !self.keeps_lasting(&played.marks))
    }

    /// The way to an overdue `goal`, unless it is left to chance or there is none.
    fn steer(&mut self, now: &Situation<D>, goal: usize) -> Option<VecDeque<Vec<i64>>> {
        if self.trusts_chance && self.chance_serves(now, goal) {
            return None;
        }
        let here = self.space.situations.intern(now.clone());
        self.way_to_serve(here, goal, Inputs::Admissible)
    }

    /// Whether inputs with a chance above 0 lead to `goal`. The first visit to a position decides.
    fn chance_serves(&mut self, now: &Situation<D>, goal: usize) -> bool {
        if let Some(&known) = self.served_by_chance.get(&(now.position, goal)) {
            return known;
        }
        let here = self.space.situations.intern(now.clone());
        let serves = self.way_to_serve(here, goal, Inputs::Likely).is_some();
        self.served_by_chance.insert((now.position, goal), serves);
        serves
    }

    /// The shortest inputs that end in a step at which `goal` is met.
    fn way_to_serve(
        &mut self,
        here: SituationId,
        goal: usize,
        among: Inputs,
    ) -> Option<VecDeque<Vec<i64>>> {
        let mut seen = HashSet::from([here]);
        let mut found: Vec<(SituationId, usize, Vec<i64>)> = vec![(here, 0, Vec::new())];
        for index in 0..SEARCH {
            let &(from, ..) = found.get(index)?;
            let branches = self.space.branches(from);
            let mut usable = self.fair(&branches);
            if among == Inputs::Likely {
                usable.retain(|branch| self.is_likely(from, branch));
            }
            for branch in usable {
                if branch.marks.get(goal).is_some_and(|mark| mark.met) {
                    let mut way = VecDeque::from([branch.inputs.clone()]);
                    let mut back = index;
                    while back != 0 {
                        let (_, parent, inputs) = &found[back];
                        way.push_front(inputs.clone());
                        back = *parent;
                    }
                    return Some(way);
                }
                let new = branch.next.filter(|&next| seen.insert(next));
                found.extend(new.map(|next| (next, index, branch.inputs.clone())));
            }
        }
        None
    }

    /// A beam search for the worst line. One on which the controller fails is taken at once.
    fn worst_line(
        &mut self,
        now: &Situation<D>,
        watches: &[Watch],
        aim: Preference,
    ) -> VecDeque<Vec<i64>> {
        let is_open = |&goal: &usize| !watches[goal].tally.assumed && !watches[goal].is_done();
        let open = Vec::from_iter((0..watches.len()).filter(is_open));
        let owed = open.iter().copied().filter(|&goal| watches[goal].wait > 0);
        let mut lines = vec![Line {
            inputs: Vec::new(),
            at: self.space.situations.intern(now.clone()),
            lowest: u64::MAX,
            served: 0,
            gained: 0,
            owed: owed.collect(),
            waited: 0,
        }];
        for _ in 0..HORIZON {
            let mut longer = Vec::new();
            for (parent, line) in lines.iter().enumerate() {
                let branches = self.space.branches(line.at);
                for branch in self.fair(&branches) {
                    let Some(at) = branch.next else {
                        let way = line.inputs.iter().chain([&branch.inputs]);
                        return way.cloned().collect();
                    };
                    let served = watches.iter().zip(&branch.marks).filter(|(watch, mark)| {
                        !watch.tally.assumed && watch.duty != Duty::Enforced && mark.met
                    });

                    let is_owed = |goal: &usize| {
                        (branch.marks.get(*goal))
                            .is_some_and(|mark| leaves_owed(*mark, line.owed.contains(goal)))
                    };
                    let owed = Vec::from_iter(open.iter().copied().filter(is_owed));
                    let next = Line {
                        inputs: vec![branch.inputs.clone()],
                        at,
                        lowest: line.lowest.min(self.space.level(at)),
                        served: line.served + served.count(),
                        gained: line.gained + i128::from(branch.energy),
                        waited: line.waited + owed.len(),
                        owed,
                    };
                    longer.push((parent, next));
                }
            }
            if longer.is_empty() {
                break;
            }
            longer.sort_by_key(|(_, line)| line.rank(aim, self.space.level(line.at)));
            let mut seen = HashSet::new();
            longer.retain(|(_, line)| seen.len() < BEAM && seen.insert(line.at));
            let whole = |(parent, line): (usize, Line)| Line {
                inputs: [&lines[parent].inputs[..], &line.inputs].concat(),
                ..line
            };
            lines = longer.into_iter().map(whole).collect();
        }
        let worst = (lines.into_iter()).min_by_key(|line| line.rank(aim, line.lowest));
        let inputs = worst.into_iter().flat_map(|line| line.inputs);
        inputs.take(HORIZON / 2).collect()
    }
}

/// The liveness assumptions.
fn assumed(watches: &[Watch]) -> impl Iterator<Item = usize> {
    (0..watches.len())
        .filter(|&goal| watches[goal].tally.assumed && watches[goal].duty != Duty::Enforced)
}
