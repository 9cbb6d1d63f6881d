//! Checks a shield against every wish.
//!
//! A granted wish is allowed and leaves a credit, from which the decision is known to win. That keeps
//! energy and safety. Now take a run whose least recurring priority is odd. The wait for that
//! priority is in the end overdue for good, so the run ends among the decisions and the wishes that
//! this one wait tolerates. It is enough that those moves have no cycle with that least priority.
//! A wait with no ranks tolerates only moves that no such cycle has.

use std::collections::BTreeMap;

use joulesmith_games::{
    Capacity, EdgeId, Game, GameBuilder, Grant, Permit, Player, StateId, check_permit,
};
use joulesmith_ir::machine::{Evaluator, Undefined, paying, tolerating};
use joulesmith_ir::{Listing, Machine, Ranks};

use super::judge::Way;
use super::{Flaw, Turns};

/// A move from a position, and the levels at which it is decided on. A wish has none.
type Arc = (Way, Option<(u64, u64)>);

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
        let is_ranked = (machine.entries.waits().iter()).any(|wait| wait.ranks.is_some());
        (is_ranked || turns == Turns::Apart).then(|| Self {
            machine,
            turns,
            done: Vec::new(),
            open: Vec::new(),
        })
    }

    pub(super) fn add(&mut self, ways: &[Way], levels: Option<(u64, u64)>) {
        self.open.extend(ways.iter().map(|&way| (way, levels)));
    }

    pub(super) fn end_position(&mut self) {
        self.open.sort_unstable();
        self.open.dedup();
        self.done.push(self.open.drain(..).collect());
    }

    /// These positions, and then the `later` ones.
    pub(super) fn join(mut self, later: Self) -> Self {
        self.done.extend(later.done);
        self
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
            let place = |&(way, levels): &Arc| {
                let next = StateId(winning.binary_search(&way.next).ok()? as u32);
                Some((Way { next, ..way }, levels))
            };
            *arcs = arcs.iter().filter_map(place).collect();
        }
        let (machine, bound) = (self.machine, self.machine.gauge.bound);
        let credit = |&position: &StateId| decided.credit(position).unwrap_or(0);
        let credits = Vec::from_iter(winning.iter().map(credit));
        let (game, gates) = self.game().ok_or(Flaw::Shape("moves are too many"))?;
        // The decisions, and each wish from the level that `granted` gives.
        let permit = |granted: &dyn Fn(usize, Way) -> Option<u64>| {
            let (mut permit, mut edges) = (Permit::new(bound), (0..).map(EdgeId));
            for (at, arcs) in self.done.iter().enumerate() {
                let grants =
                    std::iter::zip(arcs, &mut edges).filter_map(|(&(way, levels), edge)| {
                        let (from, to) = levels.or_else(|| Some((granted(at, way)?, bound)))?;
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
            let permit = permit(&|at, way| {
                let both = [ranks[at], ranks[way.next.index()]];
                let tolerated = tolerating(wait.priority, way.priority, way.change, Some(both))?;
                Some(tolerated.max(paying(way.change, credits[way.next.index()] as i64)?))
            });
            check_permit(&game, capacity, &permit, Some(wait.priority))?;
        }
        Ok(())
    }

    /// The positions with an edge for each arc, then the gates that carry the arcs' priorities. Also
    /// the position behind each gate.
    fn game(&self) -> Option<(Game, Vec<StateId>)> {
        let ways = self.done.iter().flatten();
        let greatest = ways.map(|(way, _)| way.priority).max()?;
        let mut builder = GameBuilder::new();
        let add_position = |_| builder.add_state(Player::Controller, greatest);
        let positions = Vec::from_iter(self.done.iter().map(add_position));
        let (mut gates, mut behind) = (BTreeMap::new(), Vec::new());
        for (&position, arcs) in std::iter::zip(&positions, &self.done) {
            for (way, _) in arcs {
                let gate = *gates.entry((way.next, way.priority)).or_insert_with(|| {
                    behind.push(way.next);
                    builder.add_state(Player::Environment, way.priority)
                });
                builder.add_edge(position, gate, way.change);
            }
        }
        for ((next, _), gate) in gates {
            builder.add_edge(gate, next, 0);
        }
        Some((builder.build().ok()?, behind))
    }
}
