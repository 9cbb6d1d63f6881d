//! What rules out each action at a dead end.

use joulesmith_ir::{ActionId, BinaryOp, Choice, Expr, ExprKind, Position, System, points};

use super::explanation::{Goal, Obstacle, Reason};
use crate::context::Context;

/// For each action and each reason against it, the first choice that has that reason.
pub(super) fn find(context: &Context, position: Position, inputs: &[i64]) -> Vec<Obstacle> {
    let Some(system) = context.engine.system() else {
        return Vec::new();
    };
    let (signature, variables) = (&system.signature, context.engine.values(position));
    let mut obstacles = Vec::new();
    for (id, action) in (0..).map(ActionId).zip(&signature.actions) {
        let mut own: Vec<Obstacle> = Vec::new();
        for choice in signature.choices_of(id) {
            let Some(reason) = reason(context, system, (&variables, inputs), &choice) else {
                continue;
            };
            match own.iter_mut().find(|known| known.reason == reason) {
                Some(known) => known.others += 1,
                None => own.push(Obstacle {
                    action: signature.show_choice(&choice),
                    others: 0,
                    reason,
                }),
            }
        }
        if let [only] = &mut own[..]
            && signature.names_actions()
        {
            (only.action, only.others) = (action.name.clone(), 0);
        }
        obstacles.append(&mut own);
    }
    obstacles
}

fn reason(
    context: &Context,
    system: &System,
    (variables, inputs): (&[i64], &[i64]),
    choice: &Choice,
) -> Option<Reason> {
    let (signature, scope) = (&system.signature, system.scope(variables, inputs, choice));
    let fails = |expr: &Expr| scope.eval(expr).is_ok_and(|value| value == 0);
    let when = system.rules[choice.action.index()].when.as_ref();
    let Some(mut part) = when.filter(|when| fails(when)) else {
        let all = points(signature.bounds(signature.outcomes()))
            .map(|outcomes| signature.with_outcomes(inputs, &outcomes));
        let possible = all.filter(|all| system.outcome_breach(variables, all, choice).is_none());
        // With no possible outcome, a guarantee that reads none is to blame.
        let broken = possible.chain([inputs.to_vec()]).find_map(|inputs| {
            let scope = system.scope(variables, &inputs, choice);
            let mut checks = system.prohibitions();
            checks.find(|check| scope.eval(&check.expr) == Ok(0))
        })?;
        return Some(Reason::Guarantee(Goal::new(context, broken.goal)));
    };
    while let ExprKind::Binary(BinaryOp::And, both) = &part.kind {
        part = both.iter().find(|side| fails(side))?;
    }
    Some(Reason::When(context.written(part)))
}
