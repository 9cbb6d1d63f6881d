//! Exact values, by a galloping descent of the Stern-Brocot tree.
//!
//! Each probe splits a set of states into those below, at and above a fraction. States whose values
//! lie in an interval form a subgame with the same values, so the probes work on ever smaller games,
//! and no denominator passes twice that of a value.

use std::cmp::Ordering;

use super::ratio::Ratio;
use super::subgame::Subgame;
use crate::unbounded::ZeroCycles;
use crate::{SolveError, StateId};

/// A numerator and a denominator, which is 0 for an infinity.
type Fraction = (i64, i64);

/// The open interval between two of the fractions `base + k * toward`, added term by term.
#[derive(Clone, Copy)]
struct Interval {
    base: Fraction,
    toward: Fraction,
    /// How `toward` compares with `base`.
    direction: Ordering,
    near: i64,
    /// `None` while the interval reaches all the way to `toward`.
    far: Option<i64>,
}

impl Interval {
    fn between(base: Fraction, toward: Fraction, direction: Ordering) -> Self {
        Self {
            base,
            toward,
            direction,
            near: 0,
            far: None,
        }
    }

    fn at(&self, k: i64) -> Result<Fraction, SolveError> {
        let term = |base: i64, toward: i64| toward.checked_mul(k)?.checked_add(base);
        let [(base_above, base_below), (above, below)] = [self.base, self.toward];
        let fraction = term(base_above, above).zip(term(base_below, below));
        fraction.ok_or(SolveError::Overflow)
    }

    /// A fraction inside, and the intervals below and above it.
    fn split(self) -> Result<(Fraction, [Self; 2]), SolveError> {
        let k = match self.far {
            None => self.near.checked_mul(2).ok_or(SolveError::Overflow)?.max(1),
            Some(far) if far - self.near > 1 => self.near.midpoint(far),
            Some(far) => {
                let turned =
                    Self::between(self.at(far)?, self.at(self.near)?, self.direction.reverse());
                return turned.split();
            }
        };
        let far = Some(k);
        let mut sides = [Self { far, ..self }, Self { near: k, ..self }];
        if self.direction == Ordering::Less {
            sides.reverse();
        }
        Ok((self.at(k)?, sides))
    }
}

/// Reports the value of each state of `game`, or only of those that share the value of `only`.
///
/// The controller must win the parity condition everywhere in `game`.
pub(super) fn values(
    game: Subgame,
    only: Option<StateId>,
    mut report: impl FnMut(StateId, Ratio),
) -> Result<(), SolveError> {
    let wanted = |game: &Subgame| match only {
        Some(state) => game.origins.contains(&state),
        None => !game.origins.is_empty(),
    };
    let signs = [
        Interval::between((0, 1), (-1, 0), Ordering::Less),
        Interval::between((0, 1), (1, 0), Ordering::Greater),
    ];
    let mut probes = vec![(game, ((0, 1), signs))];
    while let Some((game, ((numerator, denominator), [lower, upper]))) = probes.pop() {
        let pivot = Ratio::new(numerator, denominator).expect("a pivot is finite");
        let reached = game.reaches(pivot, ZeroCycles::Won)?;
        let [below, rest] = game.split(&reached);
        if wanted(&below) {
            probes.push((below, lower.split()?));
        }
        if wanted(&rest) {
            let passed = rest.reaches(pivot, ZeroCycles::Lost)?;
            let [at, above] = rest.split(&passed);
            at.origins.iter().for_each(|&state| report(state, pivot));
            if wanted(&above) {
                probes.push((above, upper.split()?));
            }
        }
    }
    Ok(())
}
