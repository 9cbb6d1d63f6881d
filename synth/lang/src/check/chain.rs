//! Turns a chain of operators into a tree.
//!
//! A short chain keeps the grouping that it was written with. A long one is balanced where no
//! value and no error can tell the difference, so that later stages need little stack for it.

use joulesmith_ir::{BinaryOp, ExprKind, Sort};
use joulesmith_source::Span;

use super::{Checker, Truncation, Typed};
use crate::syntax::{Ast, join};

/// The most operands that are grouped as written.
const SHORT: usize = 16;

impl Checker<'_> {
    pub(super) fn chain(&self, operands: &[Ast], ops: &[BinaryOp], span: Span) -> Option<Typed> {
        let operands = match ops[0] {
            BinaryOp::Eq | BinaryOp::Ne => self.alike(operands, None),
            BinaryOp::Implies | BinaryOp::Or | BinaryOp::And => self.all(operands, Sort::Bool),
            BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem => {
                return self.product(operands, ops, span);
            }
            _ => self.measure_all(operands, Sort::Int),
        };
        let (operands, scale) = self.align(operands?)?;
        let typed = self.group(operands, ops, span)?;
        let is_sum = typed.expr.sort == Sort::Int;
        Some(typed.scaled(scale.filter(|_| is_sum)))
    }

    pub(super) fn group(
        &self,
        operands: Vec<Typed>,
        ops: &[BinaryOp],
        span: Span,
    ) -> Option<Typed> {
        let magnitudes = || operands.iter().map(|operand| operand.facts.magnitude);
        let fits = |bound: u64| i64::try_from(bound).is_ok();
        let is_product = ops.iter().all(|&op| op == BinaryOp::Mul);
        let factors = magnitudes().map(|magnitude| magnitude.max(1));
        let mut typed = match ops[0] {
            BinaryOp::Implies => self.implication(operands),
            BinaryOp::Or | BinaryOp::And => self.associative(ops[0], operands),
            BinaryOp::Add | BinaryOp::Sub if fits(magnitudes().fold(0, u64::saturating_add)) => {
                self.balanced(operands, ops)
            }
            BinaryOp::Mul if is_product && fits(factors.fold(1, u64::saturating_mul)) => {
                self.balanced(operands, ops)
            }
            _ => self.leftwards(operands, ops),
        }?;
        typed.expr.span = span;
        Some(typed)
    }

    /// Joins `operands` with an operator whose grouping never matters.
    pub(crate) fn associative(&self, op: BinaryOp, operands: Vec<Typed>) -> Option<Typed> {
        let ops = vec![op; operands.len() - 1];
        self.balanced(operands, &ops)
    }

    /// `a -> b -> c` groups to the right, which is also `a and b -> c`.
    fn implication(&self, mut operands: Vec<Typed>) -> Option<Typed> {
        let last = operands.pop()?;
        if operands.len() >= SHORT {
            let premise = self.associative(BinaryOp::And, operands)?;
            return self.binary(BinaryOp::Implies, premise, last);
        }
        operands.into_iter().try_rfold(last, |right, left| {
            self.binary(BinaryOp::Implies, left, right)
        })
    }

    fn leftwards(&self, operands: Vec<Typed>, ops: &[BinaryOp]) -> Option<Typed> {
        let mut operands = operands.into_iter();
        let first = operands.next()?;
        operands
            .zip(ops)
            .try_fold(first, |left, (right, &op)| self.binary(op, left, right))
    }

    /// Halves a long chain. The operands are still evaluated from left to right.
    fn balanced(&self, mut operands: Vec<Typed>, ops: &[BinaryOp]) -> Option<Typed> {
        if operands.len() <= SHORT {
            return self.leftwards(operands, ops);
        }
        let half = operands.len() / 2;
        let (right, op) = (operands.split_off(half), ops[half - 1]);
        // `a - b + c` is `a - (b - c)`.
        let regrouped = |&inner| match (op, inner) {
            (BinaryOp::Sub, BinaryOp::Sub) => BinaryOp::Add,
            (BinaryOp::Sub, _) => BinaryOp::Sub,
            _ => inner,
        };
        let right_ops: Vec<_> = ops[half..].iter().map(regrouped).collect();
        let left = self.balanced(operands, &ops[..half - 1])?;
        self.binary(op, left, self.balanced(right, &right_ops)?)
    }

    pub(crate) fn binary(&self, op: BinaryOp, left: Typed, right: Typed) -> Option<Typed> {
        let (a, b) = (left.facts.magnitude, right.facts.magnitude);
        let mut facts = left.facts.and(&right.facts);
        facts.bounds = op.bounds(left.facts.bounds, right.facts.bounds);
        let sort;
        (sort, facts.magnitude) = match op {
            BinaryOp::Add | BinaryOp::Sub => (Sort::Int, a.saturating_add(b)),
            BinaryOp::Mul => (Sort::Int, a.saturating_mul(b)),
            BinaryOp::Div => (Sort::Int, a),
            BinaryOp::Rem => (Sort::Int, b),
            BinaryOp::Min | BinaryOp::Max => (Sort::Int, a.max(b)),
            _ => (Sort::Bool, 1),
        };
        let span = join(left.expr.span, right.expr.span);
        if op == BinaryOp::Rem {
            facts.truncation = None;
        } else if op == BinaryOp::Div
            && facts.is_constant()
            && let (Some(dividend), Some(divisor)) = (self.known(&left), self.known(&right))
            && dividend.checked_rem(divisor).is_some_and(|rest| rest != 0)
        {
            facts.truncation.get_or_insert(Truncation {
                dividend,
                divisor,
                span,
            });
        }
        let operands = Box::new([left.expr, right.expr]);
        self.node(ExprKind::Binary(op, operands), sort, span, facts)
    }
}
