//! The part of a model that its assumptions can see.

use joulesmith_ir::{Effect, ExprKind, Model, Side};

/// The model without `when`, guarantees, energy, or changes to variables on which no assumption
/// depends. Its game is often tiny, and its controller can do all that the real one can.
pub(super) fn around_assumptions(model: &Model) -> Model {
    let seen = variables_seen(model);
    let mut slice = model.without(model.signature.goals_of(Side::Guarantee).map(|(id, _)| id));
    let trim = |effect: &mut Effect| {
        effect.energy = None;
        effect.set.retain(|(variable, _)| seen[variable.index()]);
    };
    trim(&mut slice.every_step);
    for rule in &mut slice.rules {
        rule.when = None;
        trim(&mut rule.effect);
    }
    slice
}

/// For each variable, whether an assumption reads it, or reads one that is computed from it.
fn variables_seen(model: &Model) -> Vec<bool> {
    let mut updates = vec![Vec::new(); model.signature.variables.len() + model.memory.len()];
    let effects = model.rules.iter().map(|rule| &rule.effect);
    let effects = effects.chain([&model.every_step]);
    for (variable, update) in effects.flat_map(|effect| &effect.set) {
        updates[variable.index()].push(update);
    }
    let mut seen = vec![false; updates.len()];
    let assumed = (model.signature.goals_of(Side::Assume))
        .flat_map(|(goal, _)| model.goals[goal.index()].kind.expressions());
    model.definitions.visit(assumed.collect(), |kind, unread| {
        if let ExprKind::Variable(id) = kind {
            seen[id.index()] = true;
            unread.append(&mut updates[id.index()]);
        }
    });
    seen
}
