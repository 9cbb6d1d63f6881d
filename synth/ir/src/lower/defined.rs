//! The conditions under which a formula has a value.
//!
//! They hold in every step of the game, so only a controller with a fallback tests them.

use super::expr::{Lowering, Rows};
use super::shield::all;
use super::step::reads_param;
use crate::BinaryOp::{Add, Div, Ge, Le, Lt, Max, Min, Mul, Ne, Or, Rem, Sub};
use crate::machine::{Int, Interval, Kind, Term};
use crate::{ActionId, BinaryOp, Define, Expr, ExprKind, Guard, Items, UnaryOp};

impl Lowering<'_> {
    /// The term for `expr`, and the conditions for it to have a value, in the order to test them.
    /// What the types rule out is not among them.
    pub(super) fn checked(&mut self, expr: &Expr, action: Option<ActionId>) -> (Term, Vec<Term>) {
        let operands = expr.operands().iter();
        let (values, mut needs): (Vec<_>, Vec<_>) =
            operands.map(|part| self.checked(part, action)).unzip();
        if needs.iter().skip(1).any(|later| !later.is_empty()) {
            let first = || values[0].clone().to(Kind::Bool);
            let lazy = match expr.kind {
                ExprKind::If(_) => Some(first().choose(all(needs.remove(1)), all(needs.remove(1)))),
                ExprKind::Binary(op, _) => op.shortcut().map(|(decisive, _)| {
                    let decides = match decisive {
                        0 => first().unary(UnaryOp::Not),
                        _ => first(),
                    };
                    decides.binary(Or, all(needs.remove(1)))
                }),
                _ => None,
            };
            needs[0].extend(lazy);
        }
        let mut needs = needs.concat();
        needs.extend(self.own_conditions(&expr.kind, &values));
        needs.retain(|condition| condition.value() != Some(1));
        (self.apply(expr, values, action), needs)
    }

    /// Whether `define` has a value.
    pub(super) fn has_value(&mut self, define: &Define) -> Term {
        let name = format!("{} has value", define.name);
        let about = "For `fallback`: whether a `define` that reads params has a value";
        let body = match reads_param(&define.body) {
            true => self.each_action(&name, about, |this, action| {
                this.checked(&define.body, Some(action)).1
            }),
            false => all(self.checked(&define.body, None).1),
        };
        let about = "For `fallback`: whether there is a value for";
        match body.value() {
            Some(_) => body,
            None => self.machine.outline(&name, about, Some(&define.name), body),
        }
    }

    fn own_conditions(&mut self, kind: &ExprKind, operands: &[Term]) -> Vec<Term> {
        match (kind, operands) {
            (ExprKind::Define(id), _) => Vec::from_iter(self.defined[id.index()].clone()),
            // C lets a variant be any number.
            (ExprKind::Input(_), _) => match self.combine(kind, Vec::new(), None) {
                input if matches!(input.kind, Kind::Enum(..)) => {
                    let stored = Term::new(input.op, input.kind, input.worst);
                    stored.is_within(input.range)
                }
                _ => Vec::new(),
            },
            (ExprKind::Unary(UnaryOp::Neg | UnaryOp::Abs, _), [operand]) => vec![negates(operand)],
            (&ExprKind::Binary(op, _), [left, right]) => computes(op, left, right),
            (ExprKind::Clamp(_), [_, low, high]) => vec![low.clone().binary(Le, high.clone())],
            (&ExprKind::Guarded(guard, _), [tested, _]) => match guard {
                Guard::Index(low, high) => tested.is_within(Interval::new(low, high)),
                Guard::Picked => vec![tested.clone().to(Kind::Bool)],
                Guard::Once => vec![tested.clone().binary(Le, Term::integer(1))],
            },
            (&ExprKind::Index(id, _), indices) => {
                let outermost = match &self.system.definitions.tables[id.index()].items {
                    Items::Values(values) => values.len(),
                    Items::Lists(lists) => lists.len(),
                };
                let (mut lengths, levels) =
                    (vec![Term::integer(outermost as i64)], self.list(id).0);
                for (depth, &rows) in levels.iter().enumerate() {
                    lengths.push(match rows {
                        Rows::Even(length) => Term::integer(length),
                        Rows::Ragged { lengths, .. } => {
                            self.item(lengths, self.place(&levels, indices[..=depth].to_vec()))
                        }
                    });
                }
                let within = |(index, length): (&Term, Term)| {
                    [(Ge, Term::integer(0)), (Lt, length)]
                        .map(|(op, end)| index.clone().binary(op, end))
                };
                indices.iter().zip(lengths).flat_map(within).collect()
            }
            _ => Vec::new(),
        }
    }
}

fn negates(operand: &Term) -> Term {
    operand.clone().binary(Ne, Term::integer(i64::MIN))
}

/// The conditions for `left op right` to divide by no zero and to fit in 64 bits.
fn computes(op: BinaryOp, left: &Term, right: &Term) -> Vec<Term> {
    let (a, b, int) = (|| left.clone(), || right.clone(), Term::integer);
    let (least, most) = (|| int(i64::MIN), || int(i64::MAX));
    let (gain, loss) = (|| b().binary(Max, int(0)), || b().binary(Min, int(0)));
    let size = |term: Term| term.unary(UnaryOp::Abs);
    match op {
        Rem => vec![b().binary(Ne, int(0))],
        Div => vec![
            b().binary(Ne, int(0)),
            negates(left).binary(Or, b().binary(Ne, int(-1))),
        ],
        _ if left.range.binary(op, right.range).within(Int::I64.range()) => Vec::new(),
        Add => vec![
            a().binary(Le, most().binary(Sub, gain())),
            a().binary(Ge, least().binary(Sub, loss())),
        ],
        Sub => vec![
            a().binary(Le, most().binary(Add, loss())),
            a().binary(Ge, least().binary(Add, gain())),
        ],
        Mul => vec![
            negates(left),
            negates(right),
            size(a()).binary(Le, most().binary(Div, size(b()).binary(Max, int(1)))),
        ],
        _ => Vec::new(),
    }
}
