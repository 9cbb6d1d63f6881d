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
        self.space.point(
            &Vec::from_iter(self.system.variables().map(|it| it.init)),
            &[],
        )
    }

    /// A function of the position, at the position after a step.
    pub(crate) fn after(self, a: &Dd) -> Dd {
        self.space.compose(a, &self.steps.updates)
    }

    /// The variables after the step at `point`.
    pub(crate) fn next_values(self, point: &[i64]) -> Vec<i64> {
        let next = std::iter::zip(&self.steps.updates.0, point).map(|(update, &old)| {
            update
                .as_ref()
                .and_then(|it| self.space.at(it, point))
                .unwrap_or(old)
        });
        self.space.values_in(&Vec::from_iter(next))
    }

    /// Whether a step can be taken.
    pub(crate) fn moves(self) -> Dd {
        let Steps {
            admissible,
            allowed,
            possible,
            ..
        } = self.steps;
        self.space
            .and(&self.space.and(admissible, allowed), possible)
    }

    /// The positions that have one of these `steps`.
    pub(crate) fn sources(self, steps: &Dd) -> Dd {
        let space = self.space;
        [&space.outcomes, &space.choice, &space.sensed]
            .iter()
            .fold(steps.clone(), |it, depths| {
                space.fold(&it, depths, Pick::ANY)
            })
    }

    /// The positions that have a fault.
    pub(crate) fn faulty(self) -> Dd {
        let each = self.steps.faults.iter().map(|it| self.sources(&it.1));
        self.space.meet_all(&Vec::from_iter(each), Pick::ANY)
    }

    /// What `pick` prefers of `a` over the possible outcomes.
    pub(crate) fn over_outcomes(self, a: &Dd, pick: Pick) -> Dd {
        let space = self.space;
        space.fold(
            &space.only(&self.steps.possible, a, pick.worst),
            &space.outcomes,
            pick,
        )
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
        let (encoder, reader) = (
            Encoder::new(space, &system.definitions),
            Reader::new(&system.signature, &system.definitions),
        );
        let mut builder = Builder {
            system,
            space,
            encoder,
            reader,
            faults: Vec::new(),
        };
        let admissible = builder.passes(&system.assumptions, &space.leaf(true), Stage::Inputs);
        builder.fault(
            Stage::NoInput,
            space.not(&space.fold(&admissible, &space.sensed, Pick::ANY)),
        );
        let early = builder.faults.len();

        let valid = builder.valid();
        let when = space.by_action(|action| {
            let when = system.rules[action.index()].when.as_ref();
            when.map_or_else(|| space.leaf(true), |it| builder.encoder.of(it))
        });
        let offered = space.and(
            &valid,
            &builder.total(&when, &space.and(&admissible, &valid), Stage::When, 0),
        );
        let (mut allowed, possible) = builder.allowed(&space.and(&admissible, &offered), &offered);

        let taken = space.and(&space.and(&admissible, &allowed), &possible);
        builder.passes(&system.probes, &taken, Stage::Check);
        let (energy, updates) = (builder.energy(&taken), builder.updates(&taken));
        let plain = |expr: &Expr| space.or_else(&builder.encoder.of(expr), &space.leaf(0));
        let (marks, priority) = (
            system.marks.iter().map(plain).collect(),
            system.priority.as_ref().map(plain),
        );
        if faults == Faults::Avoid {
            for (_, steps) in builder.faults.drain(..).skip(early) {
                allowed = space.and(
                    &allowed,
                    &space.not(&space.fold(&steps, &space.outcomes, Pick::ANY)),
                );
            }
        }
        let priority = priority.unwrap_or_else(|| space.leaf(0));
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
                passed = vec![space.meet_all(&passed, Pick::ALL)];
                value = self.total(
                    &value,
                    &space.and(reached, &passed[0]),
                    stage(check.expr.clone()),
                    0,
                );
            }
            passed.push(value);
        }
        space.meet_all(&passed, Pick::ALL)
    }

    fn valid(&self) -> Dd {
        let (space, signature) = (self.space, &self.system.signature);
        space.by_action(|action| {
            let params = (0..)
                .map(ParamId)
                .zip(signature.bounds(&signature.actions[action.index()].params));
            let each = params.map(|(id, bounds)| space.is_within(Axis::Param(id), bounds));
            space.meet_all(&Vec::from_iter(each), Pick::ALL)
        })
    }

    /// Whether a choice is allowed, and whether outcomes are possible.
    fn allowed(&mut self, reached: &Dd, offered: &Dd) -> (Dd, Dd) {
        let (space, system) = (self.space, self.system);
        let possible = self.passes(&system.outcome_assumptions, reached, Stage::Check);
        let any = space.fold(&possible, &space.outcomes, Pick::ANY);
        let stuck = space.and(reached, &space.not(&any));
        if !space.is_never(&stuck) {
            let certain = Vec::from_iter(
                system
                    .guarantees
                    .iter()
                    .filter(|it| !self.reader.of(&it.expr).outcomes),
            );
            let keeps = self.passes(certain, &stuck, Stage::Check);
            self.fault(Stage::NoOutcome, space.and(&stuck, &keeps));
        }
        let keeps = self.passes(
            &system.guarantees,
            &space.and(reached, &possible),
            Stage::Check,
        );
        let surely = space.fold(
            &space.only(&possible, &keeps, 1),
            &space.outcomes,
            Pick::ALL,
        );
        (space.and(&space.and(offered, &any), &surely), possible)
    }

    fn energy(&mut self, taken: &Dd) -> Dd {
        let (space, system) = (self.space, self.system);
        let term = |energy: &Option<Expr>| {
            energy
                .as_ref()
                .map_or_else(|| space.leaf(0), |it| self.encoder.of(it))
        };
        let own = space.by_action(|action| term(&system.rules[action.index()].effect.energy));
        let sum = space.try_zip(&term(&system.every_step.energy), &own, i64::checked_add);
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
            let common = common.map_or_else(|| encoder.read(axis), |it| encoder.of(it));
            let next = space.overridden(common, own.into_iter().map(|it| (it.0, encoder.of(it.1))));
            let (low, high) = space.bounds(axis);
            let next = space.try_map(&next, |it| it.filter(|it| (low..=high).contains(it)));
            updates[space.depth(axis).0] =
                Some(self.total(&next, taken, Stage::Update(variable), low));
        }
        Substitution::new(updates)
    }
}
