//! Errors that only the search finds, each with a shortest trace.

use joulesmith_ir::{Choice, corner};
use joulesmith_source::Diagnostic;

use super::expand::{Expander, Failure};
use super::messages;
use super::partial_game::PartialGame;
use super::partition::visit;
use super::plan::Plan;

/// The message for a failure of the first position that `game` has not expanded.
pub(crate) fn explain(plan: &Plan, game: &PartialGame, failure: &Failure) -> Diagnostic {
    let mistake = match failure {
        Failure::TooManyCases(pieces) => return messages::too_many_cases(plan, pieces),
        Failure::Mistake(mistake) => mistake,
    };
    let mut path = vec![game.expanded() as u32];
    while let Some(&position @ 1..) = path.last() {
        path.push(game.parents[position as usize]);
    }
    path.reverse();

    let (mut expander, key) = (Expander::new(plan), |at: usize| game.keys().get(path[at]));
    mistake.error(
        &plan.system,
        path.len(),
        |at| plan.layout.unpack(key(at)).collect(),
        |at| step_between(plan, &mut expander, key(at), key(at + 1)),
    )
}

/// The first inputs and choice that lead from one valuation to another.
fn step_between(
    plan: &Plan,
    expander: &mut Expander<'_>,
    from: &[u64],
    to: &[u64],
) -> Option<(Vec<i64>, Choice)> {
    let signature = &plan.system.signature;
    let mut step = None;
    expander.clear();
    if expander.expand(from).is_ok() {
        let batch = &expander.batch;
        let arrives = |&&branch: &&u32| batch.keys[branch as usize * to.len()..].starts_with(to);
        visit(
            &batch.nodes,
            &mut signature.input_bounds(),
            |ranges, leaf| {
                let allowed = &batch.allowed[leaf.0 as usize..leaf.1 as usize];
                if step.is_none()
                    && let Some(&branch) = allowed.iter().find(arrives)
                {
                    let width = signature.outcome_count;
                    let inputs =
                        corner(&signature.with_outcomes(
                            ranges,
                            &batch.boxes[branch as usize * width..][..width],
                        ));
                    let choice = &plan.choices[batch.branches[branch as usize].choice as usize];
                    step = Some((inputs, choice.clone()));
                }
            },
        );
    }
    step
}
