//! Tabulates the steps of a graph or an automaton, which has no formulas for them.

use std::collections::BTreeMap;

use joulesmith_games::StateId;
use joulesmith_ir::formula::{binary, branch, int, truth};
use joulesmith_ir::support::compress::{Emitter, Id};
use joulesmith_ir::{
    ActionId, BinaryOp, Bounds, Breach, Check, Demand, Expr, ExprKind, GoalId, Listing, Node,
    NodeId, ParamId, Sort, System, corner,
};
use joulesmith_source::Diagnostic;

use super::partial_functions::{Function, Roots};
use super::space::{Pieces, Space};
use super::strides;
use crate::gaps::gaps;

pub(crate) struct Dynamics<'a> {
    listing: &'a dyn Listing,
    /// For each variable, whether it goes by [`Function::Stride`].
    pub(super) relative: Vec<bool>,
    whole: Vec<Bounds>,
    /// For each assumption that some input breaks, the inputs that do.
    breaches: BTreeMap<GoalId, Pieces>,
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
            breaches: BTreeMap::new(),
            admitted: Vec::new(),
        })
    }

    /// Writes which inputs the next position admits. Every position must call this once.
    pub(super) fn assume(
        &mut self,
        space: &mut Space,
        position: StateId,
    ) -> Result<(), Diagnostic> {
        let (no, yes) = (space.constant(0), space.constant(1));
        let (number, cases) = (self.admitted.len() as u32, self.listing.cases(position));
        let boxes = cases.iter().map(|case| &case.inputs[..]);
        let gaps = gaps(&self.whole, boxes.clone());
        let mut parts = match gaps.is_empty() {
            true => vec![yes],
            false => boxes.map(|inputs| space.within(inputs, yes)).collect(),
        };
        self.admitted.push(space.join(&mut parts)?);
        for gap in gaps {
            let Err(Breach::Assumption(goal)) = self.listing.moves(position, &corner(&gap)) else {
                return Err(Diagnostic::internal(
                    "the cases of a position miss an input",
                ));
            };
            let broken = (number, space.within(&gap, no));
            self.breaches.entry(goal).or_default().push(broken);
        }
        Ok(())
    }

    /// Adds each assumption to `functions`, with the inputs that keep it and those that break it.
    pub(super) fn finish(
        self,
        space: &mut Space,
        functions: &mut BTreeMap<Function, Pieces>,
    ) -> Result<(), Diagnostic> {
        for (goal, breaches) in self.breaches {
            let mut pieces = Vec::from_iter((0..).zip(self.admitted.iter().copied()));
            for own in breaches.chunk_by(|(a, _), (b, _)| a == b) {
                let (_, known) = &mut pieces[own[0].0 as usize];
                let broken = own.iter().map(|&(_, inputs)| inputs);
                *known = space.join(&mut broken.chain([*known]).collect())?;
            }
            functions.insert(Function::Keeps(goal), pieces);
        }
        Ok(())
    }
}

/// The formulas that read a listing's tabulated dynamics.
pub(super) fn system(listing: &dyn Listing, emitter: &Emitter, roots: &Roots) -> System {
    let mut system = System::new(listing.signature().clone(), listing.memory().to_vec());
    let read = |root: NodeId, sort| match emitter.node(root) {
        Node::Leaf(value) => Expr::new(ExprKind::Const(value), sort),
        Node::Test { .. } => Expr::new(ExprKind::Lookup(root), sort),
    };
    // Each function of an action's first choice stands for those of all its choices.
    let mut families: BTreeMap<(ActionId, Function), BTreeMap<u32, NodeId>> = BTreeMap::new();
    for (&function, &root) in roots {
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
                let (action, choice) = (pick.0, std::mem::take(&mut pick.1));
                let roots = families.entry((action, family)).or_default();
                roots.insert(choice, root);
            }
            _ => {}
        }
    }
    let sorts = Vec::from_iter(system.variables().map(|variable| variable.ty.sort()));
    let is_judged = (roots.keys()).any(|function| matches!(function, Function::Allowed(_)));
    for rule in system.rules.iter_mut().filter(|_| is_judged) {
        rule.when = Some(truth(false));
    }
    for ((action, family), roots) in families {
        let declared = &system.signature.actions[action.index()];
        let param_sorts = Vec::from_iter(declared.params.iter().map(|param| param.ty.sort()));
        // Only a shield tells the choices of an action apart.
        let choices = 0..if is_judged { u32::MAX } else { 1 };
        let of = |sort, missing: Option<Expr>| {
            let expr = |choice| roots.get(&choice).map(|&root| read(root, sort));
            let cases = (choices.zip(system.signature.args(declared)))
                .filter_map(|(choice, args)| Some((args, expr(choice).or(missing.clone())?)));
            search(&Vec::from_iter(cases), &param_sorts)
        };
        let rule = &mut system.rules[action.index()];
        let set = &mut rule.effect.set;
        match family {
            Function::Energy(_) => {
                let energy = Some(of(Sort::Int, None));
                rule.effect.energy = energy.filter(|energy| energy.kind != ExprKind::Const(0));
            }
            Function::Next(_, variable) => set.push((variable, of(sorts[variable.index()], None))),
            Function::Stride(_, variable) => {
                let old = Expr::new(ExprKind::Variable(variable), Sort::Int);
                set.push((variable, binary(BinaryOp::Add, old, of(Sort::Int, None))));
            }
            Function::Allowed(_) => rule.when = Some(of(Sort::Bool, Some(truth(false)))),
            _ => rule.priority = Some(of(Sort::Int, None)),
        }
    }
    system
}

/// A search among the formulas of some choices, which are in the order of their params' values.
fn search(cases: &[(Vec<i64>, Expr)], sorts: &[Sort]) -> Expr {
    let ((first, formula), (last, _)) = (&cases[0], &cases[cases.len() - 1]);
    let differing = (0..sorts.len()).find(|&param| first[param] != last[param]);
    let Some(param) = differing.filter(|_| cases.iter().any(|(_, other)| other != formula)) else {
        return formula.clone();
    };
    let (middle, _) = &cases[cases.len() / 2];
    let from = middle[param].max(first[param] + 1);
    let (lower, upper) = cases.split_at(cases.partition_point(|(args, _)| args[param] < from));
    let value = Expr::new(ExprKind::Param(ParamId(param as u32)), sorts[param]);
    let is_lower = binary(BinaryOp::Lt, value, int(from));
    branch(is_lower, search(lower, sorts), search(upper, sorts))
}
