//! Looks for the classic mistake: relying on a liveness assumption for energy.
//!
//! "The sun shines again some day" lets the environment wait until the battery is flat. Each such
//! assumption is given a deadline, to see whether that mends the spec.

use joulesmith_games::solve;
use joulesmith_ir::{Definitions, Expr, ExprKind, GoalId, GoalKind, Listing, Model, Side, Sort};

use super::Deadline;
use crate::{Error, Problem};

const LONGEST: u32 = 64;

pub(super) fn find(problem: &Problem, model: &Model) -> Result<Vec<Deadline>, Error> {
    let mut deadlines = Vec::new();
    for (id, goal) in (0..).map(GoalId).zip(&model.goals) {
        let (trigger, response) = match &goal.kind {
            _ if model.signature.goals[id.index()].side != Side::Assume => continue,
            GoalKind::InfinitelyOften(response) => (None, response),
            GoalKind::Response {
                trigger,
                response,
                within: None,
            }
            | GoalKind::Fairness { trigger, response } => (Some(trigger), response),
            _ => continue,
        };
        if reads_action(response, &model.definitions) {
            continue;
        }
        let always = Expr::new(ExprKind::Const(1), Sort::Bool);
        let first = trigger
            .is_some_and(|trigger| reads_action(trigger, &model.definitions))
            .into();
        let mut bounded = model.clone();
        bounded.signature.goals[id.index()].liveness = false;
        let longest = longest_winning(first, |within| {
            let (trigger, response) = (trigger.unwrap_or(&always).clone(), response.clone());
            bounded.goals[id.index()].kind = GoalKind::Response {
                trigger,
                response,
                within: Some(within),
            };
            let Ok(world) = joulesmith_explicit::explore(&bounded, &problem.limits, &|_| {}) else {
                return Ok(None);
            };
            Ok(Some(problem.affords(
                solve(world.game(), problem.capacity)?.credit(world.start()),
            )))
        })?;
        let text = |expr: &Expr| {
            problem
                .source
                .text()
                .get(expr.span.start..expr.span.end)
                .unwrap_or("...")
                .to_owned()
        };
        deadlines.extend(longest.map(|within| Deadline {
            assumption: problem.goal(id),
            whenever: trigger.map_or_else(|| "true".into(), text),
            eventually: text(response),
            within,
        }));
    }
    Ok(deadlines)
}

/// The longest deadline from `first` on that `wins`, which answers `None` where the spec cannot be
/// explored with it. A longer deadline only helps the environment, so it doubles and then bisects.
fn longest_winning(
    first: u32,
    mut wins: impl FnMut(u32) -> Result<Option<bool>, Error>,
) -> Result<Option<u32>, Error> {
    // A deadline that no environment can keep is no advice, but a longer one may be.
    let mut good = first;
    loop {
        match wins(good)? {
            Some(true) => break,
            None if good < LONGEST => good += 1,
            _ => return Ok(None),
        }
    }
    let mut bad = LONGEST + 1;
    while good + 1 < bad {
        let next = if bad > LONGEST {
            (2 * good + 1).min(LONGEST)
        } else {
            good.midpoint(bad)
        };
        if wins(next)? == Some(true) {
            good = next;
        } else {
            bad = next;
        }
    }
    Ok(Some(good))
}

fn reads_action(expr: &Expr, definitions: &Definitions) -> bool {
    match expr.kind {
        ExprKind::Picked(_) => true,
        ExprKind::Define(id) => reads_action(&definitions.defines[id.index()].body, definitions),
        _ => expr
            .operands()
            .iter()
            .any(|operand| reads_action(operand, definitions)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_the_last_deadline_that_wins() {
        for keepable in [0, 1, 5] {
            for lost in 0..=LONGEST + 2 {
                let wins = |within| (within >= keepable).then_some(within < lost);
                let expected = (0..=LONGEST).rfind(|&within| wins(within) == Some(true));
                assert_eq!(longest_winning(0, |within| Ok(wins(within))), Ok(expected));
            }
        }
    }
}
