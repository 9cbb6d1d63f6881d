//! In how few steps a goal can be served, from each spot and level.
//!
//! Layer k holds the least levels that serve it within k steps, and is found from the spots that
//! the layer before lowered. A spot keeps only so many of its layers, the nearest first, so that
//! the cost does not grow with the numbers.

use joulesmith_ir::kit::intern::Slices;

use crate::scene::{NEVER, Scene, Spot};

/// Who is taken to pick the inputs and the outcomes on the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Luck {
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
    /// For each spot, by rising steps and falling levels.
    reaches: Slices<Reach>,
    /// Whether some spot could have gone on to lower levels.
    pub(super) cut_short: bool,
}

/// What the fronts of all goals share.
pub(super) struct Map<'a> {
    pub(super) scene: &'a Scene,
    /// For each spot, its distinct menus.
    pub(super) menus: Slices<u32>,
    /// For each spot, those that lead to it.
    sources: Slices<u32>,
    /// The most layers that a spot keeps.
    depth: u16,
}

/// The moves times layers that all fronts may come to. A game of a few thousand moves then keeps
/// the most layers, and one of a million the fewest.
const WORK: usize = 1 << 22;
const DEPTHS: std::ops::RangeInclusive<usize> = 4..=256;

impl<'a> Map<'a> {
    pub(super) fn new(scene: &'a Scene, goals: usize) -> Self {
        let (mut menus, mut own) = (Slices::new(), Vec::new());
        for spot in scene.spots() {
            own.extend(scene.sights_of(spot).map(|it| it.1.menu));
            own.sort_unstable();
            own.dedup();
            menus.push(&own);
            own.clear();
        }
        let offers = |spot: Spot| {
            menus
                .get(spot.0)
                .iter()
                .flat_map(|&menu| scene.menus.get(menu))
        };
        let links = scene.spots().flat_map(|spot| {
            let mut nexts: Vec<_> = offers(spot).map(|offer| offer.next.0).collect();
            nexts.sort_unstable();
            nexts.dedup();
            nexts.into_iter().map(move |next| (spot.0, next))
        });
        let moves: usize = scene.spots().map(|spot| offers(spot).count()).sum();
        Self {
            scene,
            sources: Slices::sources(scene.positions.len(), links),
            depth: (WORK / (moves * goals).max(1)).clamp(*DEPTHS.start(), *DEPTHS.end()) as u16,
            menus,
        }
    }

    /// The front over the `owed` spots. `needs` gives the least level at which a menu serves the
    /// goal, or leads to a spot at the level that the list has for it.
    pub(super) fn front(
        &self,
        luck: Luck,
        owed: impl Fn(Spot) -> bool,
        needs: impl Fn(u32, &[u64]) -> u64,
    ) -> Front {
        let (scene, count) = (self.scene, self.scene.positions.len());
        let (mut levels, mut kept, mut queued) =
            (vec![NEVER; count], vec![0; count], vec![0; count]);
        let (mut found, mut cut_short) = (Vec::new(), false);
        let mut open: Vec<_> = scene.spots().filter(|&spot| owed(spot)).collect();
        for steps in 1.. {
            let first = found.len();
            for spot in open.drain(..) {
                let each = self
                    .menus
                    .get(spot.0)
                    .iter()
                    .map(|&menu| needs(menu, &levels));
                let level = if luck == Luck::Worst {
                    each.max()
                } else {
                    each.min()
                };
                let level = level.unwrap_or(NEVER).max(scene.credit(spot));
                if level < levels[spot.index()] && level <= scene.bound {
                    cut_short |= kept[spot.index()] == self.depth;
                    found.extend(
                        (kept[spot.index()] < self.depth).then_some((spot, Reach { steps, level })),
                    );
                }
            }
            if found.len() == first {
                break;
            }
            for &(spot, reach) in &found[first..] {
                levels[spot.index()] = reach.level;
                kept[spot.index()] += 1;
                let sources = self.sources.get(spot.0).iter().map(|&source| Spot(source));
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
    pub(super) fn of(&self, spot: Spot) -> &[Reach] {
        self.reaches.get(spot.0)
    }

    /// The fewest steps that are known to do from `spot` and `level`.
    pub(super) fn steps(&self, spot: Spot, level: u64) -> Option<u32> {
        let reaches = self.of(spot);
        Some(
            reaches
                .get(reaches.partition_point(|it| it.level > level))?
                .steps,
        )
    }
}
