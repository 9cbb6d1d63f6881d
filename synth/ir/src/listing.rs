//! A game together with what its states and edges mean.

use std::ops::RangeInclusive;

use joulesmith_games::{EdgeId, Game, StateId};

use crate::{Choice, Dynamics, GoalId, InputId, Signature, Variable};

/// A box of input values that all have the same effect at a position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// For each input, its values in the box.
    pub inputs: Vec<RangeInclusive<i64>>,
    /// The environment's edge, which several boxes may share. `None` where the position is the
    /// controller's own, as in graph form.
    pub edge: Option<EdgeId>,
}

/// One way for the controller to finish a step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    /// What the controller does.
    pub choice: Choice,
    /// The controller's edge, which several moves may share. `None` where the environment's edge
    /// is the whole step, as in graph form.
    pub edge: Option<EdgeId>,
    /// The step's change of energy. It is the weight of the controller's edge, or else of the
    /// environment's. The step's other edges weigh nothing.
    pub energy: i64,
    /// The position after the step.
    pub next: StateId,
}

/// Why inputs cannot occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// This input is outside its type.
    Range(InputId),
    /// This safety assumption rules them out.
    Assumption(GoalId),
}

/// What one step means for one goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// The goal's `whenever` or `if_infinitely_often` held. `None` for a goal that has neither.
    pub triggered: Option<bool>,
    /// The expression that the goal asks for held.
    pub met: bool,
}

/// A game whose plays are sequences of steps.
///
/// A *position* is a state of the game at which a step begins. From it, a step takes the edge of a
/// [`Case`], then the edge of a [`Move`], then any states with a single edge, up to the next
/// position. The controller's edge leaves the target of the case's edge, or the position itself.
pub trait Listing: Send + Sync {
    /// The names and types.
    fn signature(&self) -> &Signature;

    /// The game.
    fn game(&self) -> &Game;

    /// The first position.
    fn start(&self) -> StateId;

    /// Every position, by rising id.
    fn positions(&self) -> Vec<StateId>;

    /// What a controller must remember besides the signature's variables, such as deadlines.
    fn memory(&self) -> &[Variable];

    /// The signature's variables at `position`, then the memory. No two positions agree on all.
    fn values(&self, position: StateId) -> Vec<i64>;

    /// Disjoint boxes that cover exactly the inputs that keep the safety assumptions.
    fn cases(&self, position: StateId) -> Vec<Case>;

    /// The allowed moves under `inputs`, in file order. There are none where the step is lost.
    fn moves(&self, position: StateId, inputs: &[i64]) -> Result<Vec<Move>, Breach>;

    /// What a step means for each of the signature's goals.
    fn marks(&self, position: StateId, inputs: &[i64], choice: &Choice) -> Vec<Mark>;

    /// Formulas that follow the positions, or `None` if they have to be tabulated.
    fn dynamics(&self) -> Option<Dynamics>;

    /// Whether `choice` is one of the actions that `candidate` stands for. Where a world lists one
    /// move for many equivalent choices, this takes the others too.
    fn covers(
        &self,
        _position: StateId,
        _inputs: &[i64],
        candidate: &Move,
        choice: &Choice,
    ) -> bool {
        candidate.choice == *choice
    }
}
