//! Gives inputs, variables, actions and params their types, and variables their first values.

use joulesmith_ir::{Action, ExprKind, Field, InputId, Items, Sort, Type, Variable};
use joulesmith_source::{Diagnostic, Limit, Span};

use super::outline::{ActionOutline, VariableOutline};
use super::types::Types;
use crate::check::{self, Array, Checker, Meaning, Role, Shape, Symbol, Symbols};
use crate::limits::{ARRAY_ELEMENTS, OUTCOMES, no_room};
use crate::report::{Report, every, quoted};
use crate::yaml::{Entry, Node, Scalar};

pub(super) struct Values<'v, 'n> {
    pub types: &'v Types<'n>,
    pub symbols: &'v mut Symbols<'n>,
    pub report: &'v Report,
    /// The elements of the arrays so far.
    pub elements: u64,
}

impl<'n> Values<'_, 'n> {
    fn checker(&self) -> Checker<'_> {
        Checker::new(self.symbols, self.report)
    }

    pub(super) fn actions(&mut self, actions: &[ActionOutline<'n>]) -> Option<Vec<Action>> {
        every(actions.iter().map(|action| {
            let name = &*action.name.text;
            let picked = Meaning::Value(ExprKind::Picked(action.id), Type::Bool);
            self.symbols.define(name, Role::Action, picked);
            Some(Action {
                name: name.to_owned(),
                params: self.fields(action.params, Role::Param(action.id))?,
            })
        }))
    }

    /// The inputs and then the outcomes, and how many of them are outcomes.
    pub(super) fn inputs(
        &mut self,
        inputs: &'n [Entry],
        outcomes: &'n [Entry],
    ) -> Option<(Vec<Field>, usize)> {
        let mut all = Vec::new();
        let sensed = self.add_fields(&mut all, inputs, Role::Input);
        let first = all.len();
        self.symbols.first_outcome = InputId(first as u32);
        self.add_fields(&mut all, outcomes, Role::Outcome)
            .and(sensed)?;
        let counts = all[first..]
            .iter()
            .map(|field| self.symbols.count(field.ty));
        if counts.fold(1, u64::saturating_mul) > OUTCOMES {
            let message = format!("the outcomes pass the limit of {OUTCOMES} combinations");
            let error = Diagnostic::limit(Limit::Expansion, message).at(outcomes[0].key.span, "");
            let help = "use fewer outcomes, or narrower ones";
            return self.report.fail(error.help(help));
        }
        let count = all.len() - first;
        Some((all, count))
    }

    pub(super) fn fields(&mut self, entries: &'n [Entry], role: Role) -> Option<Vec<Field>> {
        let mut fields = Vec::new();
        self.add_fields(&mut fields, entries, role).map(|()| fields)
    }

    fn add_fields(
        &mut self,
        fields: &mut Vec<Field>,
        entries: &'n [Entry],
        role: Role,
    ) -> Option<()> {
        let declare = |entry: &'n Entry| self.declare(&entry.key, &entry.value, role, fields);
        every(entries.iter().map(declare)).map(drop)
    }

    pub(super) fn variables(&mut self, variables: &[VariableOutline<'n>]) -> Option<Vec<Variable>> {
        let mut fields = Vec::new();
        let inits = every(variables.iter().map(|variable| {
            let ty = variable.ty?;
            let shape = self.declare(variable.name, ty, Role::Variable, &mut fields)?;
            let start = Start {
                name: &variable.name.text,
                element: shape.element,
                type_span: ty.span(),
                checker: self.checker(),
            };
            start.of(variable.init?, &shape.axes)
        }))?;
        let variable = |(Field { name, ty }, init)| Variable { name, ty, init };
        let pairs = fields.into_iter().zip(inits.concat());
        Some(pairs.map(variable).collect())
    }

    /// Adds a value to `fields`, or each element of an array.
    fn declare(
        &mut self,
        name: &'n Scalar,
        ty: &Node,
        role: Role,
        fields: &mut Vec<Field>,
    ) -> Option<Shape> {
        let shape = self.types.resolve(ty, self.checker())?;
        let first = fields.len() as u32;
        let meaning = if shape.axes.is_empty() {
            Meaning::Value(role.read(first), shape.element)
        } else {
            self.admit_array(&shape, role, ty.span())?;
            Meaning::Array(Array {
                role,
                first,
                shape: shape.clone(),
            })
        };
        self.symbols.define(&name.text, role, meaning);
        let names = self.symbols.element_names(&name.text, &shape.axes);
        let ty = shape.element;
        fields.extend(names.into_iter().map(|name| Field { name, ty }));
        Some(shape)
    }

    fn admit_array(&mut self, shape: &Shape, role: Role, span: Span) -> Option<()> {
        if matches!(role, Role::Param(_)) {
            let message = format!("{} cannot be an array", role.noun());
            let help = "declare one for each element, or make it an output";
            return self.report.refuse(span, message, help);
        }
        let volume = self.symbols.volume(&shape.axes);
        let elements = self.elements.saturating_add(volume);
        if elements > ARRAY_ELEMENTS {
            let message = format!("the arrays pass the limit of {ARRAY_ELEMENTS} elements");
            let help = "use a smaller array, or a constant list for what never changes";
            return self.report.fail(no_room(span, message, help));
        }
        self.elements = elements;
        Some(())
    }
}

/// The arrays among the names of one role.
pub(super) fn arrays<Id>(
    symbols: &Symbols,
    role: Role,
    id: fn(u32) -> Id,
) -> Vec<joulesmith_ir::Array<Id>> {
    let array = |symbol: &Symbol| match &symbol.meaning {
        Some(Meaning::Array(array)) => Some(joulesmith_ir::Array {
            name: symbol.name.to_owned(),
            first: id(array.first),
            axes: array.shape.axes.clone(),
        }),
        _ => None,
    };
    symbols.with_role(role).filter_map(array).collect()
}

/// Reads the `init` of one variable, or the value of one output in the `fallback`.
pub(super) struct Start<'s> {
    pub name: &'s str,
    pub element: Type,
    pub type_span: Span,
    pub checker: Checker<'s>,
}

impl Start<'_> {
    /// The value of each element along `axes`.
    pub(super) fn of(&self, init: &Node, axes: &[Type]) -> Option<Vec<i64>> {
        let (checker, span) = (self.checker, init.span());
        if let (Node::List(_, items), [axis, inner @ ..]) = (init, axes) {
            self.check_length(items.len(), *axis, span)?;
            return Some(every(items.iter().map(|item| self.of(item, inner)))?.concat());
        }
        let ast = check::parse(init, checker.report)?;
        let depth = ast
            .as_indexed()
            .and_then(|(name, indices)| checker.list_named(name.text)?.axes.get(indices.len()..));
        let sort = self.element.sort();
        match depth {
            Some(own @ [_, ..]) if own.len() == axes.len() => {
                let (items, list) = checker.row(&ast, "give one value, or one for each element")?;
                if list.scale.is_some() {
                    let help = "a variable starts with a plain number: list integers";
                    return checker.refuse(span, "this list holds quantities or decimals", help);
                }
                let keys = own.iter().copied().zip(axes.iter().map(|axis| axis.sort()));
                let mut sorts = keys
                    .filter(|&(key, _)| key != Sort::Int)
                    .chain([(checker.sort_of(list), sort)]);
                match sorts.find(|(found, expected)| found != expected) {
                    Some((found, expected)) => checker.mismatch(expected, found, span),
                    None => self.listed(items, axes, span),
                }
            }
            _ => {
                let value = self.within_type(checker.constant(&ast, sort)?, span)?;
                Some(vec![value; checker.symbols.volume(axes) as usize])
            }
        }
    }

    fn listed(&self, items: &Items, axes: &[Type], span: Span) -> Option<Vec<i64>> {
        match items {
            Items::Values(values) => {
                self.check_length(values.len(), axes[0], span)?;
                let checked = values.iter().map(|&value| self.within_type(value, span));
                checked.collect()
            }
            Items::Lists(rows) => {
                self.check_length(rows.len(), axes[0], span)?;
                let rows = rows.iter().map(|row| self.listed(row, &axes[1..], span));
                Some(rows.collect::<Option<Vec<_>>>()?.concat())
            }
        }
    }

    fn check_length(&self, given: usize, axis: Type, span: Span) -> Option<()> {
        let wanted = self.checker.symbols.count(axis);
        if given as u64 == wanted {
            return Some(());
        }
        let name = quoted(self.name);
        let message = format!("{name} needs {wanted} first values here, not {given}");
        self.checker.fail(
            Diagnostic::error(message)
                .at(span, "")
                .at(self.type_span, "its type")
                .help("give one value for all elements, or one for each"),
        )
    }

    fn within_type(&self, init: i64, span: Span) -> Option<i64> {
        match self.element {
            Type::Int { low, high } if !(low..=high).contains(&init) => self.checker.fail(
                Diagnostic::error(format!("{} starts outside its type", quoted(self.name)))
                    .at(span, format!("`init` is {init}"))
                    .at(self.type_span, format!("the type is {low}..={high}"))
                    .help("change `init`, or widen the range"),
            ),
            _ => Some(init),
        }
    }
}
