//! An incomplete LU factorisation of a Markov chain's equations.
//!
//! States are eliminated in order, and a row that grows too long loses its least entries. What is lost
//! counts as the end of a run, so each pivot is a sum of chances and no digits cancel.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use joulesmith_ir::support::intern::Slices;

/// For each state, other states with a weight each.
pub(super) type Rows = Slices<(u32, f64)>;

pub(super) struct Factors {
    /// The earlier states that a run passes through, each with its chance.
    lower: Rows,
    /// The first later state that a run comes to.
    upper: Rows,
    /// One over each pivot.
    scales: Vec<f64>,
    /// The entries that were read to make it.
    pub(super) work: usize,
}

impl Factors {
    /// For a chain whose runs end at the rate `leak`. A row keeps about `width` entries.
    pub(super) fn new(chain: &Rows, leak: f64, width: usize) -> Self {
        let (mut lower, mut upper, mut work) = (Rows::default(), Rows::default(), 0);
        let (mut scales, mut ends) = (Vec::new(), Vec::<f64>::new());
        let mut weights = vec![0.0; chain.len()];
        let (mut earlier, mut later, mut kept) = (BinaryHeap::new(), Vec::new(), Vec::new());
        for state in 0..chain.len() as u32 {
            let own = chain.get(state);
            let total: f64 = own.iter().map(|&(_, chance)| chance).sum();
            let least = total / (own.len().max(1) * width * width) as f64;
            let (mut row, mut through, mut end) = (own, 1.0, leak);
            loop {
                work += row.len() + 1;
                for &(to, chance) in row.iter().filter(|&&(to, _)| to != state) {
                    let (weight, added) = (&mut weights[to as usize], through * chance);
                    match *weight == 0.0 && added > 0.0 {
                        true if to < state => earlier.push(Reverse(to)),
                        true => later.push(to),
                        false => {}
                    }
                    *weight += added;
                }
                let Some(Reverse(via)) = earlier.pop() else {
                    break;
                };
                through = std::mem::take(&mut weights[via as usize]);
                if through < least || kept.len() >= own.len() + 4 * width {
                    (row, end) = (&[], end + through);
                } else {
                    kept.push((via, through));
                    (row, end) = (upper.get(via), end + through * ends[via as usize]);
                }
            }
            lower.push(&kept);
            kept.clear();
            let take = |to: u32| (to, std::mem::take(&mut weights[to as usize]));
            kept.extend(later.drain(..).map(take));
            if kept.len() > width {
                kept.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
                end += kept.drain(width..).map(|(_, chance)| chance).sum::<f64>();
            }
            let scale = 1.0 / (end + kept.iter().map(|&(_, chance)| chance).sum::<f64>());
            kept.iter_mut().for_each(|(_, chance)| *chance *= scale);
            upper.push(&kept);
            kept.clear();
            scales.push(scale);
            ends.push(end * scale);
        }
        Self {
            lower,
            upper,
            scales,
            work,
        }
    }

    pub(super) fn entries(&self) -> usize {
        self.lower.items.len() + self.upper.items.len()
    }

    /// Turns each state's reward into roughly its value.
    pub(super) fn solve(&self, values: &mut [f64]) {
        for (state, scale) in self.scales.iter().enumerate() {
            values[state] = scale * weigh(self.lower.get(state as u32), values, values[state]);
        }
        for state in (0..values.len()).rev() {
            values[state] = weigh(self.upper.get(state as u32), values, values[state]);
        }
    }
}

fn weigh(row: &[(u32, f64)], values: &[f64], mut sum: f64) -> f64 {
    for &(state, weight) in row {
        sum += weight * values[state as usize];
    }
    sum
}
