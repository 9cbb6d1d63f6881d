//! The part of a box that some others leave.

use joulesmith_ir::{Bounds, halves, volume};

/// Boxes that cover what the disjoint `cases` leave of `whole`.
pub(crate) fn gaps<'a>(
    whole: &[Bounds],
    cases: impl Iterator<Item = &'a [Bounds]> + Clone,
) -> Vec<Vec<Bounds>> {
    let covered = (cases.clone()).try_fold(0_u128, |sum, case| sum.checked_add(volume(case)?));
    if covered.is_some() && covered == volume(whole) {
        return Vec::new();
    }
    let mut gaps = Vec::new();
    let mut pending = vec![(whole.to_vec(), Vec::from_iter(cases))];
    while let Some((region, cases)) = pending.pop() {
        if cases.is_empty() {
            gaps.push(region);
        } else if let Some((input, from)) = cut(&region, &cases) {
            for half in halves(&region, input, from) {
                let (low, high) = half[input];
                let meets = |case: &&[Bounds]| case[input].0 <= high && low <= case[input].1;
                pending.push((half, cases.iter().copied().filter(meets).collect()));
            }
        }
    }
    gaps
}

/// The input that the most cases narrow, and the median of their borders. `None` if one case fills
/// the region.
fn cut(region: &[Bounds], cases: &[&[Bounds]]) -> Option<(usize, i64)> {
    let borders = |input: usize, case: &[Bounds]| {
        let ((low, high), (first, last)) = (region[input], case[input]);
        let start = (first > low).then_some(first);
        start.into_iter().chain((last < high).then(|| last + 1))
    };
    let narrowed = |&input: &usize| {
        let narrows = |case: &&&[Bounds]| borders(input, case).next().is_some();
        cases.iter().filter(narrows).count()
    };
    let input = (0..region.len()).rev().max_by_key(narrowed)?;
    let mut all: Vec<_> = cases.iter().flat_map(|case| borders(input, case)).collect();
    let middle = all.len().checked_sub(1)? / 2;
    Some((input, *all.select_nth_unstable(middle).1))
}
