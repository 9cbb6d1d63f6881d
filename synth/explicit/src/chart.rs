//! Something for every sight of a scene and every level, as rows over the level.

use std::hash::Hash;

use joulesmith_games::{Phase, Strategy};
use joulesmith_ir::kit::intern::Interner;
use joulesmith_source::Diagnostic;

use crate::compile::paper::{live_rows, misfit};
use crate::scene::{Offer, Scene, Sight, Spot, branches};

/// A move on a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Take {
    /// Its place there.
    pub(crate) offer: u32,
    pub(crate) phase: Phase,
}

/// From this level up to the next row's.
pub(crate) type Row<T> = (u64, T);

/// The first row of a sight starts at its spot's credit, and neighbours differ.
pub(crate) struct Chart<T> {
    /// For each sight, an index into `rows`.
    of_sight: Vec<u32>,
    rows: Interner<Row<T>>,
}

impl<T: Copy + Eq + Hash> Chart<T> {
    pub(crate) fn new() -> Self {
        Self {
            of_sight: Vec::new(),
            rows: Interner::new(),
        }
    }

    /// Adds the next sight's rows, in rising order. Of two from one level, the later counts. It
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
        self.of_sight.push(self.rows.intern(rows));
        rows.clear();
    }

    /// Gives the next sight the rows of an earlier one.
    pub(crate) fn repeat(&mut self, sight: usize) {
        self.of_sight.push(self.of_sight[sight]);
    }

    /// Adds the sights of a `later` chart.
    pub(crate) fn append(&mut self, later: &Self) {
        let all = &later.rows.slices;
        let ids = Vec::from_iter((0..all.len() as u32).map(|id| self.rows.intern(all.get(id))));
        (self.of_sight).extend(later.of_sight.iter().map(|&id| ids[id as usize]));
    }

    pub(crate) fn rows(&self, sight: usize) -> &[Row<T>] {
        self.rows.slices.get(self.of_sight[sight])
    }

    /// Every value that it holds, with repeats.
    pub(crate) fn values(&self) -> impl Iterator<Item = T> {
        self.rows.slices.items.iter().map(|row| row.1)
    }

    pub(crate) fn map<U: Copy + Eq + Hash>(&self, change: impl Fn(T) -> U) -> Chart<U> {
        let (mut distinct, mut rows) = (Chart::new(), Vec::new());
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
        Chart {
            of_sight: self
                .of_sight
                .iter()
                .map(|&id| distinct.of_sight[id as usize])
                .collect(),
            rows: distinct.rows,
        }
    }
}

/// A move that a chart takes on a range of levels, or one branch of it.
pub(crate) struct Stretch<'a> {
    pub(crate) from: u64,
    pub(crate) to: u64,
    pub(crate) offer: &'a Offer,
}

impl Chart<Take> {
    /// The solver's `strategy`. Of the moves on its edge, it takes the one that `prefer` puts first.
    pub(crate) fn of<K: Ord>(
        scene: &Scene,
        strategy: &Strategy,
        prefer: impl Fn(&Offer) -> K,
    ) -> Result<Self, Diagnostic> {
        let (mut chart, mut rows) = (Self::new(), Vec::new());
        for spot in scene.spots() {
            let credit = scene.credit(spot);
            for (_, sight) in scene.sights_of(spot) {
                let menu = scene.menu(sight);
                let take = |edge, phase| {
                    let on_edge = (0..).zip(menu).filter(|it| it.1.edge == edge);
                    let best = on_edge.min_by_key(|it| prefer(it.1));
                    best.map(|(offer, _)| Take { offer, phase })
                };
                if let Some(only) = take(None, Phase::GoodForEnergy) {
                    rows.push((credit, only));
                } else {
                    for row in live_rows(strategy, sight.turn, credit)? {
                        let take = take(Some(row.edge), row.phase)
                            .ok_or_else(|| misfit("takes an unsafe edge"))?;
                        rows.push((row.from.max(credit), take));
                    }
                }
                chart.push(&mut rows);
            }
        }
        Ok(chart)
    }

    /// This chart, but with the move of `other` wherever it `yields` to that.
    pub(crate) fn blend(
        &self,
        other: &Self,
        scene: &Scene,
        yields: impl Fn(&[Offer], &[Offer]) -> bool,
    ) -> Self {
        let (mut chart, mut rows) = (Self::new(), Vec::new());
        for (number, sight) in scene.spots().flat_map(|spot| scene.sights_of(spot)) {
            let (both, menu) = ([self.rows(number), other.rows(number)], scene.menu(sight));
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
            chart.push(&mut rows);
        }
        chart
    }

    /// What it takes at the sight with this `number`.
    pub(crate) fn stretches<'a>(
        &'a self,
        scene: &'a Scene,
        (number, sight): (usize, &Sight),
    ) -> impl Iterator<Item = Stretch<'a>> + use<'a> {
        let (rows, menu) = (self.rows(number), scene.menu(sight));
        rows.iter()
            .enumerate()
            .flat_map(move |(at, &(from, take))| {
                let to = rows.get(at + 1).map_or(scene.bound, |next| next.0 - 1);
                let own = branches(menu, take.offer as usize).iter();
                own.map(move |offer| Stretch { from, to, offer })
            })
    }

    /// What it takes at any sight of `spot`.
    pub(crate) fn stretches_at<'a>(
        &'a self,
        scene: &'a Scene,
        spot: Spot,
    ) -> impl Iterator<Item = Stretch<'a>> {
        scene
            .sights_of(spot)
            .flat_map(move |sight| self.stretches(scene, sight))
    }
}
