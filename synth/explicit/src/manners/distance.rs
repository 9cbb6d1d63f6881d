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
#[derive(Clone)]
struct Rules {
    /// The goal's place in the schedule.
    goal: usize,
    floor: Floor,
    /// For a goal that must last, the level from which it can at each vertex.
    lasting: Option<Vec<u64>>,
}

impl GoalDistance {
    pub(super) fn new(graph: &Graph, goal: usize, watch: &Watch, reserve: u64) -> Self {
        let subgame = graph.subgame;
        let is_standing = watch.urge == Some(Urge::Standing);
        let reserve = if is_standing { reserve } else { 0 };
        let is_lasting = watch.duty == Duty::Lasting;
        let rules = Rules {
            goal,
            floor: Floor::Above(reserve),
            lasting: is_lasting.then(|| lasting(graph, goal)).flatten(),
        };
        let mut distance = Self::with(graph, rules);
        if reserve > 0 && distance.best().is_empty() {
            distance.rules.floor = Floor::At(subgame.floor + reserve);
            return Self::with(graph, distance.rules);
        }
        distance
    }

    fn with(graph: &Graph, rules: Rules) -> Self {
        let subgame = graph.subgame;
        let owed = |vertex: Vertex| subgame.owed[vertex.index()].has(rules.goal);
        let needs = |chooser: Chooser, menu, levels: &[u64]| {
            let menu = subgame.menus.get(menu);
            let cheapest = cheapest(menu);
            let target = |offer: &Offer| rules.served_from(offer).min(levels[offer.next.index()]);
            let each = moves(menu).map(|(_, own)| {
                let needs = (own.iter()).map(|offer| before_step(target(offer), offer.change));
                match chooser.pick(needs) {
                    NEVER => NEVER,
                    level => level.max(rules.affordable_from(subgame, own, cheapest)),
                }
            });
            each.min().unwrap_or(NEVER)
        };
        let front =
            |chooser| graph.front(chooser, owed, |menu, levels| needs(chooser, menu, levels));
        let sure = front(Chooser::Worst);
        let is_covered = |vertex| {
            let least = sure.of(vertex).last();
            least.is_some_and(|reach| sure.cut_short || reach.level == subgame.credit(vertex))
        };
        let is_complete = (subgame.vertices()).all(|vertex| !owed(vertex) || is_covered(vertex));
        let mut neighbours = subgame.menus.items.windows(2);
        let has_luck = graph.menus.items.len() > subgame.positions.len()
            || neighbours.any(|pair| pair[0].outcomes != pair[1].outcomes);
        let hoped = (has_luck && !is_complete).then(|| front(Chooser::Best));
        Self { rules, sure, hoped }
    }

    /// The front that reaches furthest.
    fn best(&self) -> &Front {
        self.hoped.as_ref().unwrap_or(&self.sure)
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
            let sure = (branches.iter()).try_fold((0, u32::MAX), |(most, fewest), offer| {
                steps(&self.sure, offer).map(|steps| (steps.max(most), steps.min(fewest)))
            });
            let hoped = (branches.iter()).filter_map(|offer| steps(self.best(), offer));
            let known = match sure {
                Some((0, _)) => Some(Distance::Served),
                Some((most, fewest)) => Some(Distance::Sure(most, fewest)),
                None => hoped.min().map(Distance::Hoped),
            };
            if let Some(distance) = known {
                return distance;
            }
        }
        let goes_on = |front: &Front| {
            branches
                .iter()
                .any(|offer| !front.of(offer.next).is_empty())
        };
        match self.fronts().any(|front| front.cut_short && goes_on(front)) {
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
        let affordable = |(_, offers)| self.rules.affordable_from(subgame, offers, cheapest);
        levels.extend(moves(menu).map(affordable));
        for offer in menu {
            let reaches = self.fronts().flat_map(|front| front.of(offer.next));
            let after = (reaches.map(|reach| reach.level)).chain([self.rules.served_from(offer)]);
            levels.extend(after.map(|level| before_step(level, offer.change)));
        }
        let hoped = self.hoped.iter().flat_map(|front| front.of(vertex));
        levels.extend(hoped.map(|reach| reach.level));
    }

    fn fronts(&self) -> impl Iterator<Item = &Front> {
        std::iter::once(&self.sure).chain(&self.hoped)
    }
}

/// The change of the move that costs least.
pub(super) fn cheapest(menu: &[Offer]) -> i64 {
    let changes = moves(menu).map(|(_, offers)| sure_change(offers));
    changes.max().unwrap_or(0)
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
        let each = branches.iter().map(|offer| {
            let credit = subgame.credit(offer.next);
            let floor = match self.floor {
                _ if is_cheapest => credit,
                Floor::Above(reserve) => credit.saturating_add(reserve),
                Floor::At(reserve) => credit.max(reserve),
            };
            before_step(floor.min(subgame.bound), offer.change)
        });
        each.max().unwrap_or(NEVER)
    }
}

/// For each vertex, the least level that wins with moves that all meet the goal. `None` if there is
/// no such vertex, as where the goal can last only once an assumption does.
fn lasting(graph: &Graph, goal: usize) -> Option<Vec<u64>> {
    let (subgame, neutral) = (graph.subgame, graph.subgame.greatest?);
    let mut builder = GameBuilder::new();
    for _ in subgame.vertices() {
        builder.add_state(Player::Environment, neutral);
    }
    let lost = builder.add_state(Player::Environment, Priority(1));
    builder.add_edge(lost, lost, 0);
    let mut turns = Vec::new();
    for menu in subgame.menus.iter() {
        let turn = *turns.push_mut(builder.add_state(Player::Controller, neutral));
        builder.add_edge(turn, lost, 0);
        for (_, own) in moves(menu).filter(|(_, own)| own.iter().all(|offer| offer.met.has(goal))) {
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
    }
    for vertex in subgame.vertices() {
        for &menu in graph.menus.get(vertex.0) {
            builder.add_edge(StateId(vertex.0), turns[menu as usize], 0);
        }
    }
    let (game, capacity) = (builder.build().ok()?, Capacity::Bounded(subgame.bound));
    let solved = Levels::new(&game, capacity, subgame.floor).ok()?;
    let level = |Vertex(vertex)| solved.credit(StateId(vertex)).unwrap_or(NEVER);
    let levels = Vec::from_iter(subgame.vertices().map(level));
    levels.iter().any(|&level| level != NEVER).then_some(levels)
}
