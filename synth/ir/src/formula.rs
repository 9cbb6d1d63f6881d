//! Shorthand for the expressions that the compiler writes itself.

use crate::{BinaryOp, Expr, ExprKind, NodeId, Sort, UnaryOp};

/// An integer.
pub fn int(value: i64) -> Expr {
    Expr::new(ExprKind::Const(value), Sort::Int)
}

/// `true` or `false`.
pub fn truth(value: bool) -> Expr {
    Expr::new(ExprKind::Const(value.into()), Sort::Bool)
}

/// The integer that a draft's diagram has under `root`.
pub fn lookup(root: NodeId) -> Expr {
    Expr::new(ExprKind::Lookup(root), Sort::Int)
}

/// `not operand`.
pub fn not(operand: Expr) -> Expr {
    match operand.kind {
        ExprKind::Unary(UnaryOp::Not, inner) => *inner,
        _ => Expr::new(ExprKind::Unary(UnaryOp::Not, Box::new(operand)), Sort::Bool),
    }
}

/// `left op right`.
pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    use BinaryOp::{Add, Div, Max, Min, Mul, Rem, Sub};
    let sort = match op {
        Add | Sub | Mul | Div | Rem | Min | Max => Sort::Int,
        _ => Sort::Bool,
    };
    Expr::new(ExprKind::Binary(op, Box::new([left, right])), sort)
}

/// `if condition then then else otherwise`.
pub fn branch(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    let sort = then.sort;
    Expr::new(ExprKind::If(Box::new([condition, then, otherwise])), sort)
}

/// Joins one or more operands with an associative operator, in a tree of logarithmic depth.
pub fn join(op: BinaryOp, mut operands: Vec<Expr>) -> Expr {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let right = operands.split_off(operands.len().div_ceil(2));
    binary(op, join(op, operands), join(op, right))
}
