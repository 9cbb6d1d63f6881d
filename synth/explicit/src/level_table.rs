//! Something for every cube of a subgame and every level, as rows over the level.

use std::hash::Hash;

use joulesmith_games::{Phase, Strategy};
use joulesmith_ir::support::intern::Interner;
use joulesmith_source::Diagnostic;

use crate::compile::raw_strategy::{live_rows, misfit};
use crate::subgame::{Cube, Offer, Subgame, branches};

/// A move on a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Take {
    /// Its place there.
    pub(crate) offer: u32,
    pub(crate) phase: Phase,
}

/// From this level up to the next row's.
pub(crate) type Row<T> = (u64, T);

/// The first row of a cube starts at its vertex's credit, and neighbours differ.
pub(crate) struct LevelTable<T> {
    /// For each cube, an index into `rows`.
    of_cube: Vec<u32>,
    rows: Interner<Row<T>>,
}

impl<T: Copy + Eq + Hash> LevelTable<T> {
    pub(crate) fn new() -> Self {
        Self {
            of_cube: Vec::new(),
            rows: Interner::default(),
        }
    }

    /// Adds the next cube's rows, in rising order. Of two from one level, the later counts. It
    /// leaves `rows` empty.
    pub(crate) fn push(&mut self, rows: &mut Vec<Row<T>>) {
        rows.dedup_by(|later, earlier| {
            let is_replaced = later.0 == earlier.0;
            *earlier = if is_replaced { *later } else { *earlier };
            is_replaced
        });
        rows.dedup_by_key(|&mut (_, entry)| entry);
        self.of_cube.push(self.rows.intern(rows));
        rows.clear();
    }

    /// Gives the next cube the rows of an earlier one.
    pub(crate) fn repeat(&mut self, cube: usize) {
        self.of_cube.push(self.of_cube[cube]);
    }

    /// Adds the cubes of a `later` level table.
    pub(crate) fn append(&mut self, later: &Self) {
        let ids = Vec::from_iter(later.rows.slices.iter().map(|rows| self.rows.intern(rows)));
        (self.of_cube).extend(later.of_cube.iter().map(|&id| ids[id as usize]));
    }

    pub(crate) fn rows(&self, cube: usize) -> &[Row<T>] {
        self.rows.slices.get(self.of_cube[cube])
    }

    /// What it holds at `level`.
    pub(crate) fn at(&self, cube: usize, level: u64) -> T {
        let rows = self.rows(cube);
        rows[rows.partition_point(|&(from, _)| from <= level) - 1].1
    }

    /// Every value that it holds, with repeats.
    pub(crate) fn values(&self) -> impl Iterator<Item = T> {
        self.rows.slices.items.iter().map(|&(_, entry)| entry)
    }

    pub(crate) fn map<U: Copy + Eq + Hash>(&self, change: impl Fn(T) -> U) -> LevelTable<U> {
        let (mut mapped, mut rows) = (LevelTable::new(), Vec::new());
        for own in self.rows.slices.iter() {
            rows.extend(own.iter().map(|&(from, entry)| (from, change(entry))));
            mapped.push(&mut rows);
        }
        let ids = self.of_cube.iter().map(|&id| mapped.of_cube[id as usize]);
        mapped.of_cube = ids.collect();
        mapped
    }
}

impl LevelTable<Take> {
    /// The solver's `strategy`. Of the moves on its edge, it takes one that no goal names if it can.
    pub(crate) fn of(subgame: &Subgame, strategy: &Strategy) -> Result<Self, Diagnostic> {
        let (mut level_table, mut rows) = (Self::new(), Vec::new());
        for vertex in subgame.vertices() {
            let credit = subgame.credit(vertex);
            for (_, cube) in subgame.cubes_of(vertex) {
                let menu = subgame.menu(cube);
                let take = |edge, phase| {
                    let on_edge = (0..)
                        .zip(menu)
                        .filter(|(_, offer)| offer.edges()[0] == edge);
                    let best = on_edge.min_by_key(|(_, offer)| subgame.is_named(offer));
                    best.map(|(offer, _)| Take { offer, phase })
                };
                if let Some(only) = take(None, Phase::GoodForEnergy) {
                    rows.push((credit, only));
                } else {
                    for row in live_rows(strategy, cube.turn, credit)? {
                        let take = take(Some(row.edge), row.phase)
                            .ok_or_else(|| misfit("takes an unsafe edge"))?;
                        rows.push((row.from.max(credit), take));
                    }
                }
                level_table.push(&mut rows);
            }
        }
        Ok(level_table)
    }

    /// This level table, but with the move of `other` wherever it `yields` to that.
    pub(crate) fn blend(
        &self,
        other: &Self,
        subgame: &Subgame,
        yields: impl Fn(&[Offer], &[Offer]) -> bool,
    ) -> Self {
        let (mut level_table, mut rows) = (Self::new(), Vec::new());
        for (number, cube) in subgame.cubes.items.iter().enumerate() {
            let offers = |take: Take| branches(subgame.menu(cube), take.offer as usize);
            for &(from, _) in self.rows(number).iter().chain(other.rows(number)) {
                let (own, theirs) = (self.at(number, from), other.at(number, from));
                let yields = yields(offers(own), offers(theirs));
                rows.push((from, if yields { theirs } else { own }));
            }
            rows.sort_by_key(|&(from, _)| from);
            level_table.push(&mut rows);
        }
        level_table
    }

    /// Each branch of each move that it takes at the cube with this `number`, after the first and the
    /// last level at which it does.
    pub(crate) fn stretches<'a>(
        &'a self,
        subgame: &'a Subgame,
        (number, cube): (usize, &Cube),
    ) -> impl Iterator<Item = (u64, u64, &'a Offer)> + use<'a> {
        let (rows, menu, bound) = (self.rows(number), subgame.menu(cube), subgame.bound);
        (rows.iter().enumerate()).flat_map(move |(at, &(from, take))| {
            let to = rows.get(at + 1).map_or(bound, |&(next, _)| next - 1);
            let own = branches(menu, take.offer as usize).iter();
            own.map(move |offer| (from, to, offer))
        })
    }
}
