//! An expression's values over a whole box of inputs, and where the box must be cut to know more.
//!
//! Bounds may be too wide, but never when every input that is read has one value.

use joulesmith_ir::machine::Interval;
use joulesmith_ir::{
    BinaryOp, Choice, Definitions, EvalError, EvalFault, Expr, ExprKind, Guard, InputId, Items,
    UnaryOp,
};
use joulesmith_source::Span;

/// The longest run of a list that is scanned for its bounds rather than split.
const LONGEST_SCAN: u64 = 256;

/// Bounds on an expression that fails nowhere in the box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hull {
    low: i64,
    pub(crate) high: i64,
    /// Where the bounds differ, an open input that keeps them apart.
    cause: InputId,
}

/// Why there is no answer for the whole box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The box must be split along this input.
    Open(InputId),
    /// The expression fails everywhere in the box.
    Fault(EvalError),
}

impl Hull {
    fn new(low: i64, high: i64, cause: InputId) -> Self {
        Self { low, high, cause }
    }

    fn point(value: i64) -> Self {
        Self::new(value, value, InputId(0))
    }

    /// The only value.
    pub(crate) fn value(self) -> Result<i64, Stop> {
        if self.low == self.high {
            Ok(self.low)
        } else {
            Err(Stop::Open(self.cause))
        }
    }

    /// The hull of an operator's `values`, unless some of them overflow.
    fn of(values: Interval, cause: InputId) -> Result<Self, Stop> {
        let fit = |end: i128| i64::try_from(end).map_err(|_| Stop::Open(cause));
        Ok(Self::new(fit(values.low)?, fit(values.high)?, cause))
    }

    fn hull(self, other: Self, cause: InputId) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high), cause)
    }
}

/// What an expression can read, with a range for each input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Intervals<'a> {
    /// Lists and named expressions.
    pub(crate) definitions: &'a Definitions,
    /// The variables before the step.
    pub(crate) variables: &'a [i64],
    /// For each input, its least and greatest value.
    pub(crate) inputs: &'a [(i64, i64)],
    /// The picked action.
    pub(crate) choice: &'a Choice,
    /// The least and the greatest level before the step.
    pub(crate) level: (i64, i64),
}

impl Intervals<'_> {
    /// Bounds on `expr`.
    pub(crate) fn eval(self, expr: &Expr) -> Result<Hull, Stop> {
        match &expr.kind {
            ExprKind::Const(value) => Ok(Hull::point(*value)),
            ExprKind::Variable(id) => Ok(Hull::point(self.variables[id.index()])),
            ExprKind::Output(id) => Ok(Hull::point(self.choice.outputs[id.index()])),
            ExprKind::Param(id) => Ok(Hull::point(self.choice.args[id.index()])),
            ExprKind::Picked(id) => Ok(Hull::point((self.choice.action == *id).into())),
            ExprKind::Input(id) => {
                let (low, high) = self.inputs[id.index()];
                Ok(Hull::new(low, high, *id))
            }
            ExprKind::Define(id) => self.eval(&self.definitions.defines[id.index()].body),
            ExprKind::Index(id, indices) => {
                self.index(&self.definitions.tables[id.index()].items, indices)
            }
            ExprKind::Unary(op, operand) => unary(*op, self.eval(operand)?, expr.span),
            ExprKind::Binary(op, operands) => self.binary(*op, operands, expr.span),
            ExprKind::If(parts) => self.branch(parts),
            ExprKind::Clamp(parts) => self.clamp(parts, expr.span),
            ExprKind::Guarded(guard, parts) => self.guarded(*guard, parts),
            ExprKind::Level => Ok(Hull::new(self.level.0, self.level.1, InputId(0))),
            ExprKind::Lookup(_) => unreachable!("no model holds a lookup"),
        }
    }

    /// Evaluates what only a part of the box reaches, so that a fault proves nothing yet.
    fn perhaps(self, expr: &Expr, cause: InputId) -> Result<Hull, Stop> {
        self.eval(expr).map_err(|_| Stop::Open(cause))
    }

    fn binary(self, op: BinaryOp, operands: &[Expr; 2], span: Span) -> Result<Hull, Stop> {
        let left = self.eval(&operands[0])?;
        match (op.shortcut(), left.value()) {
            (None, _) => strict(op, left, self.eval(&operands[1])?, span),
            (Some((decisive, result)), Ok(value)) if value == decisive => Ok(Hull::point(result)),
            (Some(_), Ok(_)) => self.eval(&operands[1]),
            (Some((_, result)), Err(_)) => {
                let right = self.perhaps(&operands[1], left.cause)?;
                Ok(right.hull(Hull::point(result), left.cause))
            }
        }
    }

    fn branch(self, [condition, then, otherwise]: &[Expr; 3]) -> Result<Hull, Stop> {
        let condition = self.eval(condition)?;
        let cause = condition.cause;
        match condition.value() {
            Ok(0) => self.eval(otherwise),
            Ok(_) => self.eval(then),
            Err(_) => Ok((self.perhaps(then, cause)?).hull(self.perhaps(otherwise, cause)?, cause)),
        }
    }

    fn guarded(self, guard: Guard, [tested, value]: &[Expr; 2]) -> Result<Hull, Stop> {
        let hull = self.eval(tested)?;
        for end in [hull.low, hull.high] {
            if let Err(error) = guard.test(end, tested.span) {
                hull.value()?;
                return Err(Stop::Fault(error));
            }
        }
        self.eval(value)
    }

    fn clamp(self, [value, low, high]: &[Expr; 3], span: Span) -> Result<Hull, Stop> {
        let (value, low, high) = (self.eval(value)?, self.eval(low)?, self.eval(high)?);
        if low.high > high.low {
            return Err(fail(EvalFault::Clamp(low.value()?, high.value()?), span));
        }
        let raised = strict(BinaryOp::Max, value, low, span)?;
        strict(BinaryOp::Min, raised, high, span)
    }

    fn index(self, items: &Items, indices: &[Expr]) -> Result<Hull, Stop> {
        let at = self.eval(&indices[0])?;
        let slot = |index: i64| usize::try_from(index).unwrap_or(usize::MAX);
        let outside = |length| match at.value() {
            Ok(index) => fail(EvalFault::Index(index, length), indices[0].span),
            Err(open) => open,
        };
        match items {
            Items::Lists(lists) => {
                let list = lists.get(slot(at.value()?));
                self.index(list.ok_or_else(|| outside(lists.len()))?, &indices[1..])
            }
            Items::Values(values) => (values.get(slot(at.low)..=slot(at.high)))
                .filter(|_| at.high.abs_diff(at.low) < LONGEST_SCAN)
                .and_then(|run| Some(Hull::new(*run.iter().min()?, *run.iter().max()?, at.cause)))
                .ok_or_else(|| outside(values.len())),
        }
    }
}

fn fail(fault: EvalFault, span: Span) -> Stop {
    Stop::Fault(EvalError { fault, span })
}

fn unary(op: UnaryOp, operand: Hull, span: Span) -> Result<Hull, Stop> {
    let values = Interval::new(operand.low, operand.high);
    let values = match (op, operand.value()) {
        (_, Ok(value)) => return point(op.apply(value), span),
        (UnaryOp::Abs, _) if operand.low >= 0 => values,
        (UnaryOp::Abs, _) if operand.high <= 0 => values.unary(UnaryOp::Neg),
        _ => values.unary(op),
    };
    Hull::of(values, operand.cause)
}

fn point(value: Result<i64, EvalFault>, span: Span) -> Result<Hull, Stop> {
    value.map(Hull::point).map_err(|fault| fail(fault, span))
}

/// An operator that evaluates both operands. Division is followed more closely than the shared
/// arithmetic does, since each box that is saved here is saved at every position.
fn strict(op: BinaryOp, left: Hull, right: Hull, span: Span) -> Result<Hull, Stop> {
    use BinaryOp::{Div, Rem};
    let cause = match (left.value(), right.value()) {
        (Ok(left), Ok(right)) => return point(op.apply(left, right), span),
        (Err(_), _) => left.cause,
        (Ok(_), Err(_)) => right.cause,
    };
    let [first, second] = [left, right].map(|hull| Interval::new(hull.low, hull.high));
    let values = match op {
        Div | Rem if right.value() == Ok(0) => return Err(fail(EvalFault::DivisionByZero, span)),
        Div if right.high < 0 => {
            (first.binary(Div, second.unary(UnaryOp::Neg))).unary(UnaryOp::Neg)
        }
        Div if right.low <= 0 => return Err(Stop::Open(right.cause)),
        Rem => match (right.value()?, strict(Div, left, right, span)?.value()) {
            (divisor, Ok(_)) => {
                let [low, high] = [left.low, left.high].map(|end| end.wrapping_rem_euclid(divisor));
                Interval::new(low, high)
            }
            _ => first.binary(Rem, second),
        },
        _ => first.binary(op, second),
    };
    Hull::of(values, cause)
}
