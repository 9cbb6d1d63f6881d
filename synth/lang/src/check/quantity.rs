//! Checks quantities. Each becomes an integer expression times a constant scale, so that nothing is
//! rounded on the way.

use joulesmith_ir::{BinaryOp, EvalFault, Sort};
use joulesmith_source::{Diagnostic, Span};

use super::{Checker, Typed};
use crate::syntax::{Ast, AstKind, join, malformed, too_fine};
use crate::units::{Dimension, Quantity, Ratio};

/// One of some values that must be of one dimension.
pub(crate) struct Summand {
    pub scale: Option<Quantity>,
    /// A plain zero goes with any dimension.
    pub is_zero: bool,
    pub span: Span,
}

impl Typed {
    pub(super) fn quantity(quantity: Quantity, span: Span) -> Self {
        let sign = quantity.value.numer().signum();
        let value = if sign < 0 {
            -quantity.value
        } else {
            quantity.value
        };
        Self::constant(sign as i64, Sort::Int, span).scaled(Some(Quantity { value, ..quantity }))
    }
}

impl Checker<'_> {
    /// `typed` where no quantity may stand. One whose units cancel is a number, if it is whole.
    pub(crate) fn plain(&self, typed: Typed) -> Option<Typed> {
        match typed.facts.scale {
            None => Some(typed),
            Some(_) => self.whole(typed),
        }
    }

    fn whole(&self, typed: Typed) -> Option<Typed> {
        let (span, typed) = (typed.expr.span, self.folded(typed)?);
        let Quantity { value, dimension } = typed.facts.scale?;
        if dimension != Dimension::NONE {
            return self.wrong_dimension(Dimension::NONE, dimension, span);
        }
        if !value.is_integer() {
            return self.report.fail(
                Diagnostic::error("this need not be a whole number")
                    .at(span, format!("it is a multiple of {value}"))
                    .help("only energies and durations are rounded: give it a unit, as in `x * 1 mJ`, or scale it up"),
            );
        }
        self.times(typed, value.to_integer())
    }

    pub(crate) fn wrong_dimension<T>(
        &self,
        expected: Dimension,
        found: Dimension,
        span: Span,
    ) -> Option<T> {
        let help = match (expected, found) {
            (Dimension::ENERGY, Dimension::CHARGE) => "multiply it by the voltage",
            (Dimension::ENERGY, Dimension::POWER) => "multiply it by the time for which it flows",
            (Dimension::ENERGY, Dimension::CURRENT) => "multiply it by the voltage and the time",
            (Dimension::NONE, _) => "write it with no unit, or divide it by one, as in `x / 1 mJ`",
            (_, Dimension::NONE) => "give it a unit, as in `5 s` or `x * 1 mW`",
            _ => "check the units of its factors",
        };
        let (expected, found) = (expected.noun(), found.noun());
        let error = Diagnostic::error(format!("expected {expected}, found {found}"));
        self.report
            .fail(error.at(span, format!("this is {found}")).help(help))
    }

    /// The spec's unit of energy, which what stands at `span` needs.
    pub(crate) fn unit(&self, span: Span) -> Option<Quantity> {
        self.symbols.unit.or_else(|| {
            self.report.fail(
                Diagnostic::error("this needs `energy.unit` to be a unit of energy")
                    .at(span, "")
                    .help("under `energy`, write `unit: mJ`, or with a factor, `unit: 100 mJ`"),
            )
        })
    }

    /// The value of a constant `typed`, whether or not it has a unit.
    pub(crate) fn exact(&self, typed: &Typed) -> Option<Quantity> {
        let count = Quantity::number(Ratio::from_integer(self.value(&typed.expr)?.into()));
        self.fitting(
            count.times(typed.facts.scale.unwrap_or(Quantity::ONE)),
            typed.expr.span,
        )
    }

    pub(crate) fn fitting<T>(&self, result: Option<T>, span: Span) -> Option<T> {
        result.or_else(|| self.report.fail(too_fine(span)))
    }

    /// `typed` with a scale. That of a constant takes in all but its sign, to keep numbers small.
    pub(crate) fn folded(&self, typed: Typed) -> Option<Typed> {
        let scale = typed.facts.scale.or(Some(Quantity::ONE));
        Some(match self.known(&typed) {
            Some(_) => Typed::quantity(self.exact(&typed)?, typed.expr.span),
            None => typed.scaled(scale),
        })
    }

    /// The integer of `typed` times a constant, with no scale.
    pub(crate) fn times(&self, typed: Typed, factor: i128) -> Option<Typed> {
        let (span, known) = (typed.expr.span, self.known(&typed));
        let int = |value: Option<i128>| {
            let value = self.fitting(value.and_then(|it| it.try_into().ok()), span)?;
            Some(Typed::constant(value, Sort::Int, span))
        };
        match (known, factor) {
            (Some(value), _) => int(factor.checked_mul(value.into())),
            (_, 1) => Some(typed.scaled(None)),
            _ => self.binary(BinaryOp::Mul, typed, int(Some(factor))?),
        }
    }

    /// `terms` as counts of one scale, if any of them is a quantity.
    pub(crate) fn align(&self, mut terms: Vec<Typed>) -> Option<(Vec<Typed>, Option<Quantity>)> {
        if terms.iter().all(|it| it.facts.scale.is_none()) {
            return Some((terms, None));
        }
        for term in terms
            .iter_mut()
            .filter(|it| it.facts.scale.is_some() && it.facts.is_constant())
        {
            *term = self.folded(term.clone())?;
        }
        let summand = |term: &Typed| Summand {
            scale: term.facts.scale,
            is_zero: self.known(term) == Some(0),
            span: term.expr.span,
        };
        let (scale, factors) = self.common_scale(&Vec::from_iter(terms.iter().map(summand)))?;
        let terms = terms
            .into_iter()
            .zip(factors)
            .map(|(term, factor)| self.times(term, factor));
        Some((terms.collect::<Option<_>>()?, Some(scale)))
    }

    /// The greatest scale that all `summands` can share, and what it multiplies each by. One of them
    /// is a quantity. Beside an energy, a plain integer counts the spec's unit.
    pub(crate) fn common_scale(&self, summands: &[Summand]) -> Option<(Quantity, Vec<i128>)> {
        let (dimension, span) = summands
            .iter()
            .find_map(|it| Some((it.scale?.dimension, it.span)))?;
        let zero = Quantity {
            value: Ratio::ZERO,
            dimension,
        };
        let own = |it: &Summand| match (it.scale, dimension) {
            (Some(scale), _) if scale.dimension == dimension => Some(scale),
            (Some(scale), _) => self.wrong_dimension(dimension, scale.dimension, it.span),
            _ if it.is_zero => Some(zero),
            (_, Dimension::NONE) => Some(Quantity::ONE),
            (_, Dimension::ENERGY) => self.unit(it.span),
            _ => self.wrong_dimension(dimension, Dimension::NONE, it.span),
        };
        let scales: Vec<_> = summands.iter().map(own).collect::<Option<_>>()?;
        let common = self.fitting(
            scales.iter().copied().try_fold(zero, Quantity::common),
            span,
        )?;
        let factor = |scale: &Quantity| match common == zero {
            true => Some(0),
            false => Some(scale.over(common)?.value.to_integer()),
        };
        Some((
            common,
            self.fitting(scales.iter().map(factor).collect(), span)?,
        ))
    }

    /// A chain of `*`, `/` and `%`. With a quantity in it, division is exact.
    pub(super) fn product(&self, asts: &[Ast], ops: &[BinaryOp], span: Span) -> Option<Typed> {
        let (mut factors, mut has_unit, mut decimal) = (Vec::new(), false, None);
        for ast in asts {
            if let AstKind::Decimal(text, value) = &ast.kind {
                decimal = decimal.or(Some((text, ast.span)));
                factors.push(Typed::quantity(Quantity::number(**value), ast.span));
            } else if let Some(factor) = self.measure(ast, Some(Sort::Int)) {
                has_unit |= factor.facts.scale.is_some();
                factors.push(factor);
            }
        }
        match decimal {
            _ if factors.len() < asts.len() => None,
            _ if has_unit => self.exact_product(factors, ops, span),
            Some((text, span)) => self.report.fail(malformed(text, span)),
            None => self.group(factors, ops, span),
        }
    }

    fn exact_product(&self, factors: Vec<Typed>, ops: &[BinaryOp], span: Span) -> Option<Typed> {
        let mut factors = factors.into_iter();
        let first = factors.next()?;
        let mut product = factors
            .zip(ops)
            .try_fold(first, |left, (right, &op)| match op {
                BinaryOp::Rem => self.binary(op, self.plain(left)?, self.plain(right)?),
                _ => self.scale_by(self.folded(left)?, op, self.folded(right)?),
            })?;
        product.expr.span = span;
        Some(product)
    }

    fn scale_by(&self, left: Typed, op: BinaryOp, right: Typed) -> Option<Typed> {
        let (a, b) = (left.facts.scale?, right.facts.scale?);
        let (span, sign) = (join(left.expr.span, right.expr.span), self.known(&right));
        let scale = match (op, sign) {
            (BinaryOp::Mul, _) => a.times(b),
            (_, Some(1 | -1)) => a.over(b),
            (_, known) => {
                let message = match known {
                    Some(_) => EvalFault::DivisionByZero.to_string(),
                    None => "a quantity can only be divided by a constant".to_owned(),
                };
                let error = Diagnostic::error(message).at(right.expr.span, "");
                return self
                    .report
                    .fail(error.help("list the results under `constants`, and look one up"));
            }
        };
        let mut product = match (self.known(&left), sign) {
            (_, Some(sign)) => self.times(left, sign.into())?,
            (Some(sign), _) => self.times(right, sign.into())?,
            _ => self.binary(BinaryOp::Mul, left, right)?,
        };
        product.expr.span = span;
        Some(product.scaled(Some(self.fitting(scale, span)?)))
    }
}
