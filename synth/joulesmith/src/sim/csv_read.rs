//! Reads a trace's inputs from CSV.

use joulesmith_ir::{InputId, Signature};
use joulesmith_source::csv::{Column, Sheet};
use joulesmith_source::{Diagnostic, Diagnostics, Source};

use super::csv_cells::value;

/// The inputs and then the outcomes of each step. What `check` refuses is an error in that row.
pub(super) fn read(
    source: &Source,
    signature: &Signature,
    check: impl Fn(&[i64]) -> Result<(), Diagnostic>,
) -> Result<Vec<Vec<i64>>, Diagnostics> {
    let inputs = &signature.inputs;
    let ids = (0..).map(InputId).zip(inputs);
    let columns = Vec::from_iter(ids.map(|(id, it)| Column {
        holds: signature.describe_input(id),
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
