//! Integer literals, percentages and quantities.

use joulesmith_ir::CERTAIN;
use joulesmith_source::{Diagnostic, Limit, Span};

use crate::report::quoted;
use crate::units::{self, Quantity, Ratio};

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
    digits
        .chars()
        .filter_map(|c| c.to_digit(radix))
        .try_fold(0, push)
        .ok_or_else(|| {
            Diagnostic::limit(
                Limit::Number,
                format!("the number {} passes the limit of 64 bits", quoted(text)),
            )
            .at(
                span,
                format!("integers go from {} to {}", i64::MIN, i64::MAX),
            )
            .help("use a larger unit")
        })
}

/// The hundredths of a percent in `text`, which stood before a `%`.
pub(super) fn percentage(negative: bool, text: &str, span: Span) -> Result<i64, Diagnostic> {
    let refuse =
        |message: &str, help: &str| Err(Diagnostic::error(message).at(span, "").help(help));
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    if !whole
        .chars()
        .chain(decimals.chars())
        .all(|c| c.is_ascii_digit())
    {
        return refuse(
            &format!("{} is not a percentage", quoted(&format!("{text}%"))),
            "write plain digits, as in `40%` or `12.5%`",
        );
    }
    if decimals.len() > 2 {
        return refuse(
            "a percentage has at most two decimals",
            "round it; the least chance above 0% is `0.01%`",
        );
    }
    match format!("{whole}{decimals:0<2}").parse() {
        Ok(share) if share <= CERTAIN && !negative => Ok(share),
        _ => refuse(
            "a chance lies between 0% and 100%",
            "give one in that range",
        ),
    }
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
    let value = fraction(negative, digits).and_then(|it| unit.times(Quantity::number(it)));
    Some(value.ok_or_else(|| too_fine(span)))
}

/// The value of plain digits, with or without a point.
pub(super) fn fraction(negative: bool, digits: &str) -> Option<Ratio> {
    units::decimal(digits).map(|value| if negative { -value } else { value })
}

pub(crate) fn too_fine(span: Span) -> Diagnostic {
    Diagnostic::limit(
        Limit::Number,
        "this quantity is too large or too fine to be computed exactly",
    )
    .at(span, "")
    .help("give fewer digits, and quantities of similar sizes")
}

pub(crate) fn malformed(text: &str, span: Span) -> Diagnostic {
    let is_decimal = text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && text.replace('_', "").parse::<f64>().is_ok();
    let help = match is_decimal {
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
