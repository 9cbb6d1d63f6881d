//! The parts of a machine.

use std::collections::BTreeMap;

use super::control::{Attempts, Routine, Statement};
use super::interval::{Int, Interval};
use super::term::{Kind, Op, Term};
use crate::{
    ActionId, Concession, Coverage, Decision, Diagram, Fallback, Field, FunctionId, Gauge, GoalId,
    Income, Saving, Section, Shield, Signature, Subject, Type, Variable, VariableId, Wait,
};

/// What a function can be passed, in the order of its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Argument {
    /// The spec's variables.
    State,
    /// The hidden ones.
    Memory,
    /// The inputs.
    Inputs,
    /// The counter.
    Level,
    /// The picked action, with the outputs.
    Action,
    /// The inputs that are picked after it.
    Outcomes,
}

/// New values of variables.
pub type Assignments = Vec<(VariableId, Term)>;

/// What a function computes.
#[derive(Clone, Debug)]
pub enum Body {
    /// One value.
    Value(Term),
    /// A value of this kind for some actions, by rising id, and 0 for the others.
    ByAction(Kind, Vec<(ActionId, Term)>),
    /// The next state or memory.
    Update {
        /// Which of the two.
        of: Argument,
        /// What is assigned first.
        common: Assignments,
        /// What is assigned after that for some actions, by rising id.
        arms: Vec<(ActionId, Assignments)>,
    },
}

impl Body {
    /// Every term in the body, operands included.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let mut pending: Vec<&Term> = match self {
            Self::Value(term) => vec![term],
            Self::ByAction(_, arms) => arms.iter().map(|(_, term)| term).collect(),
            Self::Update { common, arms, .. } => {
                let own = arms.iter().flat_map(|(_, assignments)| assignments);
                common.iter().chain(own).map(|(_, term)| term).collect()
            }
        };
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.operands());
            Some(term)
        })
    }
}

/// A pure function. It calls only earlier ones.
#[derive(Clone, Debug)]
pub struct Function {
    /// Words for its name.
    pub name: String,
    /// A sentence that says what it is, up to the place where `quoted` goes.
    pub about: &'static str,
    /// The user's words that end the sentence.
    pub quoted: Option<String>,
    /// What it reads.
    pub arguments: Vec<Argument>,
    /// What it computes.
    pub body: Body,
}

/// A constant list, flattened. It is never empty.
#[derive(Clone, Debug)]
pub struct List {
    /// Words for its name.
    pub name: String,
    /// What it maps, up to the place where its name goes.
    pub about: &'static str,
    /// The type of an item.
    pub kind: Kind,
    /// The items.
    pub items: Vec<i64>,
}

/// A decision diagram as arrays. Forks are numbered from 0, and the leaves on from the last fork.
#[derive(Clone, Debug)]
pub struct Tree {
    /// A word for its name.
    pub name: &'static str,
    /// What it maps its subjects to.
    pub about: &'static str,
    /// What the forks compare, all of one kind.
    pub subjects: Vec<Term>,
    /// The comparisons. Each leads only to earlier ones, and to leaves.
    pub forks: Vec<Fork>,
    /// The answers.
    pub leaves: Vec<i64>,
    /// The type of a fork's subject.
    pub subject: Int,
    /// The type of a fork's threshold.
    pub threshold: Int,
    /// The type of the number of a fork or a leaf.
    pub index: Int,
    /// The type of a leaf.
    pub answer: Kind,
}

/// A comparison in a [`Tree`].
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    /// An index into the tree's subjects.
    pub subject: u32,
    /// What that is compared with.
    pub threshold: i64,
    /// Where to go if it is less.
    pub below: u32,
    /// Where to go otherwise.
    pub at_least: u32,
}

/// The functions that a controller calls.
#[derive(Clone, Debug, Default)]
pub struct Entries {
    /// Whether the inputs keep each safety assumption, in the order to test them.
    pub assumptions: Vec<(GoalId, FunctionId)>,
    /// The same for the outcomes, once an action is offered.
    pub outcome_assumptions: Vec<(GoalId, FunctionId)>,
    /// Whether the picked action's `when` holds and its values are in range, if there are outcomes.
    pub offered: Option<FunctionId>,
    /// The index of the decision.
    pub decide: FunctionId,
    /// What a step adds to the counter.
    pub change: FunctionId,
    /// The variables after a step.
    pub next_state: FunctionId,
    /// The memory after a step, if there is any.
    pub next_memory: Option<FunctionId>,
    /// The least level that wins, or a negative number for values that are not known to.
    pub credit: FunctionId,
    /// The index of the decision that the controller wishes for.
    pub wish: Option<FunctionId>,
    /// Whether the picked action is allowed, if there is a shield, a fallback or an outcome. With
    /// outcomes, it is allowed if this holds for each possible one.
    pub allowed: Option<FunctionId>,
    /// The step's priority, if the shield counts any.
    pub priority: Option<FunctionId>,
    /// Whether the gauge has shown that the harvest is less than promised, if there is a fallback.
    pub is_dark: Option<FunctionId>,
    /// What grants wishes.
    pub shield: Option<Shield<FunctionId>>,
    /// The control flow that judges an action and counts patience.
    pub routines: BTreeMap<Routine, Vec<Statement>>,
    /// The actions that each call tries.
    pub attempts: Attempts,
}

impl Entries {
    /// All of them.
    pub fn all(&self) -> impl Iterator<Item = FunctionId> {
        let mut all = vec![self.decide, self.change, self.next_state, self.credit];
        let judges = [self.offered, self.allowed, self.priority, self.is_dark];
        all.extend(
            judges
                .into_iter()
                .chain([self.next_memory, self.wish])
                .flatten(),
        );
        all.extend(self.all_assumptions().map(|(_, function)| function));
        all.into_iter().chain(self.ranks())
    }

    /// The assumptions on the inputs, then those on the outcomes.
    pub fn all_assumptions(&self) -> impl Iterator<Item = (GoalId, FunctionId)> {
        (self.assumptions.iter().chain(&self.outcome_assumptions)).copied()
    }

    /// The functions of all waits' ranks.
    pub fn ranks(&self) -> impl Iterator<Item = FunctionId> {
        let ranks = self.waits().iter().filter_map(|wait| wait.ranks);
        ranks.flat_map(|ranks| [ranks.rank, ranks.spare])
    }

    /// The shield's waits.
    pub fn waits(&self) -> &[Wait<FunctionId>] {
        self.shield.as_ref().map_or(&[], |shield| &shield.waits)
    }
}

/// How a machine reads its gauge under a harvest. Its counter and its minimum include the shortfall.
#[derive(Clone, Copy, Debug)]
pub struct Harvesting {
    /// What it counts on.
    pub income: Income,
    /// How far a reading may be too high.
    pub gauge_error: u64,
    /// The memory of how far the last reading, less that, was below the counter, if anything reads it.
    pub owed: Option<VariableId>,
}

/// A complete controller.
///
/// A step tests the inputs' ranges and then the assumptions. It takes the first wish that the shield
/// grants, or else decides. It adds the change to the counter up to its bound, sets all variables at
/// once, and counts the step in the shield's waits. With outcomes, that last part waits for them.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The names and types.
    pub signature: Signature,
    /// Hidden variables, numbered on from the signature's.
    pub memory: Vec<Variable>,
    /// So many of the last pieces of memory are no part of the position.
    pub extra_memory: usize,
    /// Its levels.
    pub gauge: Gauge,
    /// What it can decide.
    pub decisions: Vec<Decision>,
    /// Its functions. Lowering may leave some that nothing calls.
    pub functions: Vec<Function>,
    /// Its constant lists.
    pub lists: Vec<List>,
    /// Its large diagrams. Small ones are branches in functions.
    pub trees: Vec<Tree>,
    /// The functions that its calls start from.
    pub entries: Entries,
    /// What it does when the world breaks an assumption.
    pub fallback: Option<Fallback>,
    /// How its state is saved.
    pub saving: Saving,
    /// How it reads its gauge, if the spec has a harvest.
    pub harvest: Option<Harvesting>,
    /// If its wish is a ladder, what picks among the sections, for describing it.
    pub ladder: Option<crate::Thresholds>,
    /// What it gave up to fit a budget.
    pub concession: Option<Concession>,
    /// Where it has credits.
    pub coverage: Coverage,
    /// The diagram that it was lowered from, for describing it. Nothing runs this.
    pub diagram: Diagram,
    /// The roots there that say what it does while nothing is overdue.
    pub sections: Vec<Section>,
}

impl Machine {
    /// The signature's variables, then the memory.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.signature.variables.iter().chain(&self.memory)
    }

    /// One of those.
    pub fn variable(&self, id: VariableId) -> &Variable {
        let declared = &self.signature.variables;
        (declared.get(id.index())).unwrap_or_else(|| &self.memory[id.index() - declared.len()])
    }

    /// What its counter holds for a harvest that may be late.
    pub fn shortfall(&self) -> u64 {
        self.harvest.map_or(0, |harvest| harvest.income.shortfall)
    }

    /// How many of its variables make up the position.
    pub fn position_width(&self) -> usize {
        self.signature.variables.len() + self.memory.len() - self.extra_memory
    }

    /// The declared values of `ty`.
    pub fn range(&self, ty: Type) -> Interval {
        let range = self.signature.range(ty);
        Interval::new(*range.start(), *range.end())
    }

    /// How a value of `ty` is stored.
    pub fn kind(&self, ty: Type) -> Kind {
        match ty {
            Type::Bool => Kind::Bool,
            Type::Int { .. } => Kind::Int(Int::storing(self.range(ty))),
            Type::Enum(id) => Kind::Enum(id, Int::storing(self.range(ty))),
        }
    }

    /// The bytes of a value of `ty`.
    pub fn size_of(&self, ty: Type) -> usize {
        self.kind(ty).storage().bytes()
    }

    /// The bytes of a value for each of `fields`.
    pub fn size_of_all(&self, fields: &[Field]) -> usize {
        fields.iter().map(|field| self.size_of(field.ty)).sum()
    }

    /// The type in which functions are passed the counter.
    pub fn level_kind(&self) -> Kind {
        Kind::Int(Int::computing(Interval::new(0, self.gauge.bound)))
    }

    /// How the counter is stored.
    pub fn level_storage(&self) -> Int {
        Int::counting(self.gauge.bound)
    }

    /// The type in which a step's change is added to the counter.
    pub fn counter_kind(&self) -> Kind {
        match &self.functions[self.entries.change.index()].body {
            Body::Value(term) => term.kind,
            _ => unreachable!("the change is one term"),
        }
    }

    /// The struct that holds a variable.
    pub fn home(&self, id: VariableId) -> Argument {
        match id.index() < self.signature.variables.len() {
            true => Argument::State,
            false => Argument::Memory,
        }
    }

    /// The argument that holds `subject`.
    pub fn holder(&self, subject: Subject) -> Argument {
        match subject {
            Subject::Variable(id) => self.home(id),
            Subject::Input(id) if self.signature.outcome_place(id).is_some() => Argument::Outcomes,
            Subject::Input(_) => Argument::Inputs,
            Subject::Level => Argument::Level,
        }
    }

    /// The value of `subject` before the step.
    pub fn read(&self, subject: Subject) -> Term {
        let op = Op::Read(subject);
        match subject {
            Subject::Variable(id) => self.typed(op, self.variable(id).ty),
            Subject::Input(id) => self.typed(op, self.signature.inputs[id.index()].ty),
            Subject::Level => Term::new(op, self.level_kind(), Interval::new(0, self.gauge.bound)),
        }
    }

    /// A term that reads a value of `ty`.
    pub(crate) fn typed(&self, op: Op, ty: Type) -> Term {
        Term::new(op, self.kind(ty), self.range(ty))
    }
}
