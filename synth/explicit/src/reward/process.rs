//! A scene with chances on its sights and rewards on its moves.

use std::collections::hash_map::Entry;

use joulesmith_ir::{Chances, Listing, Odds, System};
use joulesmith_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::grid::{Grid, Shift};
use crate::scene::{Offer, Scene, Spot, moves};

/// How much of a step's result is taken in each sweep, the rest being the last sweep's. Less would
/// smooth a cycle sooner, and everything else later.
pub(super) const DAMPING: f64 = 0.75;

pub(crate) struct Process<'a> {
    pub(super) scene: &'a Scene,
    pub(super) grid: &'a Grid,
    /// For each sight of the scene.
    pub(super) chances: Vec<f64>,
    /// For each menu of a spot that has outcomes, the chance of each offer once its move is taken.
    shares: FxHashMap<(Spot, u32), Vec<f64>>,
    /// For each term, how many values it has in [`Scene::rewards`].
    pub(super) widths: Vec<usize>,
    pub(super) shifts: Vec<Shift>,
    shift_ids: FxHashMap<i128, u32>,
}

impl<'a> Process<'a> {
    pub(crate) fn new(
        (world, system): (&dyn Listing, &System),
        (scene, grid): (&'a Scene, &'a Grid),
        typical: &[Odds],
        widths: Vec<usize>,
    ) -> Result<Self, Diagnostic> {
        let (mut chances, mut shifts, mut shift_ids) =
            (Vec::new(), Vec::new(), FxHashMap::default());
        let mut shares = FxHashMap::default();
        for spot in scene.spots() {
            let boxes: Vec<_> = scene
                .sights_of(spot)
                .map(|it| scene.boxes.get(it.1.inputs))
                .collect();
            let values = world.values(scene.positions[spot.index()]);
            chances.extend(Chances::new(typical, system, &values)?.condition(&boxes));
            for (_, sight) in scene
                .sights_of(spot)
                .filter(|_| system.signature.outcome_count > 0)
            {
                let Entry::Vacant(entry) = shares.entry((spot, sight.menu)) else {
                    continue;
                };
                let all = entry.insert(Vec::new());
                for (_, own) in moves(scene.menu(sight)) {
                    let (choice, boxes) = (
                        &scene.choices[own[0].choice as usize],
                        own.iter().map(|it| scene.boxes.get(it.outcomes)),
                    );
                    all.extend(
                        Chances::of_outcomes(typical, system, &values, choice)?
                            .condition(&Vec::from_iter(boxes)),
                    );
                }
            }
            for offer in scene.sights_of(spot).flat_map(|it| scene.menu(it.1)) {
                shift_ids
                    .entry(spare_change(scene, spot, offer))
                    .or_insert_with_key(|&change| {
                        shifts.push(grid.shift(change));
                        shifts.len() as u32 - 1
                    });
            }
        }
        Ok(Self {
            scene,
            grid,
            chances,
            shares,
            widths,
            shifts,
            shift_ids,
        })
    }

    /// The chance of the offer at this `place` on a `menu` of `spot`, once its move is taken.
    pub(super) fn share(&self, spot: Spot, menu: u32, place: usize) -> f64 {
        self.shares
            .get(&(spot, menu))
            .map_or(1.0, |shares| shares[place])
    }

    /// The index of what `offer` does to the spare energy at `spot`.
    pub(super) fn shift_id(&self, spot: Spot, offer: &Offer) -> u32 {
        self.shift_ids[&spare_change(self.scene, spot, offer)]
    }

    /// The values of a spot: one for each point, and a copy of the last for interpolation to read.
    pub(super) fn stride(&self) -> usize {
        self.grid.spare.len() + 1
    }

    /// How many points of the grid `spot` can be at.
    pub(super) fn points(&self, spot: Spot) -> usize {
        self.grid
            .reaching(self.scene.bound - self.scene.credit(spot))
    }

    pub(super) fn level(&self, spot: Spot, point: usize) -> u64 {
        self.scene
            .credit(spot)
            .saturating_add(self.grid.spare[point])
            .min(self.scene.bound)
    }

    /// Each term of the reward with this index, at a point of the grid.
    pub(super) fn terms(&self, reward: u32, point: usize) -> impl Iterator<Item = f64> {
        let values = self.scene.rewards.get(reward);
        self.widths.iter().scan(0, move |first, &width| {
            let value = values[*first + point.min(width - 1)];
            *first += width;
            Some(value as f64)
        })
    }
}

fn spare_change(scene: &Scene, spot: Spot, offer: &Offer) -> i128 {
    i128::from(offer.change) + i128::from(scene.credit(spot)) - i128::from(scene.credit(offer.next))
}

/// How many sweeps of so many `cells` to make at most. Small devices get enough for their slowest
/// cycle to settle, and large ones a bounded time.
pub(super) fn most_sweeps(cells: usize) -> usize {
    const WORK: usize = 1 << 30;
    (WORK / cells.max(1)).clamp(64, 8192)
}
