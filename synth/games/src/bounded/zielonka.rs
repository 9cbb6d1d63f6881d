//! Zielonka's recursion, on its own stack.
//!
//! A call closes every interval of its subgame on the least winning level. What each player won in
//! it is then that player's trail since the call began, so the work follows the subgame's size.

use super::attractor::Attractor;
use super::level::Level;
use super::rows::RowLog;
use super::scratch::Scratch;
use super::split::Split;
use super::subgame::Subgame;
use super::tuning::{REPEATS_BEFORE_A_SPLIT, ROUNDS_BETWEEN_LAYERS, TRAIL_GROWTH};
use crate::components::ComponentSearch;
use crate::{Game, Phase, Player, SolveError, StateId};

/// What a call keeps from round to round.
#[derive(Clone, Copy)]
struct Call {
    /// No state of a lower rank is open.
    rank: usize,
    rounds: u64,
    /// The solver's repeats when the call began or last tried to split.
    repeats: u64,
    /// For each player, where its trail stood when the call began.
    trail_starts: [usize; 2],
    /// For each player, how long the call's part of its trail was when last compacted.
    compacted: [usize; 2],
}

/// One round of a call, waiting for the subgame outside `player`'s attractor.
struct Round {
    call: Call,
    /// Whom the least priority favours.
    player: Player,
    /// Where `player`'s trail stood. The round's goals are the next entries.
    own_mark: usize,
    goal_count: usize,
    opponent_mark: usize,
    log_mark: usize,
}

/// A call that waits for another.
enum Frame<L> {
    Round(Round),
    /// The components still to solve, and the call's rank.
    Split(Split<L>, usize),
}

/// The credit of every state, where `top` is one above the capacity.
pub(super) fn solve<L: Level>(
    game: &Game,
    top: L,
    log: &mut RowLog<L>,
) -> Result<Vec<u64>, SolveError> {
    let mut solver = Solver {
        subgame: Subgame::whole(game, top),
        scratch: Scratch::new(game),
        search: ComponentSearch::default(),
        log,
        repeats: 0,
    };
    // The levels below zero are the environment's from the start.
    solver
        .attractor(Player::Environment)
        .attract_among(game.states());
    let mut stack = Vec::new();
    let mut next = Some(solver.call(0));
    loop {
        while let Some(mut call) = next {
            next = if let Some(split) = solver.split(&mut call) {
                stack.push(Frame::Split(split, call.rank));
                None
            } else if let Some((round, rank)) = solver.begin(call) {
                stack.push(Frame::Round(round));
                Some(solver.call(rank))
            } else {
                None
            };
        }
        match stack.pop() {
            Some(Frame::Round(round)) => next = solver.finish(&round),
            Some(Frame::Split(mut split, rank)) => {
                if let Some(states) = split.reveal(&mut solver.subgame) {
                    for player in [Player::Environment, Player::Controller] {
                        solver
                            .attractor(player)
                            .attract_among(states.iter().rev().copied());
                    }
                    stack.push(Frame::Split(split, rank));
                    next = Some(solver.call(rank));
                }
            }
            None => return solver.subgame.into_credits(),
        }
    }
}

struct Solver<'a, L> {
    subgame: Subgame<'a, L>,
    scratch: Scratch<L>,
    search: ComponentSearch,
    log: &'a mut RowLog<L>,
    /// How often any call has needed another round.
    repeats: u64,
}

impl<'a, L: Level> Solver<'a, L> {
    fn attractor(&mut self, player: Player) -> Attractor<'_, 'a, L> {
        Attractor::new(&mut self.subgame, &mut self.scratch, self.log, player)
    }

    fn mark(&self, player: Player) -> usize {
        self.subgame.trail(player).len()
    }

    fn call(&self, rank: usize) -> Call {
        Call {
            rank,
            rounds: 0,
            repeats: self.repeats,
            trail_starts: [Player::Controller, Player::Environment].map(|player| self.mark(player)),
            compacted: [0; 2],
        }
    }

    fn split(&mut self, call: &mut Call) -> Option<Split<L>> {
        if self.repeats - call.repeats < REPEATS_BEFORE_A_SPLIT {
            return None;
        }
        call.repeats = self.repeats;
        Split::hide(&mut self.subgame, call.rank, &mut self.search)
    }

    /// Removes the attractor of the goals: the states below the least priority of the other parity.
    /// Returns the rank after them too, or nothing if the subgame is empty.
    fn begin(&mut self, call: Call) -> Option<(Round, usize)> {
        let game = self.subgame.game;
        let (mut rank, first) = self.subgame.next_open(call.rank)?;
        let call = Call { rank, ..call };
        let player = game.priority(first).winner();
        let own_mark = self.mark(player);
        while let Some((found, state)) = self.subgame.next_open(rank) {
            rank = found;
            if game.priority(state).winner() != player {
                break;
            }
            self.subgame.close(player, state);
            rank += 1;
        }
        let round = Round {
            call,
            player,
            own_mark,
            goal_count: self.mark(player) - own_mark,
            opponent_mark: self.mark(player.opponent()),
            log_mark: self.log.len(),
        };
        if self.subgame.next_open(rank).is_some() {
            self.attractor(player).attract(own_mark, round.goal_count);
        }
        Some((round, rank))
    }

    /// Uses the answer for the round's subgame. Returns the call if it needs another round.
    fn finish(&mut self, round: &Round) -> Option<Call> {
        let (player, opponent) = (round.player, round.player.opponent());
        let goals: Vec<StateId> = if self.log.records(player) {
            let entries = &self.subgame.trail(player)[round.own_mark..][..round.goal_count];
            entries.iter().map(|entry| entry.0).collect()
        } else {
            Vec::new()
        };
        let won = self.mark(opponent);
        if won > round.opponent_mark {
            self.subgame.undo(player, round.own_mark);
            let log_mark = self.log.len();
            self.attractor(opponent).attract(round.opponent_mark, 0);
            if self.mark(opponent) > won {
                self.log.undo(player, round.log_mark);
                return Some(self.next_round(round.call, opponent));
            }
            // The opponent's dominion attracts nothing, so the player's answer stands.
            debug_assert_eq!(self.log.len(), log_mark);
            let mut rank = round.call.rank;
            while let Some((found, state)) = self.subgame.next_open(rank) {
                self.subgame.close(player, state);
                rank = found;
            }
        }
        for goal in goals {
            self.write_goal_row(player, goal);
        }
        None
    }

    /// Prepares `call` to go on after `winner` has taken a part of its subgame.
    fn next_round(&mut self, mut call: Call, winner: Player) -> Call {
        call.rounds += 1;
        self.repeats += 1;
        if call.rounds.is_multiple_of(ROUNDS_BETWEEN_LAYERS) {
            while self.attractor(winner).take_dominions(call.rank) {}
        }
        let start = call.trail_starts[winner as usize];
        if self.mark(winner) - start > TRAIL_GROWTH * call.compacted[winner as usize] {
            self.subgame
                .compact(winner, start, &mut self.scratch.marked);
            call.compacted[winner as usize] = self.mark(winner) - start;
        }
        call
    }

    /// At a goal any edge that stays in the subgame wins. Takes the first with the most margin.
    fn write_goal_row(&mut self, player: Player, goal: StateId) {
        let subgame = &self.subgame;
        let risk = |&edge: &_| subgame.offer(player.opponent(), edge);
        if subgame.game.owner(goal) == player
            && let Some(edge) = subgame.game.edges(goal).min_by_key(risk)
        {
            self.log.push(
                goal,
                subgame.reach(player, goal),
                edge,
                Phase::GoodForEnergy,
            );
        }
    }
}
