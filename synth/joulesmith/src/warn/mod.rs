//! Warnings: what is probably not meant, and wins that may be hollow.
//!
//! A controller owes no liveness guarantee on a run that breaks a liveness assumption. So a spec
//! can be realizable only because its assumptions cannot be kept, or because the controller can
//! keep them from being met.

mod blocking_game;
mod closed_loop;
mod slice;
#[cfg(test)]
mod tests;
mod wording;

use joulesmith_ir::{Counter, GoalId, Machine, Model, Side};
use joulesmith_source::{Diagnostic, Limits};

use crate::context::Context;
use blocking_game::BlockingGame;

/// The checks for hollow wins give up on a game of this many times the problem's own size.
const GROWTH: u64 = 8;
/// A game of this size is small enough for any problem.
const SMALL: u64 = 1 << 17;

/// The warnings about a problem, and about its `machine` if one was made.
pub(crate) fn warnings(context: &Context, machine: Option<&Machine>) -> Vec<String> {
    let hollow = (context.model.as_ref()).and_then(|model| hollow_win(context, model, machine));
    let mut all = context.warnings.clone();
    all.extend(context.engine.warnings().into_iter().chain(hollow));
    crate::error::render_all(&all, &context.source)
}

/// The gravest way in which the liveness assumptions can fail through no choice of the
/// environment. The cheap tests that clear most specs come first.
fn hollow_win(context: &Context, model: &Model, machine: Option<&Machine>) -> Option<Diagnostic> {
    let assumptions = model.signature.liveness_goals(Side::Assume);
    if assumptions.is_empty() {
        return None;
    }
    let limits = allowance(context);
    let engine = &*context.engine;
    let slice = slice::around_assumptions(model);
    let outline = BlockingGame::new(engine, &slice, &assumptions, &limits);
    if outline.is_some_and(|outline| outline.is_one_sided()) {
        return None;
    }
    let blocking_game = |goals: &[GoalId]| BlockingGame::new(engine, model, goals, &limits);
    let whole = blocking_game(&assumptions).filter(|whole| !whole.is_one_sided())?;
    // One assumption that is at fault by itself, or else all of them.
    let blame = |at_fault: &dyn Fn(&BlockingGame) -> bool| {
        let mut each = assumptions.chunks(1).filter(|_| assumptions.len() > 1);
        (each.find(|goal| blocking_game(goal).is_some_and(|alone| at_fault(&alone))))
            .unwrap_or(&assumptions)
    };

    if whole.is_unkeepable() {
        let goals = blame(&BlockingGame::is_unkeepable);
        return Some(wording::unkeepable(model, goals));
    }
    if model.signature.liveness_goals(Side::Guarantee).is_empty() {
        return None;
    }
    let is_listed = engine.sampler().is_none();
    if let Some(machine) = machine.filter(|_| is_listed) {
        let block = |blocking_game: &BlockingGame| {
            closed_loop::block(engine, machine, blocking_game, &limits)
        };
        if let Some(mut place) = block(&whole) {
            let goals = blame(&|blocking_game| block(blocking_game).is_some());
            if goals.len() < assumptions.len() {
                place = block(&blocking_game(goals)?)?;
            }
            return Some(wording::blocked(model, goals, &place));
        }
        if let Counter::Lead { .. } = machine.gauge.counter {
            return None;
        }
    }
    let wins = |blocking_game: &BlockingGame| context.wins(&*blocking_game.engine).unwrap_or(false);
    if wins(&whole) {
        return Some(wording::blockable(model, blame(&wins)));
    }
    (machine.is_some() && !is_listed).then(|| wording::left_out(model, &assumptions))
}

fn allowance(context: &Context) -> Limits {
    let (effort, mut limits) = (context.engine.effort(), context.limits);
    let states = effort.states.saturating_mul(GROWTH).saturating_add(SMALL);
    limits.states = limits.states.min(states);
    limits.edges = limits.edges.min(SMALL + GROWTH * effort.work);
    limits
}
