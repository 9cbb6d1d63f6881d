//! Quantities as exact fractions of a second, an ampere, a volt and their products.

use std::fmt::Display;
use std::time::Duration;

use num_integer::Integer;
use num_traits::{CheckedDiv, CheckedMul, Signed};

pub(crate) type Ratio = num_rational::Ratio<i128>;

/// The powers of time, current and voltage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimension([i8; 3]);

impl Dimension {
    pub(crate) const NONE: Self = Self([0, 0, 0]);
    pub(crate) const TIME: Self = Self([1, 0, 0]);
    pub(crate) const CURRENT: Self = Self([0, 1, 0]);
    pub(crate) const VOLTAGE: Self = Self([0, 0, 1]);
    pub(crate) const CHARGE: Self = Self([1, 1, 0]);
    pub(crate) const POWER: Self = Self([0, 1, 1]);
    pub(crate) const ENERGY: Self = Self([1, 1, 1]);

    fn combined(self, other: Self, op: fn(i8, i8) -> Option<i8>) -> Option<Self> {
        let [time, current, voltage] = [0, 1, 2].map(|at| op(self.0[at], other.0[at]));
        Some(Self([time?, current?, voltage?]))
    }

    pub(crate) fn noun(self) -> String {
        let noun = match self {
            Self::NONE => "a plain number",
            Self::TIME => "a duration",
            Self::CURRENT => "a current",
            Self::VOLTAGE => "a voltage",
            Self::CHARGE => "a charge",
            Self::POWER => "a power",
            Self::ENERGY => "an energy",
            Self(powers) => {
                let factors = ["s", "A", "V"]
                    .iter()
                    .zip(powers)
                    .filter(|&(_, power)| power != 0);
                let factors: Vec<_> = factors
                    .map(|(unit, power)| format!("{unit}^{power}"))
                    .collect();
                return format!("a quantity in {}", factors.join(" "));
            }
        };
        noun.to_owned()
    }
}

/// An amount of something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Quantity {
    pub value: Ratio,
    pub dimension: Dimension,
}

impl Quantity {
    pub(crate) const ONE: Self = Self::number(Ratio::new_raw(1, 1));

    pub(crate) const fn number(value: Ratio) -> Self {
        Self {
            value,
            dimension: Dimension::NONE,
        }
    }

    pub(crate) fn whole(count: impl Into<i128>) -> Self {
        Self::number(Ratio::from_integer(count.into()))
    }

    /// The product, if it fits.
    pub(crate) fn times(self, other: Self) -> Option<Self> {
        Some(Self {
            value: roomy(self.value.checked_mul(&other.value)?)?,
            dimension: self.dimension.combined(other.dimension, i8::checked_add)?,
        })
    }

    /// A time, if it is a whole number of nanoseconds.
    pub(crate) fn duration(self) -> Option<Duration> {
        let nanoseconds = self
            .value
            .checked_mul(&Ratio::from_integer(1_000_000_000))?;
        let whole = nanoseconds.is_integer().then(|| nanoseconds.to_integer())?;
        Some(Duration::from_nanos(whole.try_into().ok()?))
    }

    /// The quotient, if there is one that fits.
    pub(crate) fn over(self, other: Self) -> Option<Self> {
        Some(Self {
            value: roomy(self.value.checked_div(&other.value)?)?,
            dimension: self.dimension.combined(other.dimension, i8::checked_sub)?,
        })
    }

    /// The greatest quantity of which both are whole multiples, if it fits.
    pub(crate) fn common(self, other: Self) -> Option<Self> {
        let (a, b) = (self.value, other.value);
        let denominator = (a.denom() / a.denom().gcd(b.denom())).checked_mul(*b.denom())?;
        let value = roomy(Ratio::new(a.numer().gcd(b.numer()), denominator))?;
        Some(Self { value, ..self })
    }
}

/// Fractions stay far enough from the end of their integers to be negated and rounded.
fn roomy(value: Ratio) -> Option<Ratio> {
    let fits = |part: &i128| part.unsigned_abs() < 1 << 120;
    (fits(value.numer()) && fits(value.denom())).then_some(value)
}

pub(crate) const UNITS_HELP: &str =
    "the units are s, min, h, d, A, V, W, J, Ah and Wh, with the prefixes p, n, u, m, k, M and G";

/// The unit with this symbol.
pub(crate) fn unit(symbol: &str) -> Option<Quantity> {
    let of = |seconds, dimension| {
        Some(Quantity {
            value: Ratio::from_integer(seconds),
            dimension,
        })
    };
    let base = |symbol| match symbol {
        "s" => of(1, Dimension::TIME),
        "A" => of(1, Dimension::CURRENT),
        "V" => of(1, Dimension::VOLTAGE),
        "W" => of(1, Dimension::POWER),
        "J" => of(1, Dimension::ENERGY),
        "Ah" => of(3600, Dimension::CHARGE),
        "Wh" => of(3600, Dimension::ENERGY),
        _ => None,
    };
    let prefixed = || {
        let mut letters = symbol.chars();
        let power = match letters.next()? {
            'p' => -12,
            'n' => -9,
            // The micro sign and the Greek letter look the same.
            'u' | '\u{b5}' | '\u{3bc}' => -6,
            'm' => -3,
            'k' => 3,
            'M' => 6,
            'G' => 9,
            _ => return None,
        };
        base(letters.as_str())?.times(Quantity::number(Ratio::from_integer(10).pow(power)))
    };
    match symbol {
        "min" => of(60, Dimension::TIME),
        "h" => of(3600, Dimension::TIME),
        "d" => of(86_400, Dimension::TIME),
        _ => base(symbol).or_else(prefixed),
    }
}

/// Splits `1.5 mA` or `1.5e-3A` into its number and the rest.
pub(crate) fn split(text: &str) -> (&str, &str) {
    let is_digit = |c: char| c.is_ascii_digit();
    let rest = text.trim_start_matches(|c| is_digit(c) || c == '.' || c == '_');
    let exponent = (rest.strip_prefix(['e', 'E']))
        .map(|signed| signed.strip_prefix(['+', '-']).unwrap_or(signed))
        .filter(|digits| digits.starts_with(is_digit) && rest != text);
    let rest = exponent.map_or(rest, |digits| digits.trim_start_matches(is_digit));
    (&text[..text.len() - rest.len()], rest.trim_start())
}

/// The value of a number such as `1_000`, `3.3` or `2e-3`, if it fits.
pub(crate) fn decimal(number: &str) -> Option<Ratio> {
    let number = number.replace('_', "");
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((&number, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = (exponent.parse::<i32>().ok()?).checked_sub(fraction.len().try_into().ok()?)?;
    let power = 10_i128.checked_pow(exponent.unsigned_abs())?;
    let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
    roomy(match exponent {
        ..0 => Ratio::new(digits, power),
        _ => Ratio::from_integer(digits.checked_mul(power)?),
    })
}

/// What `energy.unit` stands for, if it is an energy such as `J`, `100 mJ` or `1 uAh * 3.7 V`.
pub(crate) fn energy_unit(text: &str) -> Option<Quantity> {
    let unit = text.split('*').try_fold(Quantity::ONE, |product, factor| {
        let (count, symbol) = counted(factor)?;
        product.times(unit(symbol)?)?.times(Quantity::number(count))
    })?;
    (unit.dimension == Dimension::ENERGY && unit.value > Ratio::ZERO).then_some(unit)
}

/// The number and the symbol of `100 mJ`, or of `mJ`.
fn counted(factor: &str) -> Option<(Ratio, &str)> {
    match split(factor.trim()) {
        ("", symbol) => Some((Ratio::ONE, symbol)),
        (digits, symbol) => Some((decimal(digits)?, symbol)),
    }
}

/// A unit of energy as a count of one symbol, and the voltage that goes with it if that is a charge.
fn reading(text: &str) -> Option<(Ratio, &str, Option<&str>)> {
    let joules = energy_unit(text)?.value;
    let charge = |factor| counted(factor).filter(|(_, symbol)| symbol.ends_with("Ah"));
    Some(match Vec::from_iter(text.split('*').map(str::trim))[..] {
        [only] => counted(only).map(|(count, symbol)| (count, symbol, None))?,
        [first, voltage] | [voltage, first] if let Some((count, symbol)) = charge(first) => {
            (count, symbol, Some(voltage))
        }
        _ => (joules, "J", None),
    })
}

/// Whether a count of `unit` is no count of the symbol that it is shown with.
pub fn has_factor(unit: &str) -> bool {
    reading(unit).is_some_and(|(count, ..)| count != Ratio::ONE)
}

/// `steps` times `period` as a spec writes it, in the largest unit that needs no decimals.
pub fn show_duration(steps: u32, period: Duration) -> Option<String> {
    let nanoseconds = period.checked_mul(steps)?.as_nanos();
    let mut symbols = ["d", "h", "min", "s", "ms", "us", "ns"].into_iter();
    symbols.find_map(|symbol| {
        let size = unit(symbol)?.duration()?.as_nanos();
        period
            .as_nanos()
            .is_multiple_of(size)
            .then(|| format!("{} {symbol}", nanoseconds / size))
    })
}

/// `amount` of `unit` as people read it: `12.6 J` where the unit is `100 mJ`, and `0.94 mAh` where it
/// is `10 uAh * 3.7 V`. No digit is dropped, since a least capacity that is rounded would not do. A
/// fraction such as `1/3` is shown with decimals, unless it is short and has no unit.
pub fn show_amount(amount: impl Display, unit: Option<&str>) -> String {
    let amount = amount.to_string();
    let reading = unit.and_then(reading);
    let (factor, mut symbol, _) = reading.unwrap_or((Ratio::ONE, unit.unwrap_or_default(), None));
    let (above, below) = amount.split_once('/').unwrap_or((&amount, "1"));
    let value = || {
        decimal(above)?
            .checked_div(&decimal(below)?)?
            .checked_mul(&factor)
    };
    let Some(mut value) = value() else {
        return unit.map_or(amount.clone(), |unit| format!("{amount} * {unit}"));
    };
    let mut is_changed = factor != Ratio::ONE;
    while let Some(larger) =
        larger(symbol).filter(|_| reading.is_some() && value.abs() >= 1000.into())
    {
        (value, symbol, is_changed) = (value / 1000, larger, true);
    }
    let is_short = unit.is_none() && amount.len() <= "-3/4".len();
    if !is_changed && (is_short || !amount.contains('/')) {
        return format!("{amount} {symbol}").trim_end().to_owned();
    }
    let figure = digits(value).unwrap_or_else(|| {
        let value = *value.numer() as f64 / *value.denom() as f64;
        let places = (4.0 - value.abs().log10().floor()).max(0.0) as usize;
        format!("about {value:.places$}")
    });
    format!("{figure} {symbol}").trim_end().to_owned()
}

/// The same as a spec would have it, where a charge needs its voltage.
pub fn write_amount(amount: impl Display, unit: Option<&str>) -> String {
    let shown = show_amount(amount, unit);
    match unit.and_then(reading) {
        Some((.., Some(voltage))) => format!("{shown} * {voltage}"),
        _ => shown,
    }
}

/// The symbol for a thousand times `symbol`, up to those in which batteries are sold.
fn larger(symbol: &str) -> Option<&'static str> {
    let symbol = symbol.replace(['\u{b5}', '\u{3bc}'], "u");
    let ladders: [&[&str]; 3] = [
        &["pJ", "nJ", "uJ", "mJ", "J"],
        &["pWh", "nWh", "uWh", "mWh", "Wh"],
        &["pAh", "nAh", "uAh", "mAh"],
    ];
    let mut steps = ladders.into_iter().flat_map(|ladder| ladder.windows(2));
    steps.find(|step| step[0] == symbol).map(|step| step[1])
}

/// The digits of `value`, if they end.
fn digits(value: Ratio) -> Option<String> {
    let places = (0..38).find(|&places| 10_i128.pow(places) % value.denom() == 0)?;
    let scaled = value
        .numer()
        .checked_mul(&(10_i128.pow(places) / value.denom()))?;
    let mut digits = format!("{:01$}", scaled.unsigned_abs(), places as usize + 1);
    if places > 0 {
        digits.insert(digits.len() - places as usize, '.');
    }
    Some(if scaled < 0 {
        format!("-{digits}")
    } else {
        digits
    })
}
