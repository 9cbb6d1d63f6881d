//! A model made ready for the search: monitors added, expressions compiled, choices listed.

use joulesmith_ir::{
    ActionId, Choice, Dynamics, Effect, Expr, GoalId, Model, Signature, Type, Variable, VariableId,
};
use joulesmith_source::{Diagnostic, Limits};

use crate::explore::code::{Code, Compiler};
use crate::explore::layout::Layout;
use crate::explore::liveness::Automaton;
use crate::explore::messages;
use crate::explore::monitors::{Check, Demand, Monitors};

/// No limit is raised past this, so that all counts and offsets fit in 32 bits.
pub(crate) const CEILING: u64 = 1 << 30;

/// What to do about a faulty step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Faults {
    Report,
    Avoid,
}

/// An index into [`Plan::terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TermId(pub(crate) usize);

/// For how long a term keeps a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifetime {
    Position,
    Inputs,
    Choice,
}

/// A whole expression of the model or of a monitor.
pub(crate) struct Term {
    pub(crate) expr: Expr,
    pub(crate) code: Code,
    pub(crate) lifetime: Lifetime,
}

/// An action together with what applies at every step.
pub(crate) struct ActionPlan {
    pub(crate) when: Option<TermId>,
    pub(crate) energy: Vec<TermId>,
    pub(crate) set: Vec<(VariableId, TermId)>,
}

pub(crate) struct Plan<'a> {
    pub(crate) model: &'a Model,
    pub(crate) limits: Limits,
    pub(crate) faults: Faults,
    pub(crate) memory: Vec<Variable>,
    /// For each piece of memory, what messages call it.
    pub(crate) memory_labels: Vec<String>,
    pub(crate) dynamics: Dynamics,
    pub(crate) layout: Layout,
    pub(crate) automaton: Automaton,
    /// Every action with all values of its params, in file order.
    pub(crate) choices: Vec<Choice>,
    pub(crate) terms: Vec<Term>,
    pub(crate) actions: Vec<ActionPlan>,
    pub(crate) assumptions: Vec<Check<TermId>>,
    pub(crate) guarantees: Vec<Check<TermId>>,
    pub(crate) rest: Vec<Check<TermId>>,
    pub(crate) triggers: Vec<(GoalId, TermId)>,
    pub(crate) marks: Vec<TermId>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        model: &'a Model,
        limits: &Limits,
        kept: &dyn Fn(GoalId) -> bool,
        faults: Faults,
    ) -> Result<Self, Diagnostic> {
        let mut limits = *limits;
        for limit in [&mut limits.states, &mut limits.edges, &mut limits.inputs] {
            *limit = CEILING.min(*limit);
        }
        let choices = choices(model, &limits)?;
        let mut monitors = Monitors::new(model, kept);
        let mut definitions = model.definitions.clone();
        let automaton = Automaton::new(model, &mut monitors, &mut definitions)?;

        let mut every_step = model.every_step.clone();
        every_step.set.append(&mut monitors.updates);
        let mut terms = Terms {
            compiler: Compiler::new(&model.definitions),
            list: Vec::new(),
        };
        let actions = terms.actions(model, &every_step);
        every_step.set.extend(automaton.update.clone());

        let dynamics = Dynamics {
            definitions,
            assumptions: (monitors.assumptions.iter())
                .filter(|check| check.demand == Demand::Holds)
                .map(|check| (check.goal, check.expr.clone()))
                .collect(),
            every_step,
            effects: model.rules.iter().map(|rule| rule.effect.clone()).collect(),
        };
        Ok(Self {
            model,
            limits,
            faults,
            dynamics,
            layout: Layout::new(&model.signature, &monitors.memory),
            memory: monitors.memory,
            memory_labels: monitors.labels,
            automaton,
            choices,
            actions,
            assumptions: terms.checks(&monitors.assumptions),
            guarantees: terms.checks(&monitors.guarantees),
            rest: terms.checks(&monitors.rest),
            triggers: (monitors.triggers.iter())
                .map(|(goal, expr)| (*goal, terms.add(expr, Owner::All)))
                .collect(),
            marks: (monitors.marks.iter())
                .map(|expr| terms.add(expr, Owner::All))
                .collect(),
            terms: terms.list,
        })
    }
}

/// Which actions evaluate a term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    All,
    One,
}

struct Terms {
    compiler: Compiler,
    list: Vec<Term>,
}

impl Terms {
    fn add(&mut self, expr: &Expr, owner: Owner) -> TermId {
        let traits = self.compiler.traits(expr);
        let lifetime = if traits.reads_params || traits.reads_action && owner == Owner::All {
            Lifetime::Choice
        } else if traits.reads_inputs {
            Lifetime::Inputs
        } else {
            Lifetime::Position
        };
        self.list.push(Term {
            expr: expr.clone(),
            code: self.compiler.code(expr),
            lifetime,
        });
        TermId(self.list.len() - 1)
    }

    fn checks(&mut self, checks: &[Check<Expr>]) -> Vec<Check<TermId>> {
        let mut compiled = Vec::new();
        for check in checks {
            if check.demand == Demand::Holds || self.compiler.traits(&check.expr).may_fail {
                compiled.push(Check {
                    goal: check.goal,
                    demand: check.demand,
                    expr: self.add(&check.expr, Owner::All),
                });
            }
        }
        compiled
    }

    fn effect(&mut self, effect: &Effect, owner: Owner) -> ActionPlan {
        ActionPlan {
            when: None,
            energy: Vec::from_iter(effect.energy.iter().map(|expr| self.add(expr, owner))),
            set: (effect.set.iter())
                .map(|(variable, expr)| (*variable, self.add(expr, owner)))
                .collect(),
        }
    }

    fn actions(&mut self, model: &Model, every_step: &Effect) -> Vec<ActionPlan> {
        let shared = self.effect(every_step, Owner::All);
        let rules = model.rules.iter();
        rules
            .map(|rule| {
                let own = self.effect(&rule.effect, Owner::One);
                let replaced = |variable| own.set.iter().any(|entry| entry.0 == variable);
                let kept = shared.set.iter().filter(|entry| !replaced(entry.0));
                ActionPlan {
                    when: rule.when.as_ref().map(|when| self.add(when, Owner::One)),
                    energy: [&shared.energy[..], &own.energy].concat(),
                    set: kept.chain(&own.set).copied().collect(),
                }
            })
            .collect()
    }
}

pub(crate) fn value_count(signature: &Signature, ty: Type) -> u64 {
    let (low, high) = signature.range(ty).into_inner();
    high.abs_diff(low).saturating_add(1)
}

/// The number of ways to pick an action's params.
pub(crate) fn choice_count(signature: &Signature, action: usize) -> u64 {
    let params = signature.actions[action].params.iter();
    params.fold(1, |count: u64, param| {
        count.saturating_mul(value_count(signature, param.ty))
    })
}

fn choices(model: &Model, limits: &Limits) -> Result<Vec<Choice>, Diagnostic> {
    let signature = &model.signature;
    let with_params = (0..signature.actions.len())
        .filter(|&action| !signature.actions[action].params.is_empty())
        .map(|action| choice_count(signature, action));
    if with_params.fold(0, u64::saturating_add) > limits.inputs {
        return Err(messages::too_many_choices(model, limits));
    }
    let mut choices = Vec::new();
    for (id, action) in (0..).map(ActionId).zip(&signature.actions) {
        let mut lists = vec![Vec::new()];
        for param in &action.params {
            let extend = |args: &Vec<i64>| -> Vec<_> {
                let values = signature.range(param.ty);
                values.map(|value| [&args[..], &[value]].concat()).collect()
            };
            lists = lists.iter().flat_map(extend).collect();
        }
        choices.extend(lists.into_iter().map(|args| Choice { action: id, args }));
    }
    Ok(choices)
}
