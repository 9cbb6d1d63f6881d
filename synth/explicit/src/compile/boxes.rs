//! Boxes of input values.

use joulesmith_ir::{Case, Signature};

/// The least and the greatest of some values.
pub(crate) type Span = (i64, i64);

/// The box of all inputs.
pub(crate) fn whole(signature: &Signature) -> Vec<Span> {
    let inputs = signature.inputs.iter();
    inputs
        .map(|input| signature.range(input.ty).into_inner())
        .collect()
}

/// The box of `case`.
pub(crate) fn spans(case: &Case) -> impl Iterator<Item = Span> {
    case.inputs
        .iter()
        .map(|range| (*range.start(), *range.end()))
}

/// The least values in a box.
pub(crate) fn corner(inputs: &[Span]) -> Vec<i64> {
    inputs.iter().map(|span| span.0).collect()
}

/// Boxes that cover what the disjoint `cases` leave of `whole`.
pub(crate) fn gaps(whole: &[Span], cases: &[Case]) -> Vec<Vec<Span>> {
    let covered =
        (cases.iter()).try_fold(0_u128, |sum, case| sum.checked_add(volume(spans(case))?));
    if covered.is_some() && covered == volume(whole.iter().copied()) {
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

/// How many points a box has, if that fits.
pub(crate) fn volume(mut spans: impl Iterator<Item = Span>) -> Option<u128> {
    spans.try_fold(1_u128, |volume, (low, high)| {
        volume.checked_mul(u128::from(high.abs_diff(low)) + 1)
    })
}

/// The input that the most cases narrow, and the median of their borders. `None` if one case fills
/// the region.
fn cut(region: &[Span], cases: &[&Case]) -> Option<(usize, i64)> {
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
