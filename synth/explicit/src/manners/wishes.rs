//! The charts of what manners wish for.

use std::ops::Range;

use joulesmith_ir::kit::roster::Claimant;
use joulesmith_ir::kit::stack_for;
use joulesmith_ir::{Listing, Urge};
use joulesmith_source::side_by_side;

use super::aim::Distance;
use super::sitting::{Manners, Sitting};
use crate::chart::{Chart, Row, Take};
use crate::scene::{Spot, branches, moves, sure_change};

/// What a claimant makes of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// It is not owed, or whatever the others want suits it too.
    Yields,
    /// It can only wait for inputs, and that would hold up another. It goes to the back of the queue.
    Resigns,
    /// It wants this move. A higher class goes before an older claimant.
    Wants { class: u8, take: Take },
    /// A claim of a higher class is sure to be there.
    Moot,
}

impl Claim {
    /// The classes: a standing goal, a request on its way, and a request that is served now.
    const STANDING: u8 = 0;
    const UNDER_WAY: u8 = 1;
    const SERVED: u8 = 2;
}

pub(crate) struct Wishes {
    /// What is wished for when no claimant wants anything. `None` where one is sure to.
    pub(crate) base: Chart<Option<Take>>,
    /// One for each claimant.
    pub(crate) claims: Vec<Chart<Claim>>,
}

impl Wishes {
    /// The one chart that says all, if there are no claimants.
    pub(crate) fn single(&self) -> Option<Chart<Take>> {
        let take = |take: Option<Take>| take.expect("only a claim leaves the base free");
        self.claims.is_empty().then(|| self.base.map(take))
    }
}

/// The rows of one sight, and scratch space.
#[derive(Default)]
struct Rows {
    base: Vec<Row<Option<Take>>>,
    claims: Vec<Vec<Row<Claim>>>,
    levels: Vec<u64>,
    safe: Vec<usize>,
    moves: Vec<usize>,
}

impl Manners<'_> {
    /// Each of two threads takes half of the spots.
    pub(crate) fn wishes(&self, world: &dyn Listing) -> Wishes {
        let count = self.scene.positions.len() as u32;
        let part = |spots| move || self.wishes_at(world, spots);
        let (later, mut wishes) =
            side_by_side(stack_for(0), part(count / 2..count), part(0..count / 2));
        wishes.base.append(&later.base);
        std::iter::zip(&mut wishes.claims, &later.claims)
            .for_each(|(own, later)| own.append(later));
        wishes
    }

    fn wishes_at(&self, world: &dyn Listing, spots: Range<u32>) -> Wishes {
        let (scene, claimants) = (self.scene, &self.roster.claimants);
        let mut wishes = Wishes {
            base: Chart::new(),
            claims: claimants.iter().map(|_| Chart::new()).collect(),
        };
        let mut rows = Rows {
            claims: vec![Vec::new(); claimants.len()],
            ..Rows::default()
        };
        let first_sight = scene.sights.offsets[spots.start as usize] as usize;
        for spot in spots.map(Spot) {
            let queue = self.queue(&world.values(scene.positions[spot.index()]));
            for (sight, twin) in scene.twins(spot) {
                if let Some(twin) = twin.map(|number| number - first_sight) {
                    wishes.base.repeat(twin);
                    wishes
                        .claims
                        .iter_mut()
                        .for_each(|chart| chart.repeat(twin));
                    continue;
                }
                self.fill(spot, &self.sitting(spot, sight, &queue), &mut rows);
                wishes.base.push(&mut rows.base);
                std::iter::zip(&mut wishes.claims, &mut rows.claims)
                    .for_each(|(chart, rows)| chart.push(rows));
            }
        }
        wishes
    }

    fn fill(&self, spot: Spot, sitting: &Sitting, rows: &mut Rows) {
        let (scene, credit) = (self.scene, self.scene.credit(spot));
        let queues: Vec<_> = self
            .roster
            .claimants
            .iter()
            .map(|it| self.queue_led_by(it, sitting))
            .collect();
        let mut goals: Vec<_> = queues
            .iter()
            .flatten()
            .flatten()
            .chain(&sitting.owed)
            .collect();
        goals.sort_unstable();
        goals.dedup();
        let mut levels = std::mem::take(&mut rows.levels);
        levels.extend(
            moves(sitting.menu)
                .map(|(_, own)| scene.safe_from(own))
                .chain([credit, scene.bound]),
        );
        for &goal in goals {
            self.aims[goal].thresholds(scene, spot, sitting.menu, &mut levels);
        }
        levels.retain(|level| (credit..=scene.bound).contains(level));
        levels.sort_unstable();
        levels.dedup();
        for level in levels.drain(..) {
            sitting.safe(level, &mut rows.safe);
            let mut best_for = |goals: &[usize]| {
                rows.moves.clone_from(&rows.safe);
                sitting.best_for(goals, level, &mut rows.moves)
            };
            let base = best_for(&sitting.owed);
            let wanted: Vec<_> = queues
                .iter()
                .map(|queue| queue.as_deref().map(&mut best_for))
                .collect();
            let contest = Contest {
                manners: self,
                sitting,
                spot,
                level,
                safe: &rows.safe,
                base,
                wanted: &wanted,
            };
            let claims: Vec<_> = (0..wanted.len())
                .map(|claimant| contest.claim(claimant))
                .collect();
            let is_sure =
                |claimant: &Claimant| claimant.goals.iter().any(|it| sitting.owed.contains(it));
            let classes =
                std::iter::zip(&claims, &self.roster.claimants).filter_map(|it| match it {
                    (&Claim::Wants { class, .. }, claimant) if is_sure(claimant) => Some(class),
                    _ => None,
                });
            let highest = classes.max();
            rows.base.push((level, highest.is_none().then_some(base)));
            for (at, claim) in claims.into_iter().enumerate() {
                let outclassed = self.roster.claimants[at].urge == Urge::Standing
                    && highest > Some(Claim::STANDING);
                rows.claims[at].push((level, if outclassed { Claim::Moot } else { claim }));
            }
        }
        rows.levels = levels;
    }

    /// The owed goals with those of `claimant` first among their urge, unless none of them is owed.
    fn queue_led_by(&self, claimant: &Claimant, sitting: &Sitting) -> Option<Vec<usize>> {
        let mut goals = sitting.owed.clone();
        // Only a habit tells whether such a goal is owed, so its chart takes it to be.
        let hidden = |goal: &&usize| {
            self.roster.goals[**goal].owed.is_none() && !sitting.owed.contains(goal)
        };
        goals.extend(claimant.goals.iter().filter(hidden));
        goals.sort_by_key(|goal| {
            (
                self.roster.goals[*goal].urge,
                !claimant.goals.contains(goal),
            )
        });
        goals
            .iter()
            .any(|goal| claimant.goals.contains(goal))
            .then_some(goals)
    }
}

/// The claimants at one sight and level.
struct Contest<'a> {
    manners: &'a Manners<'a>,
    sitting: &'a Sitting<'a>,
    spot: Spot,
    level: u64,
    safe: &'a [usize],
    base: Take,
    /// For each claimant that is owed, its move if it led.
    wanted: &'a [Option<Take>],
}

impl Contest<'_> {
    /// The owed goals of `claimant`.
    fn goals(&self, claimant: usize) -> impl Iterator<Item = usize> {
        let goals = &self.manners.roster.claimants[claimant].goals;
        let is_owed = move |goal: &usize| goals.len() == 1 || self.sitting.owed.contains(goal);
        goals.iter().copied().filter(is_owed)
    }

    fn nearest(&self, claimant: usize) -> Option<(Distance, usize)> {
        let take = self.wanted[claimant]?;
        let distance = |goal| {
            (
                self.sitting.distance(goal, take.offer as usize, self.level),
                goal,
            )
        };
        self.goals(claimant)
            .map(distance)
            .min()
            .filter(|it| it.0 != Distance::Unknown)
    }

    fn claim(&self, claimant: usize) -> Claim {
        let (Some(take), Some((distance, goal))) = (self.wanted[claimant], self.nearest(claimant))
        else {
            return Claim::Yields;
        };
        let (manners, scene, level) = (self.manners, self.manners.scene, self.level);
        let suits = |at: usize| {
            let distance = |goal, at| self.sitting.distance(goal, at, level);
            self.goals(claimant)
                .all(|goal| distance(goal, at) <= distance(goal, take.offer as usize))
        };
        // With one good move it always claims, so that its chart does not depend on the others.
        let has_freedom = self.safe.iter().filter(|&&at| suits(at)).nth(1).is_some();
        if has_freedom
            && self
                .wanted
                .iter()
                .flatten()
                .chain([&self.base])
                .all(|it| suits(it.offer as usize))
        {
            return Claim::Yields;
        }
        let claimants = &manners.roster.claimants;
        let urge = claimants[claimant].urge;
        let gains = sure_change(branches(self.sitting.menu, take.offer as usize)) > 0
            && level < scene.bound;
        let is_rival = |other: usize| {
            other != claimant && claimants[other].urge == urge && self.nearest(other).is_some()
        };
        if !gains
            && manners.aims[goal].is_blocked(scene, self.spot, level, distance)
            && (0..claimants.len()).any(is_rival)
        {
            return Claim::Resigns;
        }
        let class = match (urge, distance) {
            (Urge::Standing, _) => Claim::STANDING,
            (_, Distance::Served) => Claim::SERVED,
            _ => Claim::UNDER_WAY,
        };
        Claim::Wants { class, take }
    }
}
