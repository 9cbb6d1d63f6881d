//! Reads the text of a CSV cell as a name or a value, however a spreadsheet or a logger spells it.

use joulesmith_ir::{Field, Signature, Type};
use joulesmith_source::Diagnostic;

use super::csv_write::inert;

/// Spreadsheets write booleans in the user's language.
const TRUE: &str = "true yes on t y wahr vrai verdadero verdadeiro vero waar";
const FALSE: &str = "false no off f n falsch faux falso onwaar";

/// What may stand between groups of three digits.
const GROUP_MARKS: [char; 8] = [',', '.', ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

/// The indices of the `words` that are `wanted`; case and spaces matter only where they have to.
pub(super) fn matches(words: &[impl AsRef<str>], wanted: &str) -> Vec<usize> {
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

/// The value of `input` in `cell`, in a file whose cells are parted by `separator`.
pub(super) fn value(
    signature: &Signature,
    input: &Field,
    cell: &str,
    separator: char,
) -> Result<i64, Diagnostic> {
    let name = &input.name;
    let wrong = || match cell {
        "" => Diagnostic::error(format!("the input `{name}` has no value")),
        _ => Diagnostic::error(format!("`{cell}` is not a value of the input `{name}`")),
    };
    match input.ty {
        Type::Bool => {
            let is_in = |list: &str| list.split(' ').any(|word| word.eq_ignore_ascii_case(cell));
            match readings(cell) {
                (Some(bit @ (0 | 1)), _) => Ok(bit),
                _ if is_in(TRUE) => Ok(1),
                _ if is_in(FALSE) => Ok(0),
                _ => Err(wrong().help("write true or false, 1 or 0, or yes or no")),
            }
        }
        // A number outside the range is a breach that the run reports, with the steps before it.
        Type::Int { low, high } => match readings(cell) {
            (Some(number), None) => Ok(number),
            // `12.000` is what `%.3f` prints. Semicolons are a sign of the other convention.
            (Some(number), Some(large)) if cell.contains('.') && separator != ';' && !(low..=high).contains(&large) => Ok(number),
            (_, Some(large)) => Err(Diagnostic::error(format!(
                "`{cell}` is ambiguous as a value of the input `{name}`: it may be {large}, or have three decimals"
            ))
            .help("write whole numbers without decimals and without a mark between thousands")),
            (None, None) => Err(wrong().help(format!("write a whole number from {low} to {high}"))),
        },
        Type::Enum(id) => {
            let variants = &signature.enums[id.index()].variants;
            match matches(variants, cell)[..] {
                [index] => Ok(index as i64),
                _ => Err(wrong().help(format!("write one of: {}", variants.join(", ")))),
            }
        }
    }
}

/// The whole number that `cell` is, and what it is instead if its only mark parts the thousands.
fn readings(cell: &str) -> (Option<i64>, Option<i64>) {
    let text = cell.replace('_', "").replace('−', "-");
    if let Ok(number) = text.parse() {
        return (Some(number), None);
    }
    let (sign, size) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let signed = |digits: String| format!("{sign}{digits}").parse().ok();
    let grouped = ungrouped(size).and_then(signed);
    match size.matches(GROUP_MARKS).collect::<Vec<_>>()[..] {
        ["." | ","] => (decimal(size).and_then(signed), grouped),
        _ => (grouped.or_else(|| decimal(size).and_then(signed)), None),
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

/// The digits of `12.0`, `1.200,00` or `1.2e1`, if that is a whole number.
fn decimal(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = usize::from(exponent.parse::<u8>().ok()?);
    let (whole, fraction) = mantissa.rsplit_once(['.', ',']).unwrap_or((mantissa, ""));
    let mark = mantissa[whole.len()..].chars().next();
    if mark.is_some_and(|mark| whole.contains(mark))
        || !fraction.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let (raised, rest) = fraction.split_at(exponent.min(fraction.len()));
    // A spreadsheet shows 12,345 as `1.23E+04`, and the last digits are lost.
    let is_rounded = !fraction.is_empty() && raised.len() < exponent;
    let is_whole = !is_rounded && rest.bytes().all(|digit| digit == b'0');
    is_whole.then_some(format!("{}{raised:0<exponent$}", ungrouped(whole)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(ty: Type, cell: &str, separator: char) -> Result<i64, String> {
        let input = Field {
            name: "x".into(),
            ty,
        };
        value(&Signature::default(), &input, cell, separator).map_err(|error| error.message)
    }

    fn up_to(high: i64) -> Type {
        Type::Int { low: 0, high }
    }

    #[test]
    fn a_whole_number_is_read_in_any_notation() {
        let twelve = [
            "12",
            "+12",
            "012",
            "12.",
            "12.0",
            "12,00",
            "12.000",
            "1.2e1",
            "1.20E+01",
            "1.200000000000000000e+01",
        ];
        let large = [
            "1_200_000",
            "1,200,000",
            "1.200.000",
            "1 200 000",
            "1'200'000",
            "1,200,000.00",
            "1.200.000,0",
            "12e5",
            "1200000.000",
        ];
        for (cells, number) in [
            (&twelve[..], 12),
            (&large, 1_200_000),
            (&["-3.0", "−3"], -3),
            (&["-0.0", "0.000", "0,000", "0e0"], 0),
            (&["9007199254740993.0"], (1 << 53) + 1),
            (&["-9223372036854775808.0"], i64::MIN),
        ] {
            for cell in cells {
                assert_eq!(read(up_to(20), cell, ','), Ok(number), "{cell}");
            }
        }
    }

    #[test]
    fn nothing_is_rounded_or_guessed() {
        for cell in [
            "12.5",
            "12.0000000000000000001",
            "1.23E+04",
            "1e-1",
            "1e99",
            "1.0.0",
            "1,2,0",
            "1 2",
            "1,200.000.000",
            "NaN",
            "inf",
            "-",
            ".",
            "e1",
            "--1.0",
            "1.é",
        ] {
            assert!(
                read(up_to(20), cell, ',')
                    .unwrap_err()
                    .contains("not a value"),
                "{cell}"
            );
        }
        for (high, cell, separator) in [
            (2000, "1.000", ','),
            (2000, "1,200", ','),
            (20, "1,000", ','),
            (20, "1.000", ';'),
        ] {
            assert!(
                read(up_to(high), cell, separator)
                    .unwrap_err()
                    .contains("ambiguous"),
                "{cell}"
            );
        }
    }

    #[test]
    fn booleans_may_be_numbers_or_words() {
        let found = ["1.0", "WAHR", "t", "0,0", "Faux", "off", "2", "0.5"]
            .map(|cell| read(Type::Bool, cell, ';').unwrap_or(-1));
        assert_eq!(found, [1, 1, 1, 0, 0, 0, -1, -1]);
    }
}
