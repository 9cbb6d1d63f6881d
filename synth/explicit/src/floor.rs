//! The solvers count levels from 0, and a device from its battery's minimum. All else in the engine
//! works with the device's levels: a floor is kept because no credit is below it.

use joulesmith_games::{
    Capacity, Game, Row, Solution, SolveError, StateId, Strategy, solve, synthesize,
};

/// What `capacity` holds above `floor`.
pub fn above(capacity: Capacity, floor: u64) -> Capacity {
    let room = |limit: u64| Capacity::Bounded(limit.saturating_sub(floor));
    capacity.limit().map_or(capacity, room)
}

/// The least winning levels of a game whose level must stay at a floor or above.
#[derive(Debug)]
pub struct Levels {
    /// The solution of the game that counts from the floor.
    pub solution: Solution,
    floor: u64,
}

impl Levels {
    /// Solves `game`. The `capacity` is not below the `floor`.
    pub fn new(game: &Game, capacity: Capacity, floor: u64) -> Result<Self, SolveError> {
        let solution = solve(game, above(capacity, floor))?;
        Ok(Self { solution, floor })
    }

    /// The least level that wins at `state`, if any does.
    pub fn credit(&self, state: StateId) -> Option<u64> {
        Some(self.solution.credit(state)? + self.floor)
    }
}

/// A strategy that wins and never goes below `floor`.
pub(crate) fn strategy(
    game: &Game,
    capacity: Capacity,
    floor: u64,
) -> Result<Strategy, SolveError> {
    let plain = synthesize(game, above(capacity, floor))?;
    if floor == 0 {
        return Ok(plain);
    }
    let mut raised = Strategy::new(plain.bound() + floor);
    for state in game.states() {
        let rows = plain.rows(state).iter().map(|&row| Row {
            from: row.from.saturating_add(floor),
            ..row
        });
        raised.push(plain.credit(state).map(|credit| credit + floor), rows);
    }
    Ok(raised)
}
