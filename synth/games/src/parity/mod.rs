//! Parity games: winners and memoryless strategies, with weights ignored.
//!
//! Zielonka's algorithm runs first, since it is the fastest on nearly every game. Where it has not
//! finished after a few passes over the graph, tangle learning takes turns with it, and the first
//! to finish answers. Turns are measured in edges visited, so the result does not depend on timing.
//! Both take exponential time on games built against them, such as van Dijk's two counters.

mod layout;
mod partition;
mod tangles;
#[cfg(test)]
mod tests;
mod zielonka;

use crate::{EdgeId, Game, Player, StateId};
use layout::Layout;
use partition::Partition;
use tangles::TangleLearning;
use zielonka::Zielonka;

/// The passes over the graph that Zielonka's algorithm gets to itself. With more, fewer games
/// pay for both algorithms, but one that only tangle learning solves waits longer.
const HEAD_START: u64 = 24;

/// Stands for the choice of a state that its owner loses.
const NO_CHOICE: EdgeId = EdgeId(u32::MAX);

/// Who wins each state of a parity game, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParitySolution {
    winners: Vec<Player>,
    choices: Vec<EdgeId>,
}

impl ParitySolution {
    /// The player who wins from `state`.
    #[inline]
    pub fn winner(&self, state: StateId) -> Player {
        self.winners[state.index()]
    }

    /// The edge that the winner of `state` takes, or `None` where the loser owns it.
    #[inline]
    pub fn choice(&self, state: StateId) -> Option<EdgeId> {
        Some(self.choices[state.index()]).filter(|&edge| edge != NO_CHOICE)
    }

    /// Reads the answer from a partition in which every state is taken for its winner.
    fn new(game: &Game, partition: &Partition) -> Self {
        let choose = |state| {
            if partition.holder(state) != game.owner(state) {
                return NO_CHOICE;
            }
            let successor = partition.successor(state);
            game.edges(state)
                .find(|&edge| game.target(edge) == successor)
                .expect("a strategy follows an edge")
        };
        Self {
            winners: game.states().map(|state| partition.holder(state)).collect(),
            choices: game.states().map(choose).collect(),
        }
    }
}

/// Solves `game` as a parity game, whatever its weights.
///
/// ```
/// use joulesmith_games::{GameBuilder, Player, Priority, parity};
///
/// let mut builder = GameBuilder::new();
/// let idle = builder.add_state(Player::Controller, Priority(1));
/// let goal = builder.add_state(Player::Environment, Priority(0));
/// builder.add_edge(idle, idle, 0);
/// builder.add_edge(idle, goal, 0);
/// builder.add_edge(goal, idle, 0);
/// let game = builder.build()?;
///
/// let solution = parity::solve(&game);
/// assert_eq!(solution.winner(idle), Player::Controller);
/// assert_eq!(solution.choice(idle).map(|edge| game.target(edge)), Some(goal));
/// # Ok::<(), joulesmith_games::GameError>(())
/// ```
pub fn solve(game: &Game) -> ParitySolution {
    let size = (game.state_count() + game.edge_count()) as u64;
    solve_in_turns(game, HEAD_START * size)
}

fn solve_in_turns(game: &Game, head_start: u64) -> ParitySolution {
    let layout = Layout::new(game);
    let mut zielonka = Zielonka::new(&layout);
    let mut learning = None;
    loop {
        if zielonka.step() {
            return ParitySolution::new(game, &zielonka.partition);
        }
        if let Some(allowance) = zielonka.partition.work.checked_sub(head_start) {
            let learning = learning.get_or_insert_with(|| TangleLearning::new(&layout));
            while learning.partition.work <= allowance {
                if learning.step() {
                    return ParitySolution::new(game, &learning.partition);
                }
            }
        }
    }
}
