//! Gives inputs, variables, actions and params their types, and variables their first values.

use joulesmith_ir::{Action, ExprKind, Field, InputId, Items, Sort, Type, Variable};
use joulesmith_source::{Diagnostic, Limit, Span};

use super::outline::{ActionOutline, VariableOutline};
use super::types::Types;
use super::{checker, every};
use crate::check::{self, Array, Checker, Meaning, Place, Role, Shape, Symbols};
use crate::limits;
use crate::report::{Report, quoted};
use crate::yaml::{Entry, Node, Scalar};

pub(super) struct Values<'v, 'n> {
    types: &'v Types<'n>,
    symbols: &'v mut Symbols<'n>,
    report: &'v Report,
    /// The elements of the arrays so far.
    elements: u64,
}

impl<'v, 'n> Values<'v, 'n> {
    pub(super) fn new(
        types: &'v Types<'n>,
        symbols: &'v mut Symbols<'n>,
        report: &'v Report,
    ) -> Self {
        Self {
            types,
            symbols,
            report,
            elements: 0,
        }
    }

    fn checker(&self) -> Checker<'_> {
        checker(self.symbols, Place::Constant, self.report)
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
        let counts = all[first..].iter().map(|it| self.symbols.count(it.ty));
        if counts.fold(1, u64::saturating_mul) > limits::OUTCOMES {
            let message = format!(
                "the outcomes pass the limit of {} combinations",
                limits::OUTCOMES
            );
            let error = Diagnostic::limit(Limit::Expansion, message).at(outcomes[0].key.span, "");
            return self
                .report
                .fail(error.help("use fewer outcomes, or narrower ones"));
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
        Some(
            fields
                .into_iter()
                .zip(inits.concat())
                .map(variable)
                .collect(),
        )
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
        fields.extend(names.into_iter().map(|name| Field {
            name,
            ty: shape.element,
        }));
        Some(shape)
    }

    fn admit_array(&mut self, shape: &Shape, role: Role, span: Span) -> Option<()> {
        if matches!(role, Role::Param(_)) {
            let error = Diagnostic::error(format!("{} cannot be an array", role.noun()));
            return self.report.fail(
                error
                    .at(span, "")
                    .help("declare one for each element, or make it an output"),
            );
        }
        let elements = self
            .elements
            .saturating_add(self.symbols.volume(&shape.axes));
        if elements > limits::ARRAY_ELEMENTS {
            let message = format!(
                "the arrays pass the limit of {} elements",
                limits::ARRAY_ELEMENTS
            );
            return self.report.fail(
                Diagnostic::limit(Limit::Expansion, message)
                    .at(span, "no room for this")
                    .help("use a smaller array, or a constant list for what never changes"),
            );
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
    let arrays = symbols
        .all
        .iter()
        .filter_map(|symbol| match &symbol.meaning {
            Some(Meaning::Array(array)) if array.role == role => Some(joulesmith_ir::Array {
                name: symbol.name.to_owned(),
                first: id(array.first),
                axes: array.shape.axes.clone(),
            }),
            _ => None,
        });
    arrays.collect()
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
                    let error =
                        Diagnostic::error("this list holds quantities or decimals").at(span, "");
                    return checker
                        .report
                        .fail(error.help("a variable starts with a plain number: list integers"));
                }
                let keys = own.iter().copied().zip(axes.iter().map(|it| it.sort()));
                let mut sorts = keys
                    .filter(|it| it.0 != Sort::Int)
                    .chain([(checker.sort_of(list), sort)]);
                match sorts.find(|(found, expected)| found != expected) {
                    Some((found, expected)) => checker.mismatch(expected, found, span),
                    None => self.listed(items, axes, span),
                }
            }
            _ => {
                let value = self.within_type(checker.constant(&ast, Some(sort))?.0, span)?;
                Some(vec![value; checker.symbols.volume(axes) as usize])
            }
        }
    }

    fn listed(&self, items: &Items, axes: &[Type], span: Span) -> Option<Vec<i64>> {
        match items {
            Items::Values(values) => {
                self.check_length(values.len(), axes[0], span)?;
                values
                    .iter()
                    .map(|&it| self.within_type(it, span))
                    .collect()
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
        self.checker.report.fail(
            Diagnostic::error(format!(
                "{} needs {wanted} first values here, not {given}",
                quoted(self.name)
            ))
            .at(span, "")
            .at(self.type_span, "its type")
            .help("give one value for all elements, or one for each"),
        )
    }

    fn within_type(&self, init: i64, span: Span) -> Option<i64> {
        match self.element {
            Type::Int { low, high } if !(low..=high).contains(&init) => self.checker.report.fail(
                Diagnostic::error(format!("{} starts outside its type", quoted(self.name)))
                    .at(span, format!("`init` is {init}"))
                    .at(self.type_span, format!("the type is {low}..={high}"))
                    .help("change `init`, or widen the range"),
            ),
            _ => Some(init),
        }
    }
}
