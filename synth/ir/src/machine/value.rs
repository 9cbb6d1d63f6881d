//! The values that a term can take in a region, and the arithmetic of printed code on them.

use super::term::{Form, Kind};
use crate::{BinaryOp, Bounds, Subject, UnaryOp};

/// The printed code would panic, or Rust and C would differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undefined;

/// Why there is no one value for the whole region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The region must be cut, so that this subject's upper part starts here.
    Cut(Subject, i64),
    /// No part of the region has a value.
    Undefined,
}

/// How a value varies in the region.
#[derive(Clone, Copy, Debug)]
pub(super) enum Spread {
    /// It does not.
    Fixed,
    /// It is `low` at the lowest level, and rises with the level one for one.
    Rising,
    /// It is this subject itself.
    Is(Subject),
    /// It is from `low` to `high`, and this cut would narrow that.
    Open(Subject, i64),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub(super) low: i64,
    pub(super) high: i64,
    pub(super) spread: Spread,
}

impl Value {
    pub(super) fn fixed(value: impl Into<i64>) -> Self {
        let (low, spread) = (value.into(), Spread::Fixed);
        let high = low;
        Self { low, high, spread }
    }

    pub(super) fn between(low: i64, high: i64, (subject, at): (Subject, i64)) -> Self {
        let spread = match low == high {
            true => Spread::Fixed,
            false => Spread::Open(subject, at),
        };
        Self { low, high, spread }
    }

    /// Where to cut, unless it has one value at the lowest level.
    pub(super) fn cut(self) -> Option<(Subject, i64)> {
        match self.spread {
            Spread::Fixed | Spread::Rising => None,
            Spread::Is(subject) => {
                let half = self.high.abs_diff(self.low) / 2;
                Some((subject, self.high.saturating_sub_unsigned(half)))
            }
            Spread::Open(subject, at) => Some((subject, at)),
        }
    }
}

pub(super) fn negation(truth: Value) -> Value {
    let (low, high) = (1 - truth.high, 1 - truth.low);
    (truth.cut()).map_or(Value::fixed(low), |cut| Value::between(low, high, cut))
}

pub(super) fn item(items: &[i64], at: Value) -> Value {
    let item = |at: i64| {
        let found = usize::try_from(at).ok().and_then(|at| items.get(at));
        *found.unwrap_or(&items[0])
    };
    let Some(cut) = at.cut() else {
        return Value::fixed(item(at.low));
    };
    // One index past each end stands for all that are outside.
    let inside = |at: i64| at.clamp(-1, items.len() as i64);
    let (low, high) = hull((inside(at.low)..=inside(at.high)).map(item));
    Value::between(low, high, cut)
}

/// The least and the greatest of some `values`.
fn hull<T: Ord + Copy>(values: impl IntoIterator<Item = T>) -> (T, T) {
    let points = values.into_iter().map(|value| (value, value));
    let hull = points.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)));
    hull.expect("there is a value")
}

pub(super) fn limits(kind: Kind) -> Bounds {
    let range = kind.range();
    (range.low as i64, range.high as i64)
}

/// The low bits of `value`.
pub(super) fn wrapped(value: i128, kind: Kind) -> i64 {
    let range = kind.range();
    ((value - range.low).rem_euclid(range.high - range.low + 1) + range.low) as i64
}

/// The result of an operator whose exact values are from `low` to `high`.
fn narrowed(
    low: i128,
    high: i128,
    cut: Option<(Subject, i64)>,
    form: Form,
    kind: Kind,
) -> Result<Value, Halt> {
    let range = kind.range();
    match (range.low <= low && high <= range.high, cut) {
        (true, None) => Ok(Value::fixed(low as i64)),
        (true, Some(cut)) => Ok(Value::between(low as i64, high as i64, cut)),
        (false, Some((subject, at))) => Err(Halt::Cut(subject, at)),
        (false, None) if form == Form::Guarded => Ok(Value::fixed(wrapped(low, kind))),
        (false, None) => Err(Halt::Undefined),
    }
}

pub(super) fn unary(op: UnaryOp, form: Form, value: Value, kind: Kind) -> Result<Value, Halt> {
    let (low, high) = (i128::from(value.low), i128::from(value.high));
    let (low, high) = match op {
        UnaryOp::Not => return Ok(negation(value)),
        UnaryOp::Neg => (-high, -low),
        UnaryOp::Abs => (low.max(-high).max(0), high.max(-low)),
    };
    narrowed(low, high, value.cut(), form, kind)
}

pub(super) fn arithmetic(
    op: BinaryOp,
    form: Form,
    left: Value,
    right: Value,
    kind: Kind,
) -> Result<Value, Halt> {
    let cut = left.cut().or(right.cut());
    let [a, b, c, d] = [left.low, left.high, right.low, right.high].map(i128::from);

    let (low, high) = match op {
        BinaryOp::Add => (a + c, b + d),
        BinaryOp::Sub => (a - d, b - c),
        BinaryOp::Mul => hull([a * c, a * d, b * c, b * d]),
        BinaryOp::Min => (a.min(c), b.min(d)),
        BinaryOp::Max => (a.max(c), b.max(d)),
        BinaryOp::Div | BinaryOp::Rem => {
            // Where the printed form is Euclid's, with a quotient that fits.
            let euclidean = (c > 0 || d < 0 && a > kind.range().low)
                && match form {
                    Form::Plain => a >= 0,
                    Form::Wrap => c == d && -c <= a && b < 2 * c,
                    Form::Euclidean | Form::Guarded => true,
                };
            let quotients =
                || hull([(a, c), (a, d), (b, c), (b, d)].map(|(n, by)| n.div_euclid(by)));
            match (cut, op) {
                (Some((subject, at)), _) if !euclidean => return Err(Halt::Cut(subject, at)),
                (None, _) if !euclidean => return odd_division(op, form, a, c, kind),
                (_, BinaryOp::Div) => quotients(),
                _ if c == d && quotients().0 == quotients().1 => (a.rem_euclid(c), b.rem_euclid(c)),
                _ => (0, c.abs().max(d.abs()) - 1),
            }
        }
        _ => return Err(Halt::Undefined),
    };
    narrowed(low, high, cut, form, kind)
}

/// A division of one number by another, where the printed form may not be Euclid's.
fn odd_division(
    op: BinaryOp,
    form: Form,
    left: i128,
    right: i128,
    kind: Kind,
) -> Result<Value, Halt> {
    let fails = right == 0 || right == -1;
    let value = match (form, op) {
        (Form::Guarded, _) if fails => 0,
        (Form::Guarded, BinaryOp::Div) => left.div_euclid(right),
        (Form::Guarded, _) => left.rem_euclid(right),
        (Form::Wrap, _) if left < 0 => left + right,
        (Form::Wrap, _) => left - right,
        _ => return Err(Halt::Undefined),
    };
    narrowed(value, value, None, form, kind)
}
