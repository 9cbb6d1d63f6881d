//! Integer literals, decimals and quantities.

use joulesmith_source::{Diagnostic, Limit, Span};

use crate::report::quoted;
use crate::units::{self, Quantity};

/// The value of `text`: a sign, then digits in base ten or after `0x`, `0o` or `0b`.
pub(crate) fn integer(text: &str, span: Span) -> Result<i64, Diagnostic> {
    let text = text.trim();
    match text.strip_prefix('-') {
        Some(digits) => signed(true, digits, span),
        None => signed(false, text.strip_prefix('+').unwrap_or(text), span),
    }
}

pub(super) fn signed(negative: bool, text: &str, span: Span) -> Result<i64, Diagnostic> {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text),
    };
    let is_digit = |c: char| c.is_digit(radix);
    if !digits.starts_with(is_digit) || !digits.chars().all(|c| is_digit(c) || c == '_') {
        return Err(malformed(text, span));
    }
    let sign = if negative { -1 } else { 1 };
    let push = |value: i64, digit| {
        value
            .checked_mul(radix.into())?
            .checked_add(sign * i64::from(digit))
    };
    let mut values = digits.chars().filter_map(|c| c.to_digit(radix));
    values.try_fold(0, push).ok_or_else(|| {
        let message = format!("the number {} passes the limit of 64 bits", quoted(text));
        let label = format!("integers go from {} to {}", i64::MIN, i64::MAX);
        Diagnostic::limit(Limit::Number, message)
            .at(span, label)
            .help("use a larger unit")
    })
}

/// The value of `text` and the `unit` after it, or of a `text` that holds both.
pub(super) fn quantity(
    negative: bool,
    text: &str,
    unit: Option<Quantity>,
    span: Span,
) -> Option<Result<Quantity, Diagnostic>> {
    let (digits, symbol) = units::split(text);
    let unit = if symbol.is_empty() {
        unit?
    } else {
        units::unit(symbol).filter(|_| unit.is_none())?
    };
    Some(times(negative, digits, unit, span))
}

/// A decimal number, which may have an exponent, times `unit`.
pub(super) fn times(
    negative: bool,
    text: &str,
    unit: Quantity,
    span: Span,
) -> Result<Quantity, Diagnostic> {
    if !is_decimal(text) {
        return Err(malformed(text, span));
    }
    let value = units::decimal(text).map(|value| if negative { -value } else { value });
    let product = value.and_then(|value| unit.times(Quantity::number(value)));
    product.ok_or_else(|| too_fine(span))
}

pub(super) fn is_decimal(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && text.replace('_', "").parse::<f64>().is_ok()
}

pub(crate) fn too_fine(span: Span) -> Diagnostic {
    Diagnostic::limit(
        Limit::Number,
        "this quantity is too large or too fine to be computed exactly",
    )
    .at(span, "")
    .help("give fewer digits, and quantities of similar sizes")
}

fn malformed(text: &str, span: Span) -> Diagnostic {
    let help = match is_decimal(text) {
        true if text.contains(['e', 'E']) => {
            "write its digits out; for a fraction, use a smaller unit"
        }
        true => "use a smaller unit, so that every amount is whole: 0.5 J is 500 mJ",
        false => {
            "write a whole number, such as `12` or `1_000`, or in an expression a quantity, such as `1.5 mJ`"
        }
    };
    Diagnostic::error(format!("{} is not an integer", quoted(text)))
        .at(span, "")
        .help(help)
}
