//! The kinds of goal, and what each adds to a transition system: hidden variables, checks on a
//! step, and acceptance marks. Nothing after this file tells the kinds apart.

use joulesmith_games::acceptance::{Condition, MarkId};
use joulesmith_source::Span;

use crate::BinaryOp::{And, Eq, Gt, Implies, Max, Or, Sub};
use crate::formula::{binary, branch, int, not, truth};
use crate::{
    Check, Demand, Duty, Expr, ExprKind, GoalId, Reader, Side, System, Type, Urge, VariableId,
    Watch,
};

/// The forms of a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GoalKind {
    /// At every step.
    Always(Expr),
    /// Each trigger has a response in that step or later.
    Response {
        /// The `whenever`.
        trigger: Expr,
        /// The `eventually`.
        response: Expr,
        /// The most steps that the response may come after the trigger.
        within: Option<u32>,
    },
    /// After each trigger, something holds from the next step on, for a while.
    Hold {
        /// The `whenever`.
        trigger: Expr,
        /// The `then`.
        held: Expr,
        /// For how long.
        extent: Extent,
    },
    /// At least once.
    Eventually(Expr),
    /// Again and again.
    InfinitelyOften(Expr),
    /// From some step on, always.
    EventuallyAlways(Expr),
    /// The response again and again, if the trigger is.
    Fairness {
        /// The `if_infinitely_often`.
        trigger: Expr,
        /// The `infinitely_often`.
        response: Expr,
    },
}

/// For how long a [`GoalKind::Hold`] binds after a trigger.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    /// For this many steps.
    During(u32),
    /// Up to, but not at, the first later step at which this holds.
    Until(Expr),
}

impl GoalKind {
    /// All of its expressions.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let (trigger, wanted) = self.parts();
        let release = match self {
            Self::Hold {
                extent: Extent::Until(release),
                ..
            } => Some(release),
            _ => None,
        };
        trigger.into_iter().chain([wanted]).chain(release)
    }

    /// The expression that triggers the goal, if it has one, and the one that it asks for.
    pub fn parts(&self) -> (Option<&Expr>, &Expr) {
        match self {
            Self::Always(wanted)
            | Self::Eventually(wanted)
            | Self::InfinitelyOften(wanted)
            | Self::EventuallyAlways(wanted) => (None, wanted),
            Self::Response {
                trigger, response, ..
            }
            | Self::Fairness { trigger, response } => (Some(trigger), response),
            Self::Hold { trigger, held, .. } => (Some(trigger), held),
        }
    }

    /// Its `within`, if it has one.
    pub fn deadline(&self) -> Option<u32> {
        match *self {
            Self::Response { within, .. } => within,
            _ => None,
        }
    }

    /// The goal with a deadline of `within` steps, if it asks for something again and again.
    pub fn hurried(&self, within: u32) -> Option<Self> {
        let (trigger, response) = self.parts();
        matches!(self.duty(), Duty::Recurring | Duty::Fair).then(|| Self::Response {
            trigger: trigger.cloned().unwrap_or_else(|| truth(true)),
            response: response.clone(),
            within: Some(within),
        })
    }

    /// The expressions whose values in one step can break the goal in that very step.
    fn restrictions(&self) -> Vec<&Expr> {
        match self {
            Self::Response { .. } if self.deadline() == Some(0) => self.expressions().collect(),
            // All but the trigger, which binds only later steps.
            Self::Hold { .. } => self.expressions().skip(1).collect(),
            _ if self.duty() == Duty::Enforced => vec![self.parts().1],
            _ => Vec::new(),
        }
    }

    /// When the goal is owed.
    pub fn duty(&self) -> Duty {
        match self {
            Self::Always(_) | Self::Hold { .. } => Duty::Enforced,
            Self::Response { within, .. } if within.is_some() => Duty::Enforced,
            Self::Response { .. } | Self::InfinitelyOften(_) => Duty::Recurring,
            Self::Eventually(_) => Duty::Once,
            Self::EventuallyAlways(_) => Duty::Lasting,
            Self::Fairness { .. } => Duty::Fair,
        }
    }
}

/// A goal of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    /// What it asks.
    pub kind: GoalKind,
    /// Where it was written.
    pub span: Span,
}

/// Adds `goals`, one for each of the signature's, to `system`.
pub(crate) fn lower(goals: &[Goal], system: &mut System) {
    // Liveness assumptions only ever excuse liveness guarantees.
    let binding = !system.signature.liveness_goals(Side::Guarantee).is_empty();
    let (mut wanted, mut excuses) = (Vec::new(), Vec::new());
    let reader = Reader::new(&system.signature, &system.definitions);
    for (id, goal) in (0..).map(GoalId).zip(goals) {
        let side = system.signature.goals[id.index()].side;
        let mut restrictions = goal.kind.restrictions().into_iter();
        let mut lowering = Lowering {
            system,
            id,
            side,
            is_late: restrictions.any(|expr| reader.of(expr).is_late()),
            monitor: None,
            mark: None,
        };
        let (trigger, response) = goal.kind.parts();
        match (&goal.kind, trigger, goal.kind.deadline()) {
            (GoalKind::Always(_), ..) => lowering.enforce(Demand::Holds, response),
            (_, Some(trigger), Some(steps)) => lowering.deadline(trigger, response, steps),
            (GoalKind::Hold { extent, .. }, Some(trigger), _) => {
                lowering.hold(trigger, response, extent)
            }
            _ => {
                for expr in goal.kind.expressions() {
                    lowering.probe(expr);
                }
                match side {
                    _ if !binding => {}
                    Side::Guarantee => wanted.push(lowering.liveness(&goal.kind)),
                    Side::Assume => excuses.push(lowering.liveness(&goal.kind)),
                }
            }
        }
        let watch = lowering.watch(goal);
        system.watches.push(watch);
    }
    if binding {
        excuses.insert(0, Condition::And(wanted));
        system.acceptance = Condition::Or(excuses);
    }
}

/// One goal on its way into a system.
struct Lowering<'a> {
    system: &'a mut System,
    id: GoalId,
    side: Side,
    /// Whether, as an assumption, it restricts the outcomes rather than the inputs.
    is_late: bool,
    /// Its hidden variable, and an expression that reads it.
    monitor: Option<(VariableId, Expr)>,
    mark: Option<MarkId>,
}

impl Lowering<'_> {
    fn watch(self, goal: &Goal) -> Watch {
        let (trigger, wanted) = goal.kind.parts();
        let (monitor, memory) = self.monitor.unzip();
        let asked = match trigger.map(|trigger| &trigger.kind) {
            Some(ExprKind::Const(1)) => Urge::Standing,
            _ => Urge::Request,
        };
        let (urge, owed, waited) = match (&goal.kind, memory) {
            (kind, Some(left)) if let Some(steps) = kind.deadline() => {
                let open = binary(Gt, left.clone(), int(0));
                let waited = binary(Sub, int(i64::from(steps) + 1), left);
                let waited = branch(open.clone(), waited, int(0));
                (Some(asked), Some(open), Some(waited))
            }
            (GoalKind::Response { .. }, Some(pending)) => (Some(asked), Some(pending), None),
            (GoalKind::Eventually(_), Some(done)) => (Some(Urge::Founding), Some(not(done)), None),
            (GoalKind::EventuallyAlways(_), _) => (Some(Urge::Founding), Some(truth(true)), None),
            (GoalKind::InfinitelyOften(_), _) => (Some(Urge::Standing), Some(truth(true)), None),
            (GoalKind::Fairness { .. }, _) if asked == Urge::Standing => {
                (Some(asked), Some(truth(true)), None)
            }
            (GoalKind::Fairness { .. }, _) => (Some(Urge::Standing), None, None),
            _ => (None, None, None),
        };
        Watch {
            trigger: trigger.cloned(),
            wanted: wanted.clone(),
            duty: goal.kind.duty(),
            urge: urge.filter(|_| self.side == Side::Guarantee),
            owed,
            waited,
            monitor,
            mark: self.mark,
            span: goal.span,
        }
    }

    fn check(&self, demand: Demand, expr: &Expr) -> Check {
        Check {
            goal: self.id,
            demand,
            expr: expr.clone(),
        }
    }

    fn enforce(&mut self, demand: Demand, expr: &Expr) {
        let check = self.check(demand, expr);
        match self.side {
            Side::Assume if self.is_late => self.system.outcome_assumptions.push(check),
            Side::Assume => self.system.assumptions.push(check),
            Side::Guarantee => self.system.guarantees.push(check),
        }
    }

    fn probe(&mut self, expr: &Expr) {
        let check = self.check(Demand::Defined, expr);
        self.system.probes.push(check);
    }

    /// Adds the goal's hidden variable. Returns its value before a step, and after it.
    fn remember(&mut self, stem: &str, ty: Type, next: impl FnOnce(Expr) -> Expr) -> [Expr; 2] {
        let name = format!("{stem}_{}", self.id.0 + 1);
        let (variable, before) = self.system.remember(&name, ty);
        let after = next(before.clone());
        self.system.every_step.set.push((variable, after.clone()));
        self.monitor = Some((variable, before.clone()));
        [before, after]
    }

    /// Only the oldest open trigger matters, so one countdown serves: 0 when nothing is open, and
    /// 1 in the last step that may respond.
    fn deadline(&mut self, trigger: &Expr, response: &Expr, steps: u32) {
        if self.side == Side::Assume && steps > 0 {
            // Its trigger may name the action, which is not picked yet.
            self.probe(trigger);
        } else {
            self.enforce(Demand::Defined, trigger);
        }
        let due = if steps == 0 {
            trigger.clone()
        } else {
            let high = i64::from(steps);
            let [left, _] = self.remember("deadline", Type::Int { low: 0, high }, |left| {
                let open = branch(
                    binary(Gt, left.clone(), int(0)),
                    binary(Sub, left, int(1)),
                    branch(trigger.clone(), int(high), int(0)),
                );
                branch(response.clone(), int(0), open)
            });
            binary(Eq, left, int(1))
        };
        self.enforce(Demand::Defined, response);
        self.enforce(Demand::Holds, &binary(Implies, due, response.clone()));
    }

    /// Only the latest trigger matters, so one countdown or one flag serves.
    fn hold(&mut self, trigger: &Expr, held: &Expr, extent: &Extent) {
        match self.side {
            Side::Assume => self.probe(trigger),
            Side::Guarantee => self.enforce(Demand::Defined, trigger),
        }
        self.enforce(Demand::Defined, held);
        let binds = match extent {
            Extent::During(0) => return,
            &Extent::During(steps) => {
                let high = i64::from(steps);
                let [left, _] = self.remember("hold", Type::Int { low: 0, high }, |left| {
                    let less = binary(Max, binary(Sub, left, int(1)), int(0));
                    branch(trigger.clone(), int(high), less)
                });
                binary(Gt, left, int(0))
            }
            Extent::Until(release) => {
                self.enforce(Demand::Defined, release);
                let binds = |open| binary(And, open, not(release.clone()));
                let next = |open| binary(Or, trigger.clone(), binds(open));
                let [open, _] = self.remember("hold", Type::Bool, next);
                binds(open)
            }
        };
        self.enforce(Demand::Holds, &binary(Implies, binds, held.clone()));
    }

    /// Every liveness goal says that one mark ends, or that another recurs, or either. Returns the
    /// runs that keep a guarantee, or that break an assumption.
    fn liveness(&mut self, kind: &GoalKind) -> Condition {
        let (trigger, wanted) = kind.parts();
        let (trigger, wanted) = (trigger.cloned(), wanted.clone());
        let (ends, recurs) = match (kind, trigger) {
            (GoalKind::Response { .. }, Some(trigger)) => {
                let [_, pending] = self.remember("pending", Type::Bool, |pending| {
                    binary(And, not(wanted), binary(Or, pending, trigger))
                });
                (None, Some(not(pending)))
            }
            (GoalKind::Eventually(_), _) => {
                let [_, done] = self.remember("done", Type::Bool, |done| binary(Or, done, wanted));
                (None, Some(done))
            }
            (GoalKind::EventuallyAlways(_), _) => (Some(not(wanted)), None),
            (_, trigger) => (trigger, Some(wanted)),
        };
        let marks = &mut self.system.marks;
        let [ends, recurs] = [ends, recurs].map(|expr| {
            marks.push(expr?);
            Some(MarkId(marks.len() as u32 - 1))
        });
        self.mark = recurs;
        let join = |of_ends: fn(MarkId) -> Condition, of_recurs: fn(MarkId) -> Condition| {
            ends.map(of_ends)
                .into_iter()
                .chain(recurs.map(of_recurs))
                .collect()
        };
        match self.side {
            Side::Guarantee => Condition::Or(join(Condition::Fin, Condition::Inf)),
            Side::Assume => Condition::And(join(Condition::Inf, Condition::Fin)),
        }
    }
}
