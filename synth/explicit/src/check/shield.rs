//! Checks a shield against every wish.
//!
//! A granted wish is allowed and leaves a credit, from which the decision is known to win. That keeps
//! energy and safety. Now take a run whose least recurring priority is odd. The wait for that
//! priority is in the end overdue for good, so the run ends among the decisions and the wishes that
//! this one wait tolerates. It is enough that those moves have no cycle with that least priority.
//! A wait with no ranks tolerates only moves that no such cycle has.

use std::collections::BTreeMap;

use joulesmith_games::{
    Capacity, EdgeId, Game, GameBuilder, Grant, Permit, Player, Priority, StateId, check_permit,
};
use joulesmith_ir::machine::{Evaluator, Undefined, paying, tolerating};
use joulesmith_ir::{Listing, Machine, Ranks};

use super::judge::Way;
use super::{Flaw, Turns};

/// A move from a position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arc {
    next: StateId,
    change: i64,
    priority: Priority,
    /// The levels at which it is decided on. `None` for a wish.
    levels: Option<(u64, u64)>,
}

impl Arc {
    pub(super) fn decided(next: StateId, way: Way, levels: (u64, u64)) -> Self {
        Self {
            levels: Some(levels),
            ..Self::wished(next, way)
        }
    }

    pub(super) fn wished(next: StateId, Way { change, priority }: Way) -> Self {
        Self {
            next,
            change,
            priority,
            levels: None,
        }
    }
}

/// The decisions and the allowed wishes of each winning position. Positions that share a state of the
/// game may differ in rank, so these are kept apart from the game.
pub(super) struct Moves<'a> {
    machine: &'a Machine,
    turns: Turns,
    done: Vec<Box<[Arc]>>,
    open: Vec<Arc>,
}

impl<'a> Moves<'a> {
    /// `None` if no wait has ranks, and the decisions are judged on the game.
    pub(super) fn new(machine: &'a Machine, turns: Turns) -> Option<Self> {
        let is_ranked = machine
            .entries
            .waits()
            .iter()
            .any(|wait| wait.ranks.is_some());
        (is_ranked || turns == Turns::Apart).then(|| Self {
            machine,
            turns,
            done: Vec::new(),
            open: Vec::new(),
        })
    }

    pub(super) fn add(&mut self, arc: Arc) {
        self.open.push(arc);
    }

    pub(super) fn end_position(&mut self) {
        self.open.sort_unstable();
        self.open.dedup();
        self.done.push(self.open.drain(..).collect());
    }

    /// `winning` are the positions in the order in which they were ended, and `decided` has their
    /// credits.
    pub(super) fn check(
        mut self,
        listing: &dyn Listing,
        winning: &[StateId],
        decided: &Permit,
        capacity: Capacity,
    ) -> Result<(), Flaw> {
        // From here on a position goes by its place among the winning ones.
        for arcs in &mut self.done {
            let place = |arc: &Arc| {
                Some(Arc {
                    next: StateId(winning.binary_search(&arc.next).ok()? as u32),
                    ..*arc
                })
            };
            *arcs = arcs.iter().filter_map(place).collect();
        }
        let (machine, bound) = (self.machine, self.machine.gauge.bound);
        let credits: Vec<_> = winning
            .iter()
            .map(|&it| decided.credit(it).unwrap_or(0))
            .collect();
        let (game, gates) = self.game().ok_or(Flaw::Shape("moves are too many"))?;
        // The decisions, and each wish from the level that `granted` gives.
        let permit = |granted: &dyn Fn(usize, &Arc) -> Option<u64>| {
            let (mut permit, mut edges) = (Permit::new(bound), (0..).map(EdgeId));
            for (at, arcs) in self.done.iter().enumerate() {
                let grants = std::iter::zip(arcs, &mut edges).filter_map(|(arc, edge)| {
                    let (from, to) = arc.levels.or_else(|| Some((granted(at, arc)?, bound)))?;
                    Some(Grant { from, to, edge })
                });
                permit.push(Some(credits[at]), grants);
            }
            for next in &gates {
                permit.push(Some(credits[next.index()]), []);
            }
            permit
        };
        if self.turns == Turns::Apart {
            check_permit(&game, capacity, &permit(&|_, _| None), None)?;
        }
        let mut evaluator = Evaluator::new(machine);
        for wait in machine.entries.waits() {
            let Some(functions) = wait.ranks else {
                continue;
            };
            let ranks = winning.iter().map(|&position| {
                evaluator.set_variables(&listing.values(position));
                evaluator.ranks(functions).map_err(|_| Undefined)
            });
            let ranks: Vec<Ranks<i64>> = ranks.collect::<Result<_, _>>()?;
            let permit = permit(&|at, arc| {
                let both = [ranks[at], ranks[arc.next.index()]];
                let tolerated = tolerating(wait.priority, arc.priority, arc.change, Some(both))?;
                Some(tolerated.max(paying(arc.change, credits[arc.next.index()] as i64)?))
            });
            check_permit(&game, capacity, &permit, Some(wait.priority))?;
        }
        Ok(())
    }

    /// The positions with an edge for each arc, then the gates that carry the arcs' priorities. Also
    /// the position behind each gate.
    fn game(&self) -> Option<(Game, Vec<StateId>)> {
        let greatest = self.done.iter().flatten().map(|arc| arc.priority).max()?;
        let mut builder = GameBuilder::new();
        let positions: Vec<_> = self
            .done
            .iter()
            .map(|_| builder.add_state(Player::Controller, greatest))
            .collect();
        let (mut gates, mut behind) = (BTreeMap::new(), Vec::new());
        for (&position, arcs) in std::iter::zip(&positions, &self.done) {
            for arc in arcs {
                let gate = *gates.entry((arc.next, arc.priority)).or_insert_with(|| {
                    behind.push(arc.next);
                    builder.add_state(Player::Environment, arc.priority)
                });
                builder.add_edge(position, gate, arc.change);
            }
        }
        gates
            .into_iter()
            .for_each(|((next, _), gate)| builder.add_edge(gate, next, 0));
        Some((builder.build().ok()?, behind))
    }
}
