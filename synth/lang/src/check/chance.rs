//! Checks chances. A chance is a percentage as it is written, with no arithmetic.

use joulesmith_ir::{CERTAIN, Sort};

use super::{Checker, Typed};
use crate::syntax::{Ast, AstKind, Name};
use crate::units::Quantity;

impl Checker<'_> {
    /// Whether `ast` only picks among percentages.
    pub(crate) fn is_chance(&self, ast: &Ast) -> bool {
        match &ast.kind {
            AstKind::Percentage(_) => true,
            AstKind::Name(text) | AstKind::Index(Name { text, .. }, _) => {
                self.symbols.percentages.contains(text)
            }
            AstKind::If(parts) => parts[1..].iter().all(|part| self.is_chance(part)),
            _ => false,
        }
    }

    /// Checks a percentage that may be for `typical` alone, so that the model need not hold what it reads.
    pub(crate) fn percentage(&self, ast: &Ast) -> Option<Typed> {
        let before = self.symbols.reads_percentages.get();
        let typed = self.measure(ast, None);
        self.symbols.reads_percentages.set(before);
        typed
    }

    /// Checks a chance, and counts it in hundredths of a percent.
    pub(crate) fn chance(&self, ast: &Ast) -> Option<Typed> {
        let refuse = |message: &str, help: &str| self.refuse(ast.span, message, help);
        if let AstKind::If(parts) = &ast.kind {
            let condition = self.check(&parts[0], Some(Sort::Bool));
            let (yes, no) = (self.chance(&parts[1]), self.chance(&parts[2]));
            return self.branch(condition?, yes?, no?, ast.span);
        }
        let typed = self.percentage(ast)?;
        if !self.is_chance(ast) {
            let found = match typed.facts.scale {
                Some(scale) => scale.dimension.noun(),
                None => self.symbols.describe(typed.expr.sort),
            };
            let help = match &ast.kind {
                AstKind::Int(percent @ 2..=100) => &format!("write `{percent}%`"),
                AstKind::Chain(..) => {
                    "a chance has no operators: pick a percentage with `if a then 60% else 30%`, or from a constant list of them"
                }
                _ => "write a chance from `0%` to `100%`",
            };
            return refuse(&format!("expected a percentage, found {found}"), help);
        }
        let typed = self.folded(typed)?;
        let certain = Quantity::whole(CERTAIN);
        let factor = self
            .fitting(typed.facts.scale?.times(certain), ast.span)?
            .value;
        let (low, high) = typed.facts.bounds;
        if !factor.is_integer() {
            refuse(
                "a chance has at most two decimals",
                "round it; the least chance above 0% is `0.01%`",
            )
        } else if low < 0 || factor.to_integer().saturating_mul(high.into()) > CERTAIN.into() {
            refuse(
                "a chance lies between 0% and 100%",
                "give one in that range",
            )
        } else {
            self.times(typed, factor.to_integer())
        }
    }
}
