//! Shorthand for the expressions that monitors are made of.

use joulesmith_ir::{BinaryOp, Expr, ExprKind, Sort, UnaryOp};

pub(crate) fn int(value: i64) -> Expr {
    Expr::new(ExprKind::Const(value), Sort::Int)
}

pub(crate) fn not(operand: Expr) -> Expr {
    match operand.kind {
        ExprKind::Unary(UnaryOp::Not, inner) => *inner,
        _ => Expr::new(ExprKind::Unary(UnaryOp::Not, Box::new(operand)), Sort::Bool),
    }
}

pub(crate) fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    use BinaryOp::{Add, Div, Max, Min, Mul, Rem, Sub};
    let sort = match op {
        Add | Sub | Mul | Div | Rem | Min | Max => Sort::Int,
        _ => Sort::Bool,
    };
    Expr::new(ExprKind::Binary(op, Box::new([left, right])), sort)
}

pub(crate) fn branch(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    let sort = then.sort;
    Expr::new(ExprKind::If(Box::new([condition, then, otherwise])), sort)
}

/// Joins one or more operands with an associative operator, in a tree of logarithmic depth.
pub(crate) fn join(op: BinaryOp, mut operands: Vec<Expr>) -> Expr {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let right = operands.split_off(operands.len().div_ceil(2));
    binary(op, join(op, operands), join(op, right))
}

/// The number of nodes, with a define counted as one.
pub(crate) fn size(expr: &Expr) -> usize {
    1 + expr.operands().iter().map(size).sum::<usize>()
}
