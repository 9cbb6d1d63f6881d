//! A constant as it is written, and its value.

use joulesmith_ir::{Bounds, EnumId, Items, Sort};
use joulesmith_source::{Diagnostic, Limit, Span};

use super::every;
use crate::check::{self, Checker, Summand, Truncation};
use crate::limits;
use crate::report::{Report, did_you_mean, listed, quoted};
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
            Node::List(span, items) => Some(Self::List(
                *span,
                every(items.iter().map(|it| Self::parse(it, report)))?,
            )),
            Node::Map(span, entries) => {
                let items = every(entries.iter().map(|it| Self::parse(&it.value, report)))?;
                Some(Self::Map(
                    *span,
                    entries.iter().map(|it| it.key.as_name()).collect(),
                    items,
                ))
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
                return Some((
                    Value::List(Items::Values(values.clone()), Some(*sort), vec![Sort::Int]),
                    *scale,
                ));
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
            let error = Diagnostic::error("a legend cannot hold lists").at(legend[0].span(), "");
            return self
                .checker
                .report
                .fail(error.help("give each character one value"));
        };
        let row = |row: &Vec<usize>| Items::Values(row.iter().map(|&at| values[at]).collect());
        Some((
            Value::List(
                Items::Lists(rows.iter().map(row).collect()),
                sort,
                vec![Sort::Int; 2],
            ),
            scale,
        ))
    }

    fn map(&mut self, keys: &[Name], items: &[Written], span: Span) -> Option<Scaled> {
        let id = self.checker.report.take(self.enum_of(keys, span))?;
        let place = |key: &Name| {
            let named = self.checker.symbols.variants_named(key.text);
            named.iter().find(|it| it.0 == id).map(|it| it.1)
        };
        let mut pairs: Vec<_> = keys.iter().map(place).zip(items).collect();
        pairs.sort_by_key(|it| it.0);
        self.list(
            &Vec::from_iter(pairs.iter().map(|it| it.1)),
            Sort::Enum(id),
            span,
        )
    }

    /// The enum whose variants are the `keys`.
    fn enum_of(&self, keys: &[Name], span: Span) -> Result<EnumId, Diagnostic> {
        let Checker {
            symbols, report, ..
        } = self.checker;
        let variants = |id: EnumId| &symbols.enums[id.index()].variants;
        let has = |id, key: &Name| symbols.variants_named(key.text).iter().any(|it| it.0 == id);
        let first = keys
            .iter()
            .map(|it| symbols.variants_named(it.text))
            .find(|it| !it.is_empty());
        let mut candidates: Vec<_> = first.unwrap_or_default().iter().map(|it| it.0).collect();
        let distance = |id| {
            let shared = keys.iter().filter(|key| has(id, key)).count();
            let in_order = variants(id).iter().eq(keys.iter().map(|it| it.text));
            (keys.len() + variants(id).len() - 2 * shared, !in_order)
        };
        candidates.sort_by_cached_key(|&id| distance(id));
        let Some(&id) = candidates.first() else {
            return Err(
                Diagnostic::error("the keys of this map are not the variants of an enum")
                    .at(span, "")
                    .help("declare the enum under `types`, or write a list in brackets"),
            );
        };
        let name = quoted(&symbols.enums[id.index()].name);
        if let Some(key) = keys.iter().find(|key| !has(id, key)) {
            let nearest = report.nearest(key.text, variants(id).iter().map(String::as_str));
            return Err(Diagnostic::error(format!(
                "{} is not a variant of {name}",
                quoted(key.text)
            ))
            .at(key.span, "")
            .help(did_you_mean(nearest, symbols.list_variants(id))));
        }
        if keys.len() < variants(id).len() {
            let missing = variants(id)
                .iter()
                .filter(|it| keys.iter().all(|key| key.text != **it));
            return Err(Diagnostic::error(format!(
                "this map lacks {}",
                listed(missing.map(String::as_str))
            ))
            .at(span, "")
            .help(format!("give a value for every variant of {name}")));
        }
        match candidates.get(1) {
            Some(&other) if distance(other) == distance(id) => {
                Err(Diagnostic::error("several enums have these variants")
                    .at(span, "")
                    .help("write the keys in the order of the enum that you mean"))
            }
            _ => Ok(id),
        }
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
            if first.len() == axes.len() && *first != axes {
                return self.checker.report.fail(
                    Diagnostic::error("the items of a list are not indexed alike")
                        .at(item.span(), "this differs from the first item")
                        .help("make every item a list, or every item a map over the same enum"),
                );
            }
            if first.len() != axes.len() {
                return self.checker.report.fail(
                    Diagnostic::error("the items of a list are not nested equally deep")
                        .at(item.span(), "this differs from the first item")
                        .help("make every item a value, or every item a list of the same depth"),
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
        if depth > limits::YAML_DEPTH {
            let message = format!(
                "a list's nesting passes the limit of {} levels",
                limits::YAML_DEPTH
            );
            return self.checker.report.fail(
                Diagnostic::limit(Limit::Nesting, message)
                    .at(span, "too deep")
                    .help("flatten the list"),
            );
        }
        let items = if depth == 1 {
            Items::Values(scalars)
        } else {
            Items::Lists(rows)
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
            let message = format!(
                "the constant lists pass the limit of {} items",
                limits::LIST_ITEMS
            );
            let error = Diagnostic::limit(Limit::Expansion, message).at(span, "no room for this");
            return self.checker.report.fail(
                error.help("a list that names another holds a copy of it: index the other instead"),
            );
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
        Items::Values(values) => values.iter_mut().try_for_each(|it| multiply(it, factor)),
        Items::Lists(rows) => rows.iter_mut().try_for_each(|it| multiply_all(it, factor)),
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
    let join = |a: Bounds, b: Bounds| (a.0.min(b.0), a.1.max(b.1));
    match items {
        Items::Values(values) => values.iter().map(|&it| (it, it)).reduce(join),
        Items::Lists(rows) => rows.iter().filter_map(bounds).reduce(join),
    }
}
