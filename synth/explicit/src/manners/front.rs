//! In how few steps a goal can be served, from each vertex and level.
//!
//! Layer k holds the least levels that serve it within k steps, and is found from the vertices that
//! the layer before lowered. A vertex keeps only so many of its layers, the nearest first, so that
//! the cost does not grow with the numbers.

use joulesmith_ir::support::intern::Slices;

use crate::subgame::{NEVER, Subgame, Vertex};

/// Who is taken to pick the inputs and the outcomes on the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Chooser {
    Worst,
    Best,
}

impl Chooser {
    /// The one of these `levels` that is needed.
    pub(super) fn pick(self, levels: impl Iterator<Item = u64>) -> u64 {
        match self {
            Self::Worst => levels.max().unwrap_or(NEVER),
            Self::Best => levels.min().unwrap_or(NEVER),
        }
    }
}

/// From `level` up, the goal is served within so many steps.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub(super) steps: u32,
    pub(super) level: u64,
}

pub(super) struct Front {
    /// For each vertex, by rising steps and falling levels.
    reaches: Slices<Reach>,
    /// Whether some vertex could have gone on to lower levels.
    pub(super) cut_short: bool,
}

/// What the fronts of all goals share.
pub(super) struct Graph<'a> {
    pub(super) subgame: &'a Subgame<'a>,
    /// For each vertex, its distinct menus.
    pub(super) menus: Slices<u32>,
    /// For each vertex, those that lead to it.
    sources: Slices<Vertex>,
    /// The most layers that a vertex keeps.
    depth: u16,
}

/// The moves times layers that all fronts may come to. A game of a few thousand moves then keeps
/// the most layers, and one of a million the fewest.
const WORK: usize = 1 << 22;
const DEPTHS: std::ops::RangeInclusive<usize> = 4..=256;

impl<'a> Graph<'a> {
    pub(super) fn new(subgame: &'a Subgame, goals: usize) -> Self {
        let (mut menus, mut links, mut moves) = (Slices::default(), Vec::new(), 0);
        let (mut own, mut latest) = (Vec::new(), vec![None; subgame.positions.len()]);
        for vertex in subgame.vertices() {
            own.extend(subgame.cubes_of(vertex).map(|(_, cube)| cube.menu));
            own.sort_unstable();
            own.dedup();
            menus.push(&own);
            for offer in own.drain(..).flat_map(|menu| subgame.menus.get(menu)) {
                moves += 1;
                if latest[offer.next.index()].replace(vertex) != Some(vertex) {
                    links.push((offer.next.0, vertex));
                }
            }
        }
        Self {
            subgame,
            sources: Slices::grouped(subgame.positions.len(), &links),
            depth: (WORK / (moves * goals).max(1)).clamp(*DEPTHS.start(), *DEPTHS.end()) as u16,
            menus,
        }
    }

    /// The front over the `owed` vertices. `needs` gives the least level at which a menu serves the
    /// goal, or leads to a vertex at the level that the list has for it.
    pub(super) fn front(
        &self,
        chooser: Chooser,
        owed: impl Fn(Vertex) -> bool,
        needs: impl Fn(u32, &[u64]) -> u64,
    ) -> Front {
        let (subgame, count) = (self.subgame, self.subgame.positions.len());
        let (mut levels, mut kept) = (vec![NEVER; count], vec![0; count]);
        let (mut found, mut queued, mut cut_short) = (Vec::new(), vec![0; count], false);
        let mut open: Vec<_> = subgame.vertices().filter(|&vertex| owed(vertex)).collect();
        for steps in 1.. {
            let first = found.len();
            for vertex in open.drain(..) {
                let menus = self.menus.get(vertex.0).iter();
                let level = chooser.pick(menus.map(|&menu| needs(menu, &levels)));
                let level = level.max(subgame.credit(vertex));
                if level < levels[vertex.index()] && level <= subgame.bound {
                    match kept[vertex.index()] < self.depth {
                        true => found.push((vertex.0, Reach { steps, level })),
                        false => cut_short = true,
                    }
                }
            }
            if found.len() == first {
                break;
            }
            for &(vertex, reach) in &found[first..] {
                levels[vertex as usize] = reach.level;
                kept[vertex as usize] += 1;
                open.extend(self.sources.get(vertex).iter().filter(|&&source| {
                    owed(source) && std::mem::replace(&mut queued[source.index()], steps) != steps
                }));
            }
        }
        let reaches = Slices::grouped(count, &found);
        Front { reaches, cut_short }
    }
}

impl Front {
    pub(super) fn is_empty(&self) -> bool {
        self.reaches.items.is_empty()
    }

    pub(super) fn of(&self, vertex: Vertex) -> &[Reach] {
        self.reaches.get(vertex.0)
    }

    /// The fewest steps that are known to do from `vertex` and `level`.
    pub(super) fn steps(&self, vertex: Vertex, level: u64) -> Option<u32> {
        let reaches = self.of(vertex);
        let first = reaches.partition_point(|reach| reach.level > level);
        Some(reaches.get(first)?.steps)
    }
}
