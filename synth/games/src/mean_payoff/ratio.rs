//! Exact fractions.

use std::fmt;
use std::str::FromStr;

use num_rational::Rational64;

/// A fraction in lowest terms.
///
/// ```
/// use joulesmith_games::mean_payoff::Ratio;
///
/// let ratio: Ratio = "-0.75".parse()?;
/// assert_eq!(Some(ratio), Ratio::new(-6, 8));
/// assert_eq!(ratio.to_string(), "-3/4");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ratio(Rational64);

/// Why a text is not a [`Ratio`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseRatioError {
    /// It has none of the three forms.
    #[error("expected an integer, a fraction or a decimal, such as `2`, `-3/4` or `0.25`")]
    Syntax,
    /// It divides by 0.
    #[error("the denominator is 0")]
    ZeroDenominator,
    /// It has too many digits.
    #[error("the numerator and the denominator must each fit in 63 bits")]
    TooLarge,
}

impl Ratio {
    /// `numerator / denominator`, or `None` unless the denominator is positive.
    pub fn new(numerator: i64, denominator: i64) -> Option<Self> {
        (denominator > 0).then(|| Self(Rational64::new(numerator, denominator)))
    }

    /// The numerator, which carries the sign.
    pub fn numerator(self) -> i64 {
        *self.0.numer()
    }

    /// The denominator, which is positive.
    pub fn denominator(self) -> i64 {
        *self.0.denom()
    }
}

impl From<i64> for Ratio {
    fn from(numerator: i64) -> Self {
        Self(numerator.into())
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.0)
    }
}

impl FromStr for Ratio {
    type Err = ParseRatioError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let is_number =
            |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if !unsigned.splitn(2, ['/', '.']).all(is_number) {
            return Err(ParseRatioError::Syntax);
        }
        let number = |digits: &str| digits.parse().map_err(|_| ParseRatioError::TooLarge);
        let (numerator, denominator) = if let Some((above, below)) = text.split_once('/') {
            (number(above)?, number(below)?)
        } else if let Some((whole, decimals)) = text.split_once('.') {
            let decimals = decimals.trim_end_matches('0');
            let scale = format!("1{}", "0".repeat(decimals.len()));
            (number(&format!("{whole}{decimals}"))?, number(&scale)?)
        } else {
            (number(text)?, 1)
        };
        Self::new(numerator, denominator).ok_or(ParseRatioError::ZeroDenominator)
    }
}
