//! Resolves the names of an expression and checks its types.
//!
//! The expected type flows inwards, which is how a variant that shares its name is told apart.

mod chain;
mod chance;
mod resolve;
mod symbols;
mod typed;

use joulesmith_ir::{ActionId, BinaryOp, Expr, ExprKind, Scope, Sort, Type, UnaryOp};
use joulesmith_source::{Diagnostic, Span};

pub(crate) use resolve::reads_level;
pub(crate) use symbols::{Constant, List, Meaning, Role, Symbols};
pub(crate) use typed::{Facts, Typed};

use crate::report::{Report, did_you_mean, quoted};
use crate::syntax::{self, Ast, AstKind, Name};
use crate::yaml::Node;

/// What an expression may read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// Constants and variants.
    Constant,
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
}

/// Parses the expression that `node` holds.
pub(crate) fn parse<'n>(node: &'n Node, report: &Report) -> Option<Ast<'n>> {
    report.take(syntax::expression(node.scalar("an expression", report)?))
}

impl Checker<'_> {
    /// Parses and checks the expression that `node` holds.
    pub(crate) fn check_in(&self, node: &Node, sort: Sort) -> Option<Typed> {
        self.check(&parse(node, self.report)?, Some(sort))
    }

    /// The value of the constant expression that `node` holds.
    pub(crate) fn constant_in(&self, node: &Node, sort: Sort) -> Option<i64> {
        let (value, _) = self.constant(&parse(node, self.report)?, Some(sort))?;
        Some(value)
    }

    /// The value and type of a constant expression.
    pub(crate) fn constant(&self, ast: &Ast, expected: Option<Sort>) -> Option<(i64, Sort)> {
        let expr = self.at(Place::Constant).check(ast, expected)?.expr;
        Some((self.value(&expr)?, expr.sort))
    }

    /// The same checker for another place.
    pub(crate) fn at(&self, place: Place) -> Self {
        Self { place, ..*self }
    }

    /// The value of an expression that reads only constants.
    pub(crate) fn value(&self, expr: &Expr) -> Option<i64> {
        let scope = Scope {
            definitions: &self.symbols.definitions,
            variables: &[],
            inputs: &[],
            choice: None,
            level: 0,
        };
        let value = scope.eval(expr).map_err(|error| {
            Diagnostic::error(error.fault.to_string())
                .at(error.span, "in this constant expression")
                .help("change the expression, or the constants that it reads")
        });
        self.report.take(value)
    }

    /// The value of a constant expression, which must be one of the type of `owner`.
    pub(crate) fn member(&self, ast: &Ast, ty: Type, owner: &str) -> Option<i64> {
        let (value, _) = self.constant(ast, Some(ty.sort()))?;
        match ty {
            Type::Int { low, high } if !(low..=high).contains(&value) => self.report.fail(
                Diagnostic::error(format!("{value} is not a value of {}", quoted(owner)))
                    .at(ast.span, "")
                    .help(format!("give one from {low} to {high}")),
            ),
            _ => Some(value),
        }
    }

    pub(crate) fn check(&self, ast: &Ast, expected: Option<Sort>) -> Option<Typed> {
        let span = ast.span;
        let typed = match &ast.kind {
            AstKind::Int(value) => Some(Typed::constant(*value, Sort::Int, span)),
            AstKind::Bool(value) => Some(Typed::constant((*value).into(), Sort::Bool, span)),
            AstKind::Percentage(_) => self.stray_percentage(ast),
            AstKind::Name(text) | AstKind::Index(Name { text, .. }, _)
                if self.symbols.percentages.contains(text) =>
            {
                self.stray_percentage(ast)
            }
            AstKind::Level if self.place == Place::Reward => {
                Some(Typed::leaf(ExprKind::Level, Sort::Int, span, u64::MAX))
            }
            AstKind::Level => self.report.fail(reads_level(span)),
            AstKind::Name(text) => self.name(Name { text, span }, expected),
            AstKind::Unary(op, operand) => self.unary(*op, operand, span),
            AstKind::Chain(operands, ops) => self.chain(operands, ops, span),
            AstKind::If(parts) => self.choice(parts, expected, span),
            AstKind::Index(name, indices) => self.index(*name, indices, span),
            AstKind::Call(name, args) => self.call(*name, args, span),
        }?;
        match expected {
            Some(sort) if sort != typed.expr.sort => self.mismatch(sort, typed.expr.sort, span),
            _ => Some(typed),
        }
    }

    /// Checks every one of `asts`, so that each shows its errors.
    fn all(&self, asts: &[Ast], sort: Sort) -> Option<Vec<Typed>> {
        let mut checked = Vec::with_capacity(asts.len());
        for ast in asts {
            checked.extend(self.check(ast, Some(sort)));
        }
        (checked.len() == asts.len()).then_some(checked)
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
        let (expected, found) = (
            self.symbols.describe(expected),
            self.symbols.describe(found),
        );
        let error = Diagnostic::error(format!("expected {expected}, found {found}"));
        self.report
            .fail(error.at(span, format!("this is {found}")).help(help))
    }

    fn unary(&self, op: UnaryOp, operand: &Ast, span: Span) -> Option<Typed> {
        let sort = if op == UnaryOp::Not {
            Sort::Bool
        } else {
            Sort::Int
        };
        let Typed { expr, facts } = self.check(operand, Some(sort))?;
        self.node(ExprKind::Unary(op, Box::new(expr)), sort, span, facts)
    }

    fn choice(&self, parts: &[Ast; 3], expected: Option<Sort>, span: Span) -> Option<Typed> {
        let condition = self.check(&parts[0], Some(Sort::Bool));
        let branches = self.alike(&parts[1..], expected);
        let mut parts = branches?;
        let sort = parts[0].expr.sort;
        parts.insert(0, condition?);
        self.triple(ExprKind::If, parts, sort, span)
    }

    /// Checks expressions that must have one type.
    fn alike(&self, asts: &[Ast], expected: Option<Sort>) -> Option<Vec<Typed>> {
        if let Some(sort) = expected.or_else(|| self.common_sort(asts)) {
            return self.all(asts, sort);
        }
        let first = self.check(&asts[0], None)?;
        let mut checked = self.all(&asts[1..], first.expr.sort)?;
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

    fn index(&self, name: Name, indices: &[Ast], span: Span) -> Option<Typed> {
        let (list, indices) = (self.list(name), self.all(indices, Sort::Int));
        let (list, (indices, mut facts)) = (list?, Typed::split(indices?));
        if indices.len() != list.depth as usize {
            return self
                .report
                .fail(resolve::index_count(name.text, list.depth, span));
        }
        facts.magnitude = list.magnitude;
        let sort = self.symbols.definitions.tables[list.table.index()].sort;
        self.node(ExprKind::Index(list.table, indices), sort, span, facts)
    }

    fn call(&self, name: Name, args: &[Ast], span: Span) -> Option<Typed> {
        match (name.text, args) {
            ("abs", [operand]) => self.unary(UnaryOp::Abs, operand, span),
            ("min", [_, _, ..]) => self.extreme(BinaryOp::Min, args, span),
            ("max", [_, _, ..]) => self.extreme(BinaryOp::Max, args, span),
            ("clamp", [_, _, _]) => {
                self.triple(ExprKind::Clamp, self.all(args, Sort::Int)?, Sort::Int, span)
            }
            _ => self.report.fail(self.bad_call(name, args.len(), span)),
        }
    }

    fn extreme(&self, op: BinaryOp, args: &[Ast], span: Span) -> Option<Typed> {
        let mut typed = self.associative(op, self.all(args, Sort::Int)?)?;
        typed.expr.span = span;
        Some(typed)
    }

    fn bad_call(&self, name: Name, given: usize, span: Span) -> Diagnostic {
        let usage = match name.text {
            "abs" => "abs(x)",
            "min" => "min(a, b)",
            "max" => "max(a, b)",
            "clamp" => "clamp(x, low, high)",
            other => {
                let help = match self.symbols.find(other).map(|symbol| symbol.role) {
                    Some(Role::Constant) => format!("index a list with brackets: `{other}[...]`"),
                    Some(role) => format!("`{other}` is {}, which takes no arguments", role.noun()),
                    None => did_you_mean(
                        self.report.nearest(other, ["min", "max", "abs", "clamp"]),
                        "the functions are `min`, `max`, `abs` and `clamp`",
                    ),
                };
                return Diagnostic::error(format!("unknown function {}", quoted(other)))
                    .at(name.span, "")
                    .help(help);
            }
        };
        Diagnostic::error(format!("wrong number of arguments for `{}`", name.text))
            .at(span, format!("this has {given}"))
            .help(format!("write `{usage}`"))
    }
}
