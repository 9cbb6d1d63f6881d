//! Warnings: what is probably not meant, and wins that may be hollow.
//!
//! A controller owes no liveness guarantee on a run that breaks a liveness assumption. So a spec
//! can be realizable only because its assumptions cannot be kept, or because the controller can
//! keep them from being met.

mod closed_loop;
mod contest;
mod slice;
#[cfg(test)]
mod tests;
mod wording;

use joulesmith_ir::{Counter, GoalId, Machine, Model, Side};
use joulesmith_source::{Diagnostic, Limits};

use crate::problem::Body;
use crate::{Problem, Synthesis};
use contest::Contest;

/// The checks for hollow wins give up on a game of this many times the problem's own size.
const GROWTH: u64 = 8;
/// A game of this size is small enough for any problem.
const SMALL: u64 = 1 << 17;

impl Problem {
    /// Names that are never used, actions that are never allowed, goals that never trigger, and
    /// liveness assumptions that no environment can keep or that a controller can win by blocking.
    /// Each is a message with excerpts of the spec.
    ///
    /// ```
    /// let problem = joulesmith::Problem::from_yaml("
    ///     inputs: {link: bool}
    ///     actions: {sleep: , upload: {when: link}}
    ///     assume: [{name: the link is back, infinitely_often: link and not link}]
    ///     guarantee: [{infinitely_often: upload}]
    /// ")?;
    /// assert!(problem.solve()?.is_realizable());
    /// assert!(problem.warnings()[0].contains("no environment can keep the assumption `the link is back`"));
    /// # Ok::<(), joulesmith::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        self.warnings_for(None)
    }

    fn warnings_for(&self, machine: Option<&Machine>) -> Vec<String> {
        let mut diagnostics = self.spec_warnings.clone();
        if let Body::Model { model, world } = &self.body {
            diagnostics.extend(world.warnings());
            diagnostics.extend(self.hollow_win(model, machine));
        }
        let render = |diagnostic: &Diagnostic| diagnostic.render(&self.source);
        diagnostics.iter().map(render).collect()
    }

    /// The gravest way in which the liveness assumptions can fail through no choice of the
    /// environment. The cheap tests that clear most specs come first.
    fn hollow_win(&self, model: &Model, machine: Option<&Machine>) -> Option<Diagnostic> {
        let assumptions = liveness_goals(model, Side::Assume);
        if assumptions.is_empty() {
            return None;
        }
        let limits = self.allowance();
        let outline = Contest::new(slice::around_assumptions(model), &assumptions, &limits);
        if outline.is_some_and(|outline| outline.is_one_sided()) {
            return None;
        }
        let contest = |goals: &[GoalId]| Contest::new(model.clone(), goals, &limits);
        let whole = contest(&assumptions).filter(|whole| !whole.is_one_sided())?;
        // One assumption that is at fault by itself, or else all of them.
        let blame = |at_fault: &dyn Fn(&Contest) -> bool| {
            let mut each = assumptions.chunks(1).filter(|_| assumptions.len() > 1);
            (each.find(|goal| contest(goal).is_some_and(|alone| at_fault(&alone))))
                .unwrap_or(&assumptions)
        };

        if whole.is_unkeepable() {
            return Some(wording::unkeepable(model, blame(&Contest::is_unkeepable)));
        }
        if liveness_goals(model, Side::Guarantee).is_empty() {
            return None;
        }
        if let Some(machine) = machine {
            let block =
                |contest: &Contest| closed_loop::block(self.world(), machine, contest, &limits);
            if let Some(mut place) = block(&whole) {
                let goals = blame(&|contest| block(contest).is_some());
                if goals.len() < assumptions.len() {
                    place = block(&contest(goals)?)?;
                }
                return Some(wording::blocked(model, goals, &place));
            }
            if let Counter::Lead { .. } = machine.counter {
                return None;
            }
        }
        let wins = |contest: &Contest| self.affords(contest.credit(self.capacity));
        wins(&whole).then(|| wording::blockable(model, blame(&wins)))
    }

    fn allowance(&self) -> Limits {
        let (game, mut limits) = (self.game(), self.limits);
        limits.states = limits
            .states
            .min(SMALL + GROWTH * game.state_count() as u64);
        limits.edges = limits.edges.min(SMALL + GROWTH * game.edge_count() as u64);
        limits
    }
}

impl Synthesis<'_> {
    /// The [problem's warnings](Problem::warnings), and one if this very controller keeps the
    /// environment from meeting a liveness assumption, at the start or later.
    pub fn warnings(&self) -> Vec<String> {
        self.problem.warnings_for(Some(self.machine()))
    }
}

fn liveness_goals(model: &Model, side: Side) -> Vec<GoalId> {
    ((0..).map(GoalId).zip(&model.signature.goals))
        .filter(|(_, goal)| goal.side == side && goal.liveness)
        .map(|(id, _)| id)
        .collect()
}
