//! Checks chances. A percentage is a type of its own here, and an integer in what comes out.

use joulesmith_ir::{BinaryOp, Sort};
use joulesmith_source::Diagnostic;

use super::{Checker, Typed};
use crate::syntax::{Ast, AstKind, Name};

const NO_ARITHMETIC: &str =
    "pick a percentage with `if a then 60% else 30%`, or from a constant list of them";

impl Checker<'_> {
    /// Whether `ast` is meant to yield a percentage.
    pub(crate) fn is_chance(&self, ast: &Ast) -> bool {
        match &ast.kind {
            AstKind::Percentage(_) => true,
            AstKind::Name(text) | AstKind::Index(Name { text, .. }, _) => {
                self.symbols.percentages.contains(text)
            }
            AstKind::If(parts) => parts[1..].iter().any(|part| self.is_chance(part)),
            _ => false,
        }
    }

    /// Checks an expression that must yield a percentage.
    pub(crate) fn chance(&self, ast: &Ast) -> Option<Typed> {
        let span = ast.span;
        match &ast.kind {
            AstKind::Percentage(share) => Some(Typed::constant(*share, Sort::Int, span)),
            AstKind::If(parts) => {
                let condition = self.check(&parts[0], Some(Sort::Bool));
                let (yes, no) = (self.chance(&parts[1]), self.chance(&parts[2]));
                self.branch(condition?, yes?, no?, span)
            }
            AstKind::Name(text) if self.is_chance(ast) => self.name(Name { text, span }, None),
            AstKind::Index(name, indices) if self.is_chance(ast) => {
                self.index(*name, indices, span)
            }
            _ => self.no_chance(ast),
        }
    }

    fn no_chance<T>(&self, ast: &Ast) -> Option<T> {
        let found = self.symbols.describe(self.check(ast, None)?.expr.sort);
        let help = match &ast.kind {
            AstKind::Int(percent @ 2..=100) => format!("write `{percent}%`"),
            // `100% - x` is a remainder, as it is anywhere else.
            AstKind::Chain(_, ops) if ops.contains(&BinaryOp::Rem) => NO_ARITHMETIC.to_owned(),
            _ => "write a chance from `0%` to `100%`".to_owned(),
        };
        let error = Diagnostic::error(format!("expected a percentage, found {found}"));
        self.report.fail(error.at(ast.span, "").help(help))
    }

    /// The error for a percentage where a value is needed.
    pub(super) fn stray_percentage<T>(&self, ast: &Ast) -> Option<T> {
        let help = match ast.kind {
            AstKind::Percentage(_) => {
                "for a share of a number write `x * 40 / 100`, and for a remainder `x % 40`"
            }
            _ => "give it as a chance, or use an integer here",
        };
        self.report.fail(
            Diagnostic::error("a percentage can only be a chance under `typical`")
                .at(ast.span, "this is a percentage")
                .note(format!("percentages have no operators: {NO_ARITHMETIC}"))
                .help(help),
        )
    }
}
