//! A slow solver of Markov decision processes that is plainly right: policy iteration, with each policy
//! solved by Gaussian elimination, until the values meet Bellman's equation.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

/// The chance that a run ends after a step. It is so small that the start of a run counts for little.
pub(super) const END: f64 = 1e-7;

/// For each outcome of a move, its chance, its reward and the next state.
pub(super) type Move<S> = Vec<(f64, f64, S)>;
/// For each value of the inputs, its chance and the moves to choose from.
pub(super) type Turns<S> = Vec<(f64, Vec<Move<S>>)>;

/// The best average reward from `start`. It is found sooner if saving leads to greater states.
pub(super) fn best_average<S: Clone + Ord>(start: S, turns: impl Fn(&S) -> Turns<S>) -> f64 {
    let (mut found, mut open) = (BTreeMap::new(), vec![start.clone()]);
    while let Some(state) = open.pop() {
        found.entry(state).or_insert_with_key(|state| {
            let own = turns(state);
            let outcomes = own.iter().flat_map(|turn| turn.1.iter().flatten());
            open.extend(outcomes.map(|outcome| outcome.2.clone()));
            own
        });
    }
    let states = Vec::from_iter(found.keys());
    let number = |state: &S| states.binary_search(&state).unwrap();
    let numbered = |own: &Move<S>| {
        own.iter()
            .map(|(p, r, next)| (*p, *r, number(next)))
            .collect()
    };
    let turn = |(chance, moves): &(f64, Vec<_>)| (*chance, moves.iter().map(numbered).collect());
    let table: Vec<Turns<usize>> =
        Vec::from_iter(found.values().map(|own| own.iter().map(turn).collect()));

    let mut values = vec![0.0; table.len()];
    loop {
        let policy = (table.iter()).map(|turns| best_moves(turns, &values).collect());
        values = solve(policy.collect());
        let backed_up =
            |state: usize, values: &[f64]| worth(best_moves(&table[state], values), values);
        // No policy's average is above this one's by more than the most that one step gains.
        let is_settled = |state: usize| {
            backed_up(state, &values) - values[state] <= 1e-7 + 1e-4 * END * values[state].abs()
        };
        if (0..table.len()).all(is_settled) {
            return END * values[number(&start)];
        }
        for state in (0..10).flat_map(|_| (0..table.len()).rev()) {
            values[state] = backed_up(state, &values);
        }
    }
}

fn worth(outcomes: impl Iterator<Item = (f64, f64, usize)>, values: &[f64]) -> f64 {
    (outcomes.map(|(chance, reward, next)| chance * (reward + (1.0 - END) * values[next]))).sum()
}

/// The outcomes of the best move of each turn.
fn best_moves(turns: &Turns<usize>, values: &[f64]) -> impl Iterator<Item = (f64, f64, usize)> {
    turns.iter().flat_map(|(chance, moves)| {
        let worth = |own: &Move<usize>| worth(own.iter().copied(), values);
        let best = moves.iter().max_by(|a, b| worth(a).total_cmp(&worth(b)));
        (best.unwrap().iter()).map(move |&(share, reward, next)| (chance * share, reward, next))
    })
}

/// A state's value is its reward plus the next states' values by their chances.
#[derive(Clone, Default)]
struct Equation {
    reward: f64,
    next: BTreeMap<usize, f64>,
    /// The rest of the chances.
    end: f64,
}

/// Each state's total reward. The states with the fewest neighbours are eliminated first.
fn solve(policy: Vec<Move<usize>>) -> Vec<f64> {
    let mut equations = vec![Equation::default(); policy.len()];
    let mut sources = vec![BTreeSet::new(); policy.len()];
    for (state, outcomes) in policy.iter().enumerate() {
        equations[state].end = END;
        for &(chance, reward, next) in outcomes {
            equations[state].reward += chance * reward;
            *equations[state].next.entry(next).or_default() += (1.0 - END) * chance;
            sources[next].insert(state);
        }
    }
    let mut queue = BinaryHeap::from_iter((0..policy.len()).map(|state| Reverse((0, state))));
    let mut solved = Vec::new();
    while let Some(Reverse((queued, state))) = queue.pop() {
        let cost = sources[state].len() * equations[state].next.len();
        if cost > queued {
            queue.push(Reverse((cost, state)));
            continue;
        }
        let mut own = std::mem::take(&mut equations[state]);
        own.next.remove(&state);
        let leaving = own.end + own.next.values().sum::<f64>();
        for source in std::mem::take(&mut sources[state]) {
            let other = &mut equations[source];
            let Some(share) = other.next.remove(&state).map(|chance| chance / leaving) else {
                continue;
            };
            other.reward += share * own.reward;
            other.end += share * own.end;
            for (&next, chance) in &own.next {
                *other.next.entry(next).or_default() += share * chance;
                sources[next].insert(source);
            }
        }
        for &next in own.next.keys() {
            sources[next].remove(&state);
        }
        solved.push((state, own, leaving));
    }
    let mut values = vec![0.0; policy.len()];
    for (state, own, leaving) in solved.into_iter().rev() {
        let ahead = own.next.iter().map(|(&next, chance)| chance * values[next]);
        values[state] = (own.reward + ahead.sum::<f64>()) / leaving;
    }
    values
}
