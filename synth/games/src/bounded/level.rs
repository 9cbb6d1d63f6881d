//! The solver's numbers. Its speed is that of the cache, so it takes the narrowest that fit.
//!
//! With `top` one above the capacity, no weight or level is beyond `top` and no sum beyond
//! `8 * top`, either way.

use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};

pub(super) trait Level:
    Copy
    + Debug
    + Ord
    + From<i8>
    + Into<i128>
    + TryFrom<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    const ZERO: Self;

    /// `weight`, cut to `top` either way: any more fills or empties the battery just the same.
    fn weight(weight: i64, top: Self) -> Self;

    /// One above `capacity`, if the solver's sums then fit.
    fn top(capacity: u64) -> Option<Self> {
        let top = i128::from(capacity) + 1;
        Self::try_from(8 * top).and(Self::try_from(top)).ok()
    }

    /// A level within the capacity.
    fn to_u64(self) -> u64 {
        u64::try_from(self.into()).expect("the level is within the capacity")
    }
}

impl Level for i32 {
    const ZERO: Self = 0;

    #[inline]
    fn weight(weight: i64, top: Self) -> Self {
        i64::weight(weight, top.into()) as Self
    }
}

impl Level for i64 {
    const ZERO: Self = 0;

    #[inline]
    fn weight(weight: i64, top: Self) -> Self {
        weight.max(-top).min(top)
    }
}

impl Level for i128 {
    const ZERO: Self = 0;

    #[inline]
    fn weight(weight: i64, top: Self) -> Self {
        Self::from(weight).max(-top).min(top)
    }
}

/// Evaluates `$body` with `$top` one above the capacity, in the narrowest [`Level`].
macro_rules! with_level {
    ($capacity:expr, |$top:ident| $body:expr) => {
        if let Some($top) = <i32 as level::Level>::top($capacity) {
            $body
        } else if let Some($top) = <i64 as level::Level>::top($capacity) {
            $body
        } else {
            let $top = i128::from($capacity) + 1;
            $body
        }
    };
}
pub(super) use with_level;
