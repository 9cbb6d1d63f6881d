//! The functions of a controller, written down position by position.

use std::collections::BTreeMap;

use joulesmith_games::StateId;
use joulesmith_ir::support::compress::{Emitter, Id};
use joulesmith_ir::support::outcomes::Outcomes;
use joulesmith_ir::{ActionId, Bounds, Diagram, GoalId, Listing, NodeId, Outcome, VariableId};
use joulesmith_source::{Diagnostic, Limit};

use super::learn::Samples;
use super::space::{Pieces, Space};

/// The credit, or the spare level, of values that are not known to win.
pub(crate) const NONE: i64 = -1;

/// An action, and which of its choices in their order. It is 0 where they are not told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pick(pub(crate) ActionId, pub(crate) u32);

/// A function that the controller computes. They are emitted in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Function {
    /// The index of the outcome.
    Decision,
    Credit,
    /// Whether the inputs keep this assumption.
    Keeps(GoalId),
    Energy(Pick),
    Next(Pick, VariableId),
    /// What is added to the variable.
    Stride(Pick, VariableId),
    Allowed(Pick),
    Priority(Pick),
    /// The index of the outcome that is wished for if no competitor has a claim.
    Wish,
    /// The claim of the competitor with this index.
    Claim(usize),
    /// Whether it gives up its turn.
    Resigns(usize),
    /// The rank for the wait with this index.
    Rank(usize),
    Spare(usize),
}

pub(crate) struct PartialFunctions {
    pub(super) space: Space,
    pub(super) functions: BTreeMap<Function, Pieces>,
    /// The parts of the present position's functions.
    pub(super) parts: Vec<(Function, Id)>,
    /// The functions that have a choice of values.
    pub(crate) samples: BTreeMap<Function, Samples>,
    pub(crate) outcomes: Outcomes,
}

/// The functions after compression.
pub(crate) struct Emitted {
    pub(crate) diagram: Diagram,
    pub(crate) roots: BTreeMap<Function, NodeId>,
    pub(crate) outcomes: Vec<Outcome>,
}

impl Emitted {
    /// The root of a function. One that was written nowhere is never asked for.
    pub(crate) fn root(&self, function: Function) -> NodeId {
        self.roots.get(&function).copied().unwrap_or_default()
    }
}

impl PartialFunctions {
    /// `samples` are some of the positions that will be written.
    pub(crate) fn new(listing: &dyn Listing, samples: &[StateId]) -> Self {
        Self {
            space: Space::new(listing, samples),
            functions: BTreeMap::new(),
            parts: Vec::new(),
            samples: BTreeMap::new(),
            outcomes: Outcomes::default(),
        }
    }

    /// Gives a function one value at the present position.
    pub(crate) fn constant(&mut self, function: Function, value: i64) {
        self.parts.push((function, self.space.constant(value)));
    }

    /// Gives a function, for a box of inputs, each value from its level up. `None` leaves it free.
    pub(crate) fn part(
        &mut self,
        function: Function,
        inputs: &[Bounds],
        rows: impl Iterator<Item = (i64, Option<i64>)>,
    ) {
        let by_level = self.space.by_level(rows);
        self.parts
            .push((function, self.space.within(inputs, by_level)));
    }

    /// Ends the present position, which has these `values`.
    pub(crate) fn close(&mut self, values: &[i64]) -> Result<(), Diagnostic> {
        let number = self.space.add_position(values);
        self.parts.sort_by_key(|part| part.0);
        let mut ids = Vec::new();
        for parts in self.parts.chunk_by(|a, b| a.0 == b.0) {
            ids.extend(parts.iter().map(|part| part.1));
            let piece = (number, self.space.join(&mut ids)?);
            self.functions.entry(parts[0].0).or_default().push(piece);
        }
        self.parts.clear();
        Ok(())
    }

    /// `None` if a function that has a choice of values takes more than `most` tests.
    pub(crate) fn emit(mut self, most: usize) -> Option<Emitted> {
        let (mut emitter, mut roots) = (Emitter::default(), BTreeMap::new());
        for (function, samples) in self.samples {
            roots.insert(function, samples.learn(most, &mut emitter)?);
        }
        for (function, pieces) in self.functions {
            let elsewhere = match function {
                Function::Credit => self.space.constant(NONE),
                Function::Allowed(_) => self.space.constant(0),
                _ => Id::FREE,
            };
            roots.insert(function, self.space.emit(pieces, elsewhere, &mut emitter));
        }
        Some(Emitted {
            diagram: emitter.finish(),
            roots,
            outcomes: self.outcomes.list,
        })
    }
}

/// A level as a diagram holds it.
pub(crate) fn signed(level: u64) -> Result<i64, Diagnostic> {
    i64::try_from(level).map_err(|_| {
        let message = format!(
            "the controller needs a level of {level}, and the most is {}",
            i64::MAX
        );
        Diagnostic::limit(Limit::Number, message).help("use a larger unit of energy")
    })
}
