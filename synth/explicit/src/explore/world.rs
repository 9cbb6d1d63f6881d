//! An explored model. Its cases and moves are looked up, not evaluated again.

use std::ops::RangeInclusive;

use joulesmith_games::{EdgeId, Game, StateId};
use joulesmith_ir::{
    Breach, Case, Choice, Diagram, Dynamics, Goal, InputId, Listing, Mark, Move, Scope, Signature,
    Variable,
};
use joulesmith_source::Diagnostics;

use crate::explore::arena::{Entry, Meanings};
use crate::explore::layout::Layout;
use crate::explore::partition::{self, Node};
use crate::explore::plan::Plan;

/// The game of a model, with what its states and edges mean.
///
/// The positions are the game's first states, in breadth-first order. Several positions may lead to
/// the same state of the controller.
#[derive(Debug)]
pub struct ModelWorld {
    signature: Signature,
    goals: Vec<Goal>,
    memory: Vec<Variable>,
    dynamics: Dynamics,
    layout: Layout,
    choices: Vec<Choice>,
    whole_box: Vec<(i64, i64)>,
    game: Game,
    meanings: Meanings,
    warnings: Diagnostics,
}

impl ModelWorld {
    pub(crate) fn new(
        plan: Plan<'_>,
        game: Game,
        meanings: Meanings,
        warnings: Diagnostics,
    ) -> Self {
        Self {
            signature: plan.model.signature.clone(),
            goals: plan.model.goals.clone(),
            memory: plan.memory,
            dynamics: plan.dynamics,
            layout: plan.layout,
            choices: plan.choices,
            whole_box: partition::whole_box(&plan.model.signature),
            game,
            meanings,
            warnings,
        }
    }

    /// A warning for each action that is never allowed and each `whenever` that never triggers.
    pub fn warnings(&self) -> Diagnostics {
        self.warnings.clone()
    }

    /// The number of positions.
    pub fn position_count(&self) -> usize {
        self.meanings.keys.len()
    }

    /// The parts of the [cases](Listing::cases) that lie in a box of `inputs`.
    pub fn cases_within(&self, position: StateId, inputs: &[RangeInclusive<i64>]) -> Vec<Case> {
        let ranges = inputs.iter().map(|range| range.clone().into_inner());
        self.cases_in(position, ranges.collect())
    }

    fn cases_in(&self, position: StateId, mut inputs: Vec<(i64, i64)>) -> Vec<Case> {
        let mut cases = Vec::new();
        partition::visit(self.tree(position), &mut inputs, |ranges, entry| {
            cases.push(Case {
                inputs: ranges.iter().map(|&(low, high)| low..=high).collect(),
                edge: Some(self.edge(position, entry.edge)),
            });
        });
        cases
    }

    fn tree(&self, position: StateId) -> &[Node<Entry>] {
        let meanings = &self.meanings;
        meanings.trees.get(meanings.tree_of[position.index()])
    }

    fn edge(&self, state: StateId, place: u32) -> EdgeId {
        let first = self.game.edges(state).next().unwrap_or_default();
        EdgeId(first.0 + place)
    }
}

impl Listing for ModelWorld {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn game(&self) -> &Game {
        &self.game
    }

    fn start(&self) -> StateId {
        StateId(0)
    }

    fn positions(&self) -> Vec<StateId> {
        self.game.states().take(self.position_count()).collect()
    }

    fn memory(&self) -> &[Variable] {
        &self.memory
    }

    fn values(&self, position: StateId) -> Vec<i64> {
        let key = self.meanings.keys.get(position.0);
        self.layout.unpack(key).collect()
    }

    fn cases(&self, position: StateId) -> Vec<Case> {
        self.cases_in(position, self.whole_box.clone())
    }

    fn moves(&self, position: StateId, inputs: &[i64]) -> Result<Vec<Move>, Breach> {
        for (index, &(low, high)) in self.whole_box.iter().enumerate() {
            if !inputs
                .get(index)
                .is_some_and(|it| (low..=high).contains(it))
            {
                return Err(Breach::Range(InputId(index as u32)));
            }
        }
        let entry = partition::find(self.tree(position), inputs).map_err(Breach::Assumption)?;
        let turn = self.game.target(self.edge(position, entry.edge));
        let menu = self.meanings.menus.get(entry.menu).iter();
        let moves = menu.map(|item| {
            let edge = self.edge(turn, item.edge);
            let mut next = self.game.target(edge);
            if next.index() >= self.position_count() {
                next = self.game.target(self.edge(next, 0));
            }
            Move {
                choice: self.choices[item.choice as usize].clone(),
                edge: Some(edge),
                energy: self.game.weight(edge),
                next,
            }
        });
        Ok(moves.collect())
    }

    fn marks(&self, position: StateId, inputs: &[i64], choice: &Choice) -> Vec<Mark> {
        let scope = Scope {
            definitions: &self.dynamics.definitions,
            diagram: &Diagram::default(),
            variables: &self.values(position),
            inputs,
            choice: Some(choice),
            level: 0,
        };
        let holds = |expr| scope.eval(expr).is_ok_and(|value| value != 0);
        let goals = self.goals.iter().map(|goal| goal.kind.parts());
        goals
            .map(|(trigger, wanted)| Mark {
                triggered: trigger.map(holds),
                met: holds(wanted),
            })
            .collect()
    }

    fn dynamics(&self) -> Option<Dynamics> {
        Some(self.dynamics.clone())
    }
}
