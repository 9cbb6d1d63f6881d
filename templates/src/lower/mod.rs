//! Lowers a machine to what both back ends print: small pure functions and narrow tables.

mod diagram;
mod expr;
mod prune;
mod range;
mod step;
mod term;

use joulesmith_ir::{ActionId, GoalId, Machine, Subject, Type, VariableId};

pub(crate) use diagram::Table;
pub(crate) use range::{Int, Interval};
pub(crate) use term::{Form, Kind, Op, Term, sign};

/// What a function can be passed, in the order of its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Argument {
    State,
    Memory,
    Inputs,
    Level,
    Action,
}

/// New values of variables.
pub(crate) type Assignments = Vec<(VariableId, Term)>;

/// What a function computes.
#[derive(Debug)]
pub(crate) enum Body {
    Value(Term),
    /// A value of this kind for some actions, and 0 for the others.
    ByAction(Kind, Vec<(ActionId, Term)>),
    /// The next state or memory: the common assignments, then the picked action's.
    Update {
        of: Argument,
        common: Assignments,
        arms: Vec<(ActionId, Assignments)>,
    },
}

impl Body {
    /// Every term in the body, operands included.
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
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
#[derive(Debug)]
pub(crate) struct Function {
    pub name: String,
    /// A sentence that says what it is, up to the place where `quoted` goes.
    pub about: &'static str,
    /// The user's words that end the sentence.
    pub quoted: Option<String>,
    pub arguments: Vec<Argument>,
    pub body: Body,
}

/// A constant list, flattened. It is never empty.
#[derive(Debug)]
pub(crate) struct List {
    pub name: String,
    pub kind: Kind,
    pub items: Vec<i64>,
}

/// The functions that a controller calls, as indices.
#[derive(Debug, Default)]
pub(crate) struct Entries {
    pub assumptions: Vec<(GoalId, usize)>,
    pub decide: usize,
    pub change: usize,
    pub next_state: usize,
    pub next_memory: Option<usize>,
    pub credit: usize,
}

/// A machine, ready to be spelled in a language.
#[derive(Debug)]
pub(crate) struct Program<'a> {
    pub machine: &'a Machine,
    pub functions: Vec<Function>,
    pub lists: Vec<List>,
    pub tables: Vec<Table>,
    pub entries: Entries,
    used: prune::Used,
}

impl<'a> Program<'a> {
    pub(crate) fn new(machine: &'a Machine) -> Self {
        step::lower(machine)
    }

    /// The declared values of `ty`.
    pub(crate) fn range(&self, ty: Type) -> Interval {
        let range = self.machine.signature.range(ty);
        Interval::new(*range.start(), *range.end())
    }

    /// How a value of `ty` is stored.
    pub(crate) fn kind(&self, ty: Type) -> Kind {
        match ty {
            Type::Bool => Kind::Bool,
            Type::Int { .. } => Kind::Int(Int::storing(self.range(ty))),
            Type::Enum(id) => Kind::Enum(id, Int::storing(self.range(ty))),
        }
    }

    /// How the counter is stored.
    pub(crate) fn level_storage(&self) -> Int {
        Int {
            signed: false,
            ..Int::storing(Interval::new(0, self.machine.bound))
        }
    }

    /// The type in which a step's change is added to the counter.
    pub(crate) fn counter_kind(&self) -> Kind {
        match &self.functions[self.entries.change].body {
            Body::Value(term) => term.kind,
            _ => unreachable!("the change is one term"),
        }
    }

    /// The struct that holds a variable.
    pub(crate) fn home(&self, id: VariableId) -> Argument {
        let visible = id.index() < self.machine.signature.variables.len();
        if visible {
            Argument::State
        } else {
            Argument::Memory
        }
    }

    /// The value of `subject` before the step.
    pub(crate) fn read(&self, subject: Subject) -> Term {
        let signature = &self.machine.signature;
        let ty = match subject {
            Subject::Variable(id) => match id.index().checked_sub(signature.variables.len()) {
                Some(hidden) => self.machine.memory[hidden].ty,
                None => signature.variables[id.index()].ty,
            },
            Subject::Input(id) => signature.inputs[id.index()].ty,
            Subject::Level => {
                let range = Interval::new(0, self.machine.bound);
                return Term::new(Op::Read(subject), Kind::Int(Int::computing(range)), range);
            }
        };
        Term::new(Op::Read(subject), self.kind(ty), self.range(ty))
    }

    pub(crate) fn table_bytes(&self) -> usize {
        let lists = self
            .used_lists()
            .map(|(_, it)| it.items.len() * it.kind.storage().bytes());
        lists
            .chain(self.used_tables().map(|(_, it)| it.bytes(self)))
            .sum()
    }

    /// Adds a function that takes just what it reads, and returns its index.
    fn add(&mut self, name: &str, about: &'static str, quoted: Option<&str>, body: Body) -> usize {
        let mut arguments = match &body {
            Body::Value(_) => Vec::new(),
            Body::ByAction(..) => vec![Argument::Action],
            Body::Update { of, arms, .. } if arms.is_empty() => vec![*of],
            Body::Update { of, .. } => vec![*of, Argument::Action],
        };
        for term in body.terms() {
            self.note_arguments(term, &mut arguments);
        }
        arguments.sort_unstable();
        arguments.dedup();
        let (name, quoted) = (name.to_owned(), quoted.map(str::to_owned));
        self.functions.push(Function {
            name,
            about,
            quoted,
            arguments,
            body,
        });
        self.functions.len() - 1
    }

    /// Adds what `term` reads itself, apart from its operands.
    fn note_arguments(&self, term: &Term, found: &mut Vec<Argument>) {
        match term.op {
            Op::Read(Subject::Variable(id)) => found.push(self.home(id)),
            Op::Read(Subject::Input(_)) => found.push(Argument::Inputs),
            Op::Read(Subject::Level) => found.push(Argument::Level),
            Op::Param(..) | Op::Picked(_) => found.push(Argument::Action),
            Op::Call(index) => found.extend(&self.functions[index].arguments),
            Op::Walk(table, _) => {
                for subject in &self.tables[table].subjects {
                    self.note_arguments(subject.operands().first().unwrap_or(subject), found);
                }
            }
            _ => {}
        }
    }

    /// Makes `term` a function, and returns a call of it.
    fn outline(
        &mut self,
        name: &str,
        about: &'static str,
        quoted: Option<&str>,
        term: Term,
    ) -> Term {
        let Term {
            kind, range, worst, ..
        } = term;
        let index = self.add(name, about, quoted, Body::Value(term));
        Term::bounded(Op::Call(index), kind, range, worst)
    }
}
