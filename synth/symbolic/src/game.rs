//! A system's steps as diagrams. It follows the order of evaluation that `System` describes.

use std::collections::BTreeMap;

use joulesmith_ir::support::automaton::Automaton;
use joulesmith_ir::{ActionId, Check, Demand, Expr, Faults, ParamId, Reader, System, VariableId};

use crate::dd::{Dd, Pick, Substitution};
use crate::encode::Encoder;
use crate::space::{Axis, Space};

/// The part of a step that a fault is in.
#[derive(Clone)]
pub(crate) enum Stage {
    /// An assumption, which comes before the choice.
    Inputs(Expr),
    NoInput,
    When,
    Check(Expr),
    NoOutcome,
    Energy,
    Update(VariableId),
}

/// Functions of a whole step, each with a value everywhere. They mean nothing outside the steps that
/// are admissible, allowed and possible.
pub(crate) struct Steps {
    /// Whether the inputs keep the assumptions.
    pub(crate) admissible: Dd,
    /// Whether the params are those of the action.
    pub(crate) valid: Dd,
    /// Whether they are, and the action's `when` holds.
    pub(crate) offered: Dd,
    pub(crate) allowed: Dd,
    /// Whether the outcomes can follow.
    pub(crate) possible: Dd,
    pub(crate) energy: Dd,
    /// By depth, the next value of each variable that can change.
    pub(crate) updates: Substitution,
    pub(crate) marks: Vec<Dd>,
    pub(crate) priority: Dd,
    /// The steps that are errors in the spec, in the order in which a step comes to them.
    pub(crate) faults: Vec<(Stage, Dd)>,
}

/// A game whose positions are not listed.
#[derive(Clone, Copy)]
pub(crate) struct Game<'a> {
    pub(crate) system: &'a System,
    pub(crate) automaton: &'a Automaton,
    pub(crate) space: &'a Space,
    pub(crate) steps: &'a Steps,
}

impl Game<'_> {
    /// The point at which plays start.
    pub(crate) fn start(self) -> Vec<i64> {
        let values = Vec::from_iter(self.system.variables().map(|variable| variable.init));
        self.space.point(&values, &[])
    }

    /// A function of the position, at the position after a step.
    pub(crate) fn after(self, a: &Dd) -> Dd {
        self.space.compose(a, &self.steps.updates)
    }

    /// The variables after the step at `point`.
    pub(crate) fn next_values(self, point: &[i64]) -> Vec<i64> {
        let next = std::iter::zip(&self.steps.updates.0, point).map(|(update, &old)| {
            let new = (update.as_ref()).and_then(|update| self.space.at(update, point));
            new.unwrap_or(old)
        });
        self.space.values_in(&Vec::from_iter(next))
    }

    /// Whether a step can be taken.
    pub(crate) fn moves(self) -> Dd {
        let Self { space, steps, .. } = self;
        let allowed = space.and(&steps.admissible, &steps.allowed);
        space.and(&allowed, &steps.possible)
    }

    /// The positions that have one of these `steps`.
    pub(crate) fn sources(self, steps: &Dd) -> Dd {
        let space = self.space;
        let choices = space.any(steps, &space.outcomes);
        space.any(&space.any(&choices, &space.choice), &space.sensed)
    }

    /// The positions that have a fault.
    pub(crate) fn faulty(self) -> Dd {
        let faults = self.steps.faults.iter();
        let each = faults.map(|(_, steps)| self.sources(steps));
        self.space.meet_all(each, Pick::ANY)
    }

    /// What `pick` prefers of `a` over the possible outcomes.
    pub(crate) fn over_outcomes(self, a: &Dd, pick: Pick) -> Dd {
        let possible = self.space.only(&self.steps.possible, a, pick.worst);
        self.space.fold(&possible, &self.space.outcomes, pick)
    }
}

struct Builder<'a> {
    system: &'a System,
    space: &'a Space,
    encoder: Encoder<'a>,
    reader: Reader,
    faults: Vec<(Stage, Dd)>,
}

impl Steps {
    pub(crate) fn new(system: &System, space: &Space, faults: Faults) -> Self {
        let mut builder = Builder {
            system,
            space,
            encoder: Encoder::new(space, &system.definitions),
            reader: Reader::new(&system.signature, &system.definitions),
            faults: Vec::new(),
        };
        let admissible = builder.passes(&system.assumptions, &space.leaf(true), Stage::Inputs);
        let has_input = space.any(&admissible, &space.sensed);
        builder.fault(Stage::NoInput, space.not(&has_input));
        let early = builder.faults.len();

        let valid = builder.valid();
        let when = space.by_action(|action| builder.or(&system.rules[action.index()].when, 1));
        let when = builder.total(&when, &space.and(&admissible, &valid), Stage::When, 0);
        let offered = space.and(&valid, &when);
        let (mut allowed, possible) = builder.allowed(&space.and(&admissible, &offered), &offered);

        let taken = space.and(&space.and(&admissible, &allowed), &possible);
        builder.passes(&system.probes, &taken, Stage::Check);
        let (energy, updates) = (builder.energy(&taken), builder.updates(&taken));
        let plain = |value: Dd| space.or_else(&value, &space.leaf(0));
        let marks = (system.marks.iter()).map(|mark| plain(builder.encoder.of(mark)));
        let (marks, priority) = (marks.collect(), plain(builder.or(&system.priority, 0)));
        if faults == Faults::Avoid {
            for (_, steps) in builder.faults.drain(..).skip(early) {
                allowed = space.and(&allowed, &space.not(&space.any(&steps, &space.outcomes)));
            }
        }
        Self {
            admissible,
            valid,
            offered,
            allowed,
            possible,
            energy,
            updates,
            marks,
            priority,
            faults: builder.faults,
        }
    }
}

impl Builder<'_> {
    /// `formula`, or `otherwise` if there is none.
    fn or(&self, formula: &Option<Expr>, otherwise: i64) -> Dd {
        (formula.as_ref()).map_or_else(|| self.space.leaf(otherwise), |expr| self.encoder.of(expr))
    }

    fn fault(&mut self, stage: Stage, steps: Dd) {
        if !self.space.is_never(&steps) {
            self.faults.push((stage, steps));
        }
    }

    /// `value`, and `filler` where it has none, which is a fault in the steps that are `reached`.
    fn total(&mut self, value: &Dd, reached: &Dd, stage: Stage, filler: i64) -> Dd {
        self.fault(stage, self.space.and(reached, &self.space.gaps(value)));
        self.space.or_else(value, &self.space.leaf(filler))
    }

    /// Whether all `checks` pass. Each is evaluated in the steps that are `reached` and pass those before.
    fn passes<'c>(
        &mut self,
        checks: impl IntoIterator<Item = &'c Check>,
        reached: &Dd,
        stage: fn(Expr) -> Stage,
    ) -> Dd {
        let (space, mut passed) = (self.space, Vec::new());
        for check in checks {
            if check.demand == Demand::Defined && !self.reader.of(&check.expr).may_fail {
                continue;
            }
            let mut value = self.encoder.of(&check.expr);
            if check.demand == Demand::Defined {
                value = space.map(&value, |_| true);
            }
            if !space.is_total(&value) {
                passed = vec![space.meet_all(passed, Pick::ALL)];
                let reached = space.and(reached, &passed[0]);
                value = self.total(&value, &reached, stage(check.expr.clone()), 0);
            }
            passed.push(value);
        }
        space.meet_all(passed, Pick::ALL)
    }

    fn valid(&self) -> Dd {
        let (space, signature) = (self.space, &self.system.signature);
        space.by_action(|action| {
            let params = (0..).zip(signature.bounds(&signature.actions[action.index()].params));
            let each = params.map(|(id, bounds)| space.is_within(Axis::Param(ParamId(id)), bounds));
            space.meet_all(each, Pick::ALL)
        })
    }

    /// Whether a choice is allowed, and whether outcomes are possible.
    fn allowed(&mut self, reached: &Dd, offered: &Dd) -> (Dd, Dd) {
        let (space, system) = (self.space, self.system);
        let possible = self.passes(&system.outcome_assumptions, reached, Stage::Check);
        let any = space.any(&possible, &space.outcomes);
        let stuck = space.and(reached, &space.not(&any));
        if !space.is_never(&stuck) {
            let is_certain = |check: &&Check| !self.reader.of(&check.expr).outcomes;
            let certain = Vec::from_iter(system.guarantees.iter().filter(is_certain));
            let keeps = self.passes(certain, &stuck, Stage::Check);
            self.fault(Stage::NoOutcome, space.and(&stuck, &keeps));
        }
        let reached = space.and(reached, &possible);
        let keeps = self.passes(&system.guarantees, &reached, Stage::Check);
        let keeps = space.only(&possible, &keeps, 1);
        let surely = space.fold(&keeps, &space.outcomes, Pick::ALL);
        (space.and(&space.and(offered, &any), &surely), possible)
    }

    fn energy(&mut self, taken: &Dd) -> Dd {
        let (space, system) = (self.space, self.system);
        let own = space.by_action(|action| self.or(&system.rules[action.index()].effect.energy, 0));
        let common = self.or(&system.every_step.energy, 0);
        let sum = space.try_zip(&common, &own, i64::checked_add);
        self.total(&sum, taken, Stage::Energy, 0)
    }

    fn updates(&mut self, taken: &Dd) -> Substitution {
        let (space, system) = (self.space, self.system);
        let mut entries = BTreeMap::<_, (Option<&Expr>, Vec<_>)>::new();
        for (variable, expr) in &system.every_step.set {
            entries.entry(*variable).or_default().0 = Some(expr);
        }
        for (action, rule) in (0..).map(ActionId).zip(&system.rules) {
            for (variable, expr) in &rule.effect.set {
                entries.entry(*variable).or_default().1.push((action, expr));
            }
        }
        let mut updates = vec![None; space.axes.len()];
        for (variable, (common, own)) in entries {
            let (axis, encoder) = (Axis::Variable(variable), &self.encoder);
            let common = common.map_or_else(|| encoder.read(axis), |expr| encoder.of(expr));
            let own = own
                .into_iter()
                .map(|(action, expr)| (action, encoder.of(expr)));
            let (next, (low, high)) = (space.overridden(common, own), space.bounds(axis));
            let next = space.try_map(&next, |value| {
                value.filter(|value| (low..=high).contains(value))
            });
            updates[space.depth(axis).0] =
                Some(self.total(&next, taken, Stage::Update(variable), low));
        }
        Substitution::new(updates)
    }
}
