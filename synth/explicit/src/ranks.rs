//! Which wishes an overdue wait can tolerate.
//!
//! A position's *rank* for an odd priority bounds how often the strategy still sees that priority
//! before a smaller one, provided that the level is at least the position's *spare* level. A wish
//! that keeps both takes nothing from the strategy's progress.
//!
//! Layer k holds the least levels from which the priority is seen at most k times. Each layer is a
//! greatest fixed point, since a play may wait among greater priorities for ever. Only a position's
//! first layer is kept. Giving up on a position or a layer just tolerates less.

use std::collections::VecDeque;

use joulesmith_games::Priority;
use joulesmith_ir::support::intern::Slices;

use crate::level_table::{LevelTable, Take};
use crate::subgame::{NEVER, Subgame, Vertex, before_step};

/// The moves that the search may look at: enough for a day in seconds, and for a few dozen passes
/// over a large game.
const WORK: usize = 1 << 24;
const WORK_PER_MOVE: usize = 64;

/// A move of the strategy whose priority is not below the odd one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arc {
    from: u64,
    to: u64,
    next: Vertex,
    change: i64,
    counts: bool,
}

/// For each vertex, its rank and its spare level, if it has any.
pub(crate) fn ranks(
    subgame: &Subgame,
    strategy: &LevelTable<Take>,
    odd: Priority,
) -> Vec<Option<(u32, u64)>> {
    let mut search = Search::new(subgame, strategy, odd);
    let mut ranks = vec![None; subgame.positions.len()];
    let (mut open, mut unranked): (Vec<_>, _) = (subgame.vertices().collect(), ranks.len());
    for rank in 0.. {
        if open.is_empty() || unranked == 0 || search.settle(&open).is_none() {
            break;
        }
        open.retain(|vertex| search.now[vertex.index()] < search.before[vertex.index()]);
        for vertex in &open {
            search.before[vertex.index()] = search.now[vertex.index()];
            if ranks[vertex.index()].is_none() {
                ranks[vertex.index()] = Some((rank, search.now[vertex.index()]));
                unranked -= 1;
            }
        }
        open = search.affected_by(&open);
    }
    ranks
}

struct Search<'a> {
    subgame: &'a Subgame<'a>,
    arcs: Slices<Arc>,
    /// For each vertex, those that come to it by an arc that counts, and by one that does not.
    counting: Slices<u32>,
    waiting: Slices<u32>,
    /// The least levels of the last layer, and of the one that is being found.
    before: Vec<u64>,
    now: Vec<u64>,
    marked: Vec<bool>,
    lifts: Vec<usize>,
    work_left: usize,
}

impl<'a> Search<'a> {
    fn new(subgame: &'a Subgame, strategy: &LevelTable<Take>, odd: Priority) -> Self {
        let (mut arcs, mut own, count) = (Slices::default(), Vec::new(), subgame.positions.len());
        let (mut counting, mut waiting) = (Vec::new(), Vec::new());
        for vertex in subgame.vertices() {
            let stretches =
                (subgame.cubes_of(vertex)).flat_map(|cube| strategy.stretches(subgame, cube));
            let stretches = stretches.filter(|(.., offer)| offer.priority >= odd);
            own.extend(stretches.map(|(from, to, offer)| Arc {
                from,
                to,
                next: offer.next,
                change: offer.change,
                counts: offer.priority == odd,
            }));
            own.sort_unstable();
            own.dedup();
            arcs.push(&own);
            for arc in own.drain(..) {
                let links = if arc.counts {
                    &mut counting
                } else {
                    &mut waiting
                };
                links.push((arc.next.0, vertex.0));
            }
        }
        Self {
            subgame,
            work_left: WORK + WORK_PER_MOVE * arcs.items.len(),
            arcs,
            counting: Slices::grouped(count, &counting),
            waiting: Slices::grouped(count, &waiting),
            before: vec![NEVER; count],
            now: vec![NEVER; count],
            marked: vec![false; count],
            lifts: vec![0; count],
        }
    }

    /// The vertices whose next layer can differ, now that these have `changed`.
    fn affected_by(&mut self, changed: &[Vertex]) -> Vec<Vertex> {
        let mut pending = Vec::from_iter(
            changed
                .iter()
                .flat_map(|vertex| self.counting.get(vertex.0)),
        );
        let mut affected = Vec::new();
        while let Some(&vertex) = pending.pop() {
            let at = vertex as usize;
            if self.before[at] > self.subgame.credits[at]
                && !std::mem::replace(&mut self.marked[at], true)
            {
                affected.push(Vertex(vertex));
                pending.extend(self.waiting.get(vertex));
            }
        }
        affected
    }

    /// Lifts the `open` vertices from their credits until all arcs are paid for, unless the work runs out.
    fn settle(&mut self, open: &[Vertex]) -> Option<()> {
        for vertex in open {
            self.now[vertex.index()] = self.subgame.credit(*vertex);
            self.lifts[vertex.index()] = 0;
            self.marked[vertex.index()] = true;
        }
        let mut queue: VecDeque<_> = open.iter().copied().collect();
        while let Some(vertex) = queue.pop_front() {
            let (at, arcs) = (vertex.index(), self.arcs.get(vertex.0));
            self.marked[at] = false;
            self.work_left = self.work_left.checked_sub(1 + arcs.len())?;
            let needed = arcs.iter().map(|arc| self.clear_of(arc)).max();
            let needed = needed.unwrap_or(0).min(self.before[at]);
            if needed <= self.now[at] {
                continue;
            }
            // More lifts than vertices mean a cycle that loses energy, which would be crawled round.
            self.lifts[at] += 1;
            let crawls = self.lifts[at] > open.len() + 1;
            self.now[at] = if crawls { self.before[at] } else { needed };
            for &source in self.waiting.get(vertex.0) {
                let can_rise = self.now[source as usize] < self.before[source as usize];
                if can_rise && !std::mem::replace(&mut self.marked[source as usize], true) {
                    queue.push_back(Vertex(source));
                }
            }
        }
        Some(())
    }

    /// The least level above all those at which `arc` leaves too little.
    fn clear_of(&self, arc: &Arc) -> u64 {
        let levels = if arc.counts { &self.before } else { &self.now };
        let enough = before_step(levels[arc.next.index()], arc.change);
        match enough {
            _ if enough <= arc.from => 0,
            _ if enough <= arc.to => enough,
            _ if arc.to < self.subgame.bound => arc.to + 1,
            _ => NEVER,
        }
    }
}
