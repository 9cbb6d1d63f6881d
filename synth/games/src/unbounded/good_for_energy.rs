//! Good-for-energy strategies: every cycle gains energy, or keeps it and has an even priority.
//!
//! The paper folds the priorities into weights of size `(n + 1)^d`. Here the energy game is solved
//! first. Cycles of weight 0 then consist of tight edges, so a parity game on those edges decides
//! them. Where the environment wins it, the potential rises until the controller can leave.

use super::energy::Lifter;
use super::subgame::{Along, Incoming, Node, Status, Subgame, need};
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
/// Under [`ZeroCycles::ByPriority`] the strategy is left in `choices`.
pub(super) fn solve(
    subgame: &mut Subgame,
    states: &mut Vec<StateId>,
    zero_cycles: ZeroCycles,
) -> Result<Vec<StateId>, SolveError> {
    let mut lifter = Lifter::new(states);
    loop {
        lifter.lift(subgame, states)?;
        let affected = match lifter.changed.replace(Vec::new()) {
            Some(changed) => affected_by(subgame, &changed),
            None => subgame.having(Status::Inside, states),
        };
        let stuck = match zero_cycles {
            ZeroCycles::Won => Vec::new(),
            ZeroCycles::Lost => hold_anywhere(subgame, &affected),
            ZeroCycles::ByPriority => hold_on_odd_cycles(subgame, &affected),
        };
        if stuck.is_empty() {
            states.retain(|&state| subgame.contains(state));
            return Ok(lifter.lost);
        }
        subgame.mark(&stuck, Status::Member);
        lifter.raise(subgame, &stuck)?;
    }
}

/// The states whose tight edges lead to a changed state or edge. All others keep their moves.
fn affected_by(subgame: &mut Subgame, changed: &[StateId]) -> Vec<StateId> {
    let mut affected = Vec::new();
    let add = |node: &mut Node, state, affected: &mut Vec<_>| {
        if node.status == Status::Inside {
            node.status = Status::Member;
            affected.push(state);
        }
    };
    for &state in changed {
        let incoming = subgame.predecessors.of(state).iter();
        for state in incoming.map(|edge| edge.source).chain([state]) {
            add(&mut subgame.nodes[state.index()], state, &mut affected);
        }
    }
    let mut next = 0;
    while let Some(&state) = affected.get(next) {
        next += 1;
        let level = subgame.level(state);
        for &Incoming { source, weight, .. } in subgame.predecessors.of(state) {
            let node = &mut subgame.nodes[source.index()];
            if need(level, weight) == node.level {
                add(node, source, &mut affected);
            }
        }
    }
    subgame.mark(&affected, Status::Inside);
    affected
}

/// The states where the environment keeps the play on tight edges, with its moves in `via`.
fn hold_anywhere(subgame: &mut Subgame, states: &[StateId]) -> Vec<StateId> {
    let stuck = without_slack(subgame, states);
    subgame.mark(&stuck, Status::Member);
    for &state in &stuck {
        let level = subgame.level(state);
        let via = (subgame.moves(state).filter(|&(_, need)| need == level))
            .map(|(edge, _)| subgame.game.target(edge))
            .find(|&target| subgame.status(target) == Status::Member);
        subgame.nodes[state.index()].via = via.expect("a state without slack has a tight edge");
    }
    stuck
}

/// The states where the environment wins the parity game on tight edges, with its moves in `via`.
fn hold_on_odd_cycles(subgame: &mut Subgame, states: &[StateId]) -> Vec<StateId> {
    let mut stuck = without_slack(subgame, states);
    let game = subgame.game;
    let is_even = |&state: &StateId| game.priority(state).winner() == Player::Controller;
    if stuck.iter().all(is_even) {
        return Vec::new();
    }
    let mut answers = tight::solve(subgame, &stuck, |_| false).into_iter();
    stuck.retain(|&state| {
        let (winner, choice) = answers.next().expect("one answer for each state");
        match (winner, choice) {
            (Player::Controller, Some(edge)) => subgame.choices[state.index()] = edge,
            (Player::Environment, Some(edge)) => {
                subgame.nodes[state.index()].via = game.target(edge)
            }
            (_, None) => {}
        }
        winner == Player::Environment
    });
    stuck
}

/// Those of `states` from which the controller cannot force an edge with slack, or one that leaves
/// `states`. The others must be known to be good for energy, and have no tight edge into them.
///
/// Each of the controller's gets an affordable move: the one with the most slack, or else one that
/// leads to slack soonest.
fn without_slack(subgame: &mut Subgame, states: &[StateId]) -> Vec<StateId> {
    let game = subgame.game;
    let mut gaining = Vec::new();
    subgame.mark(states, Status::Counted);
    for &state in states {
        let level = subgame.level(state);
        let stays = |edge| subgame.status(game.target(edge)) != Status::Inside;
        let gains = if game.owner(state) == Player::Controller {
            let by_need = |(edge, need)| (need, stays(edge), edge);
            let best = subgame.moves(state).map(by_need).min();
            let (need, stays, edge) = best.expect("every state of a subgame has an edge");
            subgame.choices[state.index()] = edge;
            need < level || !stays
        } else {
            let is_tight = |&(edge, need): &_| need == level && stays(edge);
            let tight = subgame.moves(state).filter(is_tight).count() as u32;
            subgame.nodes[state.index()].waiting = tight;
            tight == 0
        };
        if gains {
            subgame.nodes[state.index()].status = Status::Member;
            gaining.push(state);
        }
    }
    subgame.attract(Player::Controller, Along::TightEdges, &mut gaining);
    let rest = subgame.having(Status::Counted, states);
    subgame.mark(states, Status::Inside);
    rest
}
