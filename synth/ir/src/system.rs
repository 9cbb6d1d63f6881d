//! The transition system: the one meaning of a step.
//!
//! A step evaluates the assumptions in order, then the picked action's `when`, the guarantees and
//! the probes. It adds up its energy, and sets all variables at once.
//!
//! With outcomes, the environment moves again after the `when`. The *possible* outcomes are those
//! that keep the outcome assumptions. The guarantees are evaluated for each of them, and the action
//! is allowed if they hold for all. The rest of the step is evaluated for the one that comes. It is
//! an error if none is possible, unless a guarantee that reads no outcome rules the action out.

use joulesmith_games::Priority;
use joulesmith_games::acceptance::{Condition, MarkId};
use joulesmith_source::Span;

use crate::{
    ActionId, Choice, Definitions, Effect, Expr, ExprKind, GoalId, NodeId, Ranks, Scope, Signature,
    Type, Variable, VariableId, Wait,
};

/// When an action is allowed, and what it does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rule {
    /// Its `when`.
    pub when: Option<Expr>,
    /// Its `energy` and `set`.
    pub effect: Effect,
    /// What it adds to the step's priority.
    pub priority: Option<Expr>,
    /// Where its name was written.
    pub span: Span,
}

/// What a goal asks of one expression in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// It is true.
    Holds,
    /// It has a value. A goal's expressions are evaluated at every step, needed or not.
    Defined,
}

/// A condition on every step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check<E = Expr> {
    /// The goal that it comes from.
    pub goal: GoalId,
    /// What is asked.
    pub demand: Demand,
    /// Of what.
    pub expr: E,
}

/// When a goal is owed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// A safety goal: the checks see to it.
    Enforced,
    /// Until it has been met.
    Once,
    /// After each trigger, or always if it has none.
    Recurring,
    /// As long as its trigger recurs.
    Fair,
    /// At every step from some point on.
    Lasting,
}

/// How eagerly a well-mannered controller serves a guarantee. The earlier kinds go first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urge {
    /// It has been asked for since the start, and so is the oldest request.
    Founding,
    /// At the first step at which that is safe.
    Request,
    /// As often as spare energy allows.
    Standing,
}

/// How a run shows that it serves a goal. Winning is a matter of the checks and marks alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Watch {
    /// What triggers the goal, if anything has to.
    pub trigger: Option<Expr>,
    /// What it asks for.
    pub wanted: Expr,
    /// When that is owed.
    pub duty: Duty,
    /// How eagerly it is served. `None` for an assumption, and where the checks leave no choice.
    pub urge: Option<Urge>,
    /// Whether it is owed before a step, from the variables. `None` if they do not tell.
    pub owed: Option<Expr>,
    /// For how many steps it has been owed, from the variables. `None` if they do not tell.
    pub waited: Option<Expr>,
    /// The piece of memory that follows it.
    pub monitor: Option<VariableId>,
    /// The mark that recurs if it is served again and again.
    pub mark: Option<MarkId>,
    /// Where it was written.
    pub span: Span,
}

/// What one step means for one goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// The goal's trigger held. `None` for a goal that has none.
    pub triggered: Option<bool>,
    /// The expression that the goal asks for held.
    pub met: bool,
}

/// A device as scalar variables, conditions, updates and acceptance marks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    /// The names and types.
    pub signature: Signature,
    /// Hidden variables, numbered on from the signature's.
    pub memory: Vec<Variable>,
    /// So many of the first of them are what `prev` reads.
    pub past: usize,
    /// Lists and named expressions.
    pub definitions: Definitions,
    /// What the inputs must keep. None reads the action or an outcome.
    pub assumptions: Vec<Check>,
    /// What the outcomes must keep.
    pub outcome_assumptions: Vec<Check>,
    /// What a move must keep, besides its `when`.
    pub guarantees: Vec<Check>,
    /// What must have a value once a move is allowed.
    pub probes: Vec<Check>,
    /// What applies whatever the action, the updates of the memory included.
    pub every_step: Effect,
    /// One for each action.
    pub rules: Vec<Rule>,
    /// For each mark, when a step has it.
    pub marks: Vec<Expr>,
    /// The marks of the runs that the controller wins.
    pub acceptance: Condition,
    /// A step's priority, once an engine has turned the marks into priorities.
    pub priority: Option<Expr>,
    /// One for each of the signature's goals, or none if they have no formulas.
    pub watches: Vec<Watch>,
}

impl System {
    /// A system in which every step is allowed and changes nothing.
    pub fn new(signature: Signature, memory: Vec<Variable>) -> Self {
        Self {
            rules: vec![Rule::default(); signature.actions.len()],
            signature,
            memory,
            past: 0,
            definitions: Definitions::default(),
            assumptions: Vec::new(),
            outcome_assumptions: Vec::new(),
            guarantees: Vec::new(),
            probes: Vec::new(),
            every_step: Effect::default(),
            marks: Vec::new(),
            acceptance: Condition::True,
            priority: None,
            watches: Vec::new(),
        }
    }

    /// The signature's variables, then the memory.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.signature.variables.iter().chain(&self.memory)
    }

    /// The effect of each action, and then that of `every_step`.
    pub fn effects(&self) -> impl Iterator<Item = &Effect> {
        let own = self.rules.iter().map(|rule| &rule.effect);
        own.chain([&self.every_step])
    }

    /// The assumptions that can rule inputs out, in the order to test them.
    pub fn restrictions(&self) -> impl Iterator<Item = &Check> {
        (self.assumptions.iter()).filter(|check| check.demand == Demand::Holds)
    }

    /// The assumptions that can rule outcomes out, in the order to test them.
    pub fn outcome_restrictions(&self) -> impl Iterator<Item = &Check> {
        (self.outcome_assumptions.iter()).filter(|check| check.demand == Demand::Holds)
    }

    /// The first assumption that rules out the outcomes in `inputs` after `choice`.
    pub fn outcome_breach(
        &self,
        variables: &[i64],
        inputs: &[i64],
        choice: &Choice,
    ) -> Option<GoalId> {
        let scope = self.scope(variables, inputs, choice);
        let is_broken = |check: &&Check| scope.eval(&check.expr) == Ok(0);
        Some(self.outcome_restrictions().find(is_broken)?.goal)
    }

    /// What the formulas of one step read.
    pub fn scope<'a>(
        &'a self,
        variables: &'a [i64],
        inputs: &'a [i64],
        choice: &'a Choice,
    ) -> Scope<'a> {
        Scope {
            definitions: &self.definitions,
            variables,
            inputs,
            choice: Some(choice),
            level: 0,
        }
    }

    /// The guarantees that can rule a move out, in the order to test them.
    pub fn prohibitions(&self) -> impl Iterator<Item = &Check> {
        (self.guarantees.iter()).filter(|check| check.demand == Demand::Holds)
    }

    /// The terms of the energy of a step that picks `action`.
    pub fn energy(&self, action: ActionId) -> impl Iterator<Item = &Expr> {
        let own = &self.rules[action.index()].effect;
        self.every_step.energy.iter().chain(&own.energy)
    }

    /// The new values in a step that picks `action`. Its own entries replace those of `every_step`.
    pub fn updates(&self, action: ActionId) -> impl Iterator<Item = &(VariableId, Expr)> {
        let own = &self.rules[action.index()].effect.set;
        let common = self.every_step.set.iter();
        (common.filter(|(id, _)| own.iter().all(|(other, _)| other != id))).chain(own)
    }

    /// The value of a formula of the monitors, which reads only `variables` and cannot fail.
    pub fn value(&self, expr: &Expr, variables: &[i64]) -> i64 {
        let scope = Scope {
            definitions: &self.definitions,
            variables,
            inputs: &[],
            choice: None,
            level: 0,
        };
        scope.eval(expr).unwrap_or(0)
    }

    /// What a step means for each goal.
    pub fn watch(&self, variables: &[i64], inputs: &[i64], choice: &Choice) -> Vec<Mark> {
        let scope = self.scope(variables, inputs, choice);
        let holds = |expr: &Expr| scope.eval(expr).is_ok_and(|value| value != 0);
        let mark = |watch: &Watch| Mark {
            triggered: watch.trigger.as_ref().map(holds),
            met: holds(&watch.wanted),
        };
        self.watches.iter().map(mark).collect()
    }

    /// Adds a hidden variable that starts at 0, and returns it with an expression that reads it.
    pub fn remember(&mut self, name: &str, ty: Type) -> (VariableId, Expr) {
        let id = VariableId(self.variables().count() as u32);
        let name = self.fresh_name(name);
        self.memory.push(Variable { name, ty, init: 0 });
        (id, Expr::new(ExprKind::Variable(id), ty.sort()))
    }

    /// Adds the count of a shield's wait for an odd `priority`.
    pub fn wait(
        &mut self,
        priority: Priority,
        patience: u32,
        ranks: Option<Ranks<NodeId>>,
    ) -> Wait<NodeId> {
        let high = patience.into();
        let ty = Type::Int { low: 0, high };
        let (variable, _) = self.remember(&format!("put_off_{}", priority.0), ty);
        Wait {
            priority,
            variable,
            ranks,
        }
    }

    /// For each action, whether a goal names it.
    pub fn named_actions(&self) -> Vec<bool> {
        let mut named = vec![false; self.rules.len()];
        let exprs =
            (self.watches.iter()).flat_map(|watch| watch.trigger.iter().chain([&watch.wanted]));
        self.definitions.visit(exprs.collect(), |kind, _| {
            if let ExprKind::Picked(action) = kind {
                named[action.index()] = true;
            }
        });
        named
    }

    /// `name`, lengthened until no name of the spec is like it in any letter case.
    pub fn fresh_name(&self, name: &str) -> String {
        let fold = |name: &str| name.replace('_', "").to_lowercase();
        let (signature, definitions) = (&self.signature, &self.definitions);
        let taken: Vec<_> = (signature.variables.iter().map(|variable| &variable.name))
            .chain(signature.inputs.iter().map(|input| &input.name))
            .chain(definitions.tables.iter().map(|table| &table.name))
            .chain(definitions.defines.iter().map(|define| &define.name))
            .map(|name| fold(name))
            .collect();
        let mut name = name.to_owned();
        while taken.contains(&fold(&name)) {
            name.insert_str(0, "own_");
        }
        name
    }
}
