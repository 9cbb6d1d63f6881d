//! Puts the compressed functions together as a draft.

use joulesmith_games::Strategy;
use joulesmith_ir::formula::binary;
use joulesmith_ir::{
    BinaryOp, Check, Demand, Draft, Expr, ExprKind, Gauge, Listing, NodeId, Request, Sort, System,
};
use joulesmith_source::Diagnostic;

use super::compress::{Emitter, Id};
use super::tabulate::{Function, Tables, tabulate};

/// The credit of values that are not known to win.
const NOT_WINNING: i64 = -1;

/// A controller that plays `strategy`.
pub(crate) fn draft(
    world: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
) -> Result<Draft, Diagnostic> {
    let initial_credit = (strategy.credit(world.start()))
        .filter(|&credit| request.initial_level.is_none_or(|level| level >= credit))
        .ok_or_else(|| Diagnostic::internal("the strategy loses from the initial level"))?;
    let (signature, formulas) = (world.signature(), world.system());
    let Tables {
        mut space,
        functions,
        outcomes,
    } = tabulate(world, strategy, formulas.is_none())?;
    let blank = || System::new(signature.clone(), world.memory().to_vec());
    let mut system = formulas.cloned().unwrap_or_else(blank);

    let variables: Vec<_> = signature.variables.iter().chain(world.memory()).collect();
    let mut emitter = Emitter::default();
    let (mut decision, mut credit) = (NodeId::default(), NodeId::default());
    for (function, pieces) in functions {
        let elsewhere = match function {
            Function::Credit => space.constant(NOT_WINNING),
            _ => Id::FREE,
        };
        let root = space.emit(pieces, elsewhere, &mut emitter);
        let kind = (emitter.constant(root)).map_or(ExprKind::Lookup(root), ExprKind::Const);
        match function {
            Function::Decision => decision = root,
            Function::Credit => credit = root,
            Function::Keeps(goal) => system.assumptions.push(Check {
                goal,
                demand: Demand::Holds,
                expr: Expr::new(kind, Sort::Bool),
            }),
            Function::Energy(_) if kind == ExprKind::Const(0) => {}
            Function::Energy(action) => {
                system.rules[action.index()].effect.energy = Some(Expr::new(kind, Sort::Int));
            }
            Function::Stride(action, variable) => {
                let [old, stride] =
                    [ExprKind::Variable(variable), kind].map(|it| Expr::new(it, Sort::Int));
                let sum = binary(BinaryOp::Add, old, stride);
                system.rules[action.index()]
                    .effect
                    .set
                    .push((variable, sum));
            }
            Function::Next(action, variable) => {
                let value = Expr::new(kind, variables[variable.index()].ty.sort());
                system.rules[action.index()]
                    .effect
                    .set
                    .push((variable, value));
            }
        }
    }
    let bound = strategy.bound();
    Ok(Draft {
        system,
        diagram: emitter.finish(),
        decision,
        outcomes,
        credit,
        gauge: Gauge {
            counter: request.counter,
            bound,
            initial_credit,
            initial_level: request.initial_level.unwrap_or(initial_credit).min(bound),
        },
    })
}
