//! Interval arithmetic, and the integer types that intervals fit.
//!
//! The type checker, the search for worst cases, the explorer and the lowering all bound their
//! operators by this. The type checker's formulas depend on the bounds, and saved states on those.

use crate::{BinaryOp, Bounds, UnaryOp};

/// The integers from `low` to `high`. The bounds are wide enough to show a 64-bit overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The least.
    pub low: i128,
    /// The greatest.
    pub high: i128,
}

impl Interval {
    /// The interval with these ends.
    pub fn new(low: impl Into<i128>, high: impl Into<i128>) -> Self {
        Self {
            low: low.into(),
            high: high.into(),
        }
    }

    /// The least interval that holds all `values`, or just 0 if there are none.
    pub(crate) fn around<T: Into<i128>>(values: impl IntoIterator<Item = T>) -> Self {
        let points = values.into_iter().map(Into::into);
        let points = points.map(|at: i128| Self::new(at, at));
        points.reduce(Self::join).unwrap_or(Self::new(0, 0))
    }

    pub(crate) fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Whether `other` holds all of it.
    pub fn within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// The part that `other` holds, or the nearest end of `other`.
    pub(crate) fn clip(self, other: Self) -> Self {
        let [low, high] = [self.low, self.high].map(|end| end.clamp(other.low, other.high));
        Self { low, high }
    }

    /// The part that fits in 64 bits.
    fn narrowed(self) -> Bounds {
        let Self { low, high } = self.clip(Int::I64.range());
        (low as i64, high as i64)
    }

    fn magnitude(self) -> i128 {
        self.low.abs().max(self.high.abs())
    }

    /// Holds the value of `op` on any 64-bit operand from the interval.
    pub fn unary(self, op: UnaryOp) -> Self {
        match op {
            UnaryOp::Not => Self::new(0, 1),
            UnaryOp::Neg => Self::new(-self.high, -self.low),
            UnaryOp::Abs => Self::new(0, self.magnitude()),
        }
    }

    /// Holds the value of `op` on any two 64-bit operands from the intervals. For a comparison it
    /// is a single point if the intervals decide it.
    pub fn binary(self, op: BinaryOp, other: Self) -> Self {
        let corners = |f: fn(i128, i128) -> i128| {
            let (left, right) = ([self.low, self.high], [other.low, other.high]);
            Self::around(left.into_iter().flat_map(|a| right.map(|b| f(a, b))))
        };
        let apart = self.high < other.low || other.high < self.low;
        match op {
            BinaryOp::Add => corners(|a, b| a + b),
            BinaryOp::Sub => corners(|a, b| a - b),
            BinaryOp::Mul => corners(|a, b| a * b),
            BinaryOp::Min => corners(i128::min),
            BinaryOp::Max => corners(i128::max),
            BinaryOp::Div if other.low > 0 => corners(i128::div_euclid),
            BinaryOp::Div => Self::new(-self.magnitude(), self.magnitude()),
            BinaryOp::Rem => Self::new(0, (other.magnitude() - 1).max(0)),
            BinaryOp::Lt => corners(|a, b| (a < b).into()),
            BinaryOp::Le => corners(|a, b| (a <= b).into()),
            BinaryOp::Gt => corners(|a, b| (a > b).into()),
            BinaryOp::Ge => corners(|a, b| (a >= b).into()),
            BinaryOp::Eq if apart => Self::new(0, 0),
            BinaryOp::Ne if apart => Self::new(1, 1),
            _ => Self::new(0, 1),
        }
    }
}

impl UnaryOp {
    /// Bounds on the operator's value, from those of its operand.
    pub fn bounds(self, (low, high): Bounds) -> Bounds {
        Interval::new(low, high).unary(self).narrowed()
    }
}

impl BinaryOp {
    /// Bounds on the operator's value, from those of its operands.
    pub fn bounds(self, left: Bounds, right: Bounds) -> Bounds {
        let [left, right] = [left, right].map(|(low, high)| Interval::new(low, high));
        left.binary(self, right).narrowed()
    }
}

/// An integer type of Rust and C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Int {
    /// Whether it holds negative numbers.
    pub signed: bool,
    /// 8, 16, 32 or 64.
    pub bits: u32,
}

impl Int {
    /// The type of most arithmetic.
    pub const I32: Self = Self {
        signed: true,
        bits: 32,
    };
    /// The type of the rest.
    pub const I64: Self = Self {
        signed: true,
        bits: 64,
    };

    /// The narrowest type in which to store `range`.
    pub fn storing(range: Interval) -> Self {
        let signed = range.low < 0;
        let mut narrow = [8, 16, 32].into_iter().map(|bits| Self { signed, bits });
        narrow
            .find(|int| range.within(int.range()))
            .unwrap_or(Self::I64)
    }

    /// The narrowest type for a counter that goes up to `bound`.
    pub fn counting(bound: u64) -> Self {
        Self {
            signed: false,
            ..Self::storing(Interval::new(0, bound))
        }
    }

    /// The narrowest type for an index below `count`.
    pub fn indexing(count: usize) -> Self {
        Self::storing(Interval::new(0, count.saturating_sub(1) as u64))
    }

    /// The narrowest type in which to compute with `range`.
    pub(crate) fn computing(range: Interval) -> Self {
        if range.within(Self::I32.range()) {
            Self::I32
        } else {
            Self::I64
        }
    }

    /// The values that it holds.
    pub fn range(self) -> Interval {
        let count = 1_i128 << self.bits;
        let low = if self.signed { -count / 2 } else { 0 };
        Interval::new(low, low + count - 1)
    }

    /// Its size.
    pub fn bytes(self) -> usize {
        self.bits as usize / 8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_holds_every_value_of_its_operator() {
        use BinaryOp::*;
        let ends = [i64::MIN, i64::MIN + 1, -7, -2, -1, 0, 1, 2, 7, i64::MAX];
        let runs: Vec<_> = (1..=4).flat_map(|length| ends.windows(length)).collect();
        for op in [Eq, Ne, Lt, Le, Gt, Ge, Add, Sub, Mul, Div, Rem, Min, Max] {
            for (left, right) in runs.iter().flat_map(|a| runs.iter().map(move |b| (*a, *b))) {
                let around = |run: &[i64]| Interval::around(run.iter().copied());
                let range = around(left).binary(op, around(right));
                let values = left
                    .iter()
                    .flat_map(|&a| right.iter().map(move |&b| op.apply(a, b)));
                for value in values.flatten() {
                    assert!(
                        Interval::new(value, value).within(range),
                        "{left:?} {op:?} {right:?}"
                    );
                }
            }
        }
    }
}
