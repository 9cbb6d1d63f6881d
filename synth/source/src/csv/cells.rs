//! Reads the text of a CSV cell as a name or a value, however a spreadsheet or a logger spells it.

/// Spreadsheets write booleans in the user's language.
const TRUE: &str = "true yes on t y wahr vrai verdadero verdadeiro vero waar";
const FALSE: &str = "false no off f n falsch faux falso onwaar";

/// What may stand between groups of three digits.
const GROUP_MARKS: [char; 8] = [',', '.', ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// The indices of the `words` that are `wanted`; case and spaces matter only where they have to.
pub fn matches(words: &[impl AsRef<str>], wanted: &str) -> Vec<usize> {
    let find = |form: fn(&str) -> String| -> Vec<usize> {
        let wanted = form(wanted);
        (0..words.len())
            .filter(|&index| form(words[index].as_ref()) == wanted)
            .collect()
    };
    let exact = find(|word| inert(word.trim().to_owned()));
    match exact.is_empty() {
        true => find(|word| word.to_lowercase().replace([' ', '\u{a0}', '-'], "_")),
        false => exact,
    }
}

/// Quotes what a spreadsheet would run as a formula.
pub fn inert(cell: String) -> String {
    let risky =
        cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if risky && cell.parse::<i128>().is_err() {
        format!("'{cell}")
    } else {
        cell
    }
}

/// The boolean that `cell` is, as a word or a number.
pub fn boolean(cell: &str) -> Option<bool> {
    let is_in = |list: &str| list.split(' ').any(|word| word.eq_ignore_ascii_case(cell));
    match readings(cell).0.and_then(Decimal::whole) {
        Some(bit @ (0 | 1)) => Some(bit == 1),
        _ => is_in(TRUE)
            .then_some(true)
            .or(is_in(FALSE).then_some(false)),
    }
}

/// An exact number: `digits` divided by ten to the power of `places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Its digits, with no zero at the end of the fraction.
    pub digits: i128,
    /// How many of them follow the point.
    pub places: u32,
}

impl Decimal {
    /// Its value, if that is whole and fits.
    pub fn whole(self) -> Option<i64> {
        self.digits.try_into().ok().filter(|_| self.places == 0)
    }
}

/// The number that `cell` is, and what it is instead if its only mark parts the thousands.
pub fn readings(cell: &str) -> (Option<Decimal>, Option<i64>) {
    let text = cell.replace('_', "").replace('−', "-");
    let whole = |number: i64| Decimal {
        digits: number.into(),
        places: 0,
    };
    if let Ok(number) = text.parse() {
        return (Some(whole(number)), None);
    }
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
        _ => (grouped.map(whole).or(fractional), None),
    }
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
    let exponent = i64::from(exponent.parse::<i8>().ok()?);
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
    // A spreadsheet shows 12,345 as `1.23E+04`, and the last digits are lost.
    if places < 0 && !fraction.is_empty() {
        return None;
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
