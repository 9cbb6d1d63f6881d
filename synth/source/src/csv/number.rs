//! Reads the text of a CSV cell as a number, in any notation.

/// What may stand between groups of three digits.
const GROUP_MARKS: [char; 8] = [',', '.', ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// An exact number: `digits` divided by ten to the power of `places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Its digits, with no zero at the end of the fraction.
    pub digits: i128,
    /// How many of them follow the point.
    pub places: u32,
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        let digits = whole.into();
        Self { digits, places: 0 }
    }
}

impl Decimal {
    /// The significant digits that a double is sure to hold.
    pub const FLOAT_DIGITS: i64 = 15;
    /// Those that are kept of a longer number. Arithmetic spoils a double's last few.
    pub const KEPT_DIGITS: i64 = 12;

    /// The number that `cell` is, where a lone mark starts the decimals.
    pub fn read(cell: &str) -> Option<Self> {
        let (number, _) = readings(cell);
        number
    }

    /// Its value, if that is whole and fits.
    pub fn whole(self) -> Option<i64> {
        self.digits.try_into().ok().filter(|_| self.places == 0)
    }

    /// How many digits stand before its point. For 0.001 that is -2.
    pub fn magnitude(self) -> Option<i64> {
        let count = self.digits.unsigned_abs().checked_ilog10()? + 1;
        Some(i64::from(count) - i64::from(self.places))
    }

    /// The nearest number with at most `places` decimals. A half goes away from zero.
    pub fn rounded(self, places: i64) -> Self {
        if places >= self.places.into() {
            return self;
        }
        let mut places = places.max(0) as u32;
        let mut digits = match 10_i128.checked_pow(self.places - places) {
            Some(step) => self.digits / step + self.digits % step / ((step + 1) / 2),
            None => 0,
        };
        while places > 0 && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        Self { digits, places }
    }

    /// The number that a float stood for, if this has more digits than a float holds.
    pub(super) fn without_noise(self) -> Option<Self> {
        if self.places == 0 || self.digits.unsigned_abs() < 10_u128.pow(Self::FLOAT_DIGITS as u32) {
            return None;
        }
        let magnitude = self.magnitude()?;
        let double = self.float();
        match double as f32 {
            single if f64::from(single) == double => Self::read(&format!("{single:e}")),
            _ => Some(self.rounded(Self::KEPT_DIGITS - magnitude)),
        }
    }

    pub(super) fn float(self) -> f64 {
        let text = format!("{}e-{}", self.digits, self.places);
        text.parse().expect("digits and an exponent are a float")
    }

    /// Whether it is one of the figures that weather files write for no value, such as -9999.9.
    pub(super) fn may_mark_a_gap(self) -> bool {
        let (Ok(digits), 0..=2) = (i32::try_from(self.digits), self.places) else {
            return false;
        };
        let marks = [-99_999, -9999, -9900, -7999, -6999, -999, 9999, 999_999];
        marks.contains(&(digits / 10_i32.pow(self.places)))
            && (self.places == 0 || (digits % 10).abs() == 9)
    }
}

/// The number that `cell` is, and what it is instead if its only mark parts the thousands.
pub fn readings(cell: &str) -> (Option<Decimal>, Option<i64>) {
    if let Some((number, grouped)) = plain(cell) {
        return (Some(number), grouped);
    }
    let text = cell.replace('_', "").replace('−', "-");

    let (sign, size) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let grouped = ungrouped(size).and_then(|digits| format!("{sign}{digits}").parse().ok());
    let fractional = decimal(size).and_then(|(digits, places)| {
        Some(Decimal {
            digits: format!("{sign}{digits}").parse().ok()?,
            places,
        })
    });
    match size.matches(GROUP_MARKS).collect::<Vec<_>>()[..] {
        ["." | ","] => (fractional, grouped),
        _ => (grouped.map(Decimal::from).or(fractional), None),
    }
}

/// The [`readings`] of `-12` or `12.5`, which is what most cells hold, without allocating.
fn plain(cell: &str) -> Option<(Decimal, Option<i64>)> {
    let size = cell.strip_prefix('-').unwrap_or(cell);
    let (whole, fraction) = size.split_once('.').unwrap_or((size, ""));
    if whole.is_empty() || size.len() > 18 {
        return None;
    }
    let sign = if size.len() < cell.len() { -1 } else { 1 };
    let joined = |fraction: &str| {
        let push = |value: i64, digit: u8| {
            digit
                .is_ascii_digit()
                .then(|| value * 10 + sign * i64::from(digit - b'0'))
        };
        whole.bytes().chain(fraction.bytes()).try_fold(0, push)
    };
    let kept = fraction.trim_end_matches('0');
    let number = Decimal {
        digits: joined(kept)?.into(),
        places: kept.len() as u32,
    };
    // Three decimals may be a group of thousands.
    let may_group = fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0');
    Some((number, if may_group { joined(fraction) } else { None }))
}

/// The digits of `1200` or `1,200,000`.
fn ungrouped(text: &str) -> Option<String> {
    let mark = text.matches(GROUP_MARKS).next();
    let groups: Vec<_> = mark.map_or_else(|| vec![text], |mark| text.split(mark).collect());
    let is_grouped = match groups[..] {
        [first, ref rest @ ..] if !rest.is_empty() => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && rest.iter().all(|group| group.len() == 3)
        }
        _ => !text.is_empty(),
    };
    Some(groups.concat())
        .filter(|digits| is_grouped && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The digits of `12.5`, `1.200,00` or `1.2e1`, and how many of them follow the point.
fn decimal(text: &str) -> Option<(String, u32)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = i64::from(exponent.parse::<i16>().ok()?);
    let (whole, fraction) = mantissa.rsplit_once(['.', ',']).unwrap_or((mantissa, ""));
    let mark = mantissa[whole.len()..].chars().next();
    if mark.is_some_and(|mark| whole.contains(mark))
        || !fraction.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let mut digits = match whole {
        "" if !fraction.is_empty() => format!("0{fraction}"),
        _ => ungrouped(whole)? + fraction,
    };
    let mut places = fraction.len() as i64 - exponent;
    // Only the noise of a float is longer, and 128 bits would not hold it.
    let excess = digits.trim_start_matches('0').len().saturating_sub(36);
    if excess as i64 <= places {
        digits.truncate(digits.len() - excess);
        places -= excess as i64;
    }
    while places < 0 {
        digits.push('0');
        places += 1;
    }
    while places > 0 && digits.ends_with('0') {
        digits.pop();
        digits.extend(digits.is_empty().then_some('0'));
        places -= 1;
    }
    Some((digits, places.try_into().ok()?))
}
