//! Tabulates the steps of a graph or an automaton, which has no formulas for them.

use std::collections::BTreeMap;

use joulesmith_games::StateId;
use joulesmith_ir::formula::{binary, branch, int, truth};
use joulesmith_ir::support::compress::Id;
use joulesmith_ir::{
    ActionId, BinaryOp, Bounds, Breach, Case, Check, Demand, Expr, ExprKind, GoalId, Listing, Node,
    NodeId, ParamId, Sort, System, VariableId, corner,
};
use joulesmith_source::Diagnostic;

use super::partial_functions::{Emitted, Function, PartialFunctions, Pick};
use super::strides;
use crate::gaps::gaps;

pub(crate) struct Dynamics<'a> {
    listing: &'a dyn Listing,
    /// For each variable, whether it goes by [`Function::Stride`].
    relative: Vec<bool>,
    whole: Vec<Bounds>,
    /// The assumptions that some input breaks.
    breached: Vec<GoalId>,
    /// For each position, the inputs that keep all assumptions.
    admitted: Vec<Id>,
}

impl<'a> Dynamics<'a> {
    /// `None` if the listing has formulas.
    pub(crate) fn new(listing: &'a dyn Listing, samples: &[StateId]) -> Option<Self> {
        listing.system().is_none().then(|| Self {
            listing,
            relative: strides::relative(listing, samples),
            whole: listing.signature().input_bounds(),
            breached: Vec::new(),
            admitted: Vec::new(),
        })
    }

    /// The box for which to write the effects of one of a position's `cases`. An effect that is
    /// defined for more inputs than need be is cheaper to write down.
    pub(crate) fn widen<'b>(&'b self, inputs: &'b [Bounds], cases: usize) -> &'b [Bounds] {
        if cases == 1 { &self.whole } else { inputs }
    }

    /// What `pick` does in a step of this `energy` from `position` to `next`.
    pub(crate) fn effects(
        &self,
        pick: Pick,
        position: StateId,
        energy: i64,
        next: StateId,
    ) -> impl Iterator<Item = (Function, i64)> {
        let pairs = std::iter::zip(self.listing.values(position), self.listing.values(next));
        let updates =
            (0..)
                .map(VariableId)
                .zip(pairs)
                .map(
                    move |(variable, (old, new))| match self.relative[variable.index()] {
                        true => (Function::Stride(pick, variable), new - old),
                        false => (Function::Next(pick, variable), new),
                    },
                );
        std::iter::once((Function::Energy(pick), energy)).chain(updates)
    }

    /// Writes which inputs the present position admits. Every position must call this once.
    pub(crate) fn assumptions(
        &mut self,
        partials: &mut PartialFunctions,
        position: StateId,
        cases: &[Case],
    ) -> Result<(), Diagnostic> {
        let space = &mut partials.space;
        let (no, yes) = (space.constant(0), space.constant(1));
        let gaps = gaps(&self.whole, cases);
        self.admitted.push(if gaps.is_empty() {
            yes
        } else {
            let mut parts = cases
                .iter()
                .map(|case| space.within(&case.bounds(), yes))
                .collect();
            space.join(&mut parts)?
        });
        for gap in gaps {
            let Err(Breach::Assumption(goal)) = self.listing.moves(position, &corner(&gap)) else {
                return Err(Diagnostic::internal(
                    "the cases of a position miss an input",
                ));
            };
            if !self.breached.contains(&goal) {
                self.breached.push(goal);
            }
            partials
                .parts
                .push((Function::Keeps(goal), space.within(&gap, no)));
        }
        Ok(())
    }

    /// Completes each assumption with the inputs that keep it.
    pub(crate) fn finish(self, partials: &mut PartialFunctions) -> Result<(), Diagnostic> {
        for goal in self.breached {
            let pieces = partials.functions.entry(Function::Keeps(goal)).or_default();
            let mut all: Vec<_> = (0..).zip(self.admitted.iter().copied()).collect();
            for &(number, broken) in pieces.iter() {
                let kept = &mut all[number as usize].1;
                *kept = partials.space.join(&mut vec![*kept, broken])?;
            }
            *pieces = all;
        }
        Ok(())
    }
}

/// The listing's formulas, or else those that read its tabulated dynamics.
pub(crate) fn system(listing: &dyn Listing, emitted: &Emitted) -> System {
    if let Some(system) = listing.system() {
        return system.clone();
    }
    let mut system = System::new(listing.signature().clone(), listing.memory().to_vec());
    let read = |root: NodeId, sort| match emitted.diagram.nodes[root.index()] {
        Node::Leaf(value) => Expr::new(ExprKind::Const(value), sort),
        Node::Test { .. } => Expr::new(ExprKind::Lookup(root), sort),
    };
    // Each function of an action's first choice stands for those of all its choices.
    let mut families: BTreeMap<Function, BTreeMap<u32, NodeId>> = BTreeMap::new();
    for (&function, &root) in &emitted.roots {
        let mut family = function;
        match &mut family {
            Function::Keeps(goal) => system.assumptions.push(Check {
                goal: *goal,
                demand: Demand::Holds,
                expr: read(root, Sort::Bool),
            }),
            Function::Energy(pick)
            | Function::Next(pick, _)
            | Function::Stride(pick, _)
            | Function::Allowed(pick)
            | Function::Priority(pick) => {
                let choice = std::mem::take(&mut pick.1);
                families.entry(family).or_default().insert(choice, root);
            }
            _ => {}
        }
    }
    let sorts: Vec<_> = system.variables().map(|it| it.ty.sort()).collect();
    let judged = families.keys().any(|it| matches!(it, Function::Allowed(_)));
    for rule in system.rules.iter_mut().filter(|_| judged) {
        rule.when = Some(truth(false));
    }
    for (family, roots) in families {
        let of = |action, sort, missing: Option<Expr>| {
            let expr = |choice| {
                roots
                    .get(&choice)
                    .map(|&root| read(root, sort))
                    .or(missing.clone())
            };
            by_params(listing, action, expr, judged)
        };
        match family {
            Function::Energy(Pick(action, _)) => {
                let energy = of(action, Sort::Int, None);
                system.rules[action.index()].effect.energy =
                    Some(energy).filter(|it| it.kind != ExprKind::Const(0));
            }
            Function::Next(Pick(action, _), variable) => {
                let value = of(action, sorts[variable.index()], None);
                system.rules[action.index()]
                    .effect
                    .set
                    .push((variable, value));
            }
            Function::Stride(Pick(action, _), variable) => {
                let old = Expr::new(ExprKind::Variable(variable), Sort::Int);
                let sum = binary(BinaryOp::Add, old, of(action, Sort::Int, None));
                system.rules[action.index()]
                    .effect
                    .set
                    .push((variable, sum));
            }
            Function::Allowed(Pick(action, _)) => {
                system.rules[action.index()].when =
                    Some(of(action, Sort::Bool, Some(truth(false))));
            }
            Function::Priority(Pick(action, _)) => {
                system.rules[action.index()].priority = Some(of(action, Sort::Int, None));
            }
            _ => {}
        }
    }
    system
}

/// A search among the formulas that `expr` gives for the choices of `action`, if they are `apart`.
fn by_params(
    listing: &dyn Listing,
    action: ActionId,
    expr: impl Fn(u32) -> Option<Expr>,
    apart: bool,
) -> Expr {
    let signature = listing.signature();
    let declared = &signature.actions[action.index()];
    let choices = signature
        .args(declared)
        .take(if apart { usize::MAX } else { 1 });
    let cases: Vec<_> = (0..)
        .zip(choices)
        .filter_map(|(at, args)| Some((args, expr(at)?)))
        .collect();
    let sorts: Vec<_> = declared.params.iter().map(|it| it.ty.sort()).collect();
    search(&cases, &sorts)
}

/// `cases` are in the order of their params' values.
fn search(cases: &[(Vec<i64>, Expr)], sorts: &[Sort]) -> Expr {
    let (first, last) = (&cases[0], &cases[cases.len() - 1]);
    let differing = (0..sorts.len()).find(|&param| first.0[param] != last.0[param]);
    let Some(param) = differing.filter(|_| cases.iter().any(|case| case.1 != first.1)) else {
        return first.1.clone();
    };
    let from = cases[cases.len() / 2].0[param].max(first.0[param] + 1);
    let (lower, upper) = cases.split_at(cases.partition_point(|case| case.0[param] < from));
    let value = Expr::new(ExprKind::Param(ParamId(param as u32)), sorts[param]);
    branch(
        binary(BinaryOp::Lt, value, int(from)),
        search(lower, sorts),
        search(upper, sorts),
    )
}
