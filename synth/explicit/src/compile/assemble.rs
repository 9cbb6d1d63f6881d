//! Puts the compressed functions together as a machine.

use joulesmith_games::Strategy;
use joulesmith_ir::{
    BinaryOp, Dynamics, Effect, Expr, ExprKind, Listing, Machine, NodeId, Sort, Type,
};
use joulesmith_source::Diagnostic;

use crate::compile::Request;
use crate::compile::compress::{Emitter, Id};
use crate::compile::tabulate::{Function, Tables, tabulate};

/// The credit of values that are not known to win.
const NOT_WINNING: i64 = -1;

/// A machine that plays `strategy`. It has not been checked.
pub(crate) fn machine(
    world: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
) -> Result<Machine, Diagnostic> {
    let initial_credit = (strategy.credit(world.start()))
        .filter(|&credit| request.initial_level.is_none_or(|level| level >= credit))
        .ok_or_else(|| Diagnostic::error("no controller wins from the initial level"))?;
    let (signature, formulas) = (world.signature(), world.dynamics());
    let Tables {
        mut space,
        functions,
        outcomes,
    } = tabulate(world, strategy, formulas.is_none())?;
    let mut dynamics = formulas.unwrap_or_else(|| Dynamics {
        effects: vec![Effect::default(); signature.actions.len()],
        ..Dynamics::default()
    });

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
            Function::Keeps(goal) => dynamics
                .assumptions
                .push((goal, Expr::new(kind, Sort::Bool))),
            Function::Energy(_) if kind == ExprKind::Const(0) => {}
            Function::Energy(action) => {
                dynamics.effects[action.index()].energy = Some(Expr::new(kind, Sort::Int));
            }
            Function::Stride(action, variable) => {
                let operands =
                    [ExprKind::Variable(variable), kind].map(|it| Expr::new(it, Sort::Int));
                let sum = Expr::new(
                    ExprKind::Binary(BinaryOp::Add, Box::new(operands)),
                    Sort::Int,
                );
                dynamics.effects[action.index()].set.push((variable, sum));
            }
            Function::Next(action, variable) => {
                let value = Expr::new(kind, sort(variables[variable.index()].ty));
                dynamics.effects[action.index()].set.push((variable, value));
            }
        }
    }
    let bound = strategy.bound();
    Ok(Machine {
        signature: signature.clone(),
        memory: world.memory().to_vec(),
        dynamics,
        diagram: emitter.finish(),
        decision,
        outcomes,
        credit,
        counter: request.counter,
        bound,
        initial_credit,
        initial_level: request.initial_level.unwrap_or(initial_credit).min(bound),
    })
}

fn sort(ty: Type) -> Sort {
    match ty {
        Type::Bool => Sort::Bool,
        Type::Int { .. } => Sort::Int,
        Type::Enum(id) => Sort::Enum(id),
    }
}
