//! A transition system made ready for the search: expressions compiled, choices listed.

use joulesmith_ir::support::automaton::Automaton;
use joulesmith_ir::support::choices;
use joulesmith_ir::support::layout::Layout;
use joulesmith_ir::support::sizes::CEILING;
use joulesmith_ir::{
    ActionId, Check, Choice, Demand, Expr, Faults, GoalId, Reader, Rule, System, VariableId,
};
use joulesmith_source::{Diagnostic, Limits};
use rustc_hash::FxHashMap;

use super::code::{Code, Compiler};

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

/// A whole expression of the system.
pub(crate) struct Term {
    pub(crate) expr: Expr,
    pub(crate) code: Code,
    pub(crate) lifetime: Lifetime,
    pub(crate) reads_outcomes: bool,
}

/// An action together with what applies at every step.
pub(crate) struct ActionPlan {
    pub(crate) when: Option<TermId>,
    pub(crate) energy: Vec<TermId>,
    pub(crate) set: Vec<(VariableId, TermId)>,
}

pub(crate) struct Plan {
    /// With the automaton's variable.
    pub(crate) system: System,
    pub(crate) limits: Limits,
    pub(crate) faults: Faults,
    /// Whether it searches from values that no run has.
    pub(crate) has_other_starts: bool,
    pub(crate) layout: Layout,
    pub(crate) automaton: Automaton,
    /// Every action with all values of its params, in file order.
    pub(crate) choices: Vec<Choice>,
    pub(crate) terms: Vec<Term>,
    pub(crate) actions: Vec<ActionPlan>,
    pub(crate) assumptions: Vec<Check<TermId>>,
    pub(crate) outcome_assumptions: Vec<Check<TermId>>,
    pub(crate) guarantees: Vec<Check<TermId>>,
    pub(crate) probes: Vec<Check<TermId>>,
    pub(crate) triggers: Vec<(GoalId, TermId)>,
    pub(crate) marks: Vec<TermId>,
}

impl Plan {
    pub(crate) fn new(
        mut system: System,
        limits: &Limits,
        faults: Faults,
    ) -> Result<Self, Diagnostic> {
        let mut limits = *limits;
        for limit in [&mut limits.states, &mut limits.edges, &mut limits.inputs] {
            *limit = CEILING.min(*limit);
        }
        let choices = choices::list(&system, limits.inputs)?;
        let automaton = Automaton::new(&mut system)?;
        let mut terms = Terms {
            compiler: Compiler::new(&system.definitions),
            reader: Reader::new(&system.signature, &system.definitions),
            list: Vec::new(),
        };
        let watches = (0..).map(GoalId).zip(&system.watches);
        let triggers = watches.filter_map(|(goal, watch)| Some((goal, watch.trigger.as_ref()?)));
        let triggers = triggers.map(|(goal, expr)| (goal, terms.add(expr, Owner::All)));
        let triggers = triggers.collect();
        let marks = Vec::from_iter(system.marks.iter().map(|expr| terms.add(expr, Owner::All)));
        Ok(Self {
            limits,
            faults,
            has_other_starts: false,
            layout: Layout::new(&system),
            choices,
            actions: terms.actions(&system, automaton.variable),
            automaton,
            assumptions: terms.checks(&system.assumptions),
            outcome_assumptions: terms.checks(&system.outcome_assumptions),
            guarantees: terms.checks(&system.guarantees),
            probes: terms.checks(&system.probes),
            triggers,
            marks,
            terms: terms.list,
            system,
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
    reader: Reader,
    list: Vec<Term>,
}

impl Terms {
    fn add(&mut self, expr: &Expr, owner: Owner) -> TermId {
        let reads = self.reader.of(expr);
        let lifetime = if reads.params || reads.outcomes || reads.action && owner == Owner::All {
            Lifetime::Choice
        } else if reads.inputs {
            Lifetime::Inputs
        } else {
            Lifetime::Position
        };
        self.list.push(Term {
            expr: expr.clone(),
            code: self.compiler.code(expr),
            lifetime,
            reads_outcomes: reads.outcomes,
        });
        TermId(self.list.len() - 1)
    }

    fn checks(&mut self, checks: &[Check]) -> Vec<Check<TermId>> {
        let mut compiled = Vec::new();
        for check in checks {
            if check.demand == Demand::Holds || self.reader.of(&check.expr).may_fail {
                compiled.push(Check {
                    goal: check.goal,
                    demand: check.demand,
                    expr: self.add(&check.expr, Owner::All),
                });
            }
        }
        compiled
    }

    /// The automaton's `phase` is left out, since the search steps it by its transitions.
    fn actions(&mut self, system: &System, phase: Option<VariableId>) -> Vec<ActionPlan> {
        // What all actions share is one term, so that its value is remembered from one to the next.
        let is_stepped = |(variable, _): &&(VariableId, Expr)| Some(*variable) != phase;
        let sets = system.every_step.set.iter().filter(is_stepped);
        let common = (system.every_step.energy.iter()).chain(sets.map(|(_, value)| value));
        let shared = common.map(|expr| (std::ptr::from_ref(expr), self.add(expr, Owner::All)));
        let shared = FxHashMap::from_iter(shared);
        let mut term = |expr: &Expr| match shared.get(&std::ptr::from_ref(expr)) {
            Some(&term) => term,
            None => self.add(expr, Owner::One),
        };
        let plan = |(action, rule): (_, &Rule)| ActionPlan {
            when: rule.when.as_ref().map(&mut term),
            energy: system.energy(action).map(&mut term).collect(),
            set: (system.updates(action).filter(is_stepped))
                .map(|(variable, expr)| (*variable, term(expr)))
                .collect(),
        };
        (0..).map(ActionId).zip(&system.rules).map(plan).collect()
    }
}
