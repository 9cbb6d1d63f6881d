//! The rungs of a ladder: for a few prices of energy, the moves that earn most net of what they spend.
//!
//! Each is found by value iteration. The next price to try is the one at which two neighbours earn
//! the same, since any policy between them is the best there.

use fastrand::Rng;

use super::moves::{Branch, Case, Move, Moves};

/// More rungs take more flash, and earn next to nothing more.
const MOST_RUNGS: usize = 8;
/// The steps that a policy looks ahead are about half the sweeps, which take at most so many branches.
const MOST_SWEEPS: usize = 1024;
const MOST_WORK: usize = 1 << 24;
/// The steps over which a policy's averages are taken.
const SAMPLE: usize = 1 << 14;
/// Values that differ by a smaller share of the rewards are equal.
const TIE: f64 = 1e-7;

/// A move that some level makes safe.
#[derive(Clone, Copy)]
pub(super) struct Safe<'m> {
    pub(super) own: &'m Move,
    /// The least counter from which it is, which may be below the counter's range.
    pub(super) need: i64,
}

/// For each place and each of its cases, the safe moves in the order in which they win ties.
pub(super) type Options<'m> = Vec<Vec<Vec<Safe<'m>>>>;

/// For each place and each of its cases, a move, unless none is safe.
pub(super) type Policy<'m> = Vec<Vec<Option<Safe<'m>>>>;

struct Rung<'m> {
    policy: Policy<'m>,
    /// Its averages.
    reward: f64,
    spent: f64,
    /// Whether a policy may lie between it and the next.
    has_room: bool,
}

fn reward(branch: &Branch) -> f64 {
    branch.rewards[branch.rewards.len() - 1]
}

/// The index that a `lot` from 0 to 1 falls on, and a lot for the next draw.
#[inline]
pub(super) fn draw<T>(items: &[T], chance: impl Fn(&T) -> f64, mut lot: f64) -> (usize, f64) {
    let mut at = 0;
    while at + 1 < items.len() && lot >= chance(&items[at]) {
        lot -= chance(&items[at]);
        at += 1;
    }
    (
        at,
        if items.len() > 1 {
            lot / chance(&items[at])
        } else {
            lot
        },
    )
}

fn policy<'m>(options: &Options<'m>, pick: impl Fn(&[Safe<'m>]) -> Option<Safe<'m>>) -> Policy<'m> {
    let place = |cases: &Vec<Vec<Safe<'m>>>| cases.iter().map(|safe| pick(safe)).collect();
    options.iter().map(place).collect()
}

/// The first policy takes the moves that need least, and each later one spends and earns more.
pub(super) fn rungs<'m>(moves: &Moves, options: &Options<'m>) -> Vec<Policy<'m>> {
    let earned = |safe: &Safe| -> f64 {
        safe.own
            .branches
            .iter()
            .map(|branch| branch.chance * reward(branch))
            .sum()
    };
    let thrifty = policy(options, |safe| {
        let order = |a: &Safe, b: &Safe| a.need.cmp(&b.need).then(earned(b).total_cmp(&earned(a)));
        safe.iter().copied().min_by(order)
    });
    let mut rungs = vec![
        measure(moves, thrifty),
        measure(moves, best(moves, options, 0.0)),
    ];
    while rungs.len() < MOST_RUNGS {
        let gap = |&at: &usize| {
            (rungs[at + 1].reward - rungs[at].reward) * (rungs[at + 1].spent - rungs[at].spent)
        };
        let open = (0..rungs.len() - 1).filter(|at| rungs[*at].has_room && gap(at) > 0.0);
        let Some(at) = open.max_by(|a, b| gap(a).total_cmp(&gap(b))) else {
            break;
        };
        let (low, high) = (&rungs[at], &rungs[at + 1]);
        let price = (high.reward - low.reward) / (high.spent - low.spent);
        let new = measure(moves, best(moves, options, price));
        // The averages are only those of a sample.
        let noise = (high.spent - low.spent) / 64.0;
        match low.spent + noise < new.spent
            && new.spent < high.spent - noise
            && new.reward > low.reward
        {
            true => rungs.insert(at + 1, new),
            false => rungs[at].has_room = false,
        }
    }
    rungs.into_iter().map(|rung| rung.policy).collect()
}

fn best<'m>(moves: &Moves, options: &Options<'m>, price: f64) -> Policy<'m> {
    let worth = |safe: &Safe, values: &[f64]| -> f64 {
        let worth =
            |branch: &Branch| reward(branch) + price * branch.energy as f64 + values[branch.next];
        safe.own
            .branches
            .iter()
            .map(|branch| branch.chance * worth(branch))
            .sum()
    };
    let most =
        |safe: &[Safe], values: &[f64]| safe.iter().map(|own| worth(own, values)).reduce(f64::max);
    let branches = options
        .iter()
        .flatten()
        .flatten()
        .flat_map(|safe| &safe.own.branches);
    let scale = branches
        .clone()
        .map(|branch| reward(branch).abs())
        .fold(1.0, f64::max);
    let mut values = vec![0.0; options.len()];
    for _ in 0..MOST_SWEEPS.min(MOST_WORK / branches.count().max(1)) {
        let next = moves
            .places
            .iter()
            .zip(options)
            .zip(&values)
            .map(|((place, cases), old)| {
                let of_case = |(case, safe): (&Case, &Vec<Safe>)| {
                    case.chance * most(safe, &values).unwrap_or(0.0)
                };
                // Half of the old value stays, so that a loop's length does not show in the result.
                (old + place.cases.iter().zip(cases).map(of_case).sum::<f64>()) / 2.0
            });
        values = next.collect();
    }
    policy(options, |safe| {
        let least = most(safe, &values)? - TIE * scale;
        safe.iter()
            .copied()
            .find(|own| worth(own, &values) >= least)
    })
}

fn measure<'m>(moves: &Moves, policy: Policy<'m>) -> Rung<'m> {
    let (mut rng, mut at, mut earned, mut spent) = (Rng::with_seed(0), 0, 0.0, 0.0);
    let steps = SAMPLE.next_multiple_of(moves.period);
    for _ in 0..steps {
        let (case, lot) = draw(&moves.places[at].cases, |case| case.chance, rng.f64());
        let Some(Some(safe)) = policy[at].get(case) else {
            break;
        };
        let branch = &safe.own.branches[draw(&safe.own.branches, |branch| branch.chance, lot).0];
        (at, earned, spent) = (
            branch.next,
            earned + reward(branch),
            spent - branch.energy as f64,
        );
    }
    Rung {
        policy,
        reward: earned / steps as f64,
        spent: spent / steps as f64,
        has_room: true,
    }
}
