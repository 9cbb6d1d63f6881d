//! A run that goes on past a broken assumption, where the game has no positions and only the spec's
//! formulas say what happens.

use fastrand::Rng;
use joulesmith_ir::{Bounds, Chances, Check, Choice, GoalKind, Mark, Side, System};
use joulesmith_source::Diagnostic;

use super::distribution::Distribution;
use super::environment::REDRAWS;
use super::failure::FailureKind;
use crate::context::Context;

/// What happened from the step at which an assumption was first broken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outside {
    /// That step, from 1.
    pub first_step: usize,
    /// Whether the inputs or the harvest broke it.
    pub kind: FailureKind,
    /// What was broken, in one sentence.
    pub reason: String,
    /// The steps in which the guarantees did not stand.
    pub steps: usize,
    /// How often a guarantee with `within` was not met in time.
    pub missed_deadlines: usize,
    /// The steps that the battery could not pay for. They take no action, and earn nothing.
    pub flat_steps: usize,
}

/// The spec's own view of such a run.
pub(super) struct Formulas<'p> {
    context: &'p Context,
    system: &'p System,
    /// The variables and the memory.
    pub(super) values: Vec<i64>,
    pub(super) tally: Outside,
}

impl<'p> Formulas<'p> {
    /// `None` for a game that has none.
    pub(super) fn new(context: &'p Context, values: Vec<i64>, tally: Outside) -> Option<Self> {
        let system = context.model.as_ref().and(context.system())?;
        Some(Self {
            context,
            system,
            values,
            tally,
        })
    }

    /// The energy of a step, but for any harvest. A formula that has no value counts as 0.
    pub(super) fn energy(&self, inputs: &[i64], choice: &Choice) -> i64 {
        let scope = self.system.scope(&self.values, inputs, choice);
        let terms = self
            .system
            .energy(choice.action)
            .flat_map(|term| scope.eval(term));
        terms.fold(0, i64::saturating_add)
    }

    /// Enters a step, and says what it means for each goal. It meets none if the battery `is_flat`.
    pub(super) fn step(&mut self, inputs: &[i64], choice: &Choice, is_flat: bool) -> Vec<Mark> {
        let (system, scope) = (self.system, self.system.scope(&self.values, inputs, choice));
        let mut marks = system.watch(&self.values, inputs, choice);
        let goals = self.context.model.iter().flat_map(|model| &model.goals);
        let goals = goals.zip(&system.signature.goals);
        for ((mark, watch), (goal, info)) in marks.iter_mut().zip(&system.watches).zip(goals) {
            mark.met &= !is_flat;
            let is_due = watch.monitor.map_or(mark.triggered == Some(true), |left| {
                self.values[left.index()] == 1
            });
            let has_deadline = matches!(
                goal.kind,
                GoalKind::Response {
                    within: Some(_),
                    ..
                }
            );
            let is_ours = info.side == Side::Guarantee;
            self.tally.missed_deadlines +=
                usize::from(has_deadline && is_ours && is_due && !mark.met);
        }
        let (mut next, types) = (
            self.values.clone(),
            Vec::from_iter(system.variables().map(|own| own.ty)),
        );
        for (variable, expr) in system.updates(choice.action) {
            let range = system.signature.range(types[variable.index()]);
            if let Ok(value) = scope.eval(expr) {
                next[variable.index()] = value.clamp(*range.start(), *range.end());
            }
        }
        self.values = next;
        self.tally.flat_steps += usize::from(is_flat);
        marks
    }

    /// Inputs by their chances, and the outcomes after what `act` does on them. They keep the
    /// assumptions, if a few tries find such.
    pub(super) fn draw(
        &self,
        rng: &mut Rng,
        act: impl FnOnce(&[i64]) -> Option<Choice>,
    ) -> Result<Vec<i64>, Diagnostic> {
        let (system, signature) = (self.system, &self.system.signature);
        let typical = &self.context.preferences.typical;
        let mut draw =
            |known: &[i64], bounds: Vec<Bounds>, chances, checks: Vec<&Check>, choice: &Choice| {
                let distribution = Distribution::among(vec![bounds], Some(chances));
                let mut inputs = Vec::new();
                for _ in 0..REDRAWS {
                    inputs = [known, &distribution.draw(rng).unwrap_or_default()].concat();
                    let scope = system.scope(&self.values, &inputs, choice);
                    if checks.iter().all(|check| scope.eval(&check.expr) != Ok(0)) {
                        break;
                    }
                }
                inputs
            };
        let (bounds, chances) = (
            signature.bounds(signature.sensed()),
            Chances::new(typical, system, &self.values)?,
        );
        let sensed = draw(
            &[],
            bounds,
            chances,
            system.restrictions().collect(),
            &Choice::default(),
        );
        let Some(choice) = (signature.outcome_count > 0)
            .then(|| act(&sensed))
            .flatten()
        else {
            return Ok(sensed);
        };
        let chances = Chances::of_outcomes(typical, system, &self.values, &choice)?;
        let checks = system.outcome_restrictions().collect();
        Ok(draw(
            &sensed,
            signature.bounds(signature.outcomes()),
            chances,
            checks,
            &choice,
        ))
    }
}
