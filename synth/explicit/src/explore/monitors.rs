//! Goals as hidden variables, conditions on a step, and marks for the parity automaton.

use joulesmith_games::acceptance::{Condition, MarkId};
use joulesmith_ir::BinaryOp::{And, Eq, Gt, Implies, Or, Sub};
use joulesmith_ir::{
    Expr, ExprKind, GoalId, GoalKind, Model, Side, Sort, Type, Variable, VariableId,
};

use crate::explore::formula::{binary, branch, int, not};

/// What a goal asks of one expression in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// It is true.
    Holds,
    /// It has a value. A goal's expressions are evaluated at every step, needed or not.
    Defined,
}

#[derive(Clone, Debug)]
pub(crate) struct Check<E> {
    pub(crate) goal: GoalId,
    pub(crate) demand: Demand,
    pub(crate) expr: E,
}

/// The goals of a model, taken apart.
#[derive(Default)]
pub(crate) struct Monitors {
    pub(crate) memory: Vec<Variable>,
    /// For each piece of memory, what messages call it.
    pub(crate) labels: Vec<String>,
    pub(crate) updates: Vec<(VariableId, Expr)>,
    /// Checked before the controller picks.
    pub(crate) assumptions: Vec<Check<Expr>>,
    /// Checked after an action's `when`.
    pub(crate) guarantees: Vec<Check<Expr>>,
    /// Checked on allowed moves.
    pub(crate) rest: Vec<Check<Expr>>,
    /// Every `whenever` and `if_infinitely_often`.
    pub(crate) triggers: Vec<(GoalId, Expr)>,
    /// For each mark, when a step has it.
    pub(crate) marks: Vec<Expr>,
    /// For each liveness guarantee, the marks that keep it.
    wanted: Vec<Condition>,
    /// For each liveness assumption, the marks that break it.
    excuses: Vec<Condition>,
}

impl Monitors {
    pub(crate) fn new(model: &Model, kept: &dyn Fn(GoalId) -> bool) -> Self {
        let info = |goal: GoalId| &model.signature.goals[goal.index()];
        let goals: Vec<_> = (0..model.goals.len() as u32)
            .map(GoalId)
            .filter(|&goal| info(goal).side == Side::Assume || kept(goal))
            .collect();
        // Liveness assumptions only ever excuse liveness guarantees.
        let watch_liveness = goals
            .iter()
            .any(|&goal| info(goal).side == Side::Guarantee && info(goal).liveness);

        let mut monitors = Self::default();
        for goal in goals {
            let kind = &model.goals[goal.index()].kind;
            if let (Some(trigger), _) = kind.parts() {
                monitors.triggers.push((goal, trigger.clone()));
            }
            match kind {
                GoalKind::Always(wanted) => {
                    let checks = monitors.safety(info(goal).side);
                    checks.push(check(goal, Demand::Holds, wanted));
                }
                GoalKind::Response {
                    trigger,
                    response,
                    within: Some(steps),
                } => monitors.deadline(model, goal, trigger, response, *steps),
                _ => {
                    let (trigger, wanted) = kind.parts();
                    let exprs = trigger.into_iter().chain([wanted]);
                    let checks = exprs.map(|expr| check(goal, Demand::Defined, expr));
                    monitors.rest.extend(checks);
                    if watch_liveness {
                        monitors.liveness(model, goal);
                    }
                }
            }
        }
        monitors
    }

    /// The marks of the runs that the controller wins.
    pub(crate) fn condition(&self) -> Condition {
        if self.wanted.is_empty() {
            return Condition::True;
        }
        let mut ways = vec![Condition::And(self.wanted.clone())];
        ways.extend(self.excuses.iter().cloned());
        Condition::Or(ways)
    }

    /// Adds a hidden variable that starts at 0, and returns it with an expression that reads it.
    /// It serves one goal, or else all liveness goals.
    pub(crate) fn remember(
        &mut self,
        model: &Model,
        stem: &str,
        goal: Option<GoalId>,
        ty: Type,
    ) -> (VariableId, Expr) {
        let (name, label) = match goal {
            Some(goal) => (
                format!("{stem}_{}", goal.0 + 1),
                format!(
                    "the memory of the goal `{}`",
                    model.signature.goals[goal.index()].name
                ),
            ),
            None => (
                stem.to_owned(),
                "the memory of the liveness goals".to_owned(),
            ),
        };
        self.labels.push(label);
        let id = VariableId((model.signature.variables.len() + self.memory.len()) as u32);
        self.memory.push(Variable {
            name: fresh_name(model, &name),
            ty,
            init: 0,
        });
        let sort = if ty == Type::Bool {
            Sort::Bool
        } else {
            Sort::Int
        };
        (id, Expr::new(ExprKind::Variable(id), sort))
    }

    fn safety(&mut self, side: Side) -> &mut Vec<Check<Expr>> {
        match side {
            Side::Assume => &mut self.assumptions,
            Side::Guarantee => &mut self.guarantees,
        }
    }

    /// Only the oldest open trigger matters, so one countdown serves: 0 when nothing is open, and
    /// 1 in the last step that may respond.
    fn deadline(&mut self, model: &Model, goal: GoalId, trigger: &Expr, response: &Expr, n: u32) {
        let side = model.signature.goals[goal.index()].side;
        // Such an assumption's trigger may name the action, which is not picked yet.
        let checks = if side == Side::Assume && n > 0 {
            &mut self.rest
        } else {
            self.safety(side)
        };
        checks.push(check(goal, Demand::Defined, trigger));

        let due = if n == 0 {
            trigger.clone()
        } else {
            let high = i64::from(n);
            let (id, left) =
                self.remember(model, "deadline", Some(goal), Type::Int { low: 0, high });
            let open = branch(
                binary(Gt, left.clone(), int(0)),
                binary(Sub, left.clone(), int(1)),
                branch(trigger.clone(), int(high), int(0)),
            );
            self.updates
                .push((id, branch(response.clone(), int(0), open)));
            binary(Eq, left, int(1))
        };
        let kept = binary(Implies, due, response.clone());
        self.safety(side).extend([
            check(goal, Demand::Defined, response),
            check(goal, Demand::Holds, &kept),
        ]);
    }

    /// Every liveness goal says that one mark ends, or that another recurs, or either.
    fn liveness(&mut self, model: &Model, goal: GoalId) {
        let kind = &model.goals[goal.index()].kind;
        let (trigger, wanted) = kind.parts();
        let (trigger, wanted) = (trigger.cloned(), wanted.clone());
        let (ends, recurs) = match (kind, trigger) {
            (GoalKind::Response { .. }, Some(trigger)) => {
                let (id, pending) = self.remember(model, "pending", Some(goal), Type::Bool);
                let next = binary(And, not(wanted), binary(Or, pending, trigger));
                self.updates.push((id, next.clone()));
                (None, Some(not(next)))
            }
            (GoalKind::Eventually(_), _) => {
                let (id, done) = self.remember(model, "done", Some(goal), Type::Bool);
                let next = binary(Or, done, wanted);
                self.updates.push((id, next.clone()));
                (None, Some(next))
            }
            (GoalKind::EventuallyAlways(_), _) => (Some(not(wanted)), None),
            (_, trigger) => (trigger, Some(wanted)),
        };
        let [ends, recurs] = [ends, recurs].map(|expr| {
            self.marks.push(expr?);
            Some(MarkId(self.marks.len() as u32 - 1))
        });
        match model.signature.goals[goal.index()].side {
            Side::Guarantee => {
                let ways = [ends.map(Condition::Fin), recurs.map(Condition::Inf)];
                self.wanted
                    .push(Condition::Or(ways.into_iter().flatten().collect()));
            }
            Side::Assume => {
                let needs = [ends.map(Condition::Inf), recurs.map(Condition::Fin)];
                self.excuses
                    .push(Condition::And(needs.into_iter().flatten().collect()));
            }
        }
    }
}

fn check(goal: GoalId, demand: Demand, expr: &Expr) -> Check<Expr> {
    Check {
        goal,
        demand,
        expr: expr.clone(),
    }
}

/// `name`, lengthened until no name of the spec is like it in any letter case.
pub(crate) fn fresh_name(model: &Model, name: &str) -> String {
    let fold = |name: &str| name.replace('_', "").to_lowercase();
    let (signature, definitions) = (&model.signature, &model.definitions);
    let taken: Vec<_> = (signature.variables.iter().map(|it| &it.name))
        .chain(signature.inputs.iter().map(|it| &it.name))
        .chain(definitions.tables.iter().map(|it| &it.name))
        .chain(definitions.defines.iter().map(|it| &it.name))
        .map(|name| fold(name))
        .collect();
    let mut name = name.to_owned();
    while taken.contains(&fold(&name)) {
        name.insert_str(0, "own_");
    }
    name
}
