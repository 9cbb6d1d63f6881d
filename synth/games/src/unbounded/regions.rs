//! The winning regions, by Algorithm 1 of Chatterjee and Doyen, on a stack of its own.
//!
//! It differs from the printed algorithm in that the odd branch cuts each subgame from the call's
//! whole remaining game, and that a call stops as soon as a round confirms its subgame's answer.
//! All calls share one potential: any starting potential gives the same regions, and the last one
//! is usually almost a solution. Like Zielonka's algorithm, it is exponential in the number of
//! priorities at worst.

use super::good_for_energy::{self, ZeroCycles};
use super::plan::{Plan, Regions};
use super::split::{Split, Splits};
use super::subgame::{Status, Subgame};
use super::tuning::{HIGH_POTENTIAL, Tuning};
use crate::{Game, Player, SolveError, StateId};

/// One call. It starts and ends with exactly its own states inside the subgame.
struct Call {
    /// Whom the least priority favours. The outermost call counts as the controller's.
    player: Player,
    /// What earlier rounds gave to the other player, and took out of the subgame.
    decided: Regions,
    /// How many states at the start of `attractor` have the player's least priorities.
    goals: usize,
    /// The player's attractor to them, which is outside the subgame during the inner call.
    attractor: Vec<StateId>,
    /// The rounds since the call began or last split its game.
    rounds: u32,
}

/// What waits for the regions of a subgame.
enum Frame {
    Call(Call),
    Split(Split),
}

enum Next {
    /// Solve a subgame by a call or by a split, whichever suits the depth.
    Descend(Vec<StateId>),
    Split(Vec<StateId>),
    Return(Regions),
}

struct Solver<'a> {
    subgame: Subgame<'a>,
    zero_cycles: ZeroCycles,
    /// The calls around the running one.
    stack: Vec<Frame>,
    splits: Splits,
    /// The outermost call's potential, which alone is a lower bound on the credits.
    credits: Vec<i64>,
}

/// Solves the whole game. Afterwards the potential holds the least credits of the won states, and
/// `choices` the environment's spoiling moves at the lost ones.
pub(super) fn solve(
    game: &Game,
    tuning: Tuning,
    zero_cycles: ZeroCycles,
) -> Result<(Subgame<'_>, Regions), SolveError> {
    let mut next = Next::Descend(game.states().collect());
    let mut solver = Solver {
        subgame: Subgame::new(game, tuning),
        credits: vec![0; game.state_count()],
        zero_cycles,
        stack: Vec::new(),
        splits: Splits::default(),
    };
    loop {
        next = match next {
            Next::Descend(states) if states.is_empty() => Next::Return(Regions::default()),
            Next::Descend(states) if !solver.is_due_a_split() => solver.start(states)?,
            Next::Descend(states) | Next::Split(states) => solver.split(&states),
            Next::Return(inner) => match solver.stack.pop() {
                Some(Frame::Call(call)) => match call.player {
                    Player::Controller => solver.resume_even(call, inner)?,
                    Player::Environment => solver.resume_odd(call, inner),
                },
                Some(Frame::Split(split)) => solver.resume_split(split, inner),
                None => {
                    solver.restore_credits();
                    return Ok((solver.subgame, inner));
                }
            },
        };
    }
}

impl Solver<'_> {
    fn is_due_a_split(&self) -> bool {
        let depth = self.subgame.tuning.split_depth;
        let latest = self.stack.iter().rev().take(depth);
        let calls = latest.take_while(|frame| matches!(frame, Frame::Call(_)));
        calls.count() == depth
    }

    fn split(&mut self, states: &[StateId]) -> Next {
        let split = Split::new(&mut self.subgame, &mut self.splits, states);
        self.resume_split(split, Regions::default())
    }

    fn resume_split(&mut self, mut split: Split, inner: Regions) -> Next {
        split.decide(&mut self.subgame, &mut self.splits, inner);
        let Some(states) = split.next(&mut self.subgame, &mut self.splits) else {
            return Next::Return(split.finish(&mut self.subgame));
        };
        self.stack.push(Frame::Split(split));
        Next::Descend(states)
    }

    fn start(&mut self, mut states: Vec<StateId>) -> Result<Next, SolveError> {
        let game = self.subgame.game;
        let player = match states.iter().map(|&state| game.priority(state)).min() {
            Some(least) if !self.stack.is_empty() => least.winner(),
            _ => Player::Controller,
        };
        let mut call = Call {
            player,
            decided: Regions::default(),
            goals: 0,
            attractor: Vec::new(),
            rounds: 0,
        };
        if player == Player::Controller {
            call.decided.lost = self.keep_good_for_energy(&mut states)?;
        }
        Ok(self.descend(call, states))
    }

    /// Starts a round on `states`: sets the player's attractor aside and solves the rest.
    fn descend(&mut self, mut call: Call, mut states: Vec<StateId>) -> Next {
        if call.rounds == self.subgame.tuning.split_rounds {
            (call.rounds, call.goals, call.attractor) = (0, 0, Vec::new());
            self.stack.push(Frame::Call(call));
            return Next::Split(states);
        }
        call.rounds += 1;
        let game = self.subgame.game;
        let priorities = states.iter().map(|&state| game.priority(state));
        let hostile = priorities.filter(|priority| priority.winner() != call.player);
        let hostile = hostile.min();
        let is_goal =
            |state: &StateId| hostile.is_none_or(|hostile| game.priority(*state) < hostile);
        call.attractor = states.iter().copied().filter(is_goal).collect();
        call.goals = call.attractor.len();
        if hostile.is_none() {
            self.subgame.mark(&states, Status::Outside);
        } else {
            self.subgame
                .remove_attractor(call.player, &mut call.attractor);
        }
        states.retain(|&state| self.subgame.contains(state));
        self.stack.push(Frame::Call(call));
        Next::Descend(states)
    }

    fn resume_even(&mut self, mut call: Call, inner: Regions) -> Result<Next, SolveError> {
        let Regions { won, mut lost } = inner;
        self.subgame.mark(&call.attractor, Status::Inside);
        // After a split the outermost call takes one more round, to head for the nearest goals.
        let replan = call.rounds == 0 && self.stack.is_empty();
        if !lost.is_empty() || replan {
            let lost_inside = lost.len();
            self.subgame
                .remove_attractor(Player::Environment, &mut lost);
            let states = call.attractor.iter().chain(&won.states).copied();
            let mut states = states
                .filter(|&state| self.subgame.contains(state))
                .collect();
            lost.append(&mut self.keep_good_for_energy(&mut states)?);
            let spread = lost.len() > lost_inside;
            call.decided.lost.append(&mut lost);
            if spread || replan {
                return Ok(self.descend(call, states));
            }
        }
        self.subgame.mark(&call.decided.lost, Status::Inside);
        call.decided.won = Plan::layer(call.goals, call.attractor, won);
        Ok(Next::Return(call.decided))
    }

    fn resume_odd(&mut self, mut call: Call, inner: Regions) -> Next {
        let Regions { mut won, mut lost } = inner;
        self.subgame.mark(&call.attractor, Status::Inside);
        let won_inside = won.states.len();
        won.attract(&mut self.subgame, won_inside);
        let spread = won.states.len() > won_inside;
        call.decided.won.append(won);
        lost.extend(&call.attractor);
        if spread {
            lost.retain(|&state| self.subgame.contains(state));
            return self.descend(call, lost);
        }
        for &goal in &call.attractor[..call.goals] {
            if self.subgame.game.owner(goal) == Player::Environment {
                let staying = self.subgame.moves(goal).next();
                let (edge, _) = staying.expect("it was not attracted");
                self.subgame.choices[goal.index()] = edge;
            }
        }
        self.subgame.mark(&call.decided.won.states, Status::Inside);
        call.decided.lost = lost;
        Next::Return(call.decided)
    }

    /// Removes and returns the states that have no good-for-energy strategy.
    fn keep_good_for_energy(
        &mut self,
        states: &mut Vec<StateId>,
    ) -> Result<Vec<StateId>, SolveError> {
        let outermost = self.stack.is_empty();
        let is_high = |&state: &StateId| self.subgame.level(state) > HIGH_POTENTIAL;
        if outermost {
            self.restore_credits();
        } else if states.iter().any(is_high) {
            for state in states.iter() {
                self.subgame.nodes[state.index()].level = 0;
            }
        }
        let is_even = |&state| self.subgame.game.priority(state).winner() == Player::Controller;
        let zero_cycles = match self.zero_cycles {
            ZeroCycles::ByPriority if states.iter().all(is_even) => ZeroCycles::Won,
            rule => rule,
        };
        let lost = good_for_energy::solve(&mut self.subgame, states, zero_cycles)?;
        if outermost {
            for (credit, node) in self.credits.iter_mut().zip(&self.subgame.nodes) {
                *credit = node.level;
            }
        }
        Ok(lost)
    }

    fn restore_credits(&mut self) {
        for (node, &credit) in self.subgame.nodes.iter_mut().zip(&self.credits) {
            node.level = credit;
        }
    }
}
