//! Either player's attractor, as a worklist that moves one end of each interval to a fixed point.
//!
//! The attracting player's state moves by the greatest surplus among its edges, and the other's by
//! the least. Once the worklist is mostly moving states again, it [jumps](super::jump).

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::rows::RowLog;
use super::subgame::Subgame;
use crate::{EdgeId, Phase, Player, StateId};

pub(super) struct Attractor<'a, 'game> {
    pub(super) subgame: &'a mut Subgame<'game>,
    pub(super) player: Player,
    pub(super) queue: VecDeque<StateId>,
    /// The phase of the rows being made.
    pub(super) phase: Phase,
    log: &'a mut RowLog,
    /// Where the states that moved in this phase begin in the player's trail.
    start: usize,
}

impl<'a, 'game> Attractor<'a, 'game> {
    pub(super) fn new(
        subgame: &'a mut Subgame<'game>,
        log: &'a mut RowLog,
        player: Player,
    ) -> Self {
        Self {
            start: subgame.trail(player).len(),
            subgame,
            player,
            queue: VecDeque::new(),
            phase: Phase::GoodForEnergy,
            log,
        }
    }

    /// Attracts to all that the player has taken since `mark` in its trail.
    pub(super) fn attract(mut self, mark: usize) {
        self.notify_since(mark);
        if self.player == Player::Controller && self.log.records(self.player) {
            let direct = self.start;
            self.attract_directly();
            self.notify_since(direct);
        }
        self.run();
    }

    /// Takes the levels at which the battery runs flat whatever the controller does.
    pub(super) fn attract_to_flat_battery(mut self) {
        for state in self.subgame.game.states() {
            self.notify(state);
        }
        self.run();
    }

    /// Empties the worklist.
    pub(super) fn run(mut self) {
        // Each jump is paid for by the moves before it. Jumps of the recent states catch small
        // cycles cheaply; jumps of all that moved catch cycles that span several of those.
        let mut recent = Vec::new();
        let (mut since_recent_jump, mut since_full_jump) = (0, 0);
        while let Some(state) = self.queue.pop_front() {
            let Some((amount, edge)) = self.evaluate(state) else {
                continue;
            };
            self.advance(state, amount, edge);
            self.notify(state);
            if !std::mem::replace(&mut self.subgame.node_mut(state).recent, true) {
                recent.push(state);
            }
            since_recent_jump += 1;
            since_full_jump += 1;
            if since_recent_jump > 2 * recent.len() {
                since_recent_jump = 0;
                self.forget(&recent);
                let moved = &self.subgame.trail(self.player)[self.start..];
                if since_full_jump > 4 * moved.len() {
                    since_full_jump = 0;
                    recent.clear();
                    recent.extend(moved.iter().map(|entry| entry.0));
                }
                self.jump(&mut recent);
                recent.clear();
            }
        }
        self.forget(&recent);
        self.end_phase();
    }

    fn forget(&mut self, recent: &[StateId]) {
        for &state in recent {
            self.subgame.node_mut(state).recent = false;
        }
    }

    /// Writes the last row of each state that moved.
    pub(super) fn end_phase(&mut self) {
        let end = self.subgame.trail(self.player).len();
        for index in self.start..end {
            let state = self.subgame.trail(self.player)[index].0;
            self.write_row(state);
            self.subgame.node_mut(state).moves = 0;
        }
        self.start = end;
    }

    #[inline]
    fn write_row(&mut self, state: StateId) {
        let node = self.subgame.node(state);
        if node.owner == self.player && self.log.records(self.player) {
            self.log
                .push(state, node.end(self.player), node.choice, self.phase);
        }
    }

    /// Moves `state` by `amount`, which `edge` justifies.
    #[inline]
    pub(super) fn advance(&mut self, state: StateId, amount: u64, edge: EdgeId) {
        let node = self.subgame.node(state);
        if node.moves == 0 {
            self.subgame.remember(self.player, state);
        } else if node.choice != edge {
            self.write_row(state);
        }
        let node = self.subgame.node_mut(state);
        node.moves = node.moves.saturating_add(1);
        node.choice = edge;
        self.subgame.shrink(self.player, state, amount);
    }

    /// How far a state just taken from the queue can move, and the edge that decides it.
    #[inline]
    pub(super) fn evaluate(&mut self, state: StateId) -> Option<(u64, EdgeId)> {
        let subgame = &mut *self.subgame;
        let node = subgame.node_mut(state);
        node.queued = false;
        let (owner, watch) = (node.owner, node.watch);
        let mut least = (subgame.surplus(self.player, state, watch), watch);
        if owner != self.player && least.0 > 0 {
            // Going round from the last way to resist keeps states with many edges cheap.
            let offsets = &subgame.game.offsets;
            let (first, end) = (offsets[state.index()], offsets[state.index() + 1]);
            for edge in (watch.0 + 1..end).chain(first..watch.0).map(EdgeId) {
                least = least.min((subgame.surplus(self.player, state, edge), edge));
                if least.0 <= 0 {
                    break;
                }
            }
            subgame.node_mut(state).watch = least.1;
        }
        let amount = subgame.clamp(state, least.0);
        (amount > 0).then_some((amount, least.1))
    }

    fn notify_since(&mut self, mark: usize) {
        for index in mark..self.subgame.trail(self.player).len() {
            self.notify(self.subgame.trail(self.player)[index].0);
        }
    }

    /// Queues the states that may move now that `target` has.
    #[inline]
    pub(super) fn notify(&mut self, target: StateId) {
        for index in self.subgame.incoming_range(target) {
            let (source, edge) = self.subgame.incoming(index);
            self.offer(source, edge, target);
        }
    }

    /// Queues `source` if `edge` has a surplus.
    #[inline]
    pub(super) fn offer(&mut self, source: StateId, edge: EdgeId, target: StateId) {
        let node = *self.subgame.node(source);
        let attracting = node.owner == self.player;
        if !node.is_open() || (node.queued && !attracting) {
            return;
        }
        let surplus = self
            .subgame
            .surplus_towards(self.player, source, edge, target);
        if surplus <= 0 {
            return;
        }
        if attracting && (!node.queued || self.beats(source, edge, surplus, node.watch)) {
            self.subgame.node_mut(source).watch = edge;
        }
        if !node.queued {
            self.subgame.node_mut(source).queued = true;
            self.queue.push_back(source);
        }
    }

    /// The greater surplus wins, then the wider margin over the opponent's end, then the first edge.
    fn beats(&self, source: StateId, edge: EdgeId, surplus: i128, rival: EdgeId) -> bool {
        let risk = |edge| self.subgame.surplus(self.player.opponent(), source, edge);
        Reverse(surplus)
            .cmp(&Reverse(self.subgame.surplus(self.player, source, rival)))
            .then_with(|| (risk(edge), edge).cmp(&(risk(rival), rival)))
            .is_lt()
    }
}
