//! Zielonka's recursion, on its own stack.
//!
//! A call closes every interval of its subgame on the least winning level. What each player won in
//! it is then that player's trail since the call began, so the work follows the subgame's size.
//!
//! A call that needs many rounds splits into strongly connected components, from the last one back.
//! Solved together, every component is solved again whenever another needs a new round.

use super::attractor::Attractor;
use super::level::Level;
use super::rows::RowLog;
use super::tuning::{REPEATS_BEFORE_A_SPLIT, ROUNDS_BETWEEN_LAYERS, TRAIL_GROWTH};
use crate::components::{ComponentSearch, Components};
use crate::{Game, Phase, Player, SolveError, StateId};

/// What a call keeps from round to round.
#[derive(Clone, Copy)]
struct Call {
    /// No state before this place in the order of priorities is open.
    place: usize,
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
enum Frame {
    Round(Round),
    /// The hidden components that are still to solve, and the call's place.
    Split(Components, usize),
}

/// The credit of every state, where `top` is one above the capacity, and the moves of the
/// `recorded` player.
pub(super) fn solve<L: Level>(
    game: &Game,
    top: L,
    recorded: Option<Player>,
) -> Result<(Vec<u64>, RowLog<L>), SolveError> {
    let mut attractor = Attractor::new(game, top, recorded);
    // The levels below zero are the environment's from the start.
    attractor.attract_among(Player::Environment, game.states());
    let mut solver = Solver {
        attractor,
        search: ComponentSearch::default(),
        repeats: 0,
    };
    let mut stack = Vec::new();
    let mut next = Some(solver.call(0));
    loop {
        while let Some(mut call) = next {
            next = if let Some(split) = solver.split(&mut call) {
                stack.push(Frame::Split(split, call.place));
                None
            } else if let Some((round, place)) = solver.begin(call) {
                stack.push(Frame::Round(round));
                Some(solver.call(place))
            } else {
                None
            };
        }
        match stack.pop() {
            Some(Frame::Round(round)) => next = solver.finish(&round),
            Some(Frame::Split(mut split, place)) => {
                if let Some(states) = split.pop() {
                    solver.attractor.subgame.reveal(states);
                    for player in [Player::Environment, Player::Controller] {
                        let states = states.iter().rev().copied();
                        solver.attractor.attract_among(player, states);
                    }
                    stack.push(Frame::Split(split, place));
                    next = Some(solver.call(place));
                }
            }
            None => {
                let Attractor { subgame, log, .. } = solver.attractor;
                return Ok((subgame.into_credits()?, log));
            }
        }
    }
}

struct Solver<'a, L> {
    attractor: Attractor<'a, L>,
    search: ComponentSearch,
    /// How often any call has needed another round.
    repeats: u64,
}

impl<L: Level> Solver<'_, L> {
    fn mark(&self, player: Player) -> usize {
        self.attractor.subgame.trail(player).len()
    }

    fn call(&self, place: usize) -> Call {
        Call {
            place,
            rounds: 0,
            repeats: self.repeats,
            trail_starts: [Player::Controller, Player::Environment].map(|player| self.mark(player)),
            compacted: [0; 2],
        }
    }

    /// Hides all the open states if a split is due, unless they are one component.
    fn split(&mut self, call: &mut Call) -> Option<Components> {
        if self.repeats - call.repeats < REPEATS_BEFORE_A_SPLIT {
            return None;
        }
        call.repeats = self.repeats;
        let subgame = &mut self.attractor.subgame;
        let roots = subgame.open_states(call.place);
        let components = (self.search).run(subgame.game, roots, |state| subgame.is_open(state));
        (components.len() > 1).then(|| {
            subgame.hide(components.states());
            components
        })
    }

    /// Removes the attractor of the goals: the states below the least priority of the other parity.
    /// Returns the place after them too, or nothing if the subgame is empty.
    fn begin(&mut self, call: Call) -> Option<(Round, usize)> {
        let subgame = &mut self.attractor.subgame;
        let game = subgame.game;
        let (mut place, first) = subgame.next_open(call.place)?;
        let call = Call { place, ..call };
        let player = game.priority(first).winner();
        let own_mark = subgame.trail(player).len();
        while let Some((found, state)) = subgame.next_open(place) {
            place = found;
            if game.priority(state).winner() != player {
                break;
            }
            subgame.close(player, state);
            place += 1;
        }
        let round = Round {
            call,
            player,
            own_mark,
            goal_count: self.mark(player) - own_mark,
            opponent_mark: self.mark(player.opponent()),
            log_mark: self.attractor.log.len(),
        };
        if self.attractor.subgame.next_open(place).is_some() {
            self.attractor.attract(player, own_mark, round.goal_count);
        }
        Some((round, place))
    }

    /// Uses the answer for the round's subgame. Returns the call if it needs another round.
    fn finish(&mut self, round: &Round) -> Option<Call> {
        let (player, opponent) = (round.player, round.player.opponent());
        let goals: Vec<StateId> = if self.attractor.log.records(player) {
            let entries =
                &self.attractor.subgame.trail(player)[round.own_mark..][..round.goal_count];
            entries.iter().map(|&(goal, _)| goal).collect()
        } else {
            Vec::new()
        };
        let won = self.mark(opponent);
        if won > round.opponent_mark {
            self.attractor.subgame.undo(player, round.own_mark);
            let log_mark = self.attractor.log.len();
            self.attractor.attract(opponent, round.opponent_mark, 0);
            if self.mark(opponent) > won {
                self.attractor.log.undo(player, round.log_mark);
                return Some(self.next_round(round.call, opponent));
            }
            // The opponent's dominion attracts nothing, so the player's answer stands.
            debug_assert_eq!(self.attractor.log.len(), log_mark);
            let mut place = round.call.place;
            while let Some((found, state)) = self.attractor.subgame.next_open(place) {
                self.attractor.subgame.close(player, state);
                place = found;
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
            while self.attractor.take_dominions(winner, call.place) {}
        }
        let start = call.trail_starts[winner as usize];
        if self.mark(winner) - start > TRAIL_GROWTH * call.compacted[winner as usize] {
            let attractor = &mut self.attractor;
            (attractor.subgame).compact(winner, start, &mut attractor.marked);
            call.compacted[winner as usize] = self.mark(winner) - start;
        }
        call
    }

    /// At a goal any edge that stays in the subgame wins. Takes the first with the most margin.
    fn write_goal_row(&mut self, player: Player, goal: StateId) {
        let Attractor { subgame, log, .. } = &mut self.attractor;
        let risk = |&edge: &_| subgame.offer(player.opponent(), edge);
        if subgame.game.owner(goal) == player
            && let Some(edge) = subgame.game.edges(goal).min_by_key(risk)
        {
            let reach = subgame.reach(player, goal);
            log.push(goal, reach, edge, Phase::GoodForEnergy);
        }
    }
}
