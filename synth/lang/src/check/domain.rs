//! What follows `in`, and the quantifiers and the membership that range over it.

use std::rc::Rc;

use joulesmith_ir::{BinaryOp, Items, Sort, Type};
use joulesmith_source::{Diagnostic, Span};

use super::{Binding, Checker, List, Place, Shape, Truncation, Typed};
use crate::report::quoted;
use crate::syntax::{Ast, AstKind, Name, Quantifier};

const HELP: &str = "give the name of a type, a range such as `0..=3`, or a constant list";

/// Constants of one type.
enum Domain {
    Range(Sort, i64, i64),
    List(Sort, Vec<i64>, Option<Truncation>),
}

impl Domain {
    fn len(&self) -> u64 {
        match *self {
            Self::Range(_, low, high) if low > high => 0,
            Self::Range(_, low, high) => high.abs_diff(low).saturating_add(1),
            Self::List(_, ref values, _) => values.len() as u64,
        }
    }
}

impl Checker<'_> {
    /// Calls `visit` with `name` bound to each value of `domain`, up to the first that fails. Each
    /// call writes out `terms`.
    pub(crate) fn for_each<'b>(
        &self,
        (name, domain): (Name<'b>, &Ast),
        terms: u64,
        mut visit: impl FnMut(Checker, Binding<'b>) -> Option<()>,
    ) -> Option<()> {
        let (fresh, values) = (self.check_fresh(name), self.domain(domain)?);
        fresh?;
        self.spend(values.len().saturating_mul(terms), domain.span)?;
        let mut one = |sort, value, truncation| {
            let value = Rc::new(Typed::constant(value, sort, name.span).truncated(truncation));
            let binding = Binding { name, value };
            let bindings = [self.bindings, std::slice::from_ref(&binding)].concat();
            visit(self.with(&bindings), binding.clone())
        };
        match values {
            Domain::Range(sort, low, high) => {
                (low..=high).try_for_each(|value| one(sort, value, None))
            }
            Domain::List(sort, values, truncation) => values
                .into_iter()
                .try_for_each(|value| one(sort, value, truncation)),
        }
    }

    pub(super) fn quantified(
        &self,
        quantifier: Quantifier,
        name: Name,
        [domain, body]: &[Ast; 2],
        span: Span,
    ) -> Option<Typed> {
        let int = |value| Typed::int(value, span);
        let mut terms = Vec::new();
        self.for_each((name, domain), body.size + 1, |checker, _| {
            terms.push(match quantifier {
                Quantifier::Sum => checker.measure(body, Some(Sort::Int))?,
                Quantifier::Count => {
                    self.branch(checker.check(body, Some(Sort::Bool))?, int(1), int(0), span)?
                }
                _ => checker.check(body, Some(Sort::Bool))?,
            });
            Some(())
        })?;
        let op = match quantifier {
            Quantifier::Forall => BinaryOp::And,
            Quantifier::Exists => BinaryOp::Or,
            Quantifier::Count | Quantifier::Sum => BinaryOp::Add,
        };
        self.fold(op, terms, span)
    }

    /// Joins any number of `terms` with `and`, `or`, `+`, `min` or `max`.
    pub(crate) fn fold(&self, op: BinaryOp, terms: Vec<Typed>, span: Span) -> Option<Typed> {
        let (terms, scale) = self.align(terms)?;
        let mut typed = match (op, terms.is_empty()) {
            (BinaryOp::Add, true) => Typed::int(0, span),
            (_, true) => Typed::constant((op == BinaryOp::And).into(), Sort::Bool, span),
            (_, false) => self.associative(op, terms)?,
        };
        typed.expr.span = span;
        Some(typed.scaled(scale))
    }

    pub(super) fn membership(&self, [value, domain]: &[Ast; 2], span: Span) -> Option<Typed> {
        let constant = |value, sort| Typed::constant(value, sort, domain.span);
        let (value, items) = match &domain.kind {
            AstKind::Range(bounds) => {
                let value = self.check(value, Some(Sort::Int));
                let bounds = self.all(&bounds[..], Sort::Int);
                return self.between(value?, bounds?.try_into().ok()?, span);
            }
            AstKind::List(items) => {
                let value =
                    self.check(value, self.common_sort([value].into_iter().chain(items)))?;
                let items = self.all(items, value.expr.sort)?;
                (value, items)
            }
            _ => match self.domain(domain)? {
                Domain::Range(sort, low, high) => {
                    let bounds = [low, high].map(|bound| constant(bound, Sort::Int));
                    return self.between(self.check(value, Some(sort))?.numbered(), bounds, span);
                }
                Domain::List(sort, items, _) => {
                    self.spend(3 * items.len() as u64, span)?;
                    let items = items.into_iter().map(|item| constant(item, sort));
                    (self.check(value, Some(sort))?, items.collect())
                }
            },
        };
        let equals = |item| self.binary(BinaryOp::Eq, self.copy(&value, span)?, item);
        let cases = items.into_iter().map(equals).collect::<Option<_>>()?;
        self.fold(BinaryOp::Or, cases, span)
    }

    fn between(&self, value: Typed, [low, high]: [Typed; 2], span: Span) -> Option<Typed> {
        let above = self.binary(BinaryOp::Ge, self.copy(&value, span)?, low)?;
        let below = self.binary(BinaryOp::Le, value, high)?;
        self.fold(BinaryOp::And, vec![above, below], span)
    }

    fn domain(&self, ast: &Ast) -> Option<Domain> {
        match &ast.kind {
            AstKind::Range(bounds) => {
                let (low, high) = self.range(bounds)?;
                Some(Domain::Range(Sort::Int, low, high))
            }
            AstKind::List(items) if items.is_empty() => {
                Some(Domain::List(Sort::Int, Vec::new(), None))
            }
            AstKind::List(items) => {
                let items = self.at(Place::Constant).alike(items, None)?;
                let value = |item: &Typed| self.value(&self.plain(item.clone())?.expr);
                let values = items.iter().map(value).collect::<Option<_>>()?;
                let truncation = items.iter().find_map(|item| item.facts.truncation);
                Some(Domain::List(items[0].expr.sort, values, truncation))
            }
            &AstKind::Name(text) if self.names_type(text) => {
                if self.list_named(text).is_some() {
                    return self.fail(names_both(text, "a list", ast.span));
                }
                self.values_of_type(ast.as_name()?)
            }
            AstKind::Name(text) if self.symbol(text).is_none() && !self.symbols.incomplete => {
                let known = self.symbols.types.keys().copied();
                let error = Diagnostic::error(format!("unknown type or list {}", quoted(text)));
                let help = self.report.suggest(text, known, HELP);
                self.fail(error.at(ast.span, "").help(help))
            }
            _ => match self.row(ast, HELP)? {
                (_, List { scale: Some(_), .. }) => self.refuse(
                    ast.span,
                    "this list holds quantities or decimals, which no name can be bound to",
                    "range over `0..=len(LIST) - 1`, and index the list",
                ),
                (Items::Values(values), list) => {
                    let (name, _) = ast.as_indexed()?;
                    let truncation = self.truncation(name.text);
                    Some(Domain::List(self.sort_of(list), values.clone(), truncation))
                }
                (Items::Lists(_), _) => {
                    let help = "pick a row with `LIST[i]`, or range over `0..=len(LIST) - 1`";
                    self.refuse(ast.span, "this list holds lists, not values", help)
                }
            },
        }
    }

    pub(crate) fn names_type(&self, name: &str) -> bool {
        name == "bool" || self.symbols.types.contains_key(name)
    }

    /// The type called `name`, if that is resolved.
    pub(crate) fn named_type(&self, name: &str) -> Option<Shape> {
        let Some(named) = self.symbols.types.get(name).filter(|_| name != "bool") else {
            return Some(Shape::scalar(Type::Bool));
        };
        named.used.set(true);
        named.shape.clone()
    }

    fn values_of_type(&self, name: Name) -> Option<Domain> {
        let Some(shape) = self.named_type(name.text) else {
            let written = self.symbols.types[name.text].written.as_ref()?;
            return self.inside(written, name.span)?.domain(written);
        };
        if !shape.axes.is_empty() {
            let message = format!("{} is a type of arrays", quoted(name.text));
            return self.refuse(name.span, message, "range over its index instead");
        }
        let (low, high) = self.symbols.bounds(shape.element);
        Some(Domain::Range(shape.element.sort(), low, high))
    }
}

/// The error for a name that may be a type or `other` where it stands.
pub(crate) fn names_both(name: &str, other: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{} is ambiguous here", quoted(name)))
        .at(span, format!("this may be a type, or {other}"))
        .help("rename one of them")
}
