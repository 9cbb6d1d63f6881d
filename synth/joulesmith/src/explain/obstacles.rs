//! What rules out each action at a dead end.

use joulesmith_ir::{ActionId, BinaryOp, Expr, ExprKind, Position, Scope, System};

use super::explanation::{Goal, Obstacle, Reason};
use crate::brief::Brief;

/// For each action and each reason against it, the first choice that has that reason.
pub(super) fn find(brief: &Brief, position: Position, inputs: &[i64]) -> Vec<Obstacle> {
    let Some(system) = brief.engine.system() else {
        return Vec::new();
    };
    let (signature, variables) = (&system.signature, brief.engine.values(position));
    let mut obstacles = Vec::new();
    for (id, action) in (0..).map(ActionId).zip(&signature.actions) {
        let mut own: Vec<Obstacle> = Vec::new();
        for choice in signature.choices_of(id) {
            let scope = Scope {
                definitions: &system.definitions,
                variables: &variables,
                inputs,
                choice: Some(&choice),
                level: 0,
            };
            let Some(reason) = reason(brief, system, id, &scope) else {
                continue;
            };
            match own.iter_mut().find(|it| it.reason == reason) {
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

fn reason(brief: &Brief, system: &System, action: ActionId, scope: &Scope) -> Option<Reason> {
    let fails = |expr: &Expr| scope.eval(expr).is_ok_and(|value| value == 0);
    let Some(mut part) = system.rules[action.index()]
        .when
        .as_ref()
        .filter(|it| fails(it))
    else {
        let broken = system.prohibitions().find(|check| fails(&check.expr))?;
        return Some(Reason::Guarantee(Goal::new(brief, broken.goal)));
    };
    while let ExprKind::Binary(BinaryOp::And, both) = &part.kind {
        part = both.iter().find(|it| fails(it))?;
    }
    Some(Reason::When(brief.written(part)))
}
