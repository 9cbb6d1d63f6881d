//! A checked expression, with what is known about it without walking it again.

use joulesmith_ir::{ActionId, Bounds, Expr, ExprKind, Sort};
use joulesmith_source::{Diagnostic, Limit, Span};

use super::Checker;
use crate::limits::{EXPANDED_DEPTH, EXPANDED_SIZE, NESTING};
use crate::syntax::too_deep;
use crate::units::Quantity;

#[derive(Clone)]
pub(crate) struct Typed {
    pub expr: Expr,
    /// Boxed to keep the frames of the recursion small.
    pub facts: Box<Facts>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    /// Its levels as written.
    pub nesting: u32,
    /// Its levels with defines written out.
    pub depth: u32,
    /// Its operators and operands with defines written out.
    pub size: u64,
    /// A bound on its absolute value.
    pub magnitude: u64,
    /// The first action that it reads, and the name, maybe a define's, that brings it in.
    pub action: Option<(ActionId, Span)>,
    /// Where it first reads an input, maybe through a define.
    pub input: Option<Span>,
    /// Where it first reads an output, maybe through a define.
    pub output: Option<Span>,
    /// Where it first reads an input that is an outcome, maybe through a define.
    pub outcome: Option<Span>,
    /// Whether it reads a state variable.
    pub variable: bool,
    /// Where it first reads what only its own place can: a param by its bare name, or the level.
    pub local: Option<Span>,
    /// Its least and greatest value, or wider.
    pub bounds: Bounds,
    /// For a quantity, how much the integer 1 stands for. It is not negative.
    pub scale: Option<Quantity>,
    /// The first division of constants that dropped a remainder on the way to its value.
    pub truncation: Option<Truncation>,
}

#[derive(Clone, Copy)]
pub(crate) struct Truncation {
    pub dividend: i64,
    pub divisor: i64,
    pub span: Span,
}

impl Facts {
    /// Whether it has the same value at every step.
    pub(crate) fn is_constant(&self) -> bool {
        !self.variable
            && self.action.is_none()
            && self.input.or(self.output).or(self.local).is_none()
    }

    /// The facts of two operands side by side.
    pub(super) fn and(&self, other: &Self) -> Self {
        Self {
            nesting: self.nesting.max(other.nesting),
            depth: self.depth.max(other.depth),
            size: self.size.saturating_add(other.size),
            magnitude: self.magnitude.max(other.magnitude),
            action: self.action.or(other.action),
            input: self.input.or(other.input),
            output: self.output.or(other.output),
            outcome: self.outcome.or(other.outcome),
            variable: self.variable || other.variable,
            local: self.local.or(other.local),
            scale: None,
            truncation: self.truncation.or(other.truncation),
            bounds: hull(self.bounds, other.bounds),
        }
    }
}

impl Typed {
    pub(super) fn leaf(kind: ExprKind, sort: Sort, span: Span, bounds: Bounds) -> Self {
        let action = match kind {
            ExprKind::Picked(action) => Some((action, span)),
            _ => None,
        };
        Self {
            facts: Box::new(Facts {
                nesting: 1,
                depth: 1,
                size: 1,
                magnitude: magnitude(bounds),
                bounds,
                local: matches!(kind, ExprKind::Param(_) | ExprKind::Level).then_some(span),
                action,
                input: matches!(kind, ExprKind::Input(_)).then_some(span),
                output: matches!(kind, ExprKind::Output(_)).then_some(span),
                variable: matches!(kind, ExprKind::Variable(_)),
                ..Facts::default()
            }),
            expr: Expr { kind, sort, span },
        }
    }

    pub(crate) fn constant(value: i64, sort: Sort, span: Span) -> Self {
        Self::leaf(ExprKind::Const(value), sort, span, (value, value))
    }

    pub(crate) fn int(value: i64, span: Span) -> Self {
        Self::constant(value, Sort::Int, span)
    }

    /// A leaf that may be any integer.
    pub(crate) fn any(kind: ExprKind, span: Span) -> Self {
        Self::leaf(kind, Sort::Int, span, (i64::MIN, i64::MAX))
    }

    /// It as a count of `scale`.
    pub(crate) fn scaled(mut self, scale: Option<Quantity>) -> Self {
        self.facts.scale = scale;
        self
    }

    pub(super) fn truncated(mut self, truncation: Option<Truncation>) -> Self {
        self.facts.truncation = truncation;
        self
    }

    /// It as a number: a variant is its place in its enum.
    pub(super) fn numbered(mut self) -> Self {
        self.expr.sort = Sort::Int;
        self
    }

    /// The expressions of `operands`, and their joint facts.
    pub(super) fn split(operands: Vec<Self>) -> (Vec<Expr>, Facts) {
        let facts = operands.iter().map(|typed| *typed.facts);
        let facts = facts.reduce(|all, next| all.and(&next)).unwrap_or_default();
        (
            operands.into_iter().map(|typed| typed.expr).collect(),
            facts,
        )
    }
}

/// The narrowest bounds that hold both.
pub(crate) fn hull((low, high): Bounds, (least, most): Bounds) -> Bounds {
    (low.min(least), high.max(most))
}

/// The greatest absolute value within `bounds`.
pub(super) fn magnitude((low, high): Bounds) -> u64 {
    low.unsigned_abs().max(high.unsigned_abs())
}

impl Checker<'_> {
    /// An operator over operands with the joint `facts`, unless it passes a limit.
    pub(super) fn node(
        &self,
        kind: ExprKind,
        sort: Sort,
        span: Span,
        mut facts: Facts,
    ) -> Option<Typed> {
        facts.truncation.take_if(|_| sort != Sort::Int);
        facts.nesting += 1;
        facts.depth += 1;
        facts.size = facts.size.saturating_add(1);
        let expansion = |limit: String, help| {
            let message = format!(
                "with each `define` written out, an expression passes the limit of {limit}"
            );
            self.fail(
                Diagnostic::limit(Limit::Expansion, message)
                    .at(span, "this is the first that does")
                    .help(help),
            )
        };
        if facts.nesting > NESTING {
            self.fail(too_deep(span))
        } else if facts.depth > EXPANDED_DEPTH {
            expansion(
                format!("{EXPANDED_DEPTH} levels"),
                "shorten the chain of defines that it reads",
            )
        } else if facts.size > EXPANDED_SIZE {
            expansion(
                format!("{EXPANDED_SIZE} terms"),
                "a define is evaluated at each use: write `2 * d` for `d + d`, or use a constant list",
            )
        } else {
            Some(Typed {
                expr: Expr { kind, sort, span },
                facts: Box::new(facts),
            })
        }
    }
}
