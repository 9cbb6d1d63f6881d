//! Collects a machine's decisions as moves in the game.

use joulesmith_games::{EdgeId, Game, Grant, Permit, Player, StateId};

const UNCLAIMED: u64 = u64::MAX;
const END: u32 = u32::MAX;

/// A grant in its state's list.
#[derive(Clone)]
struct Link {
    from: u64,
    to: u64,
    edge: EdgeId,
    earlier: u32,
}

#[derive(Clone)]
pub(crate) struct Grants<'a> {
    game: &'a Game,
    credits: Vec<u64>,
    /// For each state, its latest link.
    latest: Vec<u32>,
    links: Vec<Link>,
}

impl<'a> Grants<'a> {
    pub(crate) fn new(game: &'a Game) -> Self {
        Self {
            game,
            credits: vec![UNCLAIMED; game.state_count()],
            latest: vec![END; game.state_count()],
            links: Vec::new(),
        }
    }

    /// Notes that a play can be at `state` with `level`, or more.
    pub(crate) fn claim(&mut self, state: StateId, level: u64) {
        let credit = &mut self.credits[state.index()];
        *credit = level.min(*credit);
    }

    pub(crate) fn credit(&self, state: StateId) -> Option<u64> {
        Some(self.credits[state.index()]).filter(|&credit| credit != UNCLAIMED)
    }

    /// Notes a move at `turn`. From its edge, or from the `reply` at the fork that this leads to,
    /// states with one edge lead on to the position `to`.
    /// Several positions and inputs may share a turn, and most agree.
    pub(crate) fn add(&mut self, turn: StateId, grant: Grant, reply: Option<EdgeId>, to: StateId) {
        self.claim(turn, grant.from);
        if reply.is_some() {
            self.claim(self.game.target(grant.edge), grant.from);
        }
        let mut state = self.game.target(reply.unwrap_or(grant.edge));
        while let Some(only) = self.game.edges(state).next().filter(|_| state != to) {
            self.claim(state, self.credits[to.index()]);
            state = self.game.target(only);
        }
        self.link(turn, grant);
    }

    fn link(&mut self, turn: StateId, Grant { from, to, edge }: Grant) {
        let mut at = self.latest[turn.index()];
        while let Some(link) = self.links.get_mut(at as usize) {
            if link.edge == edge
                && from <= link.to.saturating_add(1)
                && link.from <= to.saturating_add(1)
            {
                (link.from, link.to) = (link.from.min(from), link.to.max(to));
                return;
            }
            at = link.earlier;
        }
        let earlier = std::mem::replace(&mut self.latest[turn.index()], self.links.len() as u32);
        self.links.push(Link {
            from,
            to,
            edge,
            earlier,
        });
    }

    fn of(&self, state: StateId) -> impl Iterator<Item = Grant> {
        let latest = self.links.get(self.latest[state.index()] as usize);
        let links = std::iter::successors(latest, |link| self.links.get(link.earlier as usize));
        links.map(|&Link { from, to, edge, .. }| Grant { from, to, edge })
    }

    /// All that either has noted.
    pub(super) fn join(mut self, other: Self) -> Self {
        for state in self.game.states() {
            self.claim(state, other.credits[state.index()]);
            other.of(state).for_each(|grant| self.link(state, grant));
        }
        self
    }

    pub(crate) fn finish(self, bound: u64) -> Permit {
        let (mut permit, from, to) = (Permit::new(bound), 0, bound);
        for state in self.game.states() {
            let is_decided = self.latest[state.index()] != END;
            // Within a step, a state has only one edge.
            let forced = (self.game.edges(state).next())
                .filter(|_| !is_decided && self.game.owner(state) == Player::Controller)
                .map(|edge| Grant { from, to, edge });
            permit.push(self.credit(state), self.of(state).chain(forced));
        }
        permit
    }
}
