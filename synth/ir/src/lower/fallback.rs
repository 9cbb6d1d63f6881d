//! What a controller with a fallback needs for steps that the game does not have.
//!
//! Its formulas are exact for any value that an input's storage holds. A move is not allowed if one of
//! them has no value, or if a variable would leave its type. Where that leaves the cost in doubt, the
//! counter drops to 0, which any battery holds.

use super::expr::Lowering;
use super::shield::all;
use super::step::reads_param;
use crate::formula::{binary, int, join};
use crate::machine::{Int, Interval, Kind, Op, Term};
use crate::{
    ActionId, BinaryOp, Define, DefineId, Expr, ExprKind, InputId, Reader, Sort, Subject, System,
    Type, VariableId,
};

/// What [`prepare`] takes from a system.
pub(super) struct Declared {
    /// The range that each integer `prev` has in the game.
    past: Vec<(VariableId, Interval)>,
    /// The integer inputs that the energy reads.
    inputs: Vec<InputId>,
    /// The energy of each action and then of `every_step`, with those inputs brought into range.
    pub(super) energies: Vec<Option<Expr>>,
}

/// Lets each `prev` hold what its storage does, so that it remembers an input that was out of range.
pub(super) fn prepare(system: &mut System) -> Declared {
    let (first, mut past) = (system.signature.variables.len() as u32, Vec::new());
    for (id, variable) in (first..).zip(&mut system.memory[..system.past]) {
        if let Type::Int { low, high } = &mut variable.ty {
            let declared = Interval::new(*low, *high);
            let stored = Int::storing(declared).range();
            (*low, *high) = (stored.low as i64, stored.high as i64);
            past.push((VariableId(id), declared));
        }
    }
    let mut energies = Vec::from_iter(system.effects().map(|effect| effect.energy.clone()));
    let (signature, mut inputs) = (&system.signature, Vec::new());
    (system.definitions).visit(energies.iter().flatten().collect(), |kind, _| {
        if let ExprKind::Input(id) = *kind
            && matches!(signature.inputs[id.index()].ty, Type::Int { .. })
        {
            inputs.push(id);
        }
    });
    inputs.sort_unstable();
    inputs.dedup();

    // Each define that reads an input gets a twin.
    let (reader, mut twins) = (Reader::new(signature, &system.definitions), Vec::new());
    let in_range = |expr: &mut Expr, twins: &[DefineId]| {
        expr.rewrite(&mut |part| match part.kind {
            ExprKind::Define(id) => part.kind = ExprKind::Define(twins[id.index()]),
            ExprKind::Input(id) if inputs.contains(&id) => {
                let range = signature.range(signature.inputs[id.index()].ty);
                let raised = binary(BinaryOp::Max, part.clone(), int(*range.start()));
                *part = binary(BinaryOp::Min, raised, int(*range.end()));
            }
            _ => {}
        });
    };
    let defines = &mut system.definitions.defines;
    for at in 0..defines.len() {
        let (Define { name, mut body }, mut twin) = (defines[at].clone(), at);
        let reads = reader.of(&body);
        if reads.inputs || reads.outcomes {
            in_range(&mut body, &twins);
            twin = defines.len();
            let name = format!("{name} in range");
            defines.push(Define { name, body });
        }
        twins.push(DefineId(twin as u32));
    }
    for energy in energies.iter_mut().flatten() {
        in_range(energy, &twins);
    }
    Declared {
        past,
        inputs,
        energies,
    }
}

impl<'a> Lowering<'a> {
    /// `credit`, but none while a `prev` is outside its range in the game.
    pub(super) fn credit_in_range(&self, credit: Term, declared: &Declared) -> Term {
        let past = declared.past.iter();
        let tests =
            past.flat_map(|&(id, range)| self.machine.read(Subject::Variable(id)).is_within(range));
        all(tests.collect()).choose(credit, Term::constant(-1, Kind::Int(Int::I64)))
    }

    /// `energy`, but no more than with the inputs in range: a reading that is out of range may be a
    /// faulty one, and must not fill the counter.
    pub(super) fn least_energy(&mut self, energy: Term, declared: &'a Declared) -> Term {
        let tests = declared.inputs.iter().flat_map(|&id| {
            let input = self.machine.read(Subject::Input(id));
            Term::new(Op::Read(Subject::Input(id)), input.kind, input.worst).is_within(input.range)
        });
        let is_in_range = all(tests.collect());
        if is_in_range.value().is_some() {
            return energy;
        }
        let (common, own) = (declared.energies.split_last()).expect("`every_step` is there");
        let about = "The action's own `energy`, with the inputs brought into range";
        let own = own.iter().map(Option::as_ref);
        let nearest = self.total(common.as_ref(), own, "action energy in range", about);
        let most = Term::integer(energy.range.high as i64);
        energy.binary(BinaryOp::Min, is_in_range.choose(most, nearest))
    }

    /// Whether the step's cost is known, and the variables that later costs depend on are right.
    pub(super) fn is_counted(&mut self) -> Term {
        let (system, mut matters) = (self.system, vec![false; self.system.variables().count()]);
        let energies = system.effects().flat_map(|effect| &effect.energy);
        system.definitions.visit(energies.collect(), |kind, more| {
            if let ExprKind::Variable(id) = *kind
                && !std::mem::replace(&mut matters[id.index()], true)
            {
                let entries = system.effects().flat_map(|effect| &effect.set);
                more.extend(entries.filter_map(|(set, expr)| (*set == id).then_some(expr)));
            }
        });
        let about =
            "For `fallback`: whether the action's `energy` is known, now and in later steps";
        self.each_action("is counted", about, |this, action| {
            this.effect_conditions(action, |variable| matters[variable.index()])
        })
    }

    /// Whether all formulas of the step have a value, and each variable stays in its type.
    pub(super) fn is_defined(&mut self) -> Term {
        let (system, width) = (self.system, self.machine.position_width());
        let about =
            "For `fallback`: whether the action's formulas have values, and keep `state` in range";
        self.each_action("is defined", about, |this, action| {
            let when = system.rules[action.index()].when.iter();
            let checks = when.chain(system.prohibitions().map(|check| &check.expr));
            let mut conditions = Vec::from_iter(checks.flat_map(|e| this.checked_for(e, action).1));
            conditions.extend(this.effect_conditions(action, |variable| variable.index() < width));
            conditions
        })
    }

    /// The conditions for `action` to have an energy, and to give the variables that `matter` right values.
    fn effect_conditions(
        &mut self,
        action: ActionId,
        matter: impl Fn(VariableId) -> bool,
    ) -> Vec<Term> {
        let system = self.system;
        let terms = system.energy(action).cloned().chain([int(0)]);
        let (_, mut conditions) = self.checked_for(&join(BinaryOp::Add, terms.collect()), action);
        for &(id, ref expr) in system.updates(action).filter(|(id, _)| matter(*id)) {
            let (value, needs) = self.checked_for(expr, action);
            let old = self.machine.read(Subject::Variable(id));
            conditions.extend(needs);
            // The goals' own variables cannot leave their types.
            if id.index() < system.signature.variables.len() + system.past
                && matches!(old.kind, Kind::Int(_))
            {
                conditions.extend(value.is_within(old.range));
            }
        }
        conditions
    }

    /// A formula that reads no param is the same term for every action.
    fn checked_for(&mut self, expr: &Expr, action: ActionId) -> (Term, Vec<Term>) {
        self.checked(expr, reads_param(expr).then_some(action))
    }

    /// Whether the picked action meets its `conditions`. Those that all actions have are written once.
    pub(super) fn each_action(
        &mut self,
        name: &str,
        about: &'static str,
        mut conditions: impl FnMut(&mut Self, ActionId) -> Vec<Term>,
    ) -> Term {
        let actions = (0..self.system.rules.len() as u32).map(ActionId);
        let mut arms = Vec::from_iter(actions.map(|action| {
            let mut distinct = Vec::new();
            for condition in conditions(self, action) {
                if !distinct.contains(&condition) {
                    distinct.push(condition);
                }
            }
            distinct
        }));
        let mut common = arms[0].clone();
        common.retain(|condition| arms.iter().all(|arm| arm.contains(condition)));
        for arm in &mut arms {
            arm.retain(|condition| !common.contains(condition));
        }
        if arms.iter().any(|arm| !arm.is_empty()) {
            let arms = (0..).map(ActionId).zip(arms.into_iter().map(all));
            common.push(self.by_action(arms.collect(), Sort::Bool, name, about, None));
        }
        all(common)
    }
}
