//! What a generated shield counts and compares. Only code from earlier releases and users' templates
//! call [`count`], [`is_overdue`] and [`keeps_rank`].

use crate::Level;

/// The count of a wait for the priority `odd` after a step of this `priority`.
#[inline]
pub fn count<L: Level>(count: L, patience: u32, odd: i64, priority: i64) -> L {
    if priority == odd && !is_overdue(count, patience) {
        L::truncate(count.into().wrapping_add(1))
    } else if priority < odd && priority & 1 == 0 {
        L::truncate(0)
    } else {
        count
    }
}

/// Whether a wait with this count has run out of patience.
#[inline]
pub fn is_overdue(count: impl Level, patience: u32) -> bool {
    count.into() >= patience.into()
}

/// Whether a step keeps the rank, or lowers it if it is one that `counts`.
#[inline]
pub const fn keeps_rank(before: i64, after: i64, counts: bool) -> bool {
    after < before || after == before && !counts
}

/// Lets a simulator's `visit` replace the count of the wait for the priority `odd`.
pub fn revise<L: Level>(
    count: &mut L,
    patience: u32,
    odd: u32,
    visit: &mut dyn FnMut(u32, u32, u32) -> u32,
) {
    *count = L::truncate(
        visit(odd, patience, (*count).into() as u32)
            .min(patience)
            .into(),
    );
}

/// Moves `value` on by one, or from `high` back to `low`. Returns whether it rose.
#[inline]
pub fn count_up<T: crate::Value>(value: &mut T, low: T, high: T) -> bool {
    let next =
        T::from_number(value.number().wrapping_add(1)).filter(|_| value.number() < high.number());
    *value = next.unwrap_or(low);
    next.is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_counts_its_priority_until_a_smaller_even_one() {
        let after = |before: u8, priority| count(before, 255, 3, priority);
        assert_eq!(
            [0, 1, 2, 3, 4, 5].map(|priority| after(7, priority)),
            [0, 7, 0, 8, 7, 7]
        );
        assert_eq!([254, 255].map(|before| after(before, 3)), [255, 255]);
        assert!(is_overdue(0_u8, 0) && is_overdue(255_u8, 255) && !is_overdue(254_u8, 255));
    }
}
