//! Lowers the parts of a step to one function each.

use super::diagram::{self, Part};
use super::expr::Lowering;
use super::fallback::Declared;
use super::shield::all;
use crate::machine::{Argument, Assignments, Body, Int, Interval, Kind, Op, Term};
use crate::{
    ActionId, BinaryOp, Check, Effect, Expr, ExprKind, FunctionId, GoalId, NodeId, Sort, Subject,
    VariableId,
};

/// The most characters of an assumption's name that go into the name of its function.
const LONGEST_NAME: usize = 48;

/// Whether `expr` has to be lowered once for each action, since params exist only there.
pub(super) fn reads_param(expr: &Expr) -> bool {
    expr.parts()
        .any(|part| matches!(part.kind, ExprKind::Param(_)))
}

impl<'a> Lowering<'a> {
    fn effects(&self) -> impl Iterator<Item = (ActionId, &'a Effect)> + use<'a> {
        let effects = self.system.rules.iter().map(|rule| &rule.effect);
        (0..).map(ActionId).zip(effects)
    }

    pub(super) fn assumption(
        &mut self,
        check: &Check,
        about: &'static str,
    ) -> (GoalId, FunctionId) {
        let name = &self.system.signature.goals[check.goal.index()].name;
        let holds = self.term_for_any_action(&check.expr, "assumption", name);
        let body = Body::Value(holds.to(Kind::Bool));
        let short: String = name.chars().take(LONGEST_NAME).collect();
        let function = self.machine.add(&short, about, Some(name), body);
        (check.goal, function)
    }

    pub(super) fn walk(&mut self, part: Part, root: NodeId) -> Term {
        diagram::lower(&mut self.machine, part, &[root])[&root].clone()
    }

    /// Takes the decision at `index` if there is one, and otherwise the leaf under `root`.
    pub(super) fn decide(&mut self, root: NodeId, index: Option<&Expr>) -> FunctionId {
        let decision = match index {
            Some(index) => self.decision_at(index),
            None => self.walk(Part::Decision, root),
        };
        let about = "The action that keeps `guarantee` and the battery, and its phase";
        self.machine.define("decide", about, decision)
    }

    pub(super) fn credit(&mut self, root: NodeId, declared: Option<&Declared>) -> FunctionId {
        let mut credit = self.walk(Part::Credits, root).to(Kind::Int(Int::I64));
        if let Some(declared) = declared {
            credit = self.credit_in_range(credit, declared);
        }
        let about = "The least level from which `guarantee` can be kept, or a negative number if none is known";
        self.machine.define("credit", about, credit)
    }

    pub(super) fn change(&mut self, declared: Option<&'a Declared>) -> FunctionId {
        let gauge = self.machine.gauge;
        let own = self.effects().map(|(_, effect)| effect.energy.as_ref());
        let common = self.system.every_step.energy.as_ref();
        let mut change = self.total(common, own, "action energy", "The action's own `energy`");
        if let Some(declared) = declared {
            change = self.least_energy(change, declared);
        }
        let [numerator, denominator] = gauge.counter.average().map(Term::integer);
        change = (change.binary(BinaryOp::Mul, denominator)).binary(BinaryOp::Sub, numerator);
        if declared.is_some() {
            let all_of_it = 0_i64.saturating_sub_unsigned(gauge.bound);
            change = self.is_counted().choose(change, Term::integer(all_of_it));
        }
        let int = Int::computing(change.range.join(Interval::new(0, gauge.bound)));
        let about = "What the step adds to the counter, by `energy`";
        (self.machine).define("counter change", about, change.to(Kind::Int(int)))
    }

    /// The sum of a `common` formula and the picked action's `own`, which becomes a function.
    pub(super) fn total(
        &mut self,
        common: Option<&Expr>,
        own: impl Iterator<Item = Option<&'a Expr>>,
        name: &str,
        about: &'static str,
    ) -> Term {
        let spread = common.filter(|expr| reads_param(expr));
        let mut arms = Vec::new();
        for (action, own) in (0..).map(ActionId).zip(own) {
            let exprs = spread.into_iter().chain(own);
            let terms = exprs.map(|expr| self.term(expr, Some(action)));
            let sum = terms.reduce(|a, b| a.binary(BinaryOp::Add, b));
            arms.extend(sum.map(|sum| (action, sum)));
        }
        let common = match common {
            Some(expr) if spread.is_none() => self.term(expr, None),
            _ => Term::integer(0),
        };
        if arms.is_empty() {
            return common;
        }
        let own = self.by_action(arms, Sort::Int, name, about, None);
        common.binary(BinaryOp::Add, own)
    }

    /// The term for `expr` where any action may be the picked one. The spec calls it `source`.
    pub(super) fn term_for_any_action(&mut self, expr: &Expr, name: &str, source: &str) -> Term {
        if !reads_param(expr) {
            return self.term(expr, None);
        }
        let arms = (self.effects()).map(|(id, _)| (id, self.term(expr, Some(id))));
        let (arms, name) = (arms.collect(), format!("{name} by action"));
        let about = "For each action and its params, the value of";
        self.by_action(arms, expr.sort, &name, about, Some(source))
    }

    pub(super) fn by_action(
        &mut self,
        arms: Vec<(ActionId, Term)>,
        sort: Sort,
        name: &str,
        about: &'static str,
        quoted: Option<&str>,
    ) -> Term {
        let zero = Interval::new(0, 0);
        let range = arms
            .iter()
            .fold(zero, |all, (_, term)| all.join(term.range));
        let kind = self.kind(sort, Int::computing(range));
        let arms = Vec::from_iter(arms.into_iter().map(|(id, term)| (id, term.to(kind))));
        let worst = arms
            .iter()
            .fold(zero, |all, (_, term)| all.join(term.worst));
        let body = Body::ByAction(kind, arms);
        let index = self.machine.add(name, about, quoted, body);
        Term::bounded(Op::Call(index), kind, range, worst)
    }

    pub(super) fn update(&mut self, of: Argument) -> FunctionId {
        let every_step = &self.system.every_step.set;
        let (spread, common): (Vec<_>, Vec<_>) =
            every_step.iter().partition(|(_, expr)| reads_param(expr));
        let common = self.assignments(of, common, None);
        let mut arms = Vec::new();
        for (action, effect) in self.effects() {
            let own = self.assignments(of, spread.iter().copied().chain(&effect.set), Some(action));
            if !own.is_empty() {
                arms.push((action, own));
            }
        }
        let name = format!("next {of:?}").to_lowercase();
        let about = match of {
            Argument::State => "The variables of `state` after the step, by `set`",
            _ => "What `assume`, `guarantee` and the past operators remember after the step",
        };
        let body = Body::Update { of, common, arms };
        self.machine.add(&name, about, None, body)
    }

    fn assignments<'e>(
        &mut self,
        of: Argument,
        set: impl IntoIterator<Item = &'e (VariableId, Expr)>,
        action: Option<ActionId>,
    ) -> Assignments {
        let mut assignments = Vec::new();
        for (id, expr) in set {
            if self.machine.home(*id) == of {
                let old = self.machine.read(Subject::Variable(*id));
                // Outside the game, a variable stops at the end of its type, and stays if it gets no value.
                let new = match self.machine.fallback.map(|_| self.checked(expr, action)) {
                    None => self.term(expr, action),
                    Some((new, needs)) => {
                        let is_int = matches!(old.kind, Kind::Int(_));
                        let new = if is_int { new.clamped(old.range) } else { new };
                        all(needs).choose(new, old.clone())
                    }
                };
                assignments.push((*id, new.to(old.kind)));
            }
        }
        assignments
    }
}
