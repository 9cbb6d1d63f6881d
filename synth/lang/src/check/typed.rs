//! A checked expression, with what is known about it without walking it again.

use joulesmith_ir::{ActionId, Expr, ExprKind, Sort};
use joulesmith_source::{Diagnostic, Limit, Span};

use super::Checker;
use crate::limits;
use crate::syntax::too_deep;

pub(crate) struct Typed {
    pub expr: Expr,
    pub facts: Facts,
}

#[derive(Clone, Copy)]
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
    /// Whether it reads a state variable.
    pub variable: bool,
}

impl Facts {
    const NOTHING: Self = Self {
        nesting: 0,
        depth: 0,
        size: 0,
        magnitude: 0,
        action: None,
        input: None,
        variable: false,
    };

    /// The facts of two operands side by side.
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            nesting: self.nesting.max(other.nesting),
            depth: self.depth.max(other.depth),
            size: self.size.saturating_add(other.size),
            magnitude: self.magnitude.max(other.magnitude),
            action: self.action.or(other.action),
            input: self.input.or(other.input),
            variable: self.variable || other.variable,
        }
    }
}

impl Typed {
    pub(super) fn leaf(kind: ExprKind, sort: Sort, span: Span, magnitude: u64) -> Self {
        let action = match kind {
            ExprKind::Picked(action) => Some((action, span)),
            _ => None,
        };
        Self {
            facts: Facts {
                nesting: 1,
                depth: 1,
                size: 1,
                magnitude,
                action,
                input: matches!(kind, ExprKind::Input(_)).then_some(span),
                variable: matches!(kind, ExprKind::Variable(_)),
            },
            expr: Expr { kind, sort, span },
        }
    }

    pub(super) fn constant(value: i64, sort: Sort, span: Span) -> Self {
        Self::leaf(ExprKind::Const(value), sort, span, value.unsigned_abs())
    }

    /// The expressions of `operands`, and their joint facts.
    pub(super) fn split(operands: Vec<Self>) -> (Vec<Expr>, Facts) {
        let facts = operands
            .iter()
            .fold(Facts::NOTHING, |facts, it| facts.and(it.facts));
        (operands.into_iter().map(|it| it.expr).collect(), facts)
    }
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
        facts.nesting += 1;
        facts.depth += 1;
        facts.size = facts.size.saturating_add(1);
        let expansion = |limit: String, help| {
            let message = format!(
                "with each `define` written out, an expression passes the limit of {limit}"
            );
            self.report.fail(
                Diagnostic::limit(Limit::Expansion, message)
                    .at(span, "this is the first that does")
                    .help(help),
            )
        };
        if facts.nesting > limits::NESTING {
            self.report.fail(too_deep(span))
        } else if facts.depth > limits::EXPANDED_DEPTH {
            expansion(
                format!("{} levels", limits::EXPANDED_DEPTH),
                "shorten the chain of defines that it reads",
            )
        } else if facts.size > limits::EXPANDED_SIZE {
            expansion(
                format!("{} terms", limits::EXPANDED_SIZE),
                "a define is evaluated at each use: write `2 * d` for `d + d`, or use a constant list",
            )
        } else {
            Some(Typed {
                expr: Expr { kind, sort, span },
                facts,
            })
        }
    }
}
