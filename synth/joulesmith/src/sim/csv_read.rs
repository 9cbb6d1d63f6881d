//! Reads a trace's inputs from CSV.

use joulesmith_ir::Signature;
use joulesmith_source::csv::{Column, Sheet};
use joulesmith_source::{Diagnostic, Diagnostics, Source};

use super::csv_cells::value;

/// The inputs of each step. What `check` refuses is an error in that row.
pub(super) fn read(
    source: &Source,
    signature: &Signature,
    check: impl Fn(&[i64]) -> Result<(), Diagnostic>,
) -> Result<Vec<Vec<i64>>, Diagnostics> {
    let inputs = &signature.inputs;
    let columns = Vec::from_iter(inputs.iter().map(|it| Column {
        holds: format!("the input `{}`", it.name),
        name: &it.name,
    }));
    let sheet = Sheet::open(source, &columns)?;
    sheet.read(|cells| {
        let values = std::iter::zip(inputs, cells)
            .map(|(input, cell)| value(signature, input, cell, sheet.separator()));
        let values: Vec<_> = values.collect::<Result<_, _>>()?;
        check(&values).map(|()| values)
    })
}
