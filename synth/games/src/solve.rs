//! The entry points, which pick the solver that fits the game.

use crate::solution::LOST;
use crate::unbounded::Tuning;
use crate::{
    Capacity, Game, Phase, Player, Priority, Row, Solution, SolveError, Spoiler, Strategy, bounded,
    parity, unbounded,
};

/// Up to this priority a plain parity game gets its strategy from Algorithm 1 too, which heads for
/// goals by the shortest way. Its time grows faster with the priorities than the parity solver's, so
/// a higher limit trades speed for shorter ways.
const FEW_PRIORITIES: Priority = Priority(7);

/// Finds the least winning level of every state.
///
/// ```
/// use joulesmith_games::{Capacity, GameBuilder, Player, Priority, solve};
///
/// // The controller must visit `work` for ever, and can only charge at `dock`.
/// let mut builder = GameBuilder::new();
/// let dock = builder.add_state(Player::Controller, Priority(1));
/// let work = builder.add_state(Player::Controller, Priority(0));
/// builder.add_edge(dock, dock, 1);
/// builder.add_edge(dock, work, -3);
/// builder.add_edge(work, dock, -2);
/// let game = builder.build()?;
///
/// assert_eq!(solve(&game, Capacity::Bounded(5))?.credit(work), Some(2));
/// assert_eq!(solve(&game, Capacity::Bounded(4))?.credit(work), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve(game: &Game, capacity: Capacity) -> Result<Solution, SolveError> {
    if spends_nothing(game) {
        let solution = parity::solve(game);
        let credit = |state| match solution.winner(state) {
            Player::Controller => 0,
            Player::Environment => LOST,
        };
        let credits = game.states().map(credit).collect();
        return Ok(Solution { credits });
    }
    match capacity {
        Capacity::Bounded(capacity) => bounded::solve(game, capacity),
        Capacity::Unbounded => unbounded::solve(game, Tuning::DEFAULT),
    }
}

/// Finds a strategy that wins from every state's least winning level, and still wins if the level
/// is raised at any step.
///
/// ```
/// use joulesmith_games::{Capacity, GameBuilder, Phase, Player, Priority, synthesize};
///
/// let mut builder = GameBuilder::new();
/// let dock = builder.add_state(Player::Controller, Priority(1));
/// let work = builder.add_state(Player::Controller, Priority(0));
/// builder.add_edge(dock, dock, 1);
/// builder.add_edge(dock, work, -5);
/// builder.add_edge(work, dock, 0);
/// let game = builder.build()?;
///
/// // It charges up to 5, and then goes to work.
/// let strategy = synthesize(&game, Capacity::Bounded(100))?;
/// let rows = strategy.rows(dock).iter();
/// let rows: Vec<_> = rows.map(|row| (row.from, game.target(row.edge), row.phase)).collect();
/// assert_eq!(rows, [(0, dock, Phase::GoodForEnergy), (5, work, Phase::Attractor)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn synthesize(game: &Game, capacity: Capacity) -> Result<Strategy, SolveError> {
    let is_high = |&priority: &Priority| priority > FEW_PRIORITIES;
    if spends_nothing(game) && game.priorities.iter().any(is_high) {
        let solution = parity::solve(game);
        let mut strategy = Strategy::new(capacity.limit().unwrap_or(0));
        for state in game.states() {
            let credit = (solution.winner(state) == Player::Controller).then_some(0);
            let phase = Phase::Attractor;
            let row = |(from, edge)| Row { from, edge, phase };
            strategy.push(credit, credit.zip(solution.choice(state)).map(row));
        }
        return Ok(strategy);
    }
    match capacity {
        Capacity::Bounded(bound) if game.weights.iter().all(|&weight| weight == 0) => {
            let strategy = unbounded::strategy(game, Tuning::DEFAULT)?;
            Ok(Strategy { bound, ..strategy })
        }
        Capacity::Bounded(capacity) => bounded::strategy(game, capacity),
        Capacity::Unbounded => unbounded::strategy(game, Tuning::DEFAULT),
    }
}

/// Finds a strategy of the environment that wins wherever the level is below the least winning one.
///
/// ```
/// use joulesmith_games::{Capacity, GameBuilder, Player, Priority, spoil};
///
/// let mut builder = GameBuilder::new();
/// let sky = builder.add_state(Player::Environment, Priority(0));
/// builder.add_edge(sky, sky, 2);
/// builder.add_edge(sky, sky, -1);
/// let game = builder.build()?;
///
/// let spoiler = spoil(&game, Capacity::Bounded(10))?;
/// assert_eq!(spoiler.choose(sky, 10).map(|edge| game.weight(edge)), Some(-1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn spoil(game: &Game, capacity: Capacity) -> Result<Spoiler, SolveError> {
    if spends_nothing(game) {
        let solution = parity::solve(game);
        return Ok(Spoiler::memoryless(game, |state| solution.choice(state)));
    }
    match capacity {
        Capacity::Bounded(capacity) => bounded::spoiler(game, capacity),
        Capacity::Unbounded => unbounded::spoiler(game, Tuning::DEFAULT),
    }
}

/// Whether only the priorities matter.
fn spends_nothing(game: &Game) -> bool {
    game.weights.iter().all(|&weight| weight >= 0)
}
