//! A scene with chances on its sights and rewards on its moves.

use std::collections::BTreeMap;

use joulesmith_ir::kit::intern::{Distinct, Slices};
use joulesmith_ir::{Chances, Listing, Request, System};
use joulesmith_source::Diagnostic;

use super::grid::Grid;
use crate::scene::{Scene, Sight, Spot, moves};

/// An offer, with its chance.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) next: Spot,
    /// An index into [`Process::changes`].
    pub(super) change: u32,
    /// An index into [`Scene::rewards`].
    pub(super) reward: u32,
    /// Whether it is the last of its move.
    pub(super) is_last: bool,
    /// Its chance once its move is taken.
    pub(super) share: f64,
}

/// A menu at one spot, and the chance of the sights that have it.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    menu: u32,
    pub(super) chance: f64,
    /// An index into [`Process::branches`].
    pub(super) branches: u32,
}

pub(crate) struct Process {
    /// The one at whose points the scene's rewards were evaluated.
    pub(super) grid: Grid,
    /// For each sight of the scene.
    pub(super) chances: Vec<f64>,
    /// For each spot, by rising menus.
    pub(super) turns: Slices<Turn>,
    /// For each turn, in the order of its menu.
    pub(super) branches: Slices<Branch>,
    /// What the moves do to the spare energy.
    pub(super) changes: Vec<i128>,
    /// For each term, how many values it has in [`Scene::rewards`].
    pub(super) widths: Vec<usize>,
    /// The spare energy at the start.
    pub(super) initial: u64,
}

impl Process {
    pub(crate) fn new(
        (world, system): (&dyn Listing, &System),
        (scene, grid): (&Scene, Grid),
        request: &Request,
        widths: Vec<usize>,
    ) -> Result<Self, Diagnostic> {
        let typical = &request.preferences.typical;
        let (mut chances, mut changes) = (Vec::new(), Distinct::default());
        let (mut turns, mut branches, mut own) = (Slices::new(), Slices::new(), Vec::new());
        for spot in scene.spots() {
            let sights = || scene.sights_of(spot);
            let boxes = Vec::from_iter(sights().map(|(_, sight)| scene.boxes.get(sight.inputs)));
            let values = world.values(scene.positions[spot.index()]);
            chances.extend(Chances::new(typical, system, &values)?.condition(&boxes));
            let mut menus = BTreeMap::new();
            for (number, sight) in sights() {
                *menus.entry(sight.menu).or_default() += chances[number];
            }
            let mut at_spot = Vec::new();
            for (menu, chance) in menus {
                for (_, offers) in moves(scene.menus.get(menu)) {
                    let first = own.len();
                    own.extend((1..).zip(offers).map(|(count, offer)| Branch {
                        next: offer.next,
                        change: changes.place(scene.spare_change(spot, offer)),
                        reward: offer.reward,
                        is_last: count == offers.len(),
                        share: 1.0,
                    }));
                    if system.signature.outcome_count > 0 {
                        let choice = &scene.choices[offers[0].choice as usize];
                        let boxes = offers.iter().map(|offer| scene.boxes.get(offer.outcomes));
                        let shares = Chances::of_outcomes(typical, system, &values, choice)?
                            .condition(&Vec::from_iter(boxes));
                        for (branch, share) in own[first..].iter_mut().zip(shares) {
                            branch.share = share;
                        }
                    }
                }
                at_spot.push(Turn {
                    menu,
                    chance,
                    branches: branches.push(&own),
                });
                own.clear();
            }
            turns.push(&at_spot);
        }
        let credit = scene.credit(scene.start);
        Ok(Self {
            grid,
            chances,
            turns,
            branches,
            changes: changes.items,
            widths,
            initial: request.gauge(credit, scene.bound).initial_level - credit,
        })
    }

    /// The branches of the moves at a `sight` of `spot`.
    pub(super) fn branches_at(&self, spot: Spot, sight: &Sight) -> &[Branch] {
        let turns = self.turns.get(spot.0);
        let turn = turns[turns.partition_point(|turn| turn.menu < sight.menu)];
        self.branches.get(turn.branches)
    }

    /// Each term of a reward with these `values`, at a `point` of the grid. Past the last point is
    /// the most that it can be at any level.
    pub(super) fn terms(&self, values: &[i64], point: usize) -> impl Iterator<Item = f64> {
        self.widths.iter().scan(0, move |first, &width| {
            let value = values[*first + point.min(width - 1)];
            *first += width;
            Some(value as f64)
        })
    }
}

/// The branches of each move.
pub(super) fn each_move(branches: &[Branch]) -> impl Iterator<Item = &[Branch]> {
    branches.split_inclusive(|branch| branch.is_last)
}
