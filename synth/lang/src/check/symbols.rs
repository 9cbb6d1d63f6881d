//! The names that a spec declares, and what each means so far.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};

use joulesmith_ir::{
    ActionId, Bounds, DefineId, Definitions, Enum, EnumId, ExprKind, InputId, OutputId, ParamId,
    Sort, TableId, Type, VariableId,
};
use joulesmith_source::{Diagnostic, Span};

use super::past::Past;
use super::{Facts, Shape, Truncation};
use crate::names;
use crate::report::{Report, listed, quoted};
use crate::syntax::{Ast, Name};
use crate::units::Quantity;
use crate::yaml::Scalar;

/// What a name was declared as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Constant,
    Input,
    Output,
    Outcome,
    Variable,
    Define,
    Action,
    Param(ActionId),
}

impl Role {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Constant => "a constant",
            Self::Input => "an input",
            Self::Outcome => "an outcome",
            Self::Output => "an output",
            Self::Variable => "a state variable",
            Self::Define => "a define",
            Self::Action => "an action",
            Self::Param(_) => "a param",
        }
    }

    /// How the input, output, variable or param with this number is read.
    pub(crate) fn read(self, number: u32) -> ExprKind {
        match self {
            Self::Input | Self::Outcome => ExprKind::Input(InputId(number)),
            Self::Output => ExprKind::Output(OutputId(number)),
            Self::Variable => ExprKind::Variable(VariableId(number)),
            _ => ExprKind::Param(ParamId(number)),
        }
    }

    /// The action inside which alone the name is visible.
    fn owner(self) -> Option<ActionId> {
        match self {
            Self::Param(action) => Some(action),
            _ => None,
        }
    }
}

pub(crate) struct List {
    pub table: TableId,
    /// The type of each index that it takes.
    pub axes: Vec<Sort>,
    /// Its least and greatest element.
    pub bounds: Bounds,
    /// For quantities, how much the element 1 stands for.
    pub scale: Option<Quantity>,
}

/// Inputs or variables that are declared as one.
pub(crate) struct Array {
    pub role: Role,
    /// The number of its first element.
    pub first: u32,
    pub shape: Shape,
}

/// A define with arguments. It is checked anew at each use.
pub(crate) struct Function<'n> {
    pub arguments: Vec<Name<'n>>,
    pub body: Ast<'n>,
}

#[derive(Clone, Copy, Default)]
pub(crate) enum Period {
    #[default]
    Absent,
    /// It has an error.
    Refused,
    Given(Quantity),
}

/// A name under `types`.
#[derive(Default)]
pub(crate) struct TypeName<'n> {
    /// Absent until it is resolved, and if its declaration has an error.
    pub shape: Option<Shape>,
    /// Its values as written, for the constants that range over it before it is resolved.
    pub written: Option<Ast<'n>>,
    pub used: Cell<bool>,
}

pub(crate) enum Meaning<'n> {
    /// A constant that is no list: its value, its type, and what 1 stands for if it is a quantity.
    Constant(i64, Sort, Option<Quantity>),
    List(List),
    /// An input, a variable, a param or an action: how it is read, and its type.
    Value(ExprKind, Type),
    Array(Array),
    Define(DefineId, Box<Facts>),
    Function(Function<'n>),
}

pub(crate) struct Symbol<'n> {
    pub name: &'n str,
    pub span: Span,
    pub role: Role,
    /// Absent if its declaration has an error.
    pub meaning: Option<Meaning<'n>>,
    pub used: Cell<bool>,
}

impl Symbol<'_> {
    /// Where it is declared, and as what.
    pub(super) fn place(&self) -> (Span, &'static str) {
        (self.span, self.role.noun())
    }
}

#[derive(Default)]
pub(crate) struct Symbols<'n> {
    /// In the order of declaration.
    pub all: Vec<Symbol<'n>>,
    by_name: HashMap<(Option<ActionId>, &'n str), usize>,
    /// For each name, the enums that have it, with its value there.
    variants: HashMap<&'n str, Vec<(EnumId, i64)>>,
    pub enums: Vec<Enum>,
    pub types: HashMap<&'n str, TypeName<'n>>,
    pub actions: Vec<&'n str>,
    /// The percentages that no other reads come last.
    pub definitions: Definitions,
    /// The constants and defines that are percentages, or lists of them.
    pub percentages: HashSet<&'n str>,
    /// Whether anything but a chance reads a list of percentages, or a define that is one.
    pub reads_percentages: Cell<bool>,
    /// The constants that have a value in which a division dropped a remainder.
    pub truncations: HashMap<&'n str, Truncation>,
    /// Whether a declaration was unreadable, so that an unknown name may be one of its own.
    pub incomplete: bool,
    /// What `energy.unit` stands for, if it is a unit of energy.
    pub unit: Option<Quantity>,
    /// The inputs from this one on are outcomes.
    pub first_outcome: InputId,
    /// How long a step takes.
    pub period: Period,
    pub past: RefCell<Past>,
    /// The operators and operands that have been written out for the user.
    pub(super) unrolled: Cell<u64>,
}

impl<'n> Symbols<'n> {
    /// Declares `key`. Params come after all other names.
    pub(crate) fn declare(&mut self, key: Name<'n>, role: Role, report: &Report) {
        let (name, span) = (key.text, key.span);
        names::check(name, span, report);
        if let Some(&at) = self.by_name.get(&(None, name)) {
            report.add(clash(name, (span, role.noun()), self.all[at].place()));
            if role.owner().is_none() {
                // Neither meaning can be trusted, so uses of the name stay quiet.
                self.by_name.remove(&(None, name));
                self.incomplete = true;
                return;
            }
        }
        self.by_name.insert((role.owner(), name), self.all.len());
        self.all.push(Symbol {
            name,
            span,
            role,
            meaning: None,
            used: Cell::new(false),
        });
    }

    /// Gives a declared name its meaning.
    pub(crate) fn define(&mut self, name: &'n str, role: Role, meaning: Meaning<'n>) {
        if let Some(&at) = self.by_name.get(&(role.owner(), name))
            && self.all[at].role == role
        {
            self.all[at].meaning = Some(meaning);
        }
    }

    /// Adds an enum, once all other names are declared.
    pub(crate) fn add_enum(
        &mut self,
        name: &str,
        variants: &[&'n Scalar],
        report: &Report,
    ) -> EnumId {
        let id = EnumId(self.enums.len() as u32);
        for (value, variant) in (0..).zip(variants) {
            let enums = self.variants.entry(&variant.text).or_default();
            enums.push((id, value));
            if let Some(other) = self
                .find(&variant.text)
                .filter(|other| other.role != Role::Action)
            {
                report.add(clash(
                    other.name,
                    (variant.span, "a variant"),
                    other.place(),
                ));
            }
        }
        let texts = variants.iter().map(|variant| variant.text.to_string());
        self.enums.push(Enum {
            name: name.to_owned(),
            variants: texts.collect(),
        });
        id
    }

    /// The name as it is seen outside any action.
    pub(crate) fn find(&self, name: &str) -> Option<&Symbol<'n>> {
        self.find_in(None, name)
    }

    /// The name as it is seen inside `action`.
    pub(super) fn find_in(&self, action: Option<ActionId>, name: &str) -> Option<&Symbol<'n>> {
        let inside = |action| self.by_name.get(&(action, name));
        Some(&self.all[*inside(action).or_else(|| inside(None))?])
    }

    /// The symbol `name`, which must have `role`; `noun` is that role without an article.
    pub(crate) fn expect(
        &self,
        name: Name,
        role: Role,
        noun: &str,
        report: &Report,
    ) -> Option<&Symbol<'n>> {
        let shown = quoted(name.text);
        let message = match self.find(name.text) {
            Some(symbol) if symbol.role == role => return Some(symbol),
            Some(symbol) => format!("{shown} is {}, not {}", symbol.role.noun(), role.noun()),
            None if self.incomplete => return None,
            None => format!("unknown {noun} {shown}"),
        };
        let known = || self.with_role(role).map(|symbol| symbol.name);
        let otherwise = match listed(known()) {
            names if names.is_empty() => format!("the spec has no {noun}s, so leave this out"),
            names => format!("name one of the spec's {noun}s: {names}"),
        };
        let help = report.suggest(name.text, known(), otherwise);
        report.refuse(name.span, message, help)
    }

    /// The enums that have the variant `name`, with its value in each.
    pub(crate) fn variants_named(&self, name: &str) -> &[(EnumId, i64)] {
        self.variants.get(name).map_or(&[], Vec::as_slice)
    }

    /// The value of the variant `name` in the enum `id`, if that has it.
    pub(crate) fn variant(&self, id: EnumId, name: &str) -> Option<i64> {
        let mut named = self.variants_named(name).iter();
        named.find_map(|&(own, value)| (own == id).then_some(value))
    }

    /// The names that can be read inside `action`.
    pub(super) fn visible(&self, action: Option<ActionId>) -> impl Iterator<Item = &str> {
        let is_seen = move |role: Role| role.owner().is_none_or(|owner| Some(owner) == action);
        let seen = self.all.iter().filter(move |symbol| is_seen(symbol.role));
        let variants = self.variants.keys().copied();
        seen.map(|symbol| symbol.name).chain(variants)
    }

    /// The definitions that a model holds: not those that are for `typical` alone.
    pub(crate) fn model_definitions(&self) -> Definitions {
        let mut tables = self.definitions.tables.clone();
        let mut defines = self.definitions.defines.clone();
        let is_spare =
            |name: &str| !self.reads_percentages.get() && self.percentages.contains(name);
        while defines.pop_if(|define| is_spare(&define.name)).is_some() {}
        if !defines.iter().any(|define| is_spare(&define.name)) {
            while tables.pop_if(|table| is_spare(&table.name)).is_some() {}
        }
        Definitions { tables, defines }
    }

    /// The least and the greatest value of `ty`.
    pub(crate) fn bounds(&self, ty: Type) -> Bounds {
        match ty {
            Type::Bool => (0, 1),
            Type::Int { low, high } => (low, high),
            Type::Enum(id) => (0, self.enums[id.index()].variants.len() as i64 - 1),
        }
    }

    /// `value` as a spec would write it.
    pub(crate) fn show(&self, value: i64, sort: Sort) -> String {
        match sort {
            Sort::Bool => (value != 0).to_string(),
            Sort::Int => value.to_string(),
            Sort::Enum(id) => self.enums[id.index()].variants[value as usize].clone(),
        }
    }

    /// The names that have `role`, in their order.
    pub(crate) fn with_role(&self, role: Role) -> impl Iterator<Item = &Symbol<'n>> {
        self.all.iter().filter(move |symbol| symbol.role == role)
    }

    /// `sort` in a message.
    pub(crate) fn describe(&self, sort: Sort) -> String {
        match sort {
            Sort::Bool => "a boolean".to_owned(),
            Sort::Int => "an integer".to_owned(),
            Sort::Enum(id) => format!("a variant of {}", quoted(&self.enums[id.index()].name)),
        }
    }

    /// The variants of an enum in a message.
    pub(crate) fn list_variants(&self, id: EnumId) -> String {
        let Enum { name, variants } = &self.enums[id.index()];
        format!("the variants of {} are {}", quoted(name), listed(variants))
    }

    /// Reports each param that has the name of a variant.
    pub(crate) fn check_params(&self, report: &Report) {
        for param in &self.all {
            if let (Role::Param(_), [(id, _), ..]) = (param.role, self.variants_named(param.name)) {
                let message = format!("{} names both a param and a variant", quoted(param.name));
                let error = Diagnostic::error(message).at(param.span, "a param");
                report.add(
                    error
                        .note(self.list_variants(*id))
                        .help("rename one of them"),
                );
            }
        }
    }
}

pub(super) fn clash(
    name: &str,
    (span, noun): (Span, &str),
    (other_span, other_noun): (Span, &str),
) -> Diagnostic {
    let name = quoted(name);
    Diagnostic::error(format!("{name} names both {other_noun} and {noun}"))
        .at(span, noun)
        .at(other_span, other_noun)
        .help("rename one of them")
}
