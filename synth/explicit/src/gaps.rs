//! The inputs that no case holds.

use joulesmith_ir::{Bounds, Case, volume};

/// Boxes that cover what the disjoint `cases` leave of `whole`.
pub(crate) fn gaps(whole: &[Bounds], cases: &[Case]) -> Vec<Vec<Bounds>> {
    let covered =
        (cases.iter()).try_fold(0_u128, |sum, case| sum.checked_add(volume(&case.bounds())?));
    if covered.is_some() && covered == volume(whole) {
        return Vec::new();
    }
    let mut gaps = Vec::new();
    let mut pending = vec![(whole.to_vec(), Vec::from_iter(cases))];
    while let Some((region, cases)) = pending.pop() {
        if cases.is_empty() {
            gaps.push(region);
        } else if let Some((input, from)) = cut(&region, &cases) {
            for half in [(from, region[input].1), (region[input].0, from - 1)] {
                let meets = |case: &&Case| {
                    *case.inputs[input].start() <= half.1 && half.0 <= *case.inputs[input].end()
                };
                let mut part = region.clone();
                part[input] = half;
                pending.push((part, cases.iter().copied().filter(meets).collect()));
            }
        }
    }
    gaps
}

/// The input that the most cases narrow, and the median of their borders. `None` if one case fills
/// the region.
fn cut(region: &[Bounds], cases: &[&Case]) -> Option<(usize, i64)> {
    let borders = |input: usize, case: &Case| {
        let ((low, high), range) = (region[input], &case.inputs[input]);
        let start = Some(*range.start()).filter(|&start| start > low);
        start
            .into_iter()
            .chain((*range.end() < high).then(|| range.end() + 1))
    };
    let narrowed = |&input: &usize| {
        let narrows = |case: &&&Case| borders(input, case).next().is_some();
        cases.iter().filter(narrows).count()
    };
    let input = (0..region.len()).rev().max_by_key(narrowed)?;
    let mut all: Vec<_> = cases.iter().flat_map(|case| borders(input, case)).collect();
    let middle = all.len().checked_sub(1)? / 2;
    Some((input, *all.select_nth_unstable(middle).1))
}
