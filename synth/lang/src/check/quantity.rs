//! Checks quantities. Each becomes an integer expression times a constant scale, so that nothing is
//! rounded on the way.

use joulesmith_ir::{BinaryOp, EvalFault, Sort};
use joulesmith_source::{Diagnostic, Span};
use num_traits::Signed;

use super::{Checker, Truncation, Typed};
use crate::syntax::{Ast, join, too_fine};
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
        let value = quantity.value.abs();
        Self::constant(sign as i64, Sort::Int, span).scaled(Some(Quantity { value, ..quantity }))
    }
}

impl Truncation {
    /// The error where its result scales a quantity, in the product at `span`.
    fn refusal(self, span: Span) -> Diagnostic {
        let Self {
            dividend, divisor, ..
        } = self;
        let quotient = dividend.div_euclid(divisor);
        Diagnostic::error("this division drops a remainder, and its result scales a quantity")
            .at(
                self.span,
                format!("between integers, {dividend} / {divisor} is {quotient}"),
            )
            .at(span, "it is used here")
            .help("for the exact value write `1.0 * A / B`, and to round down `(A - A % B) / B`")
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
            let (message, label) = match self.known(&typed) {
                Some(sign) => (
                    "this is not an integer",
                    format!("it is {}", value * i128::from(sign)),
                ),
                None => (
                    "this need not be a whole number",
                    format!("it is a multiple of {value}"),
                ),
            };
            let help = "only energies and durations are rounded: give it a unit, as in `x * 1 mJ`, or count in a smaller unit";
            return self.fail(Diagnostic::error(message).at(span, label).help(help));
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
        self.fail(error.at(span, format!("this is {found}")).help(help))
    }

    /// The spec's unit of energy, which what stands at `span` needs.
    pub(crate) fn unit(&self, span: Span) -> Option<Quantity> {
        self.symbols.unit.or_else(|| {
            let message = "this needs `energy.unit` to be a unit of energy";
            let help = "under `energy`, write `unit: mJ`, or with a factor, `unit: 100 mJ`";
            self.refuse(span, message, help)
        })
    }

    /// The value of a constant `typed`, whether or not it has a unit.
    pub(crate) fn exact(&self, typed: &Typed) -> Option<Quantity> {
        let count = Quantity::whole(self.value(&typed.expr)?);
        let scale = typed.facts.scale.unwrap_or(Quantity::ONE);
        self.fitting(count.times(scale), typed.expr.span)
    }

    pub(crate) fn fitting<T>(&self, result: Option<T>, span: Span) -> Option<T> {
        result.or_else(|| self.fail(too_fine(span)))
    }

    /// `typed` with a scale. That of a constant takes in all but its sign, to keep numbers small.
    pub(crate) fn folded(&self, typed: Typed) -> Option<Typed> {
        let scale = typed.facts.scale.or(Some(Quantity::ONE));
        Some(match self.known(&typed) {
            Some(_) => Typed::quantity(self.exact(&typed)?, typed.expr.span)
                .truncated(typed.facts.truncation),
            None => typed.scaled(scale),
        })
    }

    /// The constant `value`, if there is one that fits.
    pub(crate) fn int(&self, value: Option<i128>, span: Span) -> Option<Typed> {
        let value = value.and_then(|wide| wide.try_into().ok());
        Some(Typed::int(self.fitting(value, span)?, span))
    }

    /// The integer of `typed` times a constant, with no scale.
    pub(crate) fn times(&self, typed: Typed, factor: i128) -> Option<Typed> {
        let (span, known) = (typed.expr.span, self.known(&typed));
        let int = |value| self.int(value, span);
        match (known, factor) {
            (Some(value), _) => {
                Some(int(factor.checked_mul(value.into()))?.truncated(typed.facts.truncation))
            }
            (_, 1) => Some(typed.scaled(None)),
            _ => self.binary(BinaryOp::Mul, typed, int(Some(factor))?),
        }
    }

    /// `terms` as counts of one scale, if any of them is a quantity.
    pub(crate) fn align(&self, mut terms: Vec<Typed>) -> Option<(Vec<Typed>, Option<Quantity>)> {
        if terms.iter().all(|term| term.facts.scale.is_none()) {
            return Some((terms, None));
        }
        for term in &mut terms {
            if term.facts.scale.is_some() && term.facts.is_constant() {
                *term = self.folded(term.clone())?;
            }
        }
        let summand = |term: &Typed| Summand {
            scale: term.facts.scale,
            is_zero: self.known(term) == Some(0),
            span: term.expr.span,
        };
        let (scale, factors) = self.common_scale(&Vec::from_iter(terms.iter().map(summand)))?;
        let terms = terms.into_iter().zip(factors).map(|(mut term, factor)| {
            // An integer that is added to an energy scales nothing.
            term.facts
                .truncation
                .take_if(|_| scale.dimension != Dimension::NONE);
            self.times(term, factor)
        });
        Some((terms.collect::<Option<_>>()?, Some(scale)))
    }

    /// The greatest scale that all `summands` can share, and what it multiplies each by. One of them
    /// is a quantity. Beside an energy, a plain integer counts the spec's unit.
    pub(crate) fn common_scale(&self, summands: &[Summand]) -> Option<(Quantity, Vec<i128>)> {
        let (dimension, span) = summands
            .iter()
            .find_map(|summand| Some((summand.scale?.dimension, summand.span)))?;
        let zero = Quantity {
            value: Ratio::ZERO,
            dimension,
        };
        let own = |summand: &Summand| match (summand.scale, dimension) {
            (Some(scale), _) if scale.dimension == dimension => Some(scale),
            (Some(scale), _) => self.wrong_dimension(dimension, scale.dimension, summand.span),
            _ if summand.is_zero => Some(zero),
            (_, Dimension::NONE) => Some(Quantity::ONE),
            (_, Dimension::ENERGY) => self.unit(summand.span),
            _ => self.wrong_dimension(dimension, Dimension::NONE, summand.span),
        };
        let scales: Vec<_> = summands.iter().map(own).collect::<Option<_>>()?;
        let common = scales.iter().copied().try_fold(zero, Quantity::common);
        let common = self.fitting(common, span)?;
        let factor = |scale: &Quantity| match common == zero {
            true => Some(0),
            false => Some(scale.over(common)?.value.to_integer()),
        };
        let factors = self.fitting(scales.iter().map(factor).collect(), span)?;
        Some((common, factors))
    }

    /// A chain of `*`, `/` and `%`. With a quantity in it, division is exact.
    pub(super) fn product(&self, asts: &[Ast], ops: &[BinaryOp], span: Span) -> Option<Typed> {
        let factors = self.measure_all(asts, Sort::Int)?;
        match factors.iter().any(|factor| factor.facts.scale.is_some()) {
            true => self.exact_product(factors, ops, span),
            false => self.group(factors, ops, span),
        }
    }

    fn exact_product(&self, factors: Vec<Typed>, ops: &[BinaryOp], span: Span) -> Option<Typed> {
        let mut factors = factors.into_iter();
        let first = factors.next()?;
        let apply = |left, (right, &op)| match op {
            BinaryOp::Rem => self.remainder(left, right),
            _ => self.scale_by(self.folded(left)?, op, self.folded(right)?),
        };
        let mut product = factors.zip(ops).try_fold(first, apply)?;
        product.expr.span = span;
        Some(product)
    }

    fn remainder(&self, left: Typed, right: Typed) -> Option<Typed> {
        if let (Some(_), (_, ..=0)) = (right.facts.scale, right.facts.bounds) {
            let message = "this `%` is a remainder, since an operand follows it";
            let help = "for what is left of a whole, write `1 - LOSS` or `(100%) - LOSS`";
            return self.refuse(join(left.expr.span, right.expr.span), message, help);
        }
        self.binary(BinaryOp::Rem, self.plain(left)?, self.plain(right)?)
    }

    fn scale_by(&self, left: Typed, op: BinaryOp, right: Typed) -> Option<Typed> {
        let (a, b) = (left.facts.scale?, right.facts.scale?);
        let (span, sign) = (join(left.expr.span, right.expr.span), self.known(&right));
        let truncation = left.facts.truncation.or(right.facts.truncation);
        if let Some(truncation) = truncation
            && (a.dimension, b.dimension) != (Dimension::NONE, Dimension::NONE)
        {
            return self.fail(truncation.refusal(span));
        }
        let scale = match (op, sign) {
            (BinaryOp::Mul, _) => a.times(b),
            (_, Some(1 | -1)) => a.over(b),
            (_, known) => {
                let message = match known {
                    Some(_) => EvalFault::DivisionByZero.to_string(),
                    None => "a quantity can only be divided by a constant".to_owned(),
                };
                let help = "list the results under `constants`, and look one up";
                return self.refuse(right.expr.span, message, help);
            }
        };
        let mut product = match (self.known(&left), sign) {
            (_, Some(sign)) => self.times(left, sign.into())?,
            (Some(sign), _) => self.times(right, sign.into())?,
            _ => self.binary(BinaryOp::Mul, left, right)?,
        };
        product.expr.span = span;
        let scale = self.fitting(scale, span)?;
        Some(product.scaled(Some(scale)).truncated(truncation))
    }
}
