//! Reads the text of a CSV cell as the value of an input.

use joulesmith_ir::{Field, Signature, Type};
use joulesmith_source::Diagnostic;
use joulesmith_source::csv::{Decimal, boolean, matches, readings};

/// The value of `input` in `cell`, in a file whose cells are parted by `separator`.
pub(super) fn value(
    signature: &Signature,
    input: &Field,
    cell: &str,
    separator: char,
) -> Result<i64, Diagnostic> {
    let is_outcome = || signature.outcomes().contains(input);
    let name = std::fmt::from_fn(|f| {
        write!(
            f,
            "the {} `{}`",
            if is_outcome() { "outcome" } else { "input" },
            input.name
        )
    });
    let wrong = || match cell {
        "" => Diagnostic::error(format!("{name} has no value")),
        _ => Diagnostic::error(format!("`{cell}` is not a value of {name}")),
    };
    let (plain, grouped) = readings(cell);
    match input.ty {
Type::Bool => boolean(cell).map(i64::from).ok_or_else(|| wrong().help("write true or false, 1 or 0, or yes or no")),
// A number outside the range is a breach that the run reports, with the steps before it.
        Type::Int { low, high } => match (plain.and_then(Decimal::whole), grouped) {
            (Some(number), None) => Ok(number),
            // `12.000` is what `%.3f` prints. Semicolons are a sign of the other convention.
            (Some(number), Some(large)) if cell.contains('.') && separator != ';' && !(low..=high).contains(&large) => Ok(number),
            (_, Some(large)) => Err(Diagnostic::error(format!(
                "`{cell}` is ambiguous as a value of {name}: it may be {large}, or have three decimals"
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
