//! Resolves the names of an expression and checks its types.
//!
//! The expected type flows inwards, which is how a variant that shares its name is told apart.

mod array;
mod binding;
mod call;
mod chain;
mod chance;
mod domain;
mod list;
mod past;
mod quantity;
mod resolve;
mod symbols;
mod typed;

use joulesmith_ir::{ActionId, Expr, ExprKind, Guard, Scope, Sort, Type, UnaryOp};
use joulesmith_source::{Diagnostic, Span};

pub(crate) use array::{Hit, Shape, no_array};
pub(crate) use binding::Binding;
pub(crate) use domain::names_both;
pub(crate) use quantity::Summand;
use resolve::index_count;
pub(crate) use resolve::reads_level;
pub(crate) use symbols::{Array, Function, List, Meaning, Period, Role, Symbol, Symbols, TypeName};
pub(crate) use typed::{Facts, Truncation, Typed, hull};

use crate::report::{Report, every, quoted};
use crate::syntax::{self, Ast, AstKind, Name};
use crate::yaml::Node;

/// What an expression may read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// Constants and variants.
    Constant,
    /// Those, and the columns of a recording.
    Row,
    /// Everything but params and the level.
    Step,
    /// What a step may read, and the level.
    Reward,
    /// What a step may read, and this action's params.
    Action(ActionId),
}

#[derive(Clone, Copy)]
pub(crate) struct Checker<'c> {
    pub symbols: &'c Symbols<'c>,
    pub place: Place,
    pub report: &'c Report,
    /// The names that quantifiers, `for` and a define's arguments bind here.
    bindings: &'c [Binding<'c>],
    /// The levels of the defines and types that are being written out around here.
    depth: u32,
}

impl<'c> Checker<'c> {
    /// A checker of constant expressions.
    pub(crate) fn new(symbols: &'c Symbols, report: &'c Report) -> Self {
        Self {
            symbols,
            place: Place::Constant,
            report,
            bindings: &[],
            depth: 0,
        }
    }
}

/// Parses the expression that `node` holds.
pub(crate) fn parse<'n>(node: &'n Node, report: &Report) -> Option<Ast<'n>> {
    report.take(syntax::expression(node.scalar("an expression", report)?))
}

impl Checker<'_> {
    /// Parses and checks the expression that `node` holds.
    pub(crate) fn check_in(&self, node: &Node, sort: Sort) -> Option<Typed> {
        self.plain(self.measure_in(node, sort)?)
    }

    /// Like [`Self::check_in`], where a quantity may stand for an integer.
    pub(crate) fn measure_in(&self, node: &Node, sort: Sort) -> Option<Typed> {
        let ast = parse(node, self.report)?;
        if !self.bindings.is_empty() {
            self.spend(ast.size, ast.span)?;
        }
        self.measure(&ast, Some(sort))
    }

    /// The value of a constant expression.
    pub(crate) fn constant(&self, ast: &Ast, sort: Sort) -> Option<i64> {
        self.value(&self.at(Place::Constant).check(ast, Some(sort))?.expr)
    }

    /// The values of the bounds of a constant range.
    pub(crate) fn range(&self, [low, high]: &[Ast; 2]) -> Option<(i64, i64)> {
        (self.constant(low, Sort::Int)).zip(self.constant(high, Sort::Int))
    }

    pub(crate) fn fail<T>(&self, diagnostic: Diagnostic) -> Option<T> {
        self.report.fail(diagnostic)
    }

    pub(crate) fn refuse<T>(
        &self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.report.refuse(span, message, help)
    }

    /// The same checker for another place.
    pub(crate) fn at(&self, place: Place) -> Self {
        Self { place, ..*self }
    }

    fn scope(&self) -> Scope<'_> {
        Scope {
            definitions: &self.symbols.definitions,
            variables: &[],
            inputs: &[],
            choice: None,
            level: 0,
        }
    }

    /// The value of `typed`, if it has the same one at every step.
    pub(crate) fn known(&self, typed: &Typed) -> Option<i64> {
        (typed.facts.is_constant()).then(|| self.scope().eval(&typed.expr).ok())?
    }

    /// The value of an expression that reads only constants.
    pub(crate) fn value(&self, expr: &Expr) -> Option<i64> {
        let value = self.scope().eval(expr).map_err(|error| {
            Diagnostic::error(error.fault.to_string())
                .at(error.span, "in this constant expression")
                .help("change the expression, or the constants that it reads")
        });
        self.report.take(value)
    }

    /// The value of a constant expression, which must be one of the type of `owner`.
    pub(crate) fn member(&self, ast: &Ast, ty: Type, owner: &str) -> Option<i64> {
        let value = self.constant(ast, ty.sort())?;
        match ty {
            Type::Int { low, high } if !(low..=high).contains(&value) => {
                let message = format!("{value} is not a value of {}", quoted(owner));
                self.refuse(ast.span, message, format!("give one from {low} to {high}"))
            }
            _ => Some(value),
        }
    }

    pub(crate) fn check(&self, ast: &Ast, expected: Option<Sort>) -> Option<Typed> {
        self.plain(self.measure(ast, expected)?)
    }

    /// Like [`Self::check`], where a quantity may stand for an integer.
    pub(crate) fn measure(&self, ast: &Ast, expected: Option<Sort>) -> Option<Typed> {
        let span = ast.span;
        let typed = match &ast.kind {
            AstKind::Int(value) => Some(Typed::int(*value, span)),
            AstKind::Bool(value) => Some(Typed::constant((*value).into(), Sort::Bool, span)),
            AstKind::Quantity(quantity) | AstKind::Percentage(quantity) => {
                Some(Typed::quantity(**quantity, span))
            }
            AstKind::Level if self.place == Place::Reward => {
                Some(Typed::any(ExprKind::Level, span))
            }
            AstKind::Level => self.fail(reads_level(span)),
            AstKind::Name(text) => self.name(Name { text, span }, expected),
            AstKind::Unary(op, operand) => self.unary(*op, operand, span),
            AstKind::Chain(operands, ops) => self.chain(operands, ops, span),
            AstKind::If(parts) => self.choice(parts, expected, span),
            AstKind::Index(name, indices) => self.index(*name, indices, span),
            AstKind::Call(name, args) => self.call(*name, args, expected, span),
            AstKind::Param(names) => self.param(names, span),
            AstKind::Quantified(quantifier, name, parts) => {
                self.quantified(*quantifier, *name, parts, span)
            }
            AstKind::Prev(parts) => self.previous(parts, expected, span),
            AstKind::In(parts) => self.membership(parts, span),
            AstKind::Range(_) | AstKind::List(_) => unreachable!("a domain is no operand"),
        }?;
        match expected {
            Some(sort) if sort != typed.expr.sort => self.mismatch(sort, typed.expr.sort, span),
            _ => Some(typed),
        }
    }

    /// Checks every one of `asts`, so that each shows its errors.
    fn all(&self, asts: &[Ast], sort: Sort) -> Option<Vec<Typed>> {
        let measured = self.measure_all(asts, sort)?.into_iter();
        measured.map(|typed| self.plain(typed)).collect()
    }

    fn measure_all(&self, asts: &[Ast], sort: Sort) -> Option<Vec<Typed>> {
        every(asts.iter().map(|ast| self.measure(ast, Some(sort))))
    }

    pub(crate) fn mismatch<T>(&self, expected: Sort, found: Sort, span: Span) -> Option<T> {
        let help = match (expected, found) {
            (Sort::Bool, Sort::Int) => "compare it, as in `x != 0`",
            (Sort::Int, Sort::Bool) => "turn it into a number with `if ... then 1 else 0`",
            (Sort::Enum(_), Sort::Enum(_)) => {
                "two enums are one only if they list the same variants in the same order"
            }
            (_, Sort::Enum(_)) => {
                "a variant has no number and no order: compare it with `==` or `!=`"
            }
            (Sort::Enum(_), _) => "write one of the variants",
            _ => "give a value of the expected type",
        };
        let expected = self.symbols.describe(expected);
        let found = self.symbols.describe(found);
        let error = Diagnostic::error(format!("expected {expected}, found {found}"));
        self.fail(error.at(span, format!("this is {found}")).help(help))
    }

    fn unary(&self, op: UnaryOp, operand: &Ast, span: Span) -> Option<Typed> {
        let sort = match op {
            UnaryOp::Not => Sort::Bool,
            _ => Sort::Int,
        };
        let Typed { expr, mut facts } = self.measure(operand, Some(sort))?;
        facts.bounds = op.bounds(facts.bounds);
        self.node(ExprKind::Unary(op, Box::new(expr)), sort, span, *facts)
    }

    fn choice(&self, parts: &[Ast; 3], expected: Option<Sort>, span: Span) -> Option<Typed> {
        let condition = self.check(&parts[0], Some(Sort::Bool));
        let branches = self.alike(&parts[1..], expected);
        let (branches, scale) = self.align(branches?)?;
        let [yes, no] = branches.try_into().ok()?;
        Some(self.branch(condition?, yes, no, span)?.scaled(scale))
    }

    /// `if condition then yes else no`
    pub(crate) fn branch(
        &self,
        condition: Typed,
        yes: Typed,
        no: Typed,
        span: Span,
    ) -> Option<Typed> {
        let (sort, bounds) = (yes.expr.sort, yes.facts.and(&no.facts).bounds);
        let mut typed = self.triple(ExprKind::If, vec![condition, yes, no], sort, span)?;
        typed.facts.bounds = bounds;
        Some(typed)
    }

    /// `value`, which is an error in a step where `tested` does not pass `guard`.
    pub(crate) fn guarded(&self, guard: Guard, tested: Typed, value: Typed) -> Option<Typed> {
        let facts = Facts {
            bounds: value.facts.bounds,
            truncation: value.facts.truncation,
            ..tested.facts.and(&value.facts)
        };
        let (sort, span) = (value.expr.sort, value.expr.span);
        let parts = Box::new([tested.expr, value.expr]);
        self.node(ExprKind::Guarded(guard, parts), sort, span, facts)
    }

    /// Checks expressions that must have one type. They may be quantities.
    fn alike(&self, asts: &[Ast], expected: Option<Sort>) -> Option<Vec<Typed>> {
        if let Some(sort) = expected.or_else(|| self.common_sort(asts)) {
            return self.measure_all(asts, sort);
        }
        let first = self.measure(&asts[0], None)?;
        let mut checked = self.measure_all(&asts[1..], first.expr.sort)?;
        checked.insert(0, first);
        Some(checked)
    }

    fn triple(
        &self,
        kind: fn(Box<[Expr; 3]>) -> ExprKind,
        parts: Vec<Typed>,
        sort: Sort,
        span: Span,
    ) -> Option<Typed> {
        let (exprs, facts) = Typed::split(parts);
        self.node(kind(exprs.try_into().ok()?), sort, span, facts)
    }
}
