//! A subgame with chances on its cubes and rewards on its moves.

use std::collections::BTreeMap;

use joulesmith_ir::support::intern::{Distinct, Slices};
use joulesmith_ir::{Chances, Request, System};
use joulesmith_source::Diagnostic;

use super::grid::Grid;
use crate::subgame::{Cube, Subgame, Vertex, moves};

/// An offer, with its chance.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) next: Vertex,
    /// An index into [`Process::changes`].
    pub(super) change: u32,
    /// An index into [`Subgame::rewards`].
    pub(super) reward: u32,
    /// Whether it is the last of its move.
    pub(super) is_last: bool,
    /// Its chance once its move is taken.
    pub(super) share: f64,
}

/// A menu at one vertex, and the chance of the cubes that have it.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    menu: u32,
    pub(super) chance: f64,
    /// An index into [`Process::branches`].
    pub(super) branches: u32,
}

pub(crate) struct Process {
    /// The one at whose points the subgame's rewards were evaluated.
    pub(super) grid: Grid,
    /// For each cube of the subgame.
    pub(super) chances: Vec<f64>,
    /// For each vertex, by rising menus.
    pub(super) turns: Slices<Turn>,
    /// For each turn, in the order of its menu.
    pub(super) branches: Slices<Branch>,
    /// What the moves do to the spare energy.
    pub(super) changes: Vec<i128>,
    /// The spare energy at the start.
    pub(super) initial: u64,
}

impl Process {
    pub(crate) fn new(
        system: &System,
        subgame: &Subgame,
        grid: Grid,
        request: &Request,
    ) -> Result<Self, Diagnostic> {
        let typical = &request.preferences.typical;
        let (mut chances, mut changes) = (Vec::new(), Distinct::default());
        let (mut turns, mut branches, mut own) = (Slices::default(), Slices::default(), Vec::new());
        for vertex in subgame.vertices() {
            let cubes = || subgame.cubes_of(vertex);
            let boxes = Vec::from_iter(cubes().map(|(_, cube)| subgame.boxes.get(cube.inputs)));
            let values = subgame.values(vertex);
            chances.extend(Chances::new(typical, system, &values)?.condition(&boxes));
            let mut menus = BTreeMap::new();
            for (number, cube) in cubes() {
                *menus.entry(cube.menu).or_default() += chances[number];
            }
            let mut at_vertex = Vec::new();
            for (menu, chance) in menus {
                for (_, offers) in moves(subgame.menus.get(menu)) {
                    let first = own.len();
                    own.extend((1..).zip(offers).map(|(count, offer)| Branch {
                        next: offer.next,
                        change: changes.place(subgame.spare_change(vertex, offer)),
                        reward: offer.reward,
                        is_last: count == offers.len(),
                        share: 1.0,
                    }));
                    if system.signature.outcome_count > 0 {
                        let choice = &subgame.choices[offers[0].choice as usize];
                        let boxes = offers.iter().map(|offer| subgame.boxes.get(offer.outcomes));
                        let shares = Chances::of_outcomes(typical, system, &values, choice)?
                            .condition(&Vec::from_iter(boxes));
                        for (branch, share) in own[first..].iter_mut().zip(shares) {
                            branch.share = share;
                        }
                    }
                }
                at_vertex.push(Turn {
                    menu,
                    chance,
                    branches: branches.push(&own),
                });
                own.clear();
            }
            turns.push(&at_vertex);
        }
        let credit = subgame.credit(subgame.start);
        Ok(Self {
            grid,
            chances,
            turns,
            branches,
            changes: changes.items,
            initial: request.gauge(credit, subgame.bound).initial_level - credit,
        })
    }

    /// The branches of the moves at a `cube` of `vertex`.
    pub(super) fn branches_at(&self, vertex: Vertex, cube: &Cube) -> &[Branch] {
        let turns = self.turns.get(vertex.0);
        let turn = turns[turns.partition_point(|turn| turn.menu < cube.menu)];
        self.branches.get(turn.branches)
    }
}

/// The branches of each move.
pub(super) fn each_move(branches: &[Branch]) -> impl Iterator<Item = &[Branch]> {
    branches.split_inclusive(|branch| branch.is_last)
}
