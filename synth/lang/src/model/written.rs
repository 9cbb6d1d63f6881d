//! A constant as it is written, and its value.

use std::collections::BTreeMap;

use joulesmith_ir::{Bounds, EnumId, Items, Sort};
use joulesmith_source::{Diagnostic, Limit, Span};

use crate::check::{self, Checker, Summand, Truncation, hull};
use crate::limits::{LIST_ITEMS, YAML_DEPTH, no_room};
use crate::report::{Report, every, listed, quoted};
use crate::syntax::{Ast, Name};
use crate::units::Quantity;
use crate::yaml::Node;

/// A constant as it is written.
pub(super) enum Written<'t> {
    Expr(Ast<'t>),
    List(Span, Vec<Written<'t>>),
    /// A list that is indexed by an enum: the variants, and the item for each.
    Map(Span, Vec<Name<'t>>, Vec<Written<'t>>),
    /// A column of a file.
    Column(Span, Vec<i64>, Sort, Option<Quantity>),
    /// The values of a legend, and for each cell of each row, the place of its own among them.
    Grid(Span, Vec<Written<'t>>, Vec<Vec<usize>>),
}

impl<'t> Written<'t> {
    pub(super) fn parse(node: &'t Node, report: &Report) -> Option<Self> {
        match node {
            Node::List(span, items) => {
                let items = every(items.iter().map(|item| Self::parse(item, report)))?;
                Some(Self::List(*span, items))
            }
            Node::Map(span, entries) => {
                let keys = entries.iter().map(|entry| entry.key.as_name()).collect();
                let items = entries
                    .iter()
                    .map(|entry| Self::parse(&entry.value, report));
                Some(Self::Map(*span, keys, every(items)?))
            }
            _ => check::parse(node, report).map(Self::Expr),
        }
    }

    /// The expressions in it, in file order.
    pub(super) fn expressions(&self) -> Vec<&Ast<'t>> {
        match self {
            Self::Expr(ast) => vec![ast],
            Self::Column(..) => Vec::new(),
            Self::List(_, items) | Self::Map(_, _, items) | Self::Grid(_, items, _) => {
                items.iter().flat_map(Self::expressions).collect()
            }
        }
    }

    fn span(&self) -> Span {
        match self {
            Self::Expr(Ast { span, .. })
            | Self::List(span, _)
            | Self::Map(span, ..)
            | Self::Column(span, ..)
            | Self::Grid(span, ..) => *span,
        }
    }
}

pub(super) enum Value {
    Scalar(i64, Sort),
    /// The items, their type unless there is no item, and the type of each index.
    List(Items, Option<Sort>, Vec<Sort>),
}

/// A value, and for quantities, how much the integer 1 stands for in it.
type Scaled = (Value, Option<Quantity>);

pub(super) struct Evaluator<'e> {
    pub checker: Checker<'e>,
    /// The first division that dropped a remainder in any of the values.
    pub truncation: Option<Truncation>,
    /// How many more items all lists may hold.
    pub room: &'e mut u64,
}

impl Evaluator<'_> {
    pub(super) fn value(&mut self, written: &Written) -> Option<Scaled> {
        let ast = match written {
            Written::List(span, items) => {
                return self.list(&Vec::from_iter(items), Sort::Int, *span);
            }
            Written::Map(span, keys, items) => return self.map(keys, items, *span),
            Written::Column(span, values, sort, scale) => {
                self.spend(values.len() as u64, *span)?;
                let items = Items::Values(values.clone());
                return Some((Value::List(items, Some(*sort), vec![Sort::Int]), *scale));
            }
            Written::Grid(span, legend, rows) => return self.grid(legend, rows, *span),
            Written::Expr(ast) => ast,
        };
        if let Some((name, indices)) = ast.as_indexed()
            && let Some(list) = self.checker.list_named(name.text)
            && indices.len() < list.axes.len()
        {
            self.truncation = self.truncation.or(self.checker.truncation(name.text));
            return self.copy(ast, &list.axes[indices.len()..]);
        }
        let mut typed = self.checker.measure(ast, None)?;
        if typed.facts.scale.is_some() {
            typed = self.checker.folded(typed)?;
        }
        self.truncation = self.truncation.or(typed.facts.truncation);
        let value = self.checker.value(&typed.expr)?;
        Some((Value::Scalar(value, typed.expr.sort), typed.facts.scale))
    }

    /// A copy of another list, or of one of its rows.
    fn copy(&mut self, ast: &Ast, axes: &[Sort]) -> Option<Scaled> {
        let (items, list) = self.checker.row(ast, "name a list, or a row of one")?;
        // Once the limit is passed, measuring more copies would only take time.
        let count = if *self.room == 0 { 1 } else { count(items) };
        self.spend(count, ast.span)?;
        let sort = Some(self.checker.sort_of(list));
        Some((Value::List(items.clone(), sort, axes.to_vec()), list.scale))
    }

    fn grid(&mut self, legend: &[Written], rows: &[Vec<usize>], span: Span) -> Option<Scaled> {
        self.spend(rows.iter().map(|row| row.len() as u64 + 1).sum(), span)?;
        let (Value::List(Items::Values(values), sort, _), scale) =
            self.list(&Vec::from_iter(legend), Sort::Int, span)?
        else {
            let message = "a legend cannot hold lists";
            let help = "give each character one value";
            return self.checker.refuse(legend[0].span(), message, help);
        };
        let row = |row: &Vec<usize>| Items::Values(row.iter().map(|&at| values[at]).collect());
        let items = Items::Lists(rows.iter().map(row).collect());
        Some((Value::List(items, sort, vec![Sort::Int; 2]), scale))
    }

    fn map(&mut self, keys: &[Name], items: &[Written], span: Span) -> Option<Scaled> {
        let id = self.enum_of(keys, span)?;
        let place = |key: &Name| self.checker.symbols.variant(id, key.text);
        let by_place = BTreeMap::from_iter(keys.iter().map(place).zip(items));
        let items = Vec::from_iter(by_place.into_values());
        self.list(&items, Sort::Enum(id), span)
    }

    /// The enum whose variants are the `keys`.
    fn enum_of(&self, keys: &[Name], span: Span) -> Option<EnumId> {
        let (symbols, report) = (self.checker.symbols, self.checker.report);
        let variants = |id: EnumId| &symbols.enums[id.index()].variants;
        let has = |id, key: &Name| symbols.variant(id, key.text).is_some();
        let mut named = keys.iter().map(|key| symbols.variants_named(key.text));
        let first = named.find(|enums| !enums.is_empty()).unwrap_or_default();
        let mut candidates = Vec::from_iter(first.iter().map(|&(id, _)| id));
        let distance = |id| {
            let shared = keys.iter().filter(|key| has(id, key)).count();
            let in_order = variants(id).iter().eq(keys.iter().map(|key| key.text));
            (keys.len() + variants(id).len() - 2 * shared, !in_order)
        };
        candidates.sort_by_cached_key(|&id| distance(id));
        let Some(&id) = candidates.first() else {
            let message = "the keys of this map are not the variants of an enum";
            let help = "declare the enum under `types`, or write a list in brackets";
            return report.refuse(span, message, help);
        };
        let name = quoted(&symbols.enums[id.index()].name);
        if let Some(key) = keys.iter().find(|key| !has(id, key)) {
            let known = variants(id).iter().map(String::as_str);
            let help = report.suggest(key.text, known, symbols.list_variants(id));
            let message = format!("{} is not a variant of {name}", quoted(key.text));
            return report.refuse(key.span, message, help);
        }
        if keys.len() < variants(id).len() {
            let is_missing = |variant: &&String| keys.iter().all(|key| key.text != *variant);
            let missing = listed(variants(id).iter().filter(is_missing));
            let help = format!("give a value for every variant of {name}");
            return report.refuse(span, format!("this map lacks {missing}"), help);
        }
        if candidates.get(1).map(|&other| distance(other)) == Some(distance(id)) {
            let help = "write the keys in the order of the enum that you mean";
            return report.refuse(span, "several enums have these variants", help);
        }
        Some(id)
    }

    fn list(&mut self, items: &[&Written], index: Sort, span: Span) -> Option<Scaled> {
        self.spend(items.len() as u64, span)?;
        let values = every(items.iter().map(|item| self.value(item)))?;
        let (values, scale) = self.align(values, items)?;
        let (mut scalars, mut rows) = (Vec::new(), Vec::new());
        let (mut common_sort, mut common_axes) = (None, None);
        for (value, item) in values.into_iter().zip(items) {
            let (sort, axes) = match value {
                Value::Scalar(value, sort) => {
                    scalars.push(value);
                    (Some(sort), Vec::new())
                }
                Value::List(row, sort, axes) => {
                    rows.push(row);
                    (sort, axes)
                }
            };
            let first: &Vec<_> = common_axes.get_or_insert_with(|| axes.clone());
            if *first != axes {
                let (fault, help) = match first.len() == axes.len() {
                    true => (
                        "indexed alike",
                        "a list, or every item a map over the same enum",
                    ),
                    false => (
                        "nested equally deep",
                        "a value, or every item a list of the same depth",
                    ),
                };
                return self.checker.fail(
                    Diagnostic::error(format!("the items of a list are not {fault}"))
                        .at(item.span(), "this differs from the first item")
                        .help(format!("make every item {help}")),
                );
            }
            common_sort = common_sort.or(sort);
            if let (Some(expected), Some(found)) = (common_sort, sort)
                && expected != found
            {
                return self.checker.mismatch(expected, found, item.span());
            }
        }
        let axes = [vec![index], common_axes.unwrap_or_default()].concat();
        let depth = axes.len() as u32;
        if depth > YAML_DEPTH {
            let message = format!("a list's nesting passes the limit of {YAML_DEPTH} levels");
            return self.checker.fail(
                Diagnostic::limit(Limit::Nesting, message)
                    .at(span, "too deep")
                    .help("flatten the list"),
            );
        }
        let items = match depth {
            1 => Items::Values(scalars),
            _ => Items::Lists(rows),
        };
        Some((Value::List(items, common_sort, axes), scale))
    }

    /// The `values` of `items` as counts of one scale, if any of them is a quantity.
    fn align(
        &self,
        values: Vec<Scaled>,
        items: &[&Written],
    ) -> Option<(Vec<Value>, Option<Quantity>)> {
        let (mut values, scales): (Vec<_>, Vec<_>) = values.into_iter().unzip();
        if scales.iter().all(Option::is_none) {
            return Some((values, None));
        }
        let summand = |((value, scale), item): ((&Value, _), &&Written)| Summand {
            scale,
            is_zero: match value {
                Value::Scalar(value, _) => *value == 0,
                Value::List(items, ..) => bounds(items).unwrap_or_default() == (0, 0),
            },
            span: item.span(),
        };
        let summands: Vec<_> = values.iter().zip(scales).zip(items).map(summand).collect();
        let (scale, factors) = self.checker.common_scale(&summands)?;
        for ((value, factor), item) in values.iter_mut().zip(factors).zip(items) {
            let fits = match value {
                &mut (Value::Scalar(_, sort) | Value::List(_, Some(sort), _))
                    if sort != Sort::Int =>
                {
                    return self.checker.mismatch(Sort::Int, sort, item.span());
                }
                Value::Scalar(value, _) => multiply(value, factor),
                Value::List(items, ..) => multiply_all(items, factor),
            };
            self.checker.fitting(fits, item.span())?;
        }
        Some((values, Some(scale)))
    }

    fn spend(&mut self, items: u64, span: Span) -> Option<()> {
        let left = self.room.checked_sub(items);
        *self.room = left.unwrap_or(0);
        if left.is_none() {
            let message = format!("the constant lists pass the limit of {LIST_ITEMS} items");
            let help = "a list that names another holds a copy of it: index the other instead";
            return self.checker.fail(no_room(span, message, help));
        }
        Some(())
    }
}

fn multiply(value: &mut i64, factor: i128) -> Option<()> {
    *value = factor.checked_mul((*value).into())?.try_into().ok()?;
    Some(())
}

fn multiply_all(items: &mut Items, factor: i128) -> Option<()> {
    match items {
        Items::Values(values) => values
            .iter_mut()
            .try_for_each(|value| multiply(value, factor)),
        Items::Lists(rows) => rows
            .iter_mut()
            .try_for_each(|row| multiply_all(row, factor)),
    }
}

/// How many items there are at all levels.
fn count(items: &Items) -> u64 {
    match items {
        Items::Values(values) => values.len() as u64,
        Items::Lists(rows) => rows.iter().map(|row| count(row) + 1).sum(),
    }
}

/// The least and the greatest element, if there is one.
pub(super) fn bounds(items: &Items) -> Option<Bounds> {
    match items {
        Items::Values(values) => values.iter().map(|&value| (value, value)).reduce(hull),
        Items::Lists(rows) => rows.iter().filter_map(bounds).reduce(hull),
    }
}
