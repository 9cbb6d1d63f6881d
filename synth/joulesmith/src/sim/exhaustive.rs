//! Tries every input in every situation, then looks for a loop that starves a guarantee.
//!
//! The controller's answers are fixed, so what remains is a parity game in which only the
//! environment moves.

use std::collections::HashMap;

use joulesmith_games::{Game, GameBuilder, Player, Priority, StateId, parity};
use joulesmith_ir::{Case, Move};

use super::failure::Foul;
use super::run::Runner;
use super::space::{SituationId, Space};
use super::{Device, Failure, FailureKind};
use crate::{Problem, Trace};

/// What an exhaustive simulation covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The states that the controller can reach, its counter included.
    pub states: usize,
    /// The steps that were tried.
    pub steps: usize,
    /// The lowest value that the counter can take. The battery is never below it.
    pub lowest_level: u64,
}

/// A step between situations, under the least priority that it passes.
struct Link {
    from: SituationId,
    to: SituationId,
    priority: Priority,
    inputs: Vec<i64>,
}

pub(super) fn explore<D: Device>(problem: &Problem, device: D) -> Result<Coverage, Failure> {
    let mut space = Space::new(problem);
    space.intern(Runner::new(problem, device.clone())?.now());
    let mut links: Vec<Link> = Vec::new();
    // For each situation but the first, the link that found it.
    let mut found_by: Vec<usize> = Vec::new();
    let mut coverage = Coverage {
        states: 0,
        steps: 0,
        lowest_level: u64::MAX,
    };
    let replay = |inputs: Vec<Vec<i64>>, foul: Foul| {
        let run = Runner::new(problem, device.clone()).and_then(|mut runner| {
            inputs
                .into_iter()
                .try_for_each(|inputs| runner.step(inputs))?;
            Ok(runner.finish())
        });
        run.map_or_else(
            |failure| failure,
            |run| Failure::new(foul, Trace::clone(run.trace())),
        )
    };

    while coverage.states < space.len() {
        let from = SituationId(coverage.states as u32);
        let situation = space.get(from).clone();
        coverage.states += 1;
        coverage.lowest_level = coverage.lowest_level.min(situation.device.counter());
        let first_link = links.len();
        let mut tried = 0;
        for case in problem.world().cases(situation.position) {
            for inputs in points(&case) {
                tried += 1;
                if tried > problem.limits.inputs || space.len() as u64 > problem.limits.states {
                    let reason =
                        "there are too many states or inputs to try; raise the loader's limits"
                            .into();
                    return Err(replay(
                        Vec::new(),
                        Foul {
                            kind: FailureKind::Limit,
                            reason,
                        },
                    ));
                }
                let (next, played) = situation.step(problem, &inputs).map_err(|foul| {
                    replay(
                        [way_to(from, &links, &found_by), vec![inputs.clone()]].concat(),
                        foul,
                    )
                })?;
                let to = space.intern(&next);
                let priority =
                    least_priority(problem.game(), situation.position, &case, &played.taken);
                if found_by.len() + 1 < space.len() {
                    found_by.push(links.len());
                }
                if !links[first_link..]
                    .iter()
                    .any(|link| (link.to, link.priority) == (to, priority))
                {
                    links.push(Link {
                        from,
                        to,
                        priority,
                        inputs,
                    });
                }
            }
        }
        coverage.steps += tried as usize;
    }

    match starving_lasso(space.len(), &links) {
        None => Ok(coverage),
        Some((inputs, loop_start)) => {
            let reason = format!(
                "from step {} on, these steps can repeat for ever and starve a guarantee",
                loop_start + 1
            );
            Err(replay(
                inputs,
                Foul {
                    kind: FailureKind::Controller,
                    reason,
                },
            ))
        }
    }
}

/// Every combination of inputs in a case.
fn points(case: &Case) -> impl Iterator<Item = Vec<i64>> {
    let first: Vec<i64> = case.inputs.iter().map(|range| *range.start()).collect();
    std::iter::successors(Some(first), |point| {
        let digit = (0..point.len()).rfind(|&digit| point[digit] < *case.inputs[digit].end())?;
        let reset = case.inputs[digit + 1..].iter().map(|range| *range.start());
        Some(
            point[..digit]
                .iter()
                .copied()
                .chain([point[digit] + 1])
                .chain(reset)
                .collect(),
        )
    })
}

fn least_priority(game: &Game, position: StateId, case: &Case, taken: &Move) -> Priority {
    let mut least = game.priority(position);
    let mut state = position;
    let mut edges = case.edge.into_iter().chain(taken.edge);
    while let Some(edge) = edges
        .next()
        .or_else(|| game.edges(state).next().filter(|_| state != taken.next))
    {
        state = game.target(edge);
        least = least.min(game.priority(state));
    }
    least
}

fn way_to(mut situation: SituationId, links: &[Link], found_by: &[usize]) -> Vec<Vec<i64>> {
    let mut way = Vec::new();
    while let Some(index) = situation.0.checked_sub(1) {
        let link = &links[found_by[index as usize]];
        way.push(link.inputs.clone());
        situation = link.from;
    }
    way.reverse();
    way
}

/// Inputs that lead into a losing loop and once round it, and where the loop begins.
fn starving_lasso(situations: usize, links: &[Link]) -> Option<(Vec<Vec<i64>>, usize)> {
    // Situations come first, then a state for each link to carry its priority.
    let neutral = Priority(
        links
            .iter()
            .map(|link| link.priority.0)
            .max()?
            .next_multiple_of(2),
    );
    let mut builder = GameBuilder::new();
    let mut ended = vec![true; situations];
    for _ in 0..situations {
        builder.add_state(Player::Environment, neutral);
    }
    for link in links {
        let middle = builder.add_state(Player::Environment, link.priority);
        builder.add_edge(StateId(link.from.0), middle, 0);
        builder.add_edge(middle, StateId(link.to.0), 0);
        ended[link.from.0 as usize] = false;
    }
    for state in (0..situations as u32)
        .map(StateId)
        .filter(|state| ended[state.index()])
    {
        builder.add_edge(state, state, 0);
    }
    let game = builder.build().expect("every state was given an edge");
    let solution = parity::solve(&game);

    let (mut state, mut inputs, mut seen) = (StateId(0), Vec::new(), HashMap::new());
    while !seen.contains_key(&state) {
        seen.insert(state, inputs.len());
        // Only a winning environment has a choice.
        let link = &links[game.target(solution.choice(state)?).index() - situations];
        inputs.push(link.inputs.clone());
        state = StateId(link.to.0);
    }
    Some((inputs, seen[&state]))
}
