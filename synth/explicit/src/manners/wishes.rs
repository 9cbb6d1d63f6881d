//! The level tables of what manners wish for.

use std::ops::Range;

use joulesmith_ir::Urge;
use joulesmith_ir::support::ranking::Class;
use joulesmith_ir::support::schedule::Competitor;
use joulesmith_ir::support::stack_for;
use joulesmith_source::side_by_side;

use super::distance::Distance;
use super::ranking::{Manners, Ranking};
use crate::level_table::{LevelTable, Row, Take};
use crate::subgame::{Vertex, branches, moves, sure_change};

/// What a competitor makes of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// It is not owed, or whatever the others want suits it too.
    Yields,
    /// It can only wait for inputs, and that would hold up another. It goes to the back of the queue.
    Resigns,
    /// It wants this move. A higher class goes before an older competitor.
    Wants { class: Class, take: Take },
    /// A claim of a higher class is sure to be there.
    Moot,
}

pub(crate) struct Wishes {
    /// What is wished for when no competitor wants anything. `None` where one is sure to.
    pub(crate) base: LevelTable<Option<Take>>,
    /// One for each competitor.
    pub(crate) claims: Vec<LevelTable<Claim>>,
}

impl Wishes {
    /// The one level table that says all, if there are no competitors.
    pub(crate) fn single(&self) -> Option<LevelTable<Take>> {
        let take = |take: Option<Take>| take.expect("only a claim leaves the base free");
        self.claims.is_empty().then(|| self.base.map(take))
    }
}

/// The rows of one cube, and scratch space.
#[derive(Default)]
struct Rows {
    base: Vec<Row<Option<Take>>>,
    claims: Vec<Vec<Row<Claim>>>,
    levels: Vec<u64>,
    safe: Vec<usize>,
    moves: Vec<usize>,
}

impl Manners<'_> {
    /// Each of two threads takes half of the vertices.
    pub(crate) fn wishes(&self) -> Wishes {
        let count = self.subgame.positions.len() as u32;
        let part = |vertices| move || self.wishes_at(vertices);
        let (later, mut wishes) =
            side_by_side(stack_for(0), part(count / 2..count), part(0..count / 2));
        wishes.base.append(&later.base);
        std::iter::zip(&mut wishes.claims, &later.claims)
            .for_each(|(own, later)| own.append(later));
        wishes
    }

    fn wishes_at(&self, vertices: Range<u32>) -> Wishes {
        let (subgame, competitors) = (self.subgame, &self.schedule.competitors);
        let mut wishes = Wishes {
            base: LevelTable::new(),
            claims: competitors.iter().map(|_| LevelTable::new()).collect(),
        };
        let mut rows = Rows {
            claims: vec![Vec::new(); competitors.len()],
            ..Rows::default()
        };
        let first_cube = subgame.cubes.offsets[vertices.start as usize] as usize;
        for vertex in vertices.map(Vertex) {
            let queue = self.queue(vertex);
            for (cube, twin) in subgame.twins(vertex) {
                if let Some(twin) = twin.map(|number| number - first_cube) {
                    wishes.base.repeat(twin);
                    (wishes.claims.iter_mut()).for_each(|claims| claims.repeat(twin));
                    continue;
                }
                self.fill(vertex, &self.ranking(vertex, cube, &queue), &mut rows);
                wishes.base.push(&mut rows.base);
                std::iter::zip(&mut wishes.claims, &mut rows.claims)
                    .for_each(|(level_table, rows)| level_table.push(rows));
            }
        }
        wishes
    }

    fn fill(&self, vertex: Vertex, ranking: &Ranking, rows: &mut Rows) {
        let (subgame, credit) = (self.subgame, self.subgame.credit(vertex));
        let competitors = &self.schedule.competitors;
        let queues = (competitors.iter()).map(|leader| self.queue_led_by(leader, ranking));
        let queues = Vec::from_iter(queues);
        let mut levels = std::mem::take(&mut rows.levels);
        levels.extend([credit, subgame.bound]);
        levels.extend(moves(ranking.menu).map(|(_, offers)| subgame.safe_from(offers)));
        for (goal, distance) in self.distances.iter().enumerate() {
            let mut queues = queues.iter().flatten().chain([&ranking.owed]);
            if queues.any(|queue| queue.contains(&goal)) {
                distance.thresholds(subgame, vertex, ranking.menu, &mut levels);
            }
        }
        levels.retain(|level| (credit..=subgame.bound).contains(level));
        levels.sort_unstable();
        levels.dedup();
        for level in levels.drain(..) {
            ranking.safe(level, &mut rows.safe);
            let mut best_for = |goals: &[usize]| {
                rows.moves.clone_from(&rows.safe);
                ranking.best_for(goals, level, &mut rows.moves)
            };
            let base = best_for(&ranking.owed);
            let wanted = Vec::from_iter(
                queues
                    .iter()
                    .map(|queue| queue.as_deref().map(&mut best_for)),
            );
            let competition = Competition {
                manners: self,
                ranking,
                vertex,
                level,
                safe: &rows.safe,
                base,
                wanted: &wanted,
            };
            let claims = Vec::from_iter((0..wanted.len()).map(|at| competition.claim(at)));
            let is_sure =
                |rival: &Competitor| rival.goals.iter().any(|goal| ranking.owed.contains(goal));
            let classes = std::iter::zip(&claims, competitors).filter_map(|pair| match pair {
                (&Claim::Wants { class, .. }, competitor) if is_sure(competitor) => Some(class),
                _ => None,
            });
            let highest = classes.max();
            rows.base.push((level, highest.is_none().then_some(base)));
            for (at, claim) in claims.into_iter().enumerate() {
                let is_moot =
                    competitors[at].urge == Urge::Standing && highest > Some(Class::Standing);
                rows.claims[at].push((level, if is_moot { Claim::Moot } else { claim }));
            }
        }
        rows.levels = levels;
    }

    /// The owed goals with those of `competitor` first among their urge, unless none of them is owed.
    fn queue_led_by(&self, competitor: &Competitor, ranking: &Ranking) -> Option<Vec<usize>> {
        let (mut goals, watches) = (ranking.owed.clone(), &self.schedule.goals);
        // Only a count tells whether such a goal is owed, so its level table takes it to be.
        let hidden =
            |&&goal: &&usize| watches[goal].owed.is_none() && !ranking.owed.contains(&goal);
        goals.extend(competitor.goals.iter().filter(hidden));
        let is_own = |goal: &usize| competitor.goals.contains(goal);
        goals.sort_by_key(|goal| (watches[*goal].urge, !is_own(goal)));
        goals.iter().any(is_own).then_some(goals)
    }
}

/// The competitors at one cube and level.
struct Competition<'a> {
    manners: &'a Manners<'a>,
    ranking: &'a Ranking<'a>,
    vertex: Vertex,
    level: u64,
    safe: &'a [usize],
    base: Take,
    /// For each competitor that is owed, its move if it led.
    wanted: &'a [Option<Take>],
}

impl Competition<'_> {
    /// The owed goals of `competitor`.
    fn goals(&self, competitor: usize) -> impl Iterator<Item = usize> {
        let goals = &self.manners.schedule.competitors[competitor].goals;
        let is_owed = move |goal: &usize| goals.len() == 1 || self.ranking.owed.contains(goal);
        goals.iter().copied().filter(is_owed)
    }

    fn distance(&self, goal: usize, at: usize) -> Distance {
        self.ranking.distance(goal, at, self.level)
    }

    fn nearest(&self, competitor: usize) -> Option<(Distance, usize)> {
        let at = self.wanted[competitor]?.offer as usize;
        let each = (self.goals(competitor)).map(|goal| (self.distance(goal, at), goal));
        (each.min()).filter(|&(distance, _)| distance != Distance::Unknown)
    }

    fn claim(&self, competitor: usize) -> Claim {
        let (Some(take), Some((distance, goal))) =
            (self.wanted[competitor], self.nearest(competitor))
        else {
            return Claim::Yields;
        };
        let (manners, subgame, level) = (self.manners, self.manners.subgame, self.level);
        let suits = |at: usize| {
            let mut goals = self.goals(competitor);
            goals.all(|goal| self.distance(goal, at) <= self.distance(goal, take.offer as usize))
        };
        // With one good move it always claims, so that its level table does not depend on the others.
        let has_freedom = self.safe.iter().filter(|&&at| suits(at)).nth(1).is_some();
        let mut others = self.wanted.iter().flatten().chain([&self.base]);
        if has_freedom && others.all(|other| suits(other.offer as usize)) {
            return Claim::Yields;
        }
        let competitors = &manners.schedule.competitors;
        let urge = competitors[competitor].urge;
        let gains = sure_change(branches(self.ranking.menu, take.offer as usize)) > 0
            && level < subgame.bound;
        let is_rival = |other: usize| {
            other != competitor && competitors[other].urge == urge && self.nearest(other).is_some()
        };
        if !gains
            && manners.distances[goal].is_blocked(subgame, self.vertex, level, distance)
            && (0..competitors.len()).any(is_rival)
        {
            return Claim::Resigns;
        }
        let class = Class::of(urge, distance == Distance::Served);
        Claim::Wants { class, take }
    }
}
