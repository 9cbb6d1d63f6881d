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
    pub(super) subgame: &'a Subgame,
    /// For each vertex, its distinct menus.
    pub(super) menus: Slices<u32>,
    /// For each vertex, those that lead to it.
    sources: Slices<u32>,
    /// The most layers that a vertex keeps.
    depth: u16,
}

/// The moves times layers that all fronts may come to. A game of a few thousand moves then keeps
/// the most layers, and one of a million the fewest.
const WORK: usize = 1 << 22;
const DEPTHS: std::ops::RangeInclusive<usize> = 4..=256;

impl<'a> Graph<'a> {
    pub(super) fn new(subgame: &'a Subgame, goals: usize) -> Self {
        let (mut menus, mut own) = (Slices::new(), Vec::new());
        for vertex in subgame.vertices() {
            own.extend(subgame.cubes_of(vertex).map(|it| it.1.menu));
            own.sort_unstable();
            own.dedup();
            menus.push(&own);
            own.clear();
        }
        let offers = |vertex: Vertex| {
            menus
                .get(vertex.0)
                .iter()
                .flat_map(|&menu| subgame.menus.get(menu))
        };
        let links = subgame.vertices().flat_map(|vertex| {
            let mut nexts: Vec<_> = offers(vertex).map(|offer| offer.next.0).collect();
            nexts.sort_unstable();
            nexts.dedup();
            nexts.into_iter().map(move |next| (vertex.0, next))
        });
        let moves: usize = subgame
            .vertices()
            .map(|vertex| offers(vertex).count())
            .sum();
        Self {
            subgame,
            sources: Slices::sources(subgame.positions.len(), links),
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
        let (mut levels, mut kept, mut queued) =
            (vec![NEVER; count], vec![0; count], vec![0; count]);
        let (mut found, mut cut_short) = (Vec::new(), false);
        let mut open: Vec<_> = subgame.vertices().filter(|&vertex| owed(vertex)).collect();
        for steps in 1.. {
            let first = found.len();
            for vertex in open.drain(..) {
                let each = self
                    .menus
                    .get(vertex.0)
                    .iter()
                    .map(|&menu| needs(menu, &levels));
                let level = if chooser == Chooser::Worst {
                    each.max()
                } else {
                    each.min()
                };
                let level = level.unwrap_or(NEVER).max(subgame.credit(vertex));
                if level < levels[vertex.index()] && level <= subgame.bound {
                    cut_short |= kept[vertex.index()] == self.depth;
                    found.extend(
                        (kept[vertex.index()] < self.depth)
                            .then_some((vertex, Reach { steps, level })),
                    );
                }
            }
            if found.len() == first {
                break;
            }
            for &(vertex, reach) in &found[first..] {
                levels[vertex.index()] = reach.level;
                kept[vertex.index()] += 1;
                let sources = self
                    .sources
                    .get(vertex.0)
                    .iter()
                    .map(|&source| Vertex(source));
                open.extend(sources.filter(|&it| {
                    owed(it) && std::mem::replace(&mut queued[it.index()], steps) != steps
                }));
            }
        }
        found.sort_by_key(|it| it.0);
        let ends = kept.iter().scan(0, |end, &kept| {
            *end += u32::from(kept);
            Some(*end)
        });
        let offsets = std::iter::once(0).chain(ends).collect();
        Front {
            reaches: Slices {
                items: found.into_iter().map(|it| it.1).collect(),
                offsets,
            },
            cut_short,
        }
    }
}

impl Front {
    pub(super) fn of(&self, vertex: Vertex) -> &[Reach] {
        self.reaches.get(vertex.0)
    }

    /// The fewest steps that are known to do from `vertex` and `level`.
    pub(super) fn steps(&self, vertex: Vertex, level: u64) -> Option<u32> {
        let reaches = self.of(vertex);
        Some(
            reaches
                .get(reaches.partition_point(|it| it.level > level))?
                .steps,
        )
    }
}
