//! Plain value iteration on a compact copy of a subgame, to get ahead of the energy solver.
//!
//! On a well-mixed graph a round of fast value iteration misses the cache at every step, and costs
//! as much as dozens of sweeps over flat arrays. Every few sweeps the copy is renumbered so that
//! each state follows the target of its best edge, and one sweep then carries a change along a whole
//! play. Sweeps never pass the least solution, so any number of them leaves the answer unchanged.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::subgame::{Status, Subgame, need};
use super::tuning::{BLOCK, FEW_SHARE, HIGH_POTENTIAL, MOST_ORDERS, RESTING_SHARE, STALLED_SHARE};
use crate::cache::{CACHED_STATES, preload};
use crate::{Player, StateId};

/// Raises the potential of the subgame, which is among `states`, while that pays. Returns the
/// states that are still too low.
pub(super) fn run(subgame: &mut Subgame, states: &[StateId]) -> Vec<StateId> {
    let mut copy = Table::of_subgame(subgame, states);
    let size = copy.levels.len();
    let mut before = size;
    let mut spare = Table::default();
    'orders: for _ in 0..MOST_ORDERS {
        let mut rose = 0;
        for _ in 0..subgame.tuning.sweeps {
            rose = copy.sweep();
            if rose == 0 {
                break 'orders;
            }
        }
        let few = rose < size / FEW_SHARE;
        let nearly_all = rose > size - size / RESTING_SHARE;
        let stalled = rose.abs_diff(before) <= rose / STALLED_SHARE;
        if few || nearly_all || stalled {
            break;
        }
        before = rose;
        copy.renumber_into(&mut spare);
        std::mem::swap(&mut copy, &mut spare);
    }
    let mut short = Vec::new();
    for (number, head) in copy.heads.iter().enumerate() {
        subgame.nodes[head.state.index()].level = copy.levels[number];
        let (needed, _) = copy.best(head);
        if needed > copy.levels[number] {
            short.push(head.state);
        }
    }
    short
}

/// A state of a [`Table`].
#[derive(Clone, Copy)]
struct Head {
    state: StateId,
    start: u32,
    end: u32,
    owner: Player,
}

impl Head {
    fn edges(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A subgame and its potential, numbered from 0.
#[derive(Default)]
struct Table {
    heads: Vec<Head>,
    levels: Vec<i64>,
    edges: Vec<Edge>,
}

/// Packed, since a sweep is as fast as its edges are small.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Edge {
    target: u32,
    weight: i64,
}

impl Table {
    fn of_subgame(subgame: &mut Subgame, states: &[StateId]) -> Self {
        let game = subgame.game;
        let mut table = Self::default();
        for &state in states {
            let node = &mut subgame.nodes[state.index()];
            if node.status == Status::Inside {
                node.number = table.levels.len() as u32;
                table.levels.push(node.level);
            }
        }
        table.heads.reserve(table.levels.len());
        for &state in states.iter().filter(|&&state| subgame.contains(state)) {
            let start = table.edges.len() as u32;
            for (edge, _) in subgame.moves(state) {
                let target = subgame.nodes[game.target(edge).index()].number;
                let weight = game.weight(edge);
                table.edges.push(Edge { target, weight });
            }
            let end = table.edges.len() as u32;
            table.heads.push(Head {
                state,
                start,
                end,
                owner: game.owner(state),
            });
        }
        table
    }

    /// What a state needs, and the target of the edge that its owner prefers.
    #[inline]
    fn best(&self, head: &Head) -> (i64, u32) {
        // The complement turns the order round, so that the owner costs no branch.
        let flip = -i64::from(head.owner == Player::Environment);
        let (mut least, mut via) = (i64::MAX, 0);
        for &Edge { target, weight } in &self.edges[head.edges()] {
            let needed = need(self.levels[target as usize], weight) ^ flip;
            (least, via) = select_unpredictable(needed <= least, (needed, target), (least, via));
        }
        (least ^ flip, via)
    }

    /// Lifts each state once, and counts those that rose. Kept out of line, so that its loop has the
    /// registers to itself.
    #[inline(never)]
    fn sweep(&mut self) -> usize {
        let mut rose = 0;
        for (block, heads) in self.heads.chunks(BLOCK).enumerate() {
            if self.heads.len() > CACHED_STATES {
                let edges = heads[0].start as usize..heads[heads.len() - 1].end as usize;
                let targets = self.edges[edges].iter().map(|edge| edge.target as usize);
                preload(targets.map(|target| self.levels[target]));
            }
            for (number, head) in (block * BLOCK..).zip(heads) {
                let (needed, _) = self.best(head);
                let needed = needed.min(HIGH_POTENTIAL);
                let level = &mut self.levels[number];
                rose += usize::from(needed > *level);
                *level = needed.max(*level);
            }
        }
        rose
    }

    /// Copies the table, with each state after its best successor unless that closes a cycle.
    fn renumber_into(&self, copy: &mut Self) {
        const PLACED: u32 = u32::MAX;
        let best = self.heads.iter().map(|head| self.best(head));
        let mut successors: Vec<_> = best.map(|(_, target)| target).collect();
        let mut order = Vec::with_capacity(successors.len());
        for mut state in 0..successors.len() as u32 {
            let start = order.len();
            while successors[state as usize] != PLACED {
                order.push(state);
                state = std::mem::replace(&mut successors[state as usize], PLACED);
            }
            order[start..].reverse();
        }
        let mut numbers = successors;
        for (number, &state) in order.iter().enumerate() {
            numbers[state as usize] = number as u32;
        }
        // One array at a time, so that the cache misses of a pass overlap.
        copy.levels.clear();
        copy.levels
            .extend(order.iter().map(|&state| self.levels[state as usize]));
        copy.heads.clear();
        copy.heads
            .extend(order.iter().map(|&state| self.heads[state as usize]));
        copy.edges.clear();
        copy.edges.reserve(self.edges.len());
        for head in &mut copy.heads {
            let edges = &self.edges[head.edges()];
            head.start = copy.edges.len() as u32;
            edges.iter().for_each(|&edge| copy.edges.push(edge));
            head.end = copy.edges.len() as u32;
        }
        for edge in &mut copy.edges {
            edge.target = numbers[edge.target as usize];
        }
    }
}
