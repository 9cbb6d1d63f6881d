//! What a fixed policy earns: the linear equations of its Markov chain, solved by restarted GMRES.
//!
//! For runs that last `horizon` steps on average, the values of each state meet
//! `gain + bias / horizon = reward + Σ chance * (next bias - bias)`. The left is the average reward of
//! such a run from there.

use std::iter::zip;

use super::LONG_RUN;
use super::factors::{Factors, Rows};

/// The entries that one task may read, or so many for each move at each level if that is more.
const WORK: usize = 1 << 31;
const WORK_PER_CELL: usize = 256;
/// The numbers that the search directions, or the factors, may hold.
const MEMORY: usize = 1 << 25;
/// The search directions between two restarts.
const DIRECTIONS: std::ops::RangeInclusive<usize> = 6..=24;
const WIDTHS: std::ops::RangeInclusive<usize> = 4..=256;

/// What the states are worth. The part that they share is kept apart, or it would take all the digits.
#[derive(Clone)]
pub(super) struct Values {
    pub(super) gain: f64,
    pub(super) biases: Vec<f64>,
}

impl Values {
    pub(super) fn zero(states: usize) -> Self {
        let biases = vec![0.0; states];
        Self { gain: 0.0, biases }
    }

    /// The average reward of a run from `state`.
    pub(super) fn average(&self, state: usize, horizon: f64) -> f64 {
        self.gain + self.biases[state] / horizon
    }

    /// The error that rounding alone can leave in an equation.
    pub(super) fn rounding(&self) -> f64 {
        let sizes = self.biases.iter().map(|bias| bias.abs());
        16.0 * f64::EPSILON * sizes.fold(self.gain.abs(), f64::max)
    }
}

/// Solves one chain after another, and counts the work.
pub(super) struct Solver {
    /// The entries that it may still read.
    pub(super) work: usize,
    /// Of the factors. It grows when a restart gains less than a digit.
    width: usize,
}

/// An average as it was worked out, and the least that it can be.
#[derive(Clone, Copy)]
pub(super) struct Average {
    pub(super) value: f64,
    pub(super) at_least: f64,
}

impl Solver {
    /// For a task with so many moves times levels.
    pub(super) fn new(cells: usize) -> Self {
        Self {
            work: WORK.max(WORK_PER_CELL * cells),
            width: *WIDTHS.start(),
        }
    }

    pub(super) fn spend(&mut self, work: usize) {
        self.work = self.work.saturating_sub(work);
    }

    /// Corrects `values` until no equation is off by more than `precision`, or a quarter of the work
    /// is spent. Returns the most by which one is off.
    pub(super) fn solve(
        &mut self,
        (chain, rewards): (&Rows, &[f64]),
        horizon: f64,
        precision: f64,
        values: &mut Values,
    ) -> f64 {
        let (count, reserve) = (chain.len(), self.work - self.work / 4);
        let (mut factors, mut last) = (None, f64::INFINITY);
        loop {
            centre(&mut values.biases);
            let mut residuals = implied_rewards(chain, horizon, &values.biases);
            zip(&mut residuals, rewards).for_each(|(implied, reward)| *implied = reward - *implied);
            values.gain = centre(&mut residuals);
            let error = (residuals.iter()).fold(0.0, |most, residual| residual.abs().max(most));
            let size = dot(&residuals, &residuals).sqrt();
            let is_spent = self.work <= reserve && factors.is_some();
            if error <= precision.max(values.rounding()) || is_spent {
                return error;
            }
            if size > last / 10.0 && self.width < (MEMORY / count / 4).min(*WIDTHS.end()) {
                (self.width, factors) = (4 * self.width, None);
            } else if size >= last {
                return error;
            }
            last = size;
            let factors = factors.get_or_insert_with(|| {
                let factors = Factors::new(chain, 1.0 / horizon, self.width);
                self.spend(4 * factors.work);
                factors
            });
            let mut step = self.search((chain, factors), horizon, precision, residuals);
            factors.solve(&mut step);
            centre(&mut step);
            add(&mut values.biases, 1.0, &step);
        }
    }

    /// One cycle of GMRES. The factors turn its result into the step that leaves the least residuals.
    fn search(
        &mut self,
        (chain, factors): (&Rows, &Factors),
        horizon: f64,
        precision: f64,
        mut next: Vec<f64>,
    ) -> Vec<f64> {
        let count = next.len();
        let mut length = dot(&next, &next).sqrt();
        // Past this, what is left is the rounding error of the search itself.
        let goal = precision.max(length * 1e-5);
        let (mut basis, mut columns) = (Vec::<Vec<f64>>::new(), Vec::<Vec<f64>>::new());
        let (mut rotations, mut targets, mut left) = (Vec::new(), Vec::new(), length);
        let most = (MEMORY / count).clamp(*DIRECTIONS.start(), *DIRECTIONS.end());
        while left.abs() > goal && basis.len() < most {
            next.iter_mut().for_each(|entry| *entry /= length);
            basis.push(next.clone());
            factors.solve(&mut next);
            next = implied_rewards(chain, horizon, &next);
            centre(&mut next);
            let mut column = Vec::from_iter(basis.iter().map(|direction| {
                let along = dot(direction, &next);
                add(&mut next, -along, direction);
                along
            }));
            length = dot(&next, &next).sqrt();
            for (row, &(cos, sin)) in rotations.iter().enumerate() {
                let (upper, lower): (f64, f64) = (column[row], column[row + 1]);
                column[row] = cos * upper + sin * lower;
                column[row + 1] = cos * lower - sin * upper;
            }
            let diagonal = &mut column[rotations.len()];
            let radius = (*diagonal * *diagonal + length * length).sqrt();
            if radius == 0.0 {
                break;
            }
            let cos = std::mem::replace(diagonal, radius) / radius;
            let sin = length / radius;
            rotations.push((cos, sin));
            targets.push(cos * left);
            left *= -sin;
            columns.push(column);
            self.spend(chain.items.len() + factors.entries() + count * (basis.len() + 8));
        }
        self.spend(chain.items.len() + 8 * count + 4096);
        next.fill(0.0);
        for (row, column) in columns.iter().enumerate().rev() {
            let amount = targets[row] / column[row];
            add(&mut targets, -amount, column);
            add(&mut next, amount, &basis[row]);
        }
        next
    }

    /// The long-run average from `start` of each of the `terms`, which have a reward for each state.
    pub(super) fn averages(
        &mut self,
        chain: &Rows,
        start: usize,
        terms: &[&[f64]],
        precision: f64,
    ) -> Vec<Average> {
        let successors = |state: usize, open: &mut Vec<usize>| {
            open.extend(chain.get(state as u32).iter().map(|&(to, _)| to as usize));
        };
        let reached = reachable(chain.len(), start, successors);
        let states = Vec::from_iter((0..chain.len()).filter(|&state| reached[state]));
        let (mut numbers, mut part) = (vec![0; chain.len()], Rows::default());
        for (number, &state) in (0..).zip(&states) {
            numbers[state] = number;
            part.push(chain.get(state as u32));
        }
        (part.items.iter_mut()).for_each(|(to, _)| *to = numbers[*to as usize]);
        let average = |term: &&[f64]| {
            let rewards = Vec::from_iter(states.iter().map(|&state| term[state]));
            let mut values = Values::zero(states.len());
            let error = self.solve((&part, &rewards), LONG_RUN, precision, &mut values);
            let value = values.average(numbers[start] as usize, LONG_RUN);
            let at_least = value - error;
            Average { value, at_least }
        };
        terms.iter().map(average).collect()
    }
}

/// Which of so many states a run from `start` can come to.
pub(super) fn reachable(
    count: usize,
    start: usize,
    add_successors: impl Fn(usize, &mut Vec<usize>),
) -> Vec<bool> {
    let (mut reached, mut open) = (vec![false; count], vec![start]);
    while let Some(state) = open.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            add_successors(state, &mut open);
        }
    }
    reached
}

/// The rewards for which these `values` would be the biases, with no gain.
fn implied_rewards(chain: &Rows, horizon: f64, values: &[f64]) -> Vec<f64> {
    let implied = |(state, &value): (u32, &f64)| {
        let falls =
            (chain.get(state).iter()).map(|&(to, chance)| chance * (value - values[to as usize]));
        value / horizon + falls.sum::<f64>()
    };
    (0..).zip(values).map(implied).collect()
}

/// Takes their mean off `numbers`, and returns it.
fn centre(numbers: &mut [f64]) -> f64 {
    let mean = numbers.iter().sum::<f64>() / numbers.len() as f64;
    numbers.iter_mut().for_each(|number| *number -= mean);
    mean
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    zip(left, right).map(|(left, right)| left * right).sum()
}

fn add(sums: &mut [f64], factor: f64, others: &[f64]) {
    zip(sums, others).for_each(|(sum, other)| *sum += factor * other);
}
