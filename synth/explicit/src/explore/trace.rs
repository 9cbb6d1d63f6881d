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

    let key = |at: usize| game.keys().get(path[at]);
    let values = |at| plan.layout.unpack(key(at)).collect();
    let step = |at| step_between(plan, key(at), key(at + 1));
    mistake.error(&plan.system, path.len(), values, step)
}

/// The first inputs and choice that lead from one valuation to another.
fn step_between(plan: &Plan, from: &[u64], to: &[u64]) -> Option<(Vec<i64>, Choice)> {
    let (signature, mut expander) = (&plan.system.signature, Expander::new(plan));
    expander.expand(from).ok()?;
    let (batch, width, mut step) = (&expander.batch, signature.outcome_count, None);
    let arrives = |&branch: &usize| batch.keys[branch * to.len()..].starts_with(to);
    let mut whole = signature.input_bounds();
    visit(&batch.nodes, &mut whole, |inputs, allowed| {
        let mut branches = batch.moves(allowed).iter().map(|&branch| branch as usize);
        if let (None, Some(branch)) = (&step, branches.find(arrives)) {
            let inputs = signature.with_outcomes(inputs, &batch.boxes[branch * width..][..width]);
            let choice = &plan.choices[batch.branches[branch].choice as usize];
            step = Some((corner(&inputs), choice.clone()));
        }
    });
    step
}
