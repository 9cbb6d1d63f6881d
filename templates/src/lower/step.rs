//! Lowers the parts of a step to one function each.

use joulesmith_ir::{
    ActionId, BinaryOp, Counter, Effect, Expr, ExprKind, Machine, NodeId, Subject, VariableId,
};

use super::diagram::{self, Part};
use super::expr::{Lowering, for_each_part};
use super::prune::Used;
use super::{Argument, Assignments, Body, Entries, Int, Interval, Kind, Op, Program, Term};

pub(super) fn lower(machine: &Machine) -> Program<'_> {
    let dynamics = &machine.dynamics;
    let mut exprs: Vec<&Expr> = dynamics.assumptions.iter().map(|entry| &entry.1).collect();
    for effect in dynamics.effects.iter().chain([&dynamics.every_step]) {
        exprs.extend(
            effect
                .energy
                .iter()
                .chain(effect.set.iter().map(|entry| &entry.1)),
        );
    }
    let empty = Program {
        machine,
        functions: Vec::new(),
        lists: Vec::new(),
        tables: Vec::new(),
        entries: Entries::default(),
        used: Used::default(),
    };
    let mut lowering = Lowering::new(empty, &exprs);
    let assumptions = dynamics.assumptions.iter().map(|(goal, expr)| {
        let name = &machine.signature.goals[goal.index()].name;
        let body = Body::Value(lowering.term(expr, None).to(Kind::Bool));
        let short: String = name.chars().take(48).collect();
        (
            *goal,
            lowering
                .program
                .add(&short, "Whether the inputs keep", Some(name), body),
        )
    });
    lowering.program.entries = Entries {
        assumptions: assumptions.collect(),
        decide: lowering.decide(),
        change: lowering.change(),
        next_state: lowering.update(Argument::State),
        next_memory: machine
            .memory
            .first()
            .map(|_| lowering.update(Argument::Memory)),
        credit: lowering.credit(),
    };
    lowering.program.used = Used::of(&lowering.program);
    lowering.program
}

/// Whether `expr` has to be lowered once for each action, since params exist only there.
fn reads_param(expr: &Expr) -> bool {
    let mut found = false;
    for_each_part(expr, |kind| found |= matches!(kind, ExprKind::Param(_)));
    found
}

impl<'a> Lowering<'a> {
    fn effects(&self) -> impl Iterator<Item = (ActionId, &'a Effect)> + use<'a> {
        (0..)
            .map(ActionId)
            .zip(&self.program.machine.dynamics.effects)
    }

    fn walk(&mut self, part: Part, root: NodeId) -> Term {
        diagram::lower(&mut self.program, part, &[root])[&root].clone()
    }

    fn decide(&mut self) -> usize {
        let body = Body::Value(self.walk(Part::Decision, self.program.machine.decision));
        self.program
            .add("decide", "The action to take, and its phase", None, body)
    }

    fn credit(&mut self) -> usize {
        let credit = self.walk(Part::Credits, self.program.machine.credit);
        let about = "The least level that wins, or a negative number if none is known to";
        self.program.add(
            "credit",
            about,
            None,
            Body::Value(credit.to(Kind::Int(Int::I64))),
        )
    }

    fn change(&mut self) -> usize {
        let machine = self.program.machine;
        let energy = machine.dynamics.every_step.energy.as_ref();
        let spread = energy.filter(|expr| reads_param(expr));
        let mut arms = Vec::new();
        for (action, effect) in self.effects() {
            let parts = spread.into_iter().chain(&effect.energy);
            let terms = parts.map(|expr| self.term(expr, Some(action)));
            arms.extend(
                terms
                    .reduce(|a, b| a.binary(BinaryOp::Add, b))
                    .map(|sum| (action, sum)),
            );
        }
        let mut change = match energy {
            Some(expr) if spread.is_none() => self.term(expr, None),
            _ => Term::integer(0),
        };
        if !arms.is_empty() {
            change = change.binary(BinaryOp::Add, self.action_energy(arms));
        }
        if let Counter::Lead {
            numerator,
            denominator,
        } = machine.counter
        {
            change = change
                .binary(BinaryOp::Mul, Term::integer(denominator))
                .binary(BinaryOp::Sub, Term::integer(numerator));
        }
        let int = Int::computing(change.range.join(Interval::new(0, machine.bound)));
        let body = Body::Value(change.to(Kind::Int(int)));
        self.program.add(
            "counter change",
            "What the step adds to the counter",
            None,
            body,
        )
    }

    fn action_energy(&mut self, arms: Vec<(ActionId, Term)>) -> Term {
        let zero = Interval::new(0, 0);
        let range = arms.iter().fold(zero, |range, arm| range.join(arm.1.range));
        let kind = Kind::Int(Int::computing(range));
        let arms: Vec<_> = arms
            .into_iter()
            .map(|(action, term)| (action, term.to(kind)))
            .collect();
        let worst = arms.iter().fold(zero, |worst, arm| worst.join(arm.1.worst));
        let body = Body::ByAction(kind, arms);
        let index = self
            .program
            .add("action energy", "The action's own energy", None, body);
        Term::bounded(Op::Call(index), kind, range, worst)
    }

    fn update(&mut self, of: Argument) -> usize {
        let every_step = &self.program.machine.dynamics.every_step.set;
        let (spread, common): (Vec<_>, Vec<_>) =
            every_step.iter().partition(|entry| reads_param(&entry.1));
        let common = self.assignments(of, common, None);
        let mut arms = Vec::new();
        for (action, effect) in self.effects() {
            let own = self.assignments(of, spread.iter().copied().chain(&effect.set), Some(action));
            if !own.is_empty() {
                arms.push((action, own));
            }
        }
        let (name, about) = match of {
            Argument::State => ("next state", "The variables after the step"),
            _ => ("next memory", "The memory after the step"),
        };
        self.program
            .add(name, about, None, Body::Update { of, common, arms })
    }

    fn assignments<'e>(
        &mut self,
        of: Argument,
        set: impl IntoIterator<Item = &'e (VariableId, Expr)>,
        action: Option<ActionId>,
    ) -> Assignments {
        let mut assignments = Vec::new();
        for (id, expr) in set {
            if self.program.home(*id) == of {
                let kind = self.program.read(Subject::Variable(*id)).kind;
                assignments.push((*id, self.term(expr, action).to(kind)));
            }
        }
        assignments
    }
}
