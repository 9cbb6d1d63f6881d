//! Compares the safe moves at one cube.

use std::cmp::Reverse;

use joulesmith_games::Phase;
use joulesmith_ir::support::ranking::Thrift;
use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{Duty, System, Urge};

use super::distance::{Distance, GoalDistance, cheapest};
use super::front::Graph;
use crate::level_table::Take;
use crate::subgame::{Cube, Offer, Subgame, Vertex, branches, moves, sure_change};

pub(crate) struct Manners<'a> {
    pub(crate) subgame: &'a Subgame<'a>,
    system: &'a System,
    pub(super) schedule: &'a Schedule<'a>,
    pub(super) distances: Vec<GoalDistance>,
}

impl<'a> Manners<'a> {
    pub(crate) fn new(
        subgame: &'a Subgame,
        system: &'a System,
        schedule: &'a Schedule,
        reserve: u64,
    ) -> Self {
        let goals = schedule.goals.iter().enumerate();
        let graph = (!schedule.goals.is_empty()).then(|| Graph::new(subgame, schedule.goals.len()));
        let distance =
            |(goal, &watch)| Some(GoalDistance::new(graph.as_ref()?, goal, watch, reserve));
        Self {
            subgame,
            system,
            schedule,
            distances: goals.filter_map(distance).collect(),
        }
    }

    /// The goals at `vertex`: by urge, and the oldest first.
    pub(crate) fn queue(&self, vertex: Vertex) -> Vec<usize> {
        let mut goals = Vec::from_iter(0..self.distances.len());
        goals.sort_by_cached_key(|&at| {
            let watch = self.schedule.goals[at];
            let value = |expr| self.system.value(expr, &self.subgame.values(vertex));
            let waited = watch.waited.as_ref().map(value);
            // Of two that were asked for in one step, the nearer deadline goes first.
            (watch.urge, Reverse(waited), self.schedule.deadlines[at])
        });
        goals
    }

    pub(crate) fn ranking(&'a self, vertex: Vertex, cube: &Cube, queue: &[usize]) -> Ranking<'a> {
        let (subgame, menu) = (self.subgame, self.subgame.menu(cube));
        let mut by_thrift = Vec::from_iter(moves(menu).map(|(at, own)| {
            let safe_from = subgame.safe_from(own);
            let thrift = Thrift::ORDER.map(|thrift| match thrift {
                Thrift::EatsSpare => (safe_from > subgame.credit(vertex)).into(),
                Thrift::WorstCost => !sure_change(own),
                Thrift::BestCost => own.iter().map(|offer| !offer.change).min().unwrap_or(0),
                Thrift::IsNamed => subgame.is_named(&own[0]).into(),
            });
            (thrift, at, safe_from)
        }));
        by_thrift.sort_unstable();
        let owed = queue.iter().copied().filter(|&goal| cube.owed.has(goal));
        Ranking {
            manners: self,
            menu,
            cheapest: cheapest(menu),
            idle: by_thrift.first().map_or(0, |&(_, at, _)| at),
            by_thrift,
            owed: owed.collect(),
        }
    }
}

/// One cube, ready for any level.
pub(crate) struct Ranking<'a> {
    manners: &'a Manners<'a>,
    pub(super) menu: &'a [Offer],
    cheapest: i64,
    /// The moves as an idle controller likes them, each with its place and the level from which it is safe.
    by_thrift: Vec<([i64; Thrift::ORDER.len()], usize, u64)>,
    /// The place of the first, which is safe at every level.
    idle: usize,
    /// The goals that are owed, in the order of the queue.
    pub(super) owed: Vec<usize>,
}

impl Ranking<'_> {
    /// Fills `moves` with those that are safe at `level`, the thriftiest first.
    pub(crate) fn safe(&self, level: u64, moves: &mut Vec<usize>) {
        let safe = self.by_thrift.iter().filter(|&&(.., from)| from <= level);
        moves.clear();
        moves.extend(safe.map(|&(_, at, _)| at));
    }

    pub(super) fn distance(&self, goal: usize, at: usize, level: u64) -> Distance {
        let (goal, subgame) = (&self.manners.distances[goal], self.manners.subgame);
        let (own, spends) = (branches(self.menu, at), at != self.idle);
        goal.distance(subgame, own, level, self.cheapest, spends)
    }

    /// The best of `moves`, which are some of [`safe`](Self::safe)'s and are used up.
    pub(crate) fn best(&self, level: u64, moves: &mut Vec<usize>) -> Take {
        self.best_for(&self.owed, level, moves)
    }

    /// The same for `goals`, which go by urge and then by age.
    pub(super) fn best_for(&self, goals: &[usize], level: u64, moves: &mut Vec<usize>) -> Take {
        let watches = &self.manners.schedule.goals;
        let distance = |goal, at| self.distance(goal, at, level);
        let requests =
            || (goals.iter()).take_while(|&&goal| watches[goal].urge < Some(Urge::Standing));
        // A request that can be served now goes before an older one that cannot.
        for &goal in requests().filter(|_| goals.len() > 1) {
            keep_least(moves, |at| distance(goal, at) != Distance::Served);
        }
        for &goal in goals {
            keep_least(moves, |at| distance(goal, at));
        }
        let serves = |&goal: &usize| {
            watches[goal].duty != Duty::Lasting && distance(goal, moves[0]) == Distance::Served
        };
        let phase = match moves[0] == self.idle && !requests().any(serves) {
            true => Phase::GoodForEnergy,
            false => Phase::Attractor,
        };
        let offer = moves[0] as u32;
        Take { offer, phase }
    }
}

fn keep_least<K: Ord + Copy>(moves: &mut Vec<usize>, key: impl Fn(usize) -> K) {
    if moves.len() < 2 {
        return;
    }
    let (mut least, mut kept) = (key(moves[0]), 1);
    for index in 1..moves.len() {
        let own = key(moves[index]);
        if own < least {
            (least, kept) = (own, 0);
        }
        if own == least {
            moves[kept] = moves[index];
            kept += 1;
        }
    }
    moves.truncate(kept);
}
