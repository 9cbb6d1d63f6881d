//! Compares the safe moves at one cube.

use std::cmp::Reverse;

use joulesmith_games::Phase;
use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{Duty, System, Urge};

use super::distance::{Distance, GoalDistance, cheapest};
use super::front::Graph;
use crate::level_table::Take;
use crate::subgame::{Cube, Offer, Subgame, Vertex, branches, moves, sure_change};

pub(crate) struct Manners<'a> {
    pub(super) subgame: &'a Subgame,
    system: &'a System,
    pub(super) schedule: &'a Schedule<'a>,
    pub(super) distances: Vec<GoalDistance>,
    /// For each action, whether a goal names it.
    named: Vec<bool>,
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
        let aim = |(goal, &watch)| Some(GoalDistance::new(graph.as_ref()?, goal, watch, reserve));
        Self {
            subgame,
            system,
            schedule,
            distances: goals.filter_map(aim).collect(),
            named: system.named_actions(),
        }
    }

    /// What decides among moves that do the same to the energy.
    pub(crate) fn modesty(&self, offer: &Offer) -> impl Ord + use<> {
        self.named[self.subgame.choices[offer.choice as usize].action.index()]
    }

    /// The goals at a vertex whose variables have these `values`: by urge, and the oldest first.
    pub(crate) fn queue(&self, values: &[i64]) -> Vec<usize> {
        let mut goals: Vec<_> = (0..self.distances.len()).collect();
        goals.sort_by_cached_key(|&at| {
            let watch = self.schedule.goals[at];
            let waited = watch
                .waited
                .as_ref()
                .map(|it| self.system.value(it, values));
            // Of two that were asked for in one step, the nearer deadline goes first.
            (watch.urge, Reverse(waited), self.schedule.deadlines[at])
        });
        goals
    }

    pub(crate) fn ranking(&'a self, vertex: Vertex, cube: &Cube, queue: &[usize]) -> Ranking<'a> {
        let (subgame, menu) = (self.subgame, self.subgame.menu(cube));
        let mut by_thrift: Vec<_> = moves(menu).map(|it| it.0).collect();
        by_thrift.sort_by_key(|&at| {
            // Waiting that costs more than it brings the device nearer to safety ends on an empty battery.
            let own = branches(menu, at);
            let eats_spare = subgame.safe_from(own) > subgame.credit(vertex);
            (
                eats_spare,
                Reverse((sure_change(own), own.iter().map(|it| it.change).max())),
                self.modesty(&menu[at]),
            )
        });
        Ranking {
            manners: self,
            menu,
            cheapest: cheapest(menu),
            by_thrift,
            owed: queue
                .iter()
                .copied()
                .filter(|&goal| cube.owed.has(goal))
                .collect(),
        }
    }
}

/// One cube, ready for any level.
pub(crate) struct Ranking<'a> {
    manners: &'a Manners<'a>,
    pub(super) menu: &'a [Offer],
    cheapest: i64,
    /// Places on the menu, as an idle controller likes them. The first is safe at every level.
    by_thrift: Vec<usize>,
    /// The goals that are owed, in the order of the queue.
    pub(super) owed: Vec<usize>,
}

impl Ranking<'_> {
    /// Fills `moves` with those that are safe at `level`, the thriftiest first.
    pub(crate) fn safe(&self, level: u64, moves: &mut Vec<usize>) {
        let is_safe =
            |&at: &usize| self.manners.subgame.safe_from(branches(self.menu, at)) <= level;
        moves.clear();
        moves.extend(self.by_thrift.iter().copied().filter(is_safe));
    }

    pub(super) fn distance(&self, goal: usize, at: usize, level: u64) -> Distance {
        let (manners, spends) = (self.manners, at != self.by_thrift[0]);
        manners.distances[goal].distance(
            manners.subgame,
            branches(self.menu, at),
            level,
            self.cheapest,
            spends,
        )
    }

    /// The best of `moves`, which are some of [`safe`](Self::safe)'s and are used up.
    pub(crate) fn best(&self, level: u64, moves: &mut Vec<usize>) -> Take {
        self.best_for(&self.owed, level, moves)
    }

    /// The same for `goals`, which go by urge and then by age.
    pub(super) fn best_for(&self, goals: &[usize], level: u64, moves: &mut Vec<usize>) -> Take {
        let is_request =
            |goal: &&usize| self.manners.schedule.goals[**goal].urge < Some(Urge::Standing);
        // A request that can be served now goes before an older one that cannot.
        for &goal in goals
            .iter()
            .take_while(is_request)
            .filter(|_| goals.len() > 1)
        {
            keep_least(moves, |at| {
                self.distance(goal, at, level) != Distance::Served
            });
        }
        for &goal in goals {
            keep_least(moves, |at| self.distance(goal, at, level));
        }
        let serves = |&goal: &usize| {
            self.manners.schedule.goals[goal].duty != Duty::Lasting
                && self.distance(goal, moves[0], level) == Distance::Served
        };
        let is_idle =
            moves[0] == self.by_thrift[0] && !goals.iter().take_while(is_request).any(serves);
        let phase = match is_idle {
            true => Phase::GoodForEnergy,
            false => Phase::Attractor,
        };
        Take {
            offer: moves[0] as u32,
            phase,
        }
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
