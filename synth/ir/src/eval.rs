//! The meaning of expressions.

use joulesmith_source::Span;

use crate::{BinaryOp, Choice, Definitions, Expr, ExprKind, Guard, Items, UnaryOp};

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EvalFault {
    /// An index, and the length of its list.
    #[error("index {0} is outside a list of {1} items")]
    Index(i64, usize),
    /// A divisor was zero.
    #[error("division by zero")]
    DivisionByZero,
    /// A result passed 64 bits.
    #[error("the result does not fit in 64 bits")]
    Overflow,
    /// The bounds of a `clamp`.
    #[error("`clamp` has its low bound {0} above its high bound {1}")]
    Clamp(i64, i64),
    /// An index, and the first and last of its array.
    #[error("index {0} is outside an array that goes from {1} to {2}")]
    Element(i64, i64, i64),
    /// A param was read, but another action was picked.
    #[error("this reads a param of an action that is not the picked one")]
    NotPicked,
    /// An element got two values.
    #[error("two entries of one `set` hit the same element")]
    SetTwice,
}

/// A fault, and the subexpression that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EvalError {
    /// What went wrong.
    pub fault: EvalFault,
    /// Where.
    pub span: Span,
}

/// The values that an expression can read.
#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    /// Lists and named expressions.
    pub definitions: &'a Definitions,
    /// The variables before the step.
    pub variables: &'a [i64],
    /// The inputs.
    pub inputs: &'a [i64],
    /// The picked action, once there is one.
    pub choice: Option<&'a Choice>,
    /// The level before the step.
    pub level: i64,
}

impl Scope<'_> {
    /// The value of `expr`.
    pub fn eval(&self, expr: &Expr) -> Result<i64, EvalError> {
        let (span, action) = (expr.span, self.choice.map(|choice| choice.action));
        let fail = |fault| EvalError { fault, span };
        Ok(match &expr.kind {
            ExprKind::Const(value) => *value,
            ExprKind::Variable(id) => self.variables[id.index()],
            ExprKind::Input(id) => self.inputs[id.index()],
            ExprKind::Param(id) => self.choice.map_or(0, |choice| choice.args[id.index()]),
            ExprKind::Output(id) => self.choice.map_or(0, |choice| choice.outputs[id.index()]),
            ExprKind::Picked(id) => (action == Some(*id)).into(),
            ExprKind::Define(id) => self.eval(&self.definitions.defines[id.index()].body)?,
            ExprKind::Index(id, indices) => {
                self.index(&self.definitions.tables[id.index()].items, indices)?
            }
            ExprKind::Unary(op, operand) => op.apply(self.eval(operand)?).map_err(fail)?,
            ExprKind::Binary(op, operands) => match (op, self.eval(&operands[0])?) {
                (BinaryOp::And, 0) => 0,
                (BinaryOp::Or, 1) | (BinaryOp::Implies, 0) => 1,
                (_, left) => op.apply(left, self.eval(&operands[1])?).map_err(fail)?,
            },
            ExprKind::If(parts) => {
                self.eval(&parts[if self.eval(&parts[0])? != 0 { 1 } else { 2 }])?
            }
            ExprKind::Clamp(parts) => {
                let [value, low, high] = parts.each_ref().map(|part| self.eval(part));
                let (value, low, high) = (value?, low?, high?);
                if low > high {
                    return Err(fail(EvalFault::Clamp(low, high)));
                }
                value.clamp(low, high)
            }
            ExprKind::Guarded(guard, parts) => {
                guard.test(self.eval(&parts[0])?, parts[0].span)?;
                self.eval(&parts[1])?
            }
            ExprKind::Level => self.level,
            ExprKind::Lookup(_) => unreachable!("no model holds a lookup"),
        })
    }

    fn index(&self, items: &Items, indices: &[Expr]) -> Result<i64, EvalError> {
        let at = self.eval(&indices[0])?;
        let slot = usize::try_from(at).unwrap_or(usize::MAX);
        let outside = |length| EvalError {
            fault: EvalFault::Index(at, length),
            span: indices[0].span,
        };
        match items {
            Items::Values(values) => values.get(slot).copied().ok_or(outside(values.len())),
            Items::Lists(lists) => {
                self.index(lists.get(slot).ok_or(outside(lists.len()))?, &indices[1..])
            }
        }
    }
}

impl Guard {
    /// Tests the `value` of the expression at `span`. The values that pass form one range.
    #[inline]
    pub fn test(self, value: i64, span: Span) -> Result<(), EvalError> {
        let fault = match self {
            Self::Index(low, high) if !(low..=high).contains(&value) => {
                EvalFault::Element(value, low, high)
            }
            Self::Picked if value == 0 => EvalFault::NotPicked,
            Self::Once if value > 1 => EvalFault::SetTwice,
            _ => return Ok(()),
        };
        Err(EvalError { fault, span })
    }
}

impl UnaryOp {
    /// The operator's value on `operand`.
    #[inline]
    pub fn apply(self, operand: i64) -> Result<i64, EvalFault> {
        match self {
            Self::Not => Some((operand == 0).into()),
            Self::Neg => operand.checked_neg(),
            Self::Abs => operand.checked_abs(),
        }
        .ok_or(EvalFault::Overflow)
    }
}

impl BinaryOp {
    /// For a lazy operator, the left operand that decides it, and its value then.
    #[inline]
    pub fn shortcut(self) -> Option<(i64, i64)> {
        match self {
            Self::And => Some((0, 0)),
            Self::Or => Some((1, 1)),
            Self::Implies => Some((0, 1)),
            _ => None,
        }
    }

    /// The operator's value on two operands.
    #[inline]
    pub fn apply(self, left: i64, right: i64) -> Result<i64, EvalFault> {
        match self {
            Self::Div | Self::Rem if right == 0 => return Err(EvalFault::DivisionByZero),
            Self::Implies => Some((left == 0 || right != 0).into()),
            Self::Or => Some(left | right),
            Self::And => Some(left & right),
            Self::Eq => Some((left == right).into()),
            Self::Ne => Some((left != right).into()),
            Self::Lt => Some((left < right).into()),
            Self::Le => Some((left <= right).into()),
            Self::Gt => Some((left > right).into()),
            Self::Ge => Some((left >= right).into()),
            Self::Add => left.checked_add(right),
            Self::Sub => left.checked_sub(right),
            Self::Mul => left.checked_mul(right),
            Self::Div => left.checked_div_euclid(right),
            Self::Rem => Some(left.wrapping_rem_euclid(right)),
            Self::Min => Some(left.min(right)),
            Self::Max => Some(left.max(right)),
        }
        .ok_or(EvalFault::Overflow)
    }
}
