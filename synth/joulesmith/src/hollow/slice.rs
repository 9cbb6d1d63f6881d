//! The part of a model that its assumptions can see.

use joulesmith_ir::{Effect, Expr, ExprKind, GoalKind, Model, Side, Sort};

/// The model without `when`, guarantees, energy, or changes to variables on which no assumption
/// depends. Its game is often tiny, and its controller can do all that the real one can.
pub(super) fn around_assumptions(model: &Model) -> Model {
    let seen = variables_seen(model);
    let mut slice = model.clone();
    let trim = |effect: &mut Effect| {
        effect.energy = None;
        effect.set.retain(|entry| seen[entry.0.index()]);
    };
    trim(&mut slice.every_step);
    for rule in &mut slice.rules {
        rule.when = None;
        trim(&mut rule.effect);
    }
    for (goal, info) in slice.goals.iter_mut().zip(&mut slice.signature.goals) {
        if info.side == Side::Guarantee {
            let always = GoalKind::Always(Expr::new(ExprKind::Const(1), Sort::Bool));
            (goal.kind, info.liveness) = (always, false);
        }
    }
    slice
}

/// For each variable, whether an assumption reads it, or reads one that is computed from it.
fn variables_seen(model: &Model) -> Vec<bool> {
    let mut updates = vec![Vec::new(); model.signature.variables.len()];
    let effects = model.rules.iter().map(|rule| &rule.effect);
    for (variable, update) in effects.chain([&model.every_step]).flat_map(|it| &it.set) {
        updates[variable.index()].push(update);
    }
    let mut defines: Vec<_> = model.definitions.defines.iter().map(Some).collect();
    let mut seen = vec![false; updates.len()];

    let goals = model.goals.iter().zip(&model.signature.goals);
    let mut unread: Vec<_> = (goals.filter(|goal| goal.1.side == Side::Assume))
        .map(|goal| goal.0.kind.parts())
        .flat_map(|(trigger, wanted)| trigger.into_iter().chain([wanted]))
        .collect();
    while let Some(expr) = unread.pop() {
        match expr.kind {
            ExprKind::Variable(id) => {
                seen[id.index()] = true;
                unread.append(&mut updates[id.index()]);
            }
            ExprKind::Define(id) => unread.extend(defines[id.index()].take().map(|it| &it.body)),
            _ => unread.extend(expr.operands()),
        }
    }
    seen
}
