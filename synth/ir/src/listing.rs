//! What the explicit engine works on: a game together with what its states and edges mean.

use std::panic::RefUnwindSafe;

use joulesmith_games::{EdgeId, Game, StateId};

use joulesmith_source::{Diagnostic, Diagnostics, Limits};

use crate::{Bounds, Breach, Choice, Graph, Mark, Signature, System, Variable};

/// A box of input values that all have the same effect at a position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// For each input, its values in the box.
    pub inputs: Vec<Bounds>,
    /// The environment's edge, which several boxes may share. `None` where the position is the
    /// controller's own, as in graph form.
    pub edge: Option<EdgeId>,
}

impl Case {
    /// The state of `game` at which the controller answers it, from `position`.
    pub fn turn(&self, game: &Game, position: StateId) -> StateId {
        self.edge.map_or(position, |edge| game.target(edge))
    }
}

/// One way for a step to finish: a choice, and a box of outcomes that all have the same effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    /// What the controller does.
    pub choice: Choice,
    /// The controller's edge, which several moves may share. `None` where the environment's edge
    /// is the whole step, as in graph form.
    pub edge: Option<EdgeId>,
    /// For each outcome, its values in the box.
    pub outcomes: Vec<Bounds>,
    /// The environment's edge for these outcomes, unless all possible ones have the same effect.
    pub reply: Option<EdgeId>,
    /// The step's change of energy. It is the weight of the reply, or else of the controller's edge,
    /// or else of the environment's first. The step's other edges weigh nothing.
    pub energy: i64,
    /// The position after the step.
    pub next: StateId,
}

/// A game whose plays are sequences of steps.
///
/// A *position* is a state of the game at which a step begins. From it, a step takes the edge of a
/// [`Case`], then the edge of a [`Move`], then any states with a single edge, up to the next
/// position. The controller's edge leaves the target of the case's edge, which is a *turn* and has
/// no lower priority than the position, or else the position itself. A reply leaves the target of
/// the controller's edge, which is then a *fork*: a state of the environment with several edges.
pub trait Listing: Send + Sync + RefUnwindSafe {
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

    /// Disjoint boxes that cover exactly the inputs that keep the safety assumptions. They hold all
    /// values of the outcomes.
    fn cases(&self, position: StateId) -> Vec<Case>;

    /// The allowed moves under `inputs`, in file order. There are none where the step is lost. Those of
    /// one choice follow each other, and their boxes are disjoint and cover exactly the possible
    /// outcomes. Any outcomes in `inputs` are ignored.
    fn moves(&self, position: StateId, inputs: &[i64]) -> Result<Vec<Move>, Breach>;

    /// What a step means for each of the signature's goals.
    fn marks(&self, position: StateId, inputs: &[i64], choice: &Choice) -> Vec<Mark>;

    /// Formulas that follow the positions, or `None` if they have to be tabulated.
    fn system(&self) -> Option<&System> {
        None
    }

    /// The game with its own names, if it was given state by state.
    fn graph(&self) -> Option<&Graph> {
        None
    }

    /// The battery's level where the game's is 0.
    fn minimum(&self) -> u64 {
        self.graph()
            .map_or_else(|| self.signature().minimum, |graph| graph.minimum)
    }

    /// What was found suspect while the game was built.
    fn warnings(&self) -> Diagnostics {
        Vec::new()
    }

    /// Refuses a game whose [`cases`](Self::cases) are too many to list. Solving needs none of
    /// them, but a controller, a simulation and an explanation do.
    fn check_cases(&self, _limits: &Limits) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// The parts of the [`cases`](Self::cases) that lie in a box of `inputs`.
    fn cases_within(&self, position: StateId, inputs: &[Bounds]) -> Vec<Case> {
        let mut cases = self.cases(position);
        cases.retain_mut(|case| {
            std::iter::zip(&mut case.inputs, inputs).all(|(range, &(low, high))| {
                *range = (low.max(range.0), high.min(range.1));
                range.0 <= range.1
            })
        });
        cases
    }

    /// Whether `choice` is one of the actions that `candidate` stands for. Where a listing lists one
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
