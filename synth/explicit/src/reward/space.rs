//! The process on one grid: its states, what a move is worth there, and the best policy.
//!
//! States are numbered from the most spare energy down. A move that saves never lowers that, so one
//! pass in this order carries a reward's worth down through all the saving that leads to it.

use super::LONG_RUN;
use super::chain::{Solver, Values, reachable};
use super::factors::Rows;
use super::grid::Grid;
use super::process::{Branch, Process, each_move};
use crate::level_table::{LevelTable, Take};
use crate::subgame::{Subgame, Vertex};

/// What a round of policy iteration counts for at least, so that a small space gets a bounded number.
const LEAST_WORK: usize = 1 << 17;

/// How the level is followed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Levels {
    /// A level between two points goes to either, by a chance that keeps its mean.
    Interpolated,
    /// It goes to the higher one, and a reward is the most that it is at any level. No policy earns more.
    RoundedUp,
    /// The battery has no ends, and each unit that goes in is paid this price. No policy earns more
    /// in a real one, since it cannot take out more than it puts in.
    Priced(f64),
}

pub(super) struct Space<'a> {
    pub(super) subgame: &'a Subgame<'a>,
    pub(super) process: &'a Process,
    pub(super) grid: Grid,
    levels: Levels,
    /// For each vertex, the highest point that it can be at.
    pub(super) tops: Vec<usize>,
    /// For each point and change, the point at or below where it ends and how far it is on to the
    /// next, unless it ends below 0.
    ends: Vec<Option<(u32, f32)>>,
    /// For each point and reward, the sum of the terms.
    sums: Vec<f64>,
    pub(super) least_reward: f64,
    /// For each change, what it is paid.
    payments: Vec<f64>,
    pub(super) start: usize,
}

/// A choice of moves, as a Markov chain.
#[derive(Default)]
pub(super) struct Policy {
    pub(super) chain: Rows,
    pub(super) rewards: Vec<f64>,
    /// For each state, the mean change of the spare energy.
    pub(super) changes: Vec<f64>,
}

impl<'a> Space<'a> {
    pub(super) fn new(
        subgame: &'a Subgame,
        process: &'a Process,
        grid: Grid,
        levels: Levels,
    ) -> Self {
        let (mut ends, mut sums) = (Vec::new(), Vec::new());
        for &spare in &grid.spare {
            ends.extend(process.changes.iter().map(|change| {
                let end = u64::try_from((i128::from(spare) + change).min(u64::MAX.into())).ok();
                let (point, part) = match levels {
                    Levels::Interpolated => grid.place(end?),
                    Levels::RoundedUp => (grid.reaching(end?), 0.0),
                    Levels::Priced(_) => (0, 0.0),
                };
                Some((point as u32, part))
            }));
            let column = match levels {
                Levels::Interpolated => process.grid.place(spare).0,
                _ => usize::MAX,
            };
            let sum = |reward| subgame.terms(reward, column).sum::<f64>();
            sums.extend((0..subgame.rewards.len() as u32).map(sum));
        }
        let payment = |&change: &i128| match levels {
            Levels::Priced(price) => price * change as f64,
            _ => 0.0,
        };
        let top = |vertex| grid.reaching(subgame.bound - subgame.credit(vertex));
        let tops = subgame.vertices().map(top).collect();
        let initial = grid.reaching(process.initial);
        let mut space = Self {
            subgame,
            process,
            grid,
            levels,
            tops,
            ends,
            least_reward: sums.iter().copied().fold(f64::MAX, f64::min),
            sums,
            payments: process.changes.iter().map(payment).collect(),
            start: 0,
        };
        space.start = space.state(subgame.start, initial);
        space
    }

    pub(super) fn len(&self) -> usize {
        self.grid.spare.len() * self.tops.len()
    }

    /// The work of one pass over all moves.
    pub(super) fn cells(&self) -> usize {
        self.grid.spare.len() * self.process.branches.items.len()
    }

    pub(super) fn state(&self, vertex: Vertex, point: usize) -> usize {
        self.len() - 1 - (point.min(self.tops[vertex.index()]) * self.tops.len() + vertex.index())
    }

    /// A point above the vertex's top is a state like any other, but no move leads to it.
    fn vertex_and_point(&self, state: usize) -> (Vertex, usize) {
        let (place, vertices) = (self.len() - 1 - state, self.tops.len());
        (Vertex((place % vertices) as u32), place / vertices)
    }

    pub(super) fn level(&self, vertex: Vertex, point: usize) -> u64 {
        let level = (self.subgame.credit(vertex)).saturating_add(self.grid.spare[point]);
        level.min(self.subgame.bound)
    }

    /// The states that `branch` leads to from `point`, with their chances, if it is safe there.
    #[inline]
    fn ends(&self, branch: &Branch, point: usize) -> Option<[(usize, f64); 2]> {
        let (below, part) = self.ends[point * self.payments.len() + branch.change as usize]?;
        let state = |point: u32| self.state(branch.next, point as usize);
        let part = f64::from(part);
        Some([(state(below), 1.0 - part), (state(below + 1), part)])
    }

    #[inline]
    fn reward(&self, branch: &Branch, point: usize) -> f64 {
        self.sums[point * self.subgame.rewards.len() + branch.reward as usize]
            + self.payments[branch.change as usize]
    }

    /// By how much the move with these `branches` is worth more than `base`, if it is safe at `point`.
    #[inline]
    pub(super) fn worth(
        &self,
        branches: &[Branch],
        point: usize,
        values: &[f64],
        base: f64,
    ) -> Option<f64> {
        let mut sum = 0.0;
        for branch in branches {
            let [(low, _), (high, part)] = self.ends(branch, point)?;
            let ahead = values[low] - base + part * (values[high] - values[low]);
            sum += branch.share * (self.reward(branch, point) + ahead);
        }
        Some(sum)
    }

    /// For each turn that can come at `state`, its chance, its best move and what that gains.
    fn best_moves(
        &self,
        state: usize,
        values: &[f64],
    ) -> impl Iterator<Item = (f64, &'a [Branch], f64)> {
        let ((vertex, point), process) = (self.vertex_and_point(state), self.process);
        let turns = process.turns.get(vertex.0).iter();
        turns.filter(|turn| turn.chance > 0.0).map(move |turn| {
            let mut best = (turn.chance, &[][..], f64::MIN);
            for branches in each_move(process.branches.get(turn.branches)) {
                match self.worth(branches, point, values, values[state]) {
                    Some(worth) if worth > best.2 => best = (turn.chance, branches, worth),
                    _ => {}
                }
            }
            best
        })
    }

    /// Adds a move that has this `chance` to the `row` of `state`, and returns its mean reward and change.
    fn follow(
        &self,
        state: usize,
        (chance, branches): (f64, &[Branch]),
        row: &mut Vec<(u32, f64)>,
    ) -> (f64, f64) {
        let (point, mut reward, mut change) = (self.vertex_and_point(state).1, 0.0, 0.0);
        for branch in branches {
            let chance = chance * branch.share;
            reward += chance * self.reward(branch, point);
            change += chance * self.process.changes[branch.change as usize] as f64;
            for (to, part) in self.ends(branch, point).into_iter().flatten() {
                match row.last_mut() {
                    _ if to == state || chance * part == 0.0 => {}
                    Some(last) if last.0 == to as u32 => last.1 += chance * part,
                    _ => row.push((to as u32, chance * part)),
                }
            }
        }
        (reward, change)
    }

    /// Takes the best moves by `values`, state by state, and updates each value before the next is
    /// looked at. Also returns the most that a step gained or lost against the values.
    fn improve(&self, horizon: f64, values: &mut Values) -> (Policy, f64) {
        let (mut policy, mut row, mut most) = (Policy::default(), Vec::new(), 0.0f64);
        for state in 0..self.len() {
            let mut residual = -values.average(state, horizon);
            let (mut reward, mut change) = (0.0, 0.0);
            for (chance, branches, worth) in self.best_moves(state, &values.biases) {
                let means = self.follow(state, (chance, branches), &mut row);
                residual += chance * worth;
                (reward, change) = (reward + means.0, change + means.1);
            }
            most = most.max(residual.abs());
            let leaving: f64 = row.iter().map(|&(_, chance)| chance).sum();
            // A state that is never left takes its value from the chain, with all the others.
            if leaving > 0.0 {
                values.biases[state] += residual / (leaving + 1.0 / horizon);
            }
            policy.chain.push(&row);
            policy.rewards.push(reward);
            policy.changes.push(change);
            row.clear();
        }
        (policy, most)
    }

    /// Policy iteration from `values`, until no step can gain more than the `tie` for the average
    /// so far, or the solver's work is spent.
    pub(super) fn iterate(
        &self,
        horizon: f64,
        tie: impl Fn(f64) -> f64,
        values: &mut Values,
        solver: &mut Solver,
    ) -> Policy {
        let (mut least, mut precision) = (f64::INFINITY, f64::INFINITY);
        loop {
            let (policy, gain) = self.improve(horizon, values);
            solver.spend(8 * self.cells() + LEAST_WORK);
            let tie = tie(values.average(self.start, horizon)).max(2.0 * values.rounding());
            if gain <= tie || solver.work == 0 {
                return policy;
            }
            // Rough values do while the gains fall. Otherwise they could lead round in a circle.
            precision = if gain < least {
                precision.min(gain / 32.0)
            } else {
                precision / 4.0
            };
            least = least.min(gain);
            solver.solve((&policy.chain, &policy.rewards), horizon, precision, values);
        }
    }

    /// Which states some policy can come to.
    pub(super) fn reachable(&self) -> Vec<bool> {
        reachable(self.len(), self.start, |state, open| {
            let (vertex, point) = self.vertex_and_point(state);
            let turns = self.process.turns.get(vertex.0).iter();
            let moves = (turns.filter(|turn| turn.chance > 0.0))
                .flat_map(|turn| each_move(self.process.branches.get(turn.branches)));
            let is_safe = |branches: &&[Branch]| {
                branches
                    .iter()
                    .all(|branch| self.ends(branch, point).is_some())
            };
            for branch in moves.filter(is_safe).flatten() {
                for (state, chance) in self.ends(branch, point).into_iter().flatten() {
                    open.extend((branch.share * chance > 0.0).then_some(state));
                }
            }
        })
    }

    /// Odoni's bound: whatever the `values`, no policy's long-run average is above the start's by more
    /// than the most that a step gains against them in a `reachable` state.
    pub(super) fn bound(&self, values: &Values, reachable: &[bool]) -> f64 {
        let gain = |state: usize| {
            let moves = self.best_moves(state, &values.biases);
            moves.map(|(chance, _, worth)| chance * worth).sum::<f64>()
                - values.average(state, LONG_RUN)
        };
        let gains = (0..self.len()).filter(|&state| reachable[state]).map(gain);
        let stock = match self.levels {
            Levels::Priced(price) => price * self.process.initial as f64,
            _ => 0.0,
        };
        values.average(self.start, LONG_RUN) + stock / LONG_RUN + gains.fold(f64::MIN, f64::max)
    }

    /// The `values` of a `coarser` space, interpolated for this one.
    pub(super) fn refine(&self, coarser: &Self, values: &Values) -> Values {
        let value = |state| {
            let (vertex, point) = self.vertex_and_point(state);
            let (below, part) = coarser.grid.place(self.grid.spare[point]);
            let [low, high] =
                [below, below + 1].map(|point| values.biases[coarser.state(vertex, point)]);
            low + f64::from(part) * (high - low)
        };
        let (gain, biases) = (values.gain, (0..self.len()).map(value).collect());
        Values { gain, biases }
    }

    /// Each term's long-run average under `level_table`, and the least that their sum can be.
    pub(super) fn averages(
        &self,
        level_table: &LevelTable<Take>,
        precision: f64,
    ) -> (Vec<f64>, f64) {
        let (subgame, process) = (self.subgame, self.process);
        let (mut chain, mut row) = (Rows::default(), Vec::new());
        let mut terms = vec![vec![0.0; self.len()]; subgame.widths.len()];
        for state in 0..self.len() {
            let (vertex, point) = self.vertex_and_point(state);
            let level = self.level(vertex, point);
            let column = process.grid.place(self.grid.spare[point]).0;
            for (number, cube) in subgame.cubes_of(vertex) {
                let (take, chance) = (level_table.at(number, level), process.chances[number]);
                let rest = &process.branches_at(vertex, cube)[take.offer as usize..];
                let branches = each_move(rest).next().unwrap_or_default();
                self.follow(state, (chance, branches), &mut row);
                for branch in branches {
                    for (term, value) in terms.iter_mut().zip(subgame.terms(branch.reward, column))
                    {
                        term[state] += chance * branch.share * value;
                    }
                }
            }
            chain.push(&row);
            row.clear();
        }
        let terms = Vec::from_iter(terms.iter().map(Vec::as_slice));
        let averages = Solver::new(self.cells()).averages(&chain, self.start, &terms, precision);
        let at_least = averages.iter().map(|term| term.at_least).sum();
        (averages.iter().map(|term| term.value).collect(), at_least)
    }
}
