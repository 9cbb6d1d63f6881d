//! The solver's numbers. Its speed is that of the cache, so it takes the narrowest that fit.
//!
//! With `top` one above the capacity, no weight or level is beyond `top` and no sum beyond
//! [`HEADROOM`] times `top`, either way.

use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};

/// So many times `top` stands for a level above the capacity. An edge and a reach take away at most
/// `top` each, so its surplus is still at least any interval's width.
pub(super) const OUT_OF_RANGE: i8 = 3;

/// The largest sums are a jump's: [`OUT_OF_RANGE`] times `top`, plus a weight, a reach and a distance
/// of at most `top` each. This is that factor, rounded up to a power of two.
const HEADROOM: i128 = 8;

pub(super) trait Level:
    Copy
    + Debug
    + Default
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
        Self::try_from(HEADROOM * top).and(Self::try_from(top)).ok()
    }

    /// A level within the capacity.
    fn to_u64(self) -> u64 {
        u64::try_from(self.into()).expect("the level is within the capacity")
    }
}

/// Makes a [`Level`] of `$level`, where `$wide` holds both it and any weight.
macro_rules! impl_level {
    ($level:ty, $wide:ty) => {
        impl Level for $level {
            const ZERO: Self = 0;

            #[inline]
            fn weight(weight: i64, top: Self) -> Self {
                let top = <$wide>::from(top);
                <$wide>::from(weight).max(-top).min(top) as Self
            }
        }
    };
}
impl_level!(i32, i64);
impl_level!(i64, i64);
impl_level!(i128, i128);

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
