//! The parts of a machine.

use std::collections::BTreeMap;

use super::control::{Attempts, Routine, Statement};
use super::interval::{Int, Interval};
use super::term::{Kind, Op, Term};
use crate::{
    ActionId, Concession, Coverage, Diagram, Fallback, FunctionId, Gauge, GoalId, Income, InputId,
    Outcome, Saving, Section, Shield, Signature, Subject, Type, Variable, VariableId, Wait,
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
            Self::ByAction(_, arms) => arms.iter().map(|arm| &arm.1).collect(),
            Self::Update { common, arms, .. } => {
                let own = arms.iter().flat_map(|arm| &arm.1);
                common.iter().chain(own).map(|entry| &entry.1).collect()
            }
        };
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|term| pending.extend(term.operands()))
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
    /// The index of the outcome.
    pub decide: FunctionId,
    /// What a step adds to the counter.
    pub change: FunctionId,
    /// The variables after a step.
    pub next_state: FunctionId,
    /// The memory after a step, if there is any.
    pub next_memory: Option<FunctionId>,
    /// The least level that wins, or a negative number for values that are not known to.
    pub credit: FunctionId,
    /// The index of the outcome that the controller wishes for.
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
        let assumptions = self
            .assumptions
            .iter()
            .chain(&self.outcome_assumptions)
            .map(|entry| entry.1);
        (assumptions.chain([self.decide, self.change, self.next_state, self.credit]))
            .chain(
                [
                    self.next_memory,
                    self.wish,
                    self.offered,
                    self.allowed,
                    self.priority,
                    self.is_dark,
                ]
                .into_iter()
                .flatten(),
            )
            .chain(
                self.waits()
                    .iter()
                    .filter_map(|it| it.ranks)
                    .flat_map(|it| [it.rank, it.spare]),
            )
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
    pub habits: usize,
    /// Its levels.
    pub gauge: Gauge,
    /// What the decision can come to.
    pub outcomes: Vec<Outcome>,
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

    /// How many of its variables make up the position.
    pub fn position_width(&self) -> usize {
        self.signature.variables.len() + self.memory.len() - self.habits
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

    /// The struct that holds an input.
    pub fn input_home(&self, id: InputId) -> Argument {
        (self.signature.outcome_place(id)).map_or(Argument::Inputs, |_| Argument::Outcomes)
    }

    /// The value of `subject` before the step.
    pub fn read(&self, subject: Subject) -> Term {
        let signature = &self.signature;
        let ty = match subject {
            Subject::Variable(id) => match id.index().checked_sub(signature.variables.len()) {
                Some(hidden) => self.memory[hidden].ty,
                None => signature.variables[id.index()].ty,
            },
            Subject::Input(id) => signature.inputs[id.index()].ty,
            Subject::Level => {
                let range = Interval::new(0, self.gauge.bound);
                return Term::new(Op::Read(subject), Kind::Int(Int::computing(range)), range);
            }
        };
        Term::new(Op::Read(subject), self.kind(ty), self.range(ty))
    }
}
