//! The saturating energy counter.

use crate::Fault;

/// An unsigned integer in which a [`Counter`] stores its level.
pub trait Level: Copy + Into<u64> {
    /// The low bits of `level`.
    fn truncate(level: u64) -> Self;
}

macro_rules! levels {
    ($($ty:ty),*) => {$(
        impl Level for $ty {
            #[inline]
            fn truncate(level: u64) -> Self {
                level as Self
            }
        }
    )*};
}

levels!(u8, u16, u32, u64);

/// A level from 0 to `BOUND`, stored in an `L` that holds `BOUND`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Counter<L, const BOUND: u64>(L);

impl<L: Level, const BOUND: u64> Counter<L, BOUND> {
    /// A counter at `level`, which is at most `BOUND`.
    #[inline]
    pub const fn new(level: L) -> Self {
        Self(level)
    }

    /// The level.
    #[inline]
    pub fn level(self) -> u64 {
        self.0.into()
    }

    /// Adds `change`. What passes the bound is lost.
    #[inline]
    pub fn add(&mut self, change: impl Into<i64>) {
        let change = change.into();
        self.0 = L::truncate(match (i32::try_from(BOUND), i32::try_from(change)) {
            // The usual case is known at compile time, and is far shorter on a small processor.
            (Ok(bound), Ok(change)) => {
                let level = self.level() as i32;
                let next = level.wrapping_add(change.min(bound.wrapping_sub(level)));
                next.max(0).unsigned_abs().into()
            }
            _ => self.level().saturating_add_signed(change).min(BOUND),
        });
    }

    /// Whether `change` leaves at least `needed`, which is within the bound. No level leaves a
    /// negative one, which stands for a lost position.
    #[inline]
    pub fn affords(self, change: impl Into<i64>, needed: i64) -> bool {
        let change = change.into();
        let left = self.level().checked_add_signed(change);
        u64::try_from(needed).is_ok_and(|needed| left.map_or(change > 0, |left| left >= needed))
    }

    /// Sets the level, up to the bound, at a position whose least winning level is `credit`.
    ///
    /// # Errors
    ///
    /// The credit is negative, which stands for a lost position, or `level` is below it.
    #[inline]
    pub fn sync(&mut self, level: u64, credit: i64) -> Result<(), Fault> {
        let needed = u64::try_from(credit).map_err(|_| Fault::NotWinning)?;
        let level = level.min(BOUND);
        if level < needed {
            return Err(Fault::NotEnoughEnergy { needed });
        }
        self.0 = L::truncate(level);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn adding_saturates_at_both_ends() {
        for level in 0..=255 {
            for change in [
                i64::MIN,
                -1 << 31,
                -256,
                -1,
                0,
                1,
                256,
                (1 << 31) - 1,
                i64::MAX,
            ] {
                let mut counter = Counter::<u8, 255>::new(level);
                counter.add(change);
                let exact = i128::from(level) + i128::from(change);
                assert_eq!(i128::from(counter.level()), exact.clamp(0, 255));
            }
        }
    }

    #[test]
    fn a_refused_level_changes_nothing() {
        let mut counter = Counter::<u8, 60>::new(20);
        assert_eq!(
            counter.sync(8, 9),
            Err(Fault::NotEnoughEnergy { needed: 9 })
        );
        assert_eq!(counter.sync(60, -1), Err(Fault::NotWinning));
        assert_eq!(counter.level(), 20);
        assert_eq!((counter.sync(9, 9), counter.level()), (Ok(()), 9));
        assert_eq!((counter.sync(256, 9), counter.level()), (Ok(()), 60));
    }
}
