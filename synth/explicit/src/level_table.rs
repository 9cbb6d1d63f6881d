//! Something for every cube of a subgame and every level, as rows over the level.

use std::hash::Hash;

use joulesmith_games::{Phase, Strategy};
use joulesmith_ir::support::intern::Interner;
use joulesmith_source::Diagnostic;

use crate::compile::raw_strategy::{live_rows, misfit};
use crate::subgame::{Cube, Offer, Subgame, Vertex, branches};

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
            rows: Interner::new(),
        }
    }

    /// Adds the next cube's rows, in rising order. Of two from one level, the later counts. It
    /// leaves `rows` empty.
    pub(crate) fn push(&mut self, rows: &mut Vec<Row<T>>) {
        rows.dedup_by(|later, earlier| {
            earlier.1 = if later.0 == earlier.0 {
                later.1
            } else {
                earlier.1
            };
            later.0 == earlier.0
        });
        rows.dedup_by_key(|row| row.1);
        self.of_cube.push(self.rows.intern(rows));
        rows.clear();
    }

    /// Gives the next cube the rows of an earlier one.
    pub(crate) fn repeat(&mut self, cube: usize) {
        self.of_cube.push(self.of_cube[cube]);
    }

    /// Adds the cubes of a `later` level table.
    pub(crate) fn append(&mut self, later: &Self) {
        let all = &later.rows.slices;
        let ids = Vec::from_iter((0..all.len() as u32).map(|id| self.rows.intern(all.get(id))));
        (self.of_cube).extend(later.of_cube.iter().map(|&id| ids[id as usize]));
    }

    pub(crate) fn rows(&self, cube: usize) -> &[Row<T>] {
        self.rows.slices.get(self.of_cube[cube])
    }

    /// Every value that it holds, with repeats.
    pub(crate) fn values(&self) -> impl Iterator<Item = T> {
        self.rows.slices.items.iter().map(|row| row.1)
    }

    pub(crate) fn map<U: Copy + Eq + Hash>(&self, change: impl Fn(T) -> U) -> LevelTable<U> {
        let (mut distinct, mut rows) = (LevelTable::new(), Vec::new());
        for id in 0..self.rows.slices.len() as u32 {
            rows.extend(
                self.rows
                    .slices
                    .get(id)
                    .iter()
                    .map(|&(from, it)| (from, change(it))),
            );
            distinct.push(&mut rows);
        }
        LevelTable {
            of_cube: self
                .of_cube
                .iter()
                .map(|&id| distinct.of_cube[id as usize])
                .collect(),
            rows: distinct.rows,
        }
    }
}

/// A move that a level table takes on a range of levels, or one branch of it.
pub(crate) struct Stretch<'a> {
    pub(crate) from: u64,
    pub(crate) to: u64,
    pub(crate) offer: &'a Offer,
}

impl LevelTable<Take> {
    /// The solver's `strategy`. Of the moves on its edge, it takes the one that `prefer` puts first.
    pub(crate) fn of<K: Ord>(
        subgame: &Subgame,
        strategy: &Strategy,
        prefer: impl Fn(&Offer) -> K,
    ) -> Result<Self, Diagnostic> {
        let (mut level_table, mut rows) = (Self::new(), Vec::new());
        for vertex in subgame.vertices() {
            let credit = subgame.credit(vertex);
            for (_, cube) in subgame.cubes_of(vertex) {
                let menu = subgame.menu(cube);
                let take = |edge, phase| {
                    let on_edge = (0..).zip(menu).filter(|it| it.1.edge == edge);
                    let best = on_edge.min_by_key(|it| prefer(it.1));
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
        for (number, cube) in subgame
            .vertices()
            .flat_map(|vertex| subgame.cubes_of(vertex))
        {
            let (both, menu) = ([self.rows(number), other.rows(number)], subgame.menu(cube));
            rows.extend(both.concat().into_iter().map(|(from, _)| {
                let [own, theirs] =
                    both.map(|rows| rows[rows.partition_point(|it| it.0 <= from) - 1].1);
                let yields = yields(
                    branches(menu, own.offer as usize),
                    branches(menu, theirs.offer as usize),
                );
                (from, if yields { theirs } else { own })
            }));
            rows.sort_by_key(|row| row.0);
            level_table.push(&mut rows);
        }
        level_table
    }

    /// What it takes at the cube with this `number`.
    pub(crate) fn stretches<'a>(
        &'a self,
        subgame: &'a Subgame,
        (number, cube): (usize, &Cube),
    ) -> impl Iterator<Item = Stretch<'a>> + use<'a> {
        let (rows, menu) = (self.rows(number), subgame.menu(cube));
        rows.iter()
            .enumerate()
            .flat_map(move |(at, &(from, take))| {
                let to = rows.get(at + 1).map_or(subgame.bound, |next| next.0 - 1);
                let own = branches(menu, take.offer as usize).iter();
                own.map(move |offer| Stretch { from, to, offer })
            })
    }

    /// What it takes at any cube of `vertex`.
    pub(crate) fn stretches_at<'a>(
        &'a self,
        subgame: &'a Subgame,
        vertex: Vertex,
    ) -> impl Iterator<Item = Stretch<'a>> {
        subgame
            .cubes_of(vertex)
            .flat_map(move |cube| self.stretches(subgame, cube))
    }
}
