//! The levels at which rewards are worked out, counted from each position's credit up.

use joulesmith_games::Game;

/// A counter with more levels than this is not followed level by level.
const MOST_LEVELS: usize = 1024;
/// The moves times levels that one sweep may take.
const MOST_CELLS: usize = 1 << 24;
/// On a grid, the greatest change spans about this many cells.
const CELLS_PER_CHANGE: u64 = 64;
/// A battery that holds more than this many of the greatest change earns no more than one that
/// holds this many, as far as a grid can tell.
const WINDOW: u64 = 4096;
/// On a widening grid, a cell is at most this fraction of its level. What one more unit of energy
/// is worth changes slowly when there is much of it.
const FINEST: u64 = 16;

/// Rising amounts of spare energy, from 0.
pub(crate) struct Grid {
    pub(crate) spare: Vec<u64>,
    /// Whether its cells widen, since the battery holds very many steps' energy.
    pub(super) widens: bool,
}

/// Where one change takes each point of a grid.
pub(super) struct Shift {
    /// The first point from which it leaves 0 or more.
    pub(super) first: usize,
    /// From that point on, the point at or below where it ends, and how far it is on to the next.
    pub(super) ends: Vec<(u32, f32)>,
}

impl Grid {
    /// For a counter up to `bound` in a `game` whose weights are its changes.
    pub(crate) fn new(game: &Game, bound: u64) -> Self {
        let weights = game.states().flat_map(|state| game.edges(state));
        let changes = weights.map(|edge| game.weight(edge).unsigned_abs());
        let (divisor, greatest) = changes.fold((0, 0), |(divisor, greatest), it| {
            (gcd(divisor, it), it.max(greatest))
        });
        let most = (MOST_CELLS / game.edge_count()).min(MOST_LEVELS) as u64;
        let fine = divisor.max(greatest / CELLS_PER_CHANGE).max(1);
        if let Some(cell) = [divisor.max(1), fine]
            .into_iter()
            .find(|&cell| bound / cell <= most)
        {
            let spare = (0..=bound.div_ceil(cell)).map(|at| at * cell).collect();
            return Self {
                spare,
                widens: false,
            };
        }
        let top = bound.min(greatest.saturating_mul(WINDOW));
        let widening = |parts: u64| -> Vec<u64> {
            let next = |&at: &u64| (at < top).then(|| at.saturating_add(fine.max(at / parts)));
            std::iter::successors(Some(0), next).collect()
        };
        let mut grids =
            std::iter::successors(Some(FINEST), |parts| Some(parts / 2).filter(|&it| it > 1))
                .map(widening);
        Self {
            spare: grids
                .find(|it| it.len() as u64 <= most)
                .unwrap_or_else(|| widening(1)),
            widens: true,
        }
    }

    /// How many points it takes to reach `top`.
    pub(super) fn reaching(&self, top: u64) -> usize {
        (self.spare.partition_point(|&it| it < top) + 1).min(self.spare.len())
    }

    pub(super) fn shift(&self, change: i128) -> Shift {
        let (spare, last) = (&self.spare, self.spare.len() - 1);
        let first = spare.partition_point(|&it| i128::from(it) + change < 0);
        let ends = spare[first..].iter().map(|&from| {
            let end = (i128::from(from) + change).min(spare[last].into()) as u64;
            let below = spare.partition_point(|&it| it <= end) - 1;
            let width = spare.get(below + 1).map_or(1, |above| above - spare[below]);
            (below as u32, (end - spare[below]) as f32 / width as f32)
        });
        Shift {
            first,
            ends: ends.collect(),
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
