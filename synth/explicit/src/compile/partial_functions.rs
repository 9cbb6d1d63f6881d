//! The functions of a controller, written down position by position.

use std::collections::BTreeMap;

use joulesmith_games::StateId;
use joulesmith_ir::support::compress::Id;
use joulesmith_ir::support::drafting::Drafter;
use joulesmith_ir::{ActionId, Bounds, Draft, Gauge, GoalId, Listing, NodeId, VariableId};
use joulesmith_source::{Diagnostic, Limit};

use super::dynamics::{self, Dynamics};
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
    /// The index of the decision.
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
    /// The index of the decision that is wished for if no competitor has a claim.
    Wish,
    /// The claim of the competitor with this index.
    Claim(usize),
    /// Whether it gives up its turn.
    Resigns(usize),
    /// The rank for the wait with this index.
    Rank(usize),
    Spare(usize),
}

/// The functions after compression.
pub(crate) type Roots = BTreeMap<Function, NodeId>;

pub(crate) struct PartialFunctions<'a> {
    listing: &'a dyn Listing,
    space: Space,
    functions: BTreeMap<Function, Pieces>,
    /// The parts of the present position's functions.
    parts: Vec<(Function, Id)>,
    /// The functions that have a choice of values.
    pub(crate) samples: BTreeMap<Function, Samples>,
    /// `None` if the listing has formulas.
    dynamics: Option<Dynamics<'a>>,
    pub(crate) drafter: Drafter,
}

impl<'a> PartialFunctions<'a> {
    /// `samples` are some of the positions that will be written.
    pub(crate) fn new(listing: &'a dyn Listing, samples: &[StateId], drafter: Drafter) -> Self {
        Self {
            listing,
            space: Space::new(listing, samples),
            functions: BTreeMap::new(),
            parts: Vec::new(),
            samples: BTreeMap::new(),
            dynamics: Dynamics::new(listing, samples),
            drafter,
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
        rows: impl IntoIterator<Item = (i64, Option<i64>)>,
    ) {
        let by_level = self.space.by_level(rows.into_iter());
        let part = self.space.within(inputs, by_level);
        self.parts.push((function, part));
    }

    /// What `pick` does in a step of this `energy` from `position` to `next`, unless formulas say that.
    pub(crate) fn effects(
        &self,
        pick: Pick,
        position: StateId,
        energy: i64,
        next: StateId,
    ) -> Vec<(Function, i64)> {
        let Some(Dynamics { relative, .. }) = &self.dynamics else {
            return Vec::new();
        };
        let (old, new) = (self.listing.values(position), self.listing.values(next));
        let updates = (0..old.len()).map(|at| match VariableId(at as u32) {
            variable if relative[at] => (Function::Stride(pick, variable), new[at] - old[at]),
            variable => (Function::Next(pick, variable), new[at]),
        });
        updates.chain([(Function::Energy(pick), energy)]).collect()
    }

    /// Ends the present `position`.
    pub(crate) fn close(&mut self, position: StateId) -> Result<(), Diagnostic> {
        if let Some(dynamics) = &mut self.dynamics {
            dynamics.assume(&mut self.space, position)?;
        }
        let number = self.space.add_position(&self.listing.values(position));
        self.parts.sort_by_key(|&(function, _)| function);
        let mut ids = Vec::new();
        for parts in self.parts.chunk_by(|(a, _), (b, _)| a == b) {
            ids.extend(parts.iter().map(|&(_, part)| part));
            let piece = (number, self.space.join(&mut ids)?);
            self.functions.entry(parts[0].0).or_default().push(piece);
        }
        self.parts.clear();
        Ok(())
    }

    /// A controller that always takes the decision, and all roots. `None` if a function that has a
    /// choice of values takes more than `most` tests.
    pub(crate) fn finish(
        mut self,
        gauge: Gauge,
        most: usize,
    ) -> Result<Option<(Draft, Roots)>, Diagnostic> {
        if let Some(dynamics) = self.dynamics {
            dynamics.finish(&mut self.space, &mut self.functions)?;
        }
        let (emitter, mut roots) = (&mut self.drafter.emitter, Roots::new());
        for (function, samples) in self.samples {
            let Some(root) = samples.learn(most, emitter) else {
                return Ok(None);
            };
            roots.insert(function, root);
        }
        for (function, pieces) in self.functions {
            let elsewhere = match function {
                Function::Credit => self.space.constant(NONE),
                Function::Allowed(_) => self.space.constant(0),
                _ => Id::FREE,
            };
            roots.insert(function, self.space.emit(pieces, elsewhere, emitter));
        }
        let system = self.listing.system().cloned();
        let system = system.unwrap_or_else(|| dynamics::system(self.listing, emitter, &roots));
        // A function that was written nowhere is never asked for.
        let root = |function| roots.get(&function).copied().unwrap_or_default();
        let (decision, credit) = (root(Function::Decision), root(Function::Credit));
        let draft = self.drafter.finish(system, decision, credit, gauge);
        Ok(Some((draft, roots)))
    }
}

/// The box for which to write the effects of one of a position's `cases`. An effect that is defined for
/// more inputs than need be is cheaper to write down. A box with no sides holds all inputs.
pub(crate) fn widened(inputs: &[Bounds], cases: usize) -> &[Bounds] {
    if cases == 1 { &[] } else { inputs }
}

/// A level as a diagram holds it.
pub(crate) fn signed(level: u64) -> Result<i64, Diagnostic> {
    i64::try_from(level).map_err(|_| {
        let most = i64::MAX;
        let message = format!("the controller needs a level of {level}, and the most is {most}");
        Diagnostic::limit(Limit::Number, message).help("use a larger unit of energy")
    })
}
