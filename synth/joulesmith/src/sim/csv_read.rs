//! Reads a trace's inputs from CSV.

use joulesmith_ir::{Field, InputId, Signature, Type};
use joulesmith_source::csv::{Column, Decimal, Row, Sheet, boolean, matches, readings};
use joulesmith_source::{Diagnostic, Diagnostics, Source};

/// Inputs and outcomes by name, each with its column as the user gave it. The last for a name counts.
pub(crate) type Mapping = Vec<(String, String)>;

/// What a column's numbers are multiplied by.
#[derive(Clone, Copy)]
struct Scale {
    numerator: i128,
    denominator: i128,
}

impl Scale {
    const ONE: Self = Self {
        numerator: 1,
        denominator: 1,
    };

    /// The name and the scale in `GHI * 0.1`, `GHI / 60` or `GHI * 5 / 9`.
    fn split(column: &str) -> (&str, Option<Self>) {
        // A slash without a space before it belongs to a unit.
        let (name, factor) = match (column.rsplit_once('*'), column.rsplit_once(" /")) {
            (Some((name, factor)), _) => (name, factor.to_owned()),
            (_, Some((name, divisor))) => (name, format!("1/{divisor}")),
            _ => return (column, None),
        };
        Self::parse(&factor).map_or((column, None), |scale| (name.trim(), Some(scale)))
    }

    /// A number, or one divided by another.
    fn parse(factor: &str) -> Option<Self> {
        let (above, below) = factor.split_once('/').unwrap_or((factor, "1"));
        let number = |text: &str| readings(text.trim()).0.filter(|_| !text.contains(','));
        let (above, below) = (number(above)?, number(below)?);
        let shifted = |digits: i128, places| digits.checked_mul(10_i128.checked_pow(places)?);
        Some(Self {
            numerator: shifted(above.digits, below.places)?,
            denominator: shifted(below.digits, above.places).filter(|&divisor| divisor > 0)?,
        })
    }

    /// The whole number nearest to the scaled `number`, and whether that is exact.
    fn apply(self, number: Decimal) -> Option<(i64, bool)> {
        let number = number.rounded(2 * Decimal::KEPT_DIGITS);
        let above = number.digits.checked_mul(self.numerator)?;
        let below = 10_i128.pow(number.places).checked_mul(self.denominator)?;
        let nearest = above / below + above % below / (below - below / 2);
        Some((nearest.try_into().ok()?, above % below == 0))
    }
}

/// The inputs and then the outcomes of each step, and the warnings. What `check` refuses is an
/// error in that row.
pub(super) fn read(
    source: &Source,
    signature: &Signature,
    mapping: &Mapping,
    check: impl Fn(&[i64]) -> Result<(), Diagnostic>,
) -> Result<(Vec<Vec<i64>>, Diagnostics), Diagnostics> {
    let inputs = &signature.inputs;
    let names = Vec::from_iter(inputs.iter().map(|input| &*input.name));
    if let Some((name, _)) = mapping.iter().find(|(name, _)| !names.contains(&&**name)) {
        let message = format!("there is no input or outcome `{name}` to give a column");
        let names = names.join(", ");
        let help = format!("write `--column INPUT=COLUMN`; the spec has: {names}");
        return Err(Diagnostic::error(message).help(help).into());
    }
    let (mut columns, mut scales) = (Vec::new(), Vec::new());
    for (id, input) in (0..).map(InputId).zip(inputs) {
        let holds = signature.describe_input(id);
        let given = mapping.iter().rfind(|(name, _)| *name == input.name);
        let (name, scale) = given.map_or((&*input.name, None), |(_, column)| Scale::split(column));
        if scale.is_some() && !matches!(input.ty, Type::Int { .. }) {
            let error =
                Diagnostic::error(format!("{holds} is not an integer, so it takes no scale"));
            return Err(error.help("give only the column's name or number").into());
        }
        scales.push(scale.or(given.map(|_| Scale::ONE)));
        columns.push(Column {
            holds,
            name,
            variants: match input.ty {
                Type::Enum(id) => &signature.enums[id.index()].variants,
                _ => &[],
            },
            help: format!(
                "pick one by its name or its number, as in `--column {}=2`",
                input.name
            ),
        });
    }
    let sheet = Sheet::open(source, &columns)?;
    let steps = sheet.read(|row| {
        let cells = (0..inputs.len())
            .map(|at| value(&sheet, row, at, &inputs[at], &columns[at], scales[at]));
        let values: Vec<_> = cells.collect::<Result<_, _>>()?;
        check(&values).map(|()| values)
    })?;
    Ok((steps, sheet.warnings()))
}

/// The value of `input` in the cell `at` of `row`. Only a column that has a `scale` is rounded.
fn value(
    sheet: &Sheet,
    row: &Row,
    at: usize,
    input: &Field,
    column: &Column,
    scale: Option<Scale>,
) -> Result<i64, Diagnostic> {
    let (holds, name, variants) = (&column.holds, column.name, column.variants);
    let cell = &*row.cells[at];
    let wrong = |help: &str| {
        Diagnostic::error(format!("`{cell:.60}` is not a value of {holds}")).help(help)
    };
    match input.ty {
        Type::Bool => (boolean(cell).map(i64::from))
            .ok_or_else(|| wrong("write true or false, 1 or 0, or yes or no")),
        Type::Enum(_) => match matches(variants, cell)[..] {
            [index] => Ok(index as i64),
            _ => Err(wrong(&format!("write one of: {}", variants.join(", ")))),
        },
        // A number outside the range is a breach that the run reports, with the steps before it.
        Type::Int { low, high } => {
            let number = sheet.number(row, at, |large| {
                scale.is_some() || (low..=high).contains(&large)
            })?;
            match scale.unwrap_or(Scale::ONE).apply(number) {
                Some((value, true)) => Ok(value),
                Some((value, false)) if scale.is_some() => {
                    let warning = format!("rounded {holds} to the nearest whole number");
                    sheet.warn(&warning, row.span.clone());
                    Ok(value)
                }
                Some(_) => Err(wrong(&format!(
                    "write a whole number, or have it rounded with `--column {}=\"{name} * 1\"`",
                    input.name
                ))),
                None => Err(wrong(&format!("write a whole number from {low} to {high}"))),
            }
        }
    }
}
