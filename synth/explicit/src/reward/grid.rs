//! The levels at which rewards are worked out, counted from each position's credit up.

use crate::subgame::Subgame;

/// Every level is followed while the moves times the levels are at most this many.
use num_integer::gcd;

const EXACT_CELLS: u64 = 1 << 22;
/// Past that, a grid has at most so many points, and so many moves times points.
pub(super) const MOST_POINTS: u64 = 1024;
const MOST_CELLS: u64 = 1 << 24;

/// Rising amounts of spare energy, from 0.
#[derive(Clone)]
pub(crate) struct Grid {
    pub(crate) spare: Vec<u64>,
    /// Amounts between its multiples make no difference.
    pub(super) unit: u64,
    /// The most spare energy at any vertex.
    top: u64,
    /// The greatest change of it in a step.
    greatest: u64,
}

impl Grid {
    /// The finest that `subgame` can afford.
    pub(crate) fn new(subgame: &Subgame, reward_reads_level: bool) -> Self {
        let (mut unit, mut greatest, mut top, mut moves) = (reward_reads_level.into(), 0, 0, 0);
        for vertex in subgame.vertices() {
            top = top.max(subgame.bound - subgame.credit(vertex));
            for (cube, _) in subgame.twins(vertex).filter(|(_, twin)| twin.is_none()) {
                for offer in subgame.menu(cube) {
                    let change = subgame.spare_change(vertex, offer).unsigned_abs();
                    let change = u64::try_from(change).unwrap_or(u64::MAX);
                    (unit, greatest, moves) = (gcd(unit, change), greatest.max(change), moves + 1);
                }
            }
        }
        let (unit, top) = (unit.max(1), top.checked_div(unit).unwrap_or(0) * unit);
        let grid = Self {
            spare: Vec::new(),
            unit,
            top,
            greatest,
        };
        grid.of_at_most(match EXACT_CELLS / moves.max(1) {
            levels if top / unit < levels => levels,
            _ => (MOST_CELLS / moves.max(1)).min(MOST_POINTS),
        })
    }

    /// One over the same levels with at most so many `points`, or else with the fewest that will do.
    ///
    /// Above the greatest change its cells widen, since what one more unit of energy is worth changes
    /// slowly when there is much of it.
    pub(super) fn of_at_most(&self, points: u64) -> Self {
        let (unit, top) = (self.unit, self.top);
        let cut = move |parts: u64| {
            std::iter::successors(Some(0), move |&from: &u64| {
                let cell = (from.max(self.greatest.min(top)) / unit / parts).max(1) * unit;
                (from < top).then(|| from.saturating_add(cell).min(top))
            })
        };
        let fewer = |&parts: &u64| (parts > 1).then(|| parts - parts.div_ceil(8));
        let parts = std::iter::successors(Some(points.max(1)), fewer)
            .find(|&parts| cut(parts).nth(points as usize).is_none());
        Self {
            spare: cut(parts.unwrap_or(1)).collect(),
            ..*self
        }
    }

    /// Its points up to so many `steps` of the greatest change, as for a smaller battery.
    pub(super) fn window(&self, steps: u64) -> Self {
        let spare = self.spare[..=self.reaching(self.greatest.saturating_mul(steps))].to_vec();
        let top = spare[spare.len() - 1];
        Self {
            spare,
            top,
            ..*self
        }
    }

    /// Whether it has every level that makes a difference.
    pub(super) fn is_exact(&self) -> bool {
        self.spare.len() as u64 > self.top / self.unit
    }

    /// The last point at or below `spare`, and how far that is on to the next.
    pub(super) fn place(&self, spare: u64) -> (usize, f32) {
        if self.is_exact() {
            return ((spare.min(self.top) / self.unit) as usize, 0.0);
        }
        let below = self.spare.partition_point(|&point| point <= spare) - 1;
        let part = |above: &u64| {
            let from = self.spare[below];
            (spare - from) as f32 / (above - from) as f32
        };
        (below, self.spare.get(below + 1).map_or(0.0, part))
    }

    /// The first point at or above `spare`, or else the last.
    pub(super) fn reaching(&self, spare: u64) -> usize {
        let (below, part) = self.place(spare - spare % self.unit);
        below + usize::from(part > 0.0)
    }
}
