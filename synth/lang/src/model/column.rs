//! A table that is a column of a CSV file: numbers, variants or booleans.

use std::collections::BTreeSet;

use joulesmith_ir::{EnumId, Sort};
use joulesmith_source::csv::{self, Column, Decimal, Sheet};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Source};

use crate::check::Symbols;
use crate::report::quoted;
use crate::units::{Quantity, Ratio};

/// The values, their type, and what 1 stands for if they have decimals.
type Values = (Vec<i64>, Sort, Option<Quantity>);

pub(super) fn read(
    file: &Source,
    name: &str,
    table: &str,
    symbols: &Symbols,
) -> Result<Values, Diagnostics> {
    let wanted = [Column {
        holds: format!("the table {}", quoted(table)),
        name,
    }];
    let sheet = Sheet::open(file, &wanted)?;
    let cells = sheet.read(|cells| match cells[0] {
        "" => Err(
            Diagnostic::error(format!("the column {} has no value", quoted(name)))
                .help("fill the gap with the worst case"),
        ),
        cell => Ok(cell.to_owned()),
    })?;
    let Some(first) = cells.first() else {
        let error = Diagnostic::error(format!("{} has no rows below its header", file.name()));
        return Err(error.help("write one row for each element").into());
    };
    let variant = |id: EnumId, cell: &str| match csv::matches(
        &symbols.enums[id.index()].variants,
        cell,
    )[..]
    {
        [index] => Some(index as i64),
        _ => None,
    };
    let distinct = BTreeSet::from_iter(&cells);
    let known = |id: &EnumId| {
        distinct
            .iter()
            .filter(|cell| variant(*id, cell).is_some())
            .count()
    };
    let enums = (0..symbols.enums.len() as u32).map(EnumId);
    let enums = Vec::from_iter(enums.filter(|&id| variant(id, first).is_some()));
    let most = enums.iter().map(known).max();
    let stray =
        |cell: &str, what: &str| Diagnostic::error(format!("{} is not {what}", quoted(cell)));
    match Vec::from_iter(enums.into_iter().filter(|id| Some(known(id)) == most))[..] {
        [id] => {
            let what = symbols.describe(Sort::Enum(id));
            let values = sheet.read(|it| {
                variant(id, it[0])
                    .ok_or_else(|| stray(it[0], &what).help(symbols.list_variants(id)))
            });
            Ok((values?, Sort::Enum(id), None))
        }
        [_, _, ..] => {
            let error = Diagnostic::error(format!(
                "several enums have all the values of the column {}",
                quoted(name)
            ));
            Err(error.help("rename the variants of one of them").into())
        }
        [] if csv::readings(first).0.is_none() && csv::boolean(first).is_some() => {
            let help = "write true or false, as in the column's first row";
            let values = sheet.read(|it| {
                csv::boolean(it[0])
                    .map(i64::from)
                    .ok_or_else(|| stray(it[0], "a boolean").help(help))
            });
            Ok((values?, Sort::Bool, None))
        }
        [] => numbers(&sheet, decimal_mark(&sheet, &cells)),
    }
}

/// The mark that starts a fraction, if the column or the file shows that. `1.500` alone does not.
fn decimal_mark(sheet: &Sheet, cells: &[String]) -> Option<char> {
    let shown = cells
        .iter()
        .filter(|cell| csv::readings(cell).1.is_none())
        .filter_map(|cell| {
            let last = cell.chars().rfind(|&it| it == '.' || it == ',')?;
            let parts_thousands = cell.matches(last).count() > 1;
            Some(if (last == '.') != parts_thousands {
                '.'
            } else {
                ','
            })
        });
    match Vec::from_iter(BTreeSet::from_iter(shown))[..] {
        [] => (sheet.is_wide() && sheet.separator() == ',').then_some('.'),
        [mark] => Some(mark),
        _ => None,
    }
}

fn numbers(sheet: &Sheet, mark: Option<char>) -> Result<Values, Diagnostics> {
    let number = |cell: &str| match (csv::readings(cell), mark) {
        ((Some(number), None), _) => Ok(number),
        ((Some(number), _), Some(mark)) if cell.contains(mark) => Ok(number),
        ((_, Some(large)), Some(_)) => Ok(Decimal {
            digits: large.into(),
            places: 0,
        }),
        ((_, Some(large)), None) => Err(Diagnostic::error(format!(
            "{} is ambiguous: it may be {large}, or have three decimals",
            quoted(cell)
        ))
        .help(
            "write numbers without a mark between thousands, and not with exactly three decimals",
        )),
        ((None, None), _) => Err(
            Diagnostic::error(format!("{} is not a number", quoted(cell))).help(
                "write all its digits and no unit; the spec gives that, as in `SUN[hour] * 1 mW`",
            ),
        ),
    };
    let places = sheet
        .read(|cells| Ok(number(cells[0])?.places))?
        .into_iter()
        .max()
        .unwrap_or(0);
    let values = sheet.read(|cells| {
        let number = number(cells[0])?;
        let scaled = 10_i128.checked_pow(places).and_then(|_| {
            number
                .digits
                .checked_mul(10_i128.pow(places - number.places))
        });
        scaled.and_then(|it| it.try_into().ok()).ok_or_else(|| {
            Diagnostic::limit(
                Limit::Number,
                format!(
                    "with the column's {places} decimals, {} does not fit in 64 bits",
                    quoted(cells[0])
                ),
            )
            .help("round the column to fewer digits")
        })
    })?;
    let scale = (places > 0).then(|| Quantity::number(Ratio::new(1, 10_i128.pow(places))));
    Ok((values, Sort::Int, scale))
}
