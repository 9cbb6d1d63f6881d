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

/// The values, and the warnings about the file.
pub(super) fn read(
    file: &Source,
    name: &str,
    table: &str,
    symbols: &Symbols,
) -> Result<(Values, Diagnostics), Diagnostics> {
    let enums = symbols.enums.iter();
    let variants = Vec::from_iter(enums.flat_map(|known| known.variants.clone()));
    let wanted = [Column {
        holds: format!("the table {}", quoted(table)),
        name,
        variants: &variants,
        help: "under `column`, give the name of one column, or its number".to_owned(),
    }];
    let sheet = Sheet::open(file, &wanted)?;
    let Some(first) = sheet.rows().next() else {
        let error = Diagnostic::error(format!("{} has no rows below its header", file.name()));
        return Err(error.help("write one row for each element").into());
    };
    // A damaged row is reported with the others.
    let first = first
        .map(|row| row.cells[0].to_string())
        .unwrap_or_default();
    let variant = |id: EnumId, cell: &str| {
        let found = csv::matches(&symbols.enums[id.index()].variants, cell);
        (found.len() == 1).then(|| found[0] as i64)
    };
    let enums = (0..symbols.enums.len() as u32).map(EnumId);
    let mut enums = Vec::from_iter(enums.filter(|&id| variant(id, &first).is_some()));
    if enums.len() > 1 {
        let distinct = BTreeSet::from_iter(sheet.read(|row| Ok(row.cells[0].to_string()))?);
        let known = |&id: &EnumId| distinct.iter().filter_map(|cell| variant(id, cell)).count();
        let most = enums.iter().map(known).max();
        enums.retain(|id| Some(known(id)) == most);
    }
    let words = |sort, value: &dyn Fn(&str) -> Option<i64>, help: &str| {
        let values = sheet.read(|row| {
            let cell = &row.cells[0];
            let stray = || format!("{} is not {}", quoted(cell), symbols.describe(sort));
            value(cell).ok_or_else(|| Diagnostic::error(stray()).help(help))
        });
        values.map(|values| (values, sort, None))
    };
    let values = match enums[..] {
        [id] => {
            let help = symbols.list_variants(id);
            words(Sort::Enum(id), &|cell| variant(id, cell), &help)
        }
        [_, _, ..] => {
            let name = quoted(name);
            let message = format!("several enums have all the values of the column {name}");
            let error = Diagnostic::error(message);
            Err(error.help("rename the variants of one of them").into())
        }
        [] if Decimal::read(&first).is_none() && csv::boolean(&first).is_some() => {
            let help = "write true or false, as in the column's first row";
            words(Sort::Bool, &|cell| csv::boolean(cell).map(i64::from), help)
        }
        [] => numbers(&sheet),
    };
    Ok((values?, sheet.warnings()))
}

/// The cells as counts of the column's last decimal.
fn numbers(sheet: &Sheet) -> Result<Values, Diagnostics> {
    let numbers = sheet.read(|row| Ok((sheet.number(row, 0, |_| true)?, row.span.clone())))?;
    let all = || numbers.iter().map(|&(number, _)| number);
    let magnitude = all().filter_map(Decimal::magnitude).max().unwrap_or(0);
    let most_places = |kept| all().fold(0, |most, number| number.rounded(kept).places.max(most));
    let mut places = most_places(i64::MAX);
    // Such a column is printed floats, and would leave no room for the spec's arithmetic.
    if magnitude + i64::from(places) > Decimal::FLOAT_DIGITS {
        places = most_places(Decimal::KEPT_DIGITS - magnitude);
    }
    let count = |(number, span): &(Decimal, std::ops::Range<usize>)| {
        let rounded = number.rounded(places.into());
        if rounded != *number {
            sheet.warn(&format!("rounded to {places} decimals"), span.clone());
        }
        let factor = (places <= 30).then(|| 10_i128.pow(places - rounded.places));
        let scaled = factor.and_then(|factor| rounded.digits.checked_mul(factor)?.try_into().ok());
        scaled.ok_or_else(|| {
            let message = "this number is too large or too small to be computed exactly";
            Diagnostic::limit(Limit::Number, message)
                .at(span.clone(), "in this row")
                .help("give the column in a unit that needs fewer digits")
        })
    };
    let values = numbers.iter().map(count).collect::<Result<_, _>>()?;
    let scale = (places > 0).then(|| Quantity::number(Ratio::new(1, 10_i128.pow(places))));
    Ok((values, Sort::Int, scale))
}
