//! Lowers what a wish is made and judged by.

use super::diagram::Part;
use super::expr::Lowering;
use crate::machine::{Body, Int, Interval, Kind, List, Op, Term};
use crate::{
    ActionId, BinaryOp, Expr, ExprKind, Field, FunctionId, ListId, NodeId, OutputId, ParamId,
    Ranks, Shield, Wait,
};

impl Lowering<'_> {
    pub(super) fn wish(&mut self, wish: &Expr) -> FunctionId {
        let decision = self.decision_at(wish);
        let about = "The action that `guarantee` and `reward` would have it take, and its phase";
        self.machine.define("wish", about, decision)
    }

    pub(super) fn decision_at(&mut self, index: &Expr) -> Term {
        if let ExprKind::Lookup(root) = index.kind {
            return self.walk(Part::Wish, root);
        }
        let index = self.term(index, None).to(Kind::Int(Int::I32));
        let count = self.machine.decisions.len();
        let list = ListId(self.machine.lists.len() as u32);
        self.machine.lists.push(List {
            name: "wishes".into(),
            about: "Maps the number of a choice to its action and phase:",
            kind: Kind::Decision,
            items: (0..count as i64).collect(),
        });
        let all = Interval::new(0, count as i64 - 1);
        Term::bounded(Op::Item(list, Box::new(index)), Kind::Decision, all, all)
    }

    /// The conditions for an action to be offered, whatever the guarantees say.
    pub(super) fn offered(&mut self) -> Vec<Term> {
        let system = self.system;
        let mut arms = Vec::new();
        for (action, rule) in (0..).map(ActionId).zip(&system.rules) {
            let params = &system.signature.actions[action.index()].params;
            let mut conditions = self.fit(params, |at| Op::Param(action, ParamId(at)));
            conditions.extend(rule.when.iter().map(|when| self.term(when, Some(action))));
            arms.push((action, all(conditions)));
        }
        let about = "Whether the action's params are in range, and its `when` holds";
        let body = Body::ByAction(Kind::Bool, arms);
        let offered = self.machine.add("offered", about, None, body);
        let mut conditions = self.fit(&system.signature.outputs, |at| Op::Output(OutputId(at)));
        conditions.push(Term::truth(Op::Call(offered)));
        conditions
    }

    /// The `conditions` of [`offered`](Self::offered) as one function.
    pub(super) fn on_offer(&mut self, conditions: Vec<Term>) -> FunctionId {
        let about = "Whether the action's `when` holds and its values are in range, so that `outcomes` can follow";
        self.machine.define("on offer", about, all(conditions))
    }

    /// `conditions` are those of [`offered`](Self::offered).
    pub(super) fn allowed(&mut self, mut conditions: Vec<Term>) -> FunctionId {
        let system = self.system;
        for check in system.prohibitions() {
            let goal = &system.signature.goals[check.goal.index()].name;
            conditions.push(self.term_for_any_action(&check.expr, "guarantee", goal));
        }
        conditions.extend(self.machine.fallback.map(|_| self.is_defined()));
        let about =
            "Whether the action's `when` holds, and it keeps the safety goals of `guarantee`";
        self.machine.define("allowed", about, all(conditions))
    }

    /// The firmware may pass any value that the storage of a param or an output holds.
    fn fit(&self, fields: &[Field], read: impl Fn(u32) -> Op) -> Vec<Term> {
        let fits = (0..).zip(fields).flat_map(|(at, field)| {
            let (kind, range) = (self.machine.kind(field.ty), self.machine.range(field.ty));
            Term::new(read(at), kind, kind.range()).is_within(range)
        });
        fits.collect()
    }

    pub(super) fn priority(&mut self) -> FunctionId {
        let own = self.system.rules.iter().map(|rule| rule.priority.as_ref());
        let (common, about) = (self.system.priority.as_ref(), "The action's own `priority`");
        let total = self
            .total(common, own, "action priority", about)
            .to(Kind::Int(Int::I64));
        let about = "The step's priority. `guarantee` is kept if the least that recurs is even";
        self.machine.define("priority", about, total)
    }

    pub(super) fn shield(&mut self, shield: Shield<NodeId>) -> Shield<FunctionId> {
        Shield {
            open: shield.open,
            patience: shield.patience,
            waits: shield.waits.iter().map(|wait| self.wait(wait)).collect(),
        }
    }

    fn wait(&mut self, wait: &Wait<NodeId>) -> Wait<FunctionId> {
        const RANK: &str = "How often `guarantee` may still see this priority before a smaller one";
        const SPARE: &str =
            "The level from which that rank of `guarantee` holds, or a negative number";
        let mut table = |name: &str, about, root| {
            let value = self.walk(Part::Ranks, root).to(Kind::Int(Int::I64));
            let name = format!("{name} {}", wait.priority.0);
            self.machine.define(&name, about, value)
        };
        Wait {
            priority: wait.priority,
            variable: wait.variable,
            ranks: wait.ranks.map(|Ranks { rank, spare }| Ranks {
                rank: table("rank", RANK, rank),
                spare: table("spare", SPARE, spare),
            }),
        }
    }
}

/// The conjunction of `conditions` in their order, in a tree of logarithmic depth.
pub(super) fn all(mut conditions: Vec<Term>) -> Term {
    if conditions.len() <= 1 {
        let only = conditions.pop().unwrap_or(Term::integer(1));
        return only.to(Kind::Bool);
    }
    let later = conditions.split_off(conditions.len().div_ceil(2));
    all(conditions).binary(BinaryOp::And, all(later))
}
