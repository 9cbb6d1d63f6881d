//! Constants: scalars are folded into the expressions that read them, and lists become tables.

use joulesmith_ir::{Casing, EvalFault, Items, Sort, Table, TableId};
use joulesmith_source::{Diagnostic, Limit, Span};

use super::{checker, every, order};
use crate::check::{self, Checker, Constant, List, Meaning, Place, Role, Symbols};
use crate::limits;
use crate::names::check_distinct;
use crate::report::{Report, did_you_mean, listed, quoted};
use crate::syntax::{Ast, AstKind, Name};
use crate::yaml::{self, Entry, Node};

/// Evaluates each constant, or its override, after those that it reads.
pub(super) fn evaluate<'n>(
    entries: &'n [Entry],
    overrides: &[(String, String)],
    symbols: &mut Symbols<'n>,
    report: &Report,
) {
    let names = || entries.iter().map(|entry| &*entry.key.text);
    for (name, _) in overrides
        .iter()
        .filter(|(name, _)| names().all(|known| known != name))
    {
        report.add(no_such_constant(name, &names().collect::<Vec<_>>(), report));
    }
    let settings: Vec<_> = names()
        .map(|name| overrides.iter().rfind(|setting| setting.0 == name))
        .collect();
    // An override's text is not in the file, so its errors point at the constant instead.
    let blame = |at: usize| {
        let (setting, key) = (settings[at], &entries[at].key);
        move |error: &mut Diagnostic| {
            if let Some((name, value)) = setting {
                error.labels.clear();
                error.message = format!(
                    "in the override {}: {}",
                    quoted(&format!("{name}={value}")),
                    error.message
                );
                *error = error.clone().at(key.span, "the constant that it replaces");
            }
        }
    };
    let node = |at: usize| match settings[at] {
        Some((_, value)) if value.trim().is_empty() => {
            report.fail(Diagnostic::error("the value is empty").help("write `NAME=VALUE`"))
        }
        Some((_, value)) => yaml::read(value, &[], &mut |_| (), report),
        None => Some(entries[at].value.clone()),
    };
    let nodes: Vec<_> = (0..entries.len())
        .map(|at| report.reworded(|| node(at), blame(at)))
        .collect();
    let mut mentions = vec![Vec::new(); entries.len()];
    let written: Vec<_> = (0..entries.len())
        .map(|at| {
            report.reworded(
                || Written::parse(nodes[at].as_ref()?, &mut mentions[at], report),
                blame(at),
            )
        })
        .collect();
    let mut room = limits::LIST_ITEMS;
    let mut lists = Vec::new();
    let order = order::percentages_last(entries, mentions, report, |at| {
        let checker = checker(symbols, Place::Constant, report);
        written[at]
            .as_ref()
            .is_some_and(|it| it.has_chance(checker))
            && symbols.percentages.insert(&entries[at].key.text)
    });
    for at in order {
        let key = &entries[at].key;
        let of_chances = symbols.percentages.contains(&*key.text);
        let mut evaluator = Evaluator {
            checker: checker(symbols, Place::Constant, report),
            of_chances,
            room: &mut room,
        };
        let constant = match report.reworded(|| evaluator.value(written[at].as_ref()?), blame(at)) {
            Some(Value::Scalar(value, sort)) => Constant::Scalar(value, sort),
            Some(Value::List(items, sort, depth)) => {
                let tables = &mut symbols.definitions.tables;
                let list = List {
                    table: TableId(tables.len() as u32),
                    depth,
                    magnitude: measure(&items).1,
                };
                tables.push(Table {
                    name: key.text.to_string(),
                    sort: sort.unwrap_or(Sort::Int),
                    items,
                });
                lists.extend((!of_chances).then_some((&*key.text, key.span)));
                Constant::List(list)
            }
            None => continue,
        };
        symbols.define(&key.text, Role::Constant, Meaning::Constant(constant));
    }
    check_distinct("lists", &[Casing::Shouty], lists, report);
}

pub(crate) fn no_such_constant(name: &str, known: &[&str], report: &Report) -> Diagnostic {
    let otherwise = match known {
        [] => "only names under `constants` can be overridden, and this spec has none".to_owned(),
        _ => format!("the spec's constants are {}", listed(known.iter().copied())),
    };
    Diagnostic::error(format!("there is no constant {} to override", quoted(name))).help(
        did_you_mean(report.nearest(name, known.iter().copied()), otherwise),
    )
}

/// A constant as it is written.
enum Written<'t> {
    Expr(Ast<'t>),
    List(Span, Vec<Written<'t>>),
}

impl<'t> Written<'t> {
    fn parse(node: &'t Node, mentions: &mut Vec<Name<'t>>, report: &Report) -> Option<Self> {
        match node {
            Node::List(span, items) => Some(Self::List(
                *span,
                every(items.iter().map(|item| Self::parse(item, mentions, report)))?,
            )),
            Node::Map(..) => node.mismatch(
                "a constant",
                "give an integer, a boolean, a percentage or a list",
                report,
            ),
            _ => check::parse(node, report)
                .inspect(|ast| ast.mentions(mentions))
                .map(Self::Expr),
        }
    }

    fn has_chance(&self, checker: Checker) -> bool {
        match self {
            Self::Expr(ast) => checker.is_chance(ast),
            Self::List(_, items) => items.iter().any(|item| item.has_chance(checker)),
        }
    }

    fn span(&self) -> Span {
        match self {
            Self::Expr(Ast { span, .. }) | Self::List(span, _) => *span,
        }
    }
}

enum Value {
    Scalar(i64, Sort),
    /// The items, their type unless there is no item, and their depth.
    List(Items, Option<Sort>, u32),
}

struct Evaluator<'e> {
    checker: Checker<'e>,
    /// Whether the values are percentages.
    of_chances: bool,
    /// How many more items all lists may hold.
    room: &'e mut u64,
}

impl Evaluator<'_> {
    fn value(&mut self, written: &Written) -> Option<Value> {
        let ast = match written {
            Written::List(span, items) => return self.list(items, *span),
            Written::Expr(ast) => ast,
        };
        let (name, indices) = match &ast.kind {
            AstKind::Name(name) => (*name, &[][..]),
            AstKind::Index(name, indices) => (name.text, &indices[..]),
            _ => ("", &[][..]),
        };
        if let Some(symbol) = self.checker.symbols.find(name)
            && let Some(Meaning::Constant(Constant::List(list))) = symbol.meaning
            && indices.len() < list.depth as usize
            && self.checker.is_chance(ast) == self.of_chances
        {
            symbol.used.set(true);
            return self.copy(list, indices, ast.span);
        }
        if self.of_chances {
            let share = self.checker.value(&self.checker.chance(ast)?.expr)?;
            return Some(Value::Scalar(share, Sort::Int));
        }
        self.checker
            .constant(ast, None)
            .map(|(value, sort)| Value::Scalar(value, sort))
    }

    /// A copy of another list, or of one of its rows.
    fn copy(&mut self, list: List, indices: &[Ast], span: Span) -> Option<Value> {
        let table = &self.checker.symbols.definitions.tables[list.table.index()];
        let mut items = &table.items;
        for index in indices {
            let (at, _) = self.checker.constant(index, Some(Sort::Int))?;
            let Items::Lists(rows) = items else { break };
            items = self.checker.report.take(
                usize::try_from(at)
                    .ok()
                    .and_then(|at| rows.get(at))
                    .ok_or_else(|| {
                        Diagnostic::error(EvalFault::Index(at, rows.len()).to_string())
                            .at(index.span, "")
                            .help("indices start at 0")
                    }),
            )?;
        }
        // Once the limit is passed, measuring more copies would only take time.
        let count = if *self.room == 0 { 1 } else { measure(items).0 };
        self.spend(count, span)?;
        Some(Value::List(
            items.clone(),
            Some(table.sort),
            list.depth - indices.len() as u32,
        ))
    }

    fn list(&mut self, items: &[Written], span: Span) -> Option<Value> {
        self.spend(items.len() as u64, span)?;
        let values = every(items.iter().map(|item| self.value(item)))?;
        let (mut scalars, mut rows) = (Vec::new(), Vec::new());
        let (mut common_sort, mut common_depth) = (None, None);
        for (value, item) in values.into_iter().zip(items) {
            let (sort, depth) = match value {
                Value::Scalar(value, sort) => {
                    scalars.push(value);
                    (Some(sort), 0)
                }
                Value::List(row, sort, depth) => {
                    rows.push(row);
                    (sort, depth)
                }
            };
            if *common_depth.get_or_insert(depth) != depth {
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
        let depth = common_depth.unwrap_or(0) + 1;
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
        Some(Value::List(items, common_sort, depth))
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

/// How many items there are at all levels, and the greatest absolute value.
fn measure(items: &Items) -> (u64, u64) {
    match items {
        Items::Values(values) => (
            values.len() as u64,
            values
                .iter()
                .map(|value| value.unsigned_abs())
                .max()
                .unwrap_or(0),
        ),
        Items::Lists(rows) => rows
            .iter()
            .map(measure)
            .fold((0, 0), |all, row| (all.0 + row.0 + 1, all.1.max(row.1))),
    }
}
