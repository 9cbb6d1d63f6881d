//! How far each move leaves one goal from being served.

use joulesmith_games::{Capacity, GameBuilder, Player, Priority, StateId};
use joulesmith_ir::{Duty, Urge, Watch};

use super::front::{Chooser, Front, Graph};
use crate::floor::Levels;
use crate::subgame::{NEVER, Offer, Subgame, Vertex, before_step, moves, sure_change};

/// Nearer ones come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Distance {
    /// The move serves the goal.
    Served,
    /// It is then served within so many steps whatever the inputs, and within the second number if
    /// this move's outcomes are kind.
    Sure(u32, u32),
    /// It is if the inputs are kind.
    Hoped(u32),
    /// It takes more energy than was followed, and this says whether the move spends instead of saving.
    Saving(bool),
    Unknown,
}

/// What a move that costs more than the cheapest must leave.
#[derive(Clone, Copy)]
enum Floor {
    /// So much above the next credit, so that what the move commits to leaves it too.
    Above(u64),
    /// So much.
    At(u64),
}

pub(super) struct GoalDistance {
    rules: Rules,
    sure: Front,
    hoped: Option<Front>,
}

/// Which moves count for a goal.
struct Rules {
    /// The goal's place in the schedule.
    goal: usize,
    floor: Floor,
    /// For a goal that must last, the level from which it can at each vertex.
    lasting: Option<Vec<u64>>,
}

impl GoalDistance {
    pub(super) fn new(graph: &Graph, goal: usize, watch: &Watch, reserve: u64) -> Self {
        let reserve = if watch.urge == Some(Urge::Standing) {
            reserve
        } else {
            0
        };
        let lasting = (watch.duty == Duty::Lasting)
            .then(|| lasting(graph, goal))
            .flatten();
        let aim = Self::with(
            graph,
            Rules {
                goal,
                floor: Floor::Above(reserve),
                lasting,
            },
        );
        let best = aim.hoped.as_ref().unwrap_or(&aim.sure);
        if reserve == 0
            || graph
                .subgame
                .vertices()
                .any(|vertex| !best.of(vertex).is_empty())
        {
            return aim;
        }
        Self::with(
            graph,
            Rules {
                floor: Floor::At(graph.subgame.floor + reserve),
                ..aim.rules
            },
        )
    }

    fn with(graph: &Graph, rules: Rules) -> Self {
        let subgame = graph.subgame;
        let owed = |vertex: Vertex| subgame.owed[vertex.index()].has(rules.goal);
        let needs = |chooser, menu, levels: &[u64]| {
            let (menu, mut least) = (subgame.menus.get(menu), NEVER);
            let cheapest = cheapest(menu);
            for (_, own) in moves(menu) {
                let each = own.iter().map(|offer| {
                    before_step(
                        rules.served_from(offer).min(levels[offer.next.index()]),
                        offer.change,
                    )
                });
                let target = if chooser == Chooser::Worst {
                    each.max()
                } else {
                    each.min()
                };
                least = least.min(
                    target
                        .unwrap_or(NEVER)
                        .max(rules.affordable_from(subgame, own, cheapest)),
                );
            }
            least
        };
        let front =
            |chooser| graph.front(chooser, owed, |menu, levels| needs(chooser, menu, levels));
        let sure = front(Chooser::Worst);
        let is_covered = |vertex| {
            sure.of(vertex)
                .last()
                .is_some_and(|it| sure.cut_short || it.level == subgame.credit(vertex))
        };
        let is_complete = subgame
            .vertices()
            .filter(|&vertex| owed(vertex))
            .all(is_covered);
        let has_outcomes = || {
            subgame
                .menus
                .items
                .windows(2)
                .any(|pair| pair[0].outcomes != pair[1].outcomes)
        };
        let has_luck = graph.menus.items.len() > subgame.positions.len() || has_outcomes();
        let hoped = (has_luck && !is_complete).then(|| front(Chooser::Best));
        Self { rules, sure, hoped }
    }

    /// `spends` says whether an idle controller would not take the move with these `branches`.
    pub(super) fn distance(
        &self,
        subgame: &Subgame,
        branches: &[Offer],
        level: u64,
        cheapest: i64,
        spends: bool,
    ) -> Distance {
        if level >= self.rules.affordable_from(subgame, branches, cheapest) {
            let steps = |front: &Front, offer: &Offer| match subgame.after(offer, level) {
                after if after >= self.rules.served_from(offer) => Some(0),
                after => front.steps(offer.next, after),
            };
            let sure = branches
                .iter()
                .try_fold((0, u32::MAX), |(most, fewest), offer| {
                    steps(&self.sure, offer).map(|steps| (steps.max(most), steps.min(fewest)))
                });
            let best = self.hoped.as_ref().unwrap_or(&self.sure);
            let hoped = || branches.iter().filter_map(|offer| steps(best, offer)).min();
            match sure {
                Some((0, _)) => return Distance::Served,
                Some((most, fewest)) => return Distance::Sure(most, fewest),
                None => {
                    if let Some(fewest) = hoped() {
                        return Distance::Hoped(fewest);
                    }
                }
            }
        }
        match self
            .fronts()
            .any(|front| front.cut_short && branches.iter().any(|it| !front.of(it.next).is_empty()))
        {
            true => Distance::Saving(spends),
            false => Distance::Unknown,
        }
    }

    /// Whether a move at this `distance` only waits for inputs, and no level would change that.
    pub(super) fn is_blocked(
        &self,
        subgame: &Subgame,
        vertex: Vertex,
        level: u64,
        distance: Distance,
    ) -> bool {
        let (Distance::Hoped(left), Some(hoped)) = (distance, &self.hoped) else {
            return false;
        };
        let now = hoped.steps(vertex, level);
        now.is_some_and(|now| left >= now) && now == hoped.steps(vertex, subgame.bound)
    }

    /// The levels at which [`distance`](Self::distance) and [`is_blocked`](Self::is_blocked) can
    /// change at `vertex`.
    pub(super) fn thresholds(
        &self,
        subgame: &Subgame,
        vertex: Vertex,
        menu: &[Offer],
        levels: &mut Vec<u64>,
    ) {
        let cheapest = cheapest(menu);
        levels
            .extend(moves(menu).map(|(_, own)| self.rules.affordable_from(subgame, own, cheapest)));
        for offer in menu {
            let reaches = self
                .fronts()
                .flat_map(|front| front.of(offer.next))
                .map(|it| it.level);
            let own = [self.rules.served_from(offer)];
            levels.extend(
                reaches
                    .chain(own)
                    .map(|level| before_step(level, offer.change)),
            );
        }
        levels.extend(
            self.hoped
                .iter()
                .flat_map(|it| it.of(vertex))
                .map(|it| it.level),
        );
    }

    fn fronts(&self) -> impl Iterator<Item = &Front> {
        std::iter::once(&self.sure).chain(&self.hoped)
    }
}

/// The change of the move that costs least.
pub(super) fn cheapest(menu: &[Offer]) -> i64 {
    moves(menu)
        .map(|(_, own)| sure_change(own))
        .max()
        .unwrap_or(0)
}

impl Rules {
    /// The least level after `offer` at which it serves the goal.
    fn served_from(&self, offer: &Offer) -> u64 {
        match &self.lasting {
            _ if !offer.met.has(self.goal) => NEVER,
            Some(levels) => levels[offer.next.index()],
            None => 0,
        }
    }

    /// The least level from which the move with these `branches` leaves what it must.
    fn affordable_from(&self, subgame: &Subgame, branches: &[Offer], cheapest: i64) -> u64 {
        let is_cheapest = sure_change(branches) == cheapest;
        let each = branches
            .iter()
            .map(|offer| before_step(self.floor(subgame, offer, is_cheapest), offer.change));
        each.max().unwrap_or(NEVER)
    }

    /// The least level that `offer` must leave.
    fn floor(&self, subgame: &Subgame, offer: &Offer, is_cheapest: bool) -> u64 {
        let credit = subgame.credit(offer.next);
        let floor = match self.floor {
            _ if is_cheapest => credit,
            Floor::Above(reserve) => credit.saturating_add(reserve),
            Floor::At(reserve) => credit.max(reserve),
        };
        floor.min(subgame.bound)
    }
}

/// For each vertex, the least level that wins with moves that all meet the goal. `None` if there is
/// no such vertex, as where the goal can last only once an assumption does.
fn lasting(graph: &Graph, goal: usize) -> Option<Vec<u64>> {
    let subgame = graph.subgame;
    let neutral = subgame
        .menus
        .items
        .iter()
        .map(|offer| offer.priority)
        .max()?;
    let mut builder = GameBuilder::new();
    for _ in subgame.vertices() {
        builder.add_state(Player::Environment, neutral);
    }
    let lost = builder.add_state(Player::Environment, Priority(1));
    builder.add_edge(lost, lost, 0);
    let turns: Vec<_> = (0..subgame.menus.len() as u32)
        .map(|menu| {
            let turn = builder.add_state(Player::Controller, neutral);
            builder.add_edge(turn, lost, 0);
            for (_, own) in moves(subgame.menus.get(menu))
                .filter(|(_, own)| own.iter().all(|it| it.met.has(goal)))
            {
                let mut fork = turn;
                if own.len() > 1 {
                    fork = builder.add_state(Player::Environment, neutral);
                    builder.add_edge(turn, fork, 0);
                }
                for offer in own {
                    let gate = builder.add_state(Player::Environment, offer.priority);
                    builder.add_edge(fork, gate, offer.change);
                    builder.add_edge(gate, StateId(offer.next.0), 0);
                }
            }
            turn
        })
        .collect();
    for vertex in subgame.vertices() {
        for &menu in graph.menus.get(vertex.0) {
            builder.add_edge(StateId(vertex.0), turns[menu as usize], 0);
        }
    }
    let solved = Levels::new(
        &builder.build().ok()?,
        Capacity::Bounded(subgame.bound),
        subgame.floor,
    )
    .ok()?;
    let credits = subgame
        .vertices()
        .map(|vertex| solved.credit(StateId(vertex.0)));
    let levels: Vec<_> = credits.map(|credit| credit.unwrap_or(NEVER)).collect();
    levels.iter().any(|&level| level != NEVER).then_some(levels)
}
