//! Good-for-energy strategies: every cycle gains energy, or keeps it and has an even priority.
//!
//! The paper folds the priorities into weights of size `(n + 1)^d`. Here the energy game is solved
//! first. Cycles of weight 0 then consist of tight edges, so a parity game on those edges decides
//! them. Where the environment wins it, the potential rises until the controller can leave.

use super::arena::{Arena, Incoming, Node, Status, need};
use super::energy::Lifter;
use super::tight;
use crate::{Player, SolveError, StateId};

/// Who wins a cycle of weight 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ZeroCycles {
    /// Its least priority decides, as in an energy parity game.
    ByPriority,
    /// The controller, as if every weight were slightly higher.
    Won,
    /// The environment, as if every weight were slightly lower.
    Lost,
}

/// Lifts the potential of the subgame on `states` to the least one above it that supports a
/// good-for-energy strategy. The states that have none are removed and returned.
///
/// Under [`ZeroCycles::ByPriority`] the strategy is left in the arena's `choices`.
pub(super) fn solve(
    arena: &mut Arena,
    states: &mut Vec<StateId>,
    zero_cycles: ZeroCycles,
) -> Result<Vec<StateId>, SolveError> {
    let mut lifter = Lifter::new(states);
    loop {
        lifter.lift(arena, states)?;
        let affected = match lifter.changed.replace(Vec::new()) {
            Some(changed) => affected_by(arena, &changed),
            None => states
                .iter()
                .copied()
                .filter(|&state| arena.contains(state))
                .collect(),
        };
        let stuck = match zero_cycles {
            ZeroCycles::Won => Vec::new(),
            ZeroCycles::Lost => hold_anywhere(arena, &affected),
            ZeroCycles::ByPriority => hold_on_odd_cycles(arena, &affected),
        };
        if stuck.is_empty() {
            states.retain(|&state| arena.contains(state));
            return Ok(lifter.lost);
        }
        arena.mark(&stuck, Status::Member);
        lifter.raise(arena, &stuck)?;
    }
}

/// The states whose tight edges lead to a changed state or edge. All others keep their moves.
fn affected_by(arena: &mut Arena, changed: &[StateId]) -> Vec<StateId> {
    let mut affected = Vec::new();
    let add = |node: &mut Node, state, affected: &mut Vec<_>| {
        if node.status == Status::Inside {
            node.status = Status::Member;
            affected.push(state);
        }
    };
    for &state in changed {
        let sources = arena
            .predecessors
            .of(state)
            .iter()
            .map(|incoming| incoming.source);
        for state in sources.chain([state]) {
            add(&mut arena.nodes[state.index()], state, &mut affected);
        }
    }
    let mut next = 0;
    while let Some(&state) = affected.get(next) {
        next += 1;
        let level = arena.level(state);
        for &Incoming { source, weight, .. } in arena.predecessors.of(state) {
            let node = &mut arena.nodes[source.index()];
            if need(level, weight) == node.level {
                add(node, source, &mut affected);
            }
        }
    }
    arena.mark(&affected, Status::Inside);
    affected
}

/// The states where the environment keeps the play on tight edges, with its moves in `via`.
fn hold_anywhere(arena: &mut Arena, states: &[StateId]) -> Vec<StateId> {
    let stuck = without_slack(arena, states);
    arena.mark(&stuck, Status::Member);
    for &state in &stuck {
        let level = arena.level(state);
        let via = (arena.moves(state).filter(|&(_, need)| need == level))
            .map(|(edge, _)| arena.game.target(edge))
            .find(|&target| arena.status(target) == Status::Member);
        arena.nodes[state.index()].via = via.expect("a state without slack has a tight edge");
    }
    stuck
}

/// The states where the environment wins the parity game on tight edges, with its moves in `via`.
fn hold_on_odd_cycles(arena: &mut Arena, states: &[StateId]) -> Vec<StateId> {
    let mut stuck = without_slack(arena, states);
    let game = arena.game;
    if stuck
        .iter()
        .all(|&state| game.priority(state).winner() == Player::Controller)
    {
        return Vec::new();
    }
    let mut outcomes = tight::solve(arena, &stuck, |_| false).into_iter();
    stuck.retain(|&state| {
        let (winner, choice) = outcomes.next().expect("one outcome for each state");
        match (winner, choice) {
            (Player::Controller, Some(edge)) => arena.choices[state.index()] = edge,
            (Player::Environment, Some(edge)) => arena.nodes[state.index()].via = game.target(edge),
            (_, None) => {}
        }
        winner == Player::Environment
    });
    stuck
}

/// Those of `states` from which the controller cannot force an edge with slack, or one that leaves
/// `states`. The others must be known to be good for energy.
///
/// Each of the controller's gets an affordable move: the one with the most slack, or else one that
/// leads to slack soonest.
fn without_slack(arena: &mut Arena, states: &[StateId]) -> Vec<StateId> {
    let game = arena.game;
    let mut gaining = Vec::new();
    arena.mark(states, Status::Counted);
    for &state in states {
        let level = arena.level(state);
        let stays = |edge| arena.status(game.target(edge)) != Status::Inside;
        let gains = if game.owner(state) == Player::Controller {
            let moves = arena
                .moves(state)
                .map(|(edge, need)| (need, stays(edge), edge));
            let (need, stays, edge) = moves.min().expect("every state of a subgame has an edge");
            arena.choices[state.index()] = edge;
            need < level || !stays
        } else {
            let tight = arena
                .moves(state)
                .filter(|&(edge, need)| need == level && stays(edge));
            let tight = tight.count() as u32;
            arena.nodes[state.index()].waiting = tight;
            tight == 0
        };
        if gains {
            arena.nodes[state.index()].status = Status::Member;
            gaining.push(state);
        }
    }
    let mut next = 0;
    while let Some(state) = arena.visit(&gaining, next) {
        next += 1;
        let level = arena.level(state);
        for &Incoming {
            source,
            edge,
            weight,
        } in arena.predecessors.of(state)
        {
            let node = &mut arena.nodes[source.index()];
            if node.status != Status::Counted || need(level, weight) != node.level {
                continue;
            }
            match node.owner {
                Player::Controller => arena.choices[source.index()] = edge,
                Player::Environment => node.waiting -= 1,
            }
            if node.owner == Player::Controller || node.waiting == 0 {
                node.status = Status::Member;
                gaining.push(source);
            }
        }
    }
    let rest = states
        .iter()
        .filter(|&&state| arena.status(state) == Status::Counted);
    let rest = rest.copied().collect();
    arena.mark(states, Status::Inside);
    rest
}
