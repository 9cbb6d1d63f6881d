//! Counts the chances of the inputs in a recorded trace.

use std::collections::BTreeMap;

use joulesmith_ir::{InputId, Odds, Signature, formula::int};
use joulesmith_source::{Diagnostic, Diagnostics, Source, Span};

use super::csv_read::{self, Mapping};

/// Each input's values, with the share of the steps of `trace` that have them, and the warnings.
pub(crate) fn count(
    trace: &Source,
    signature: &Signature,
    mapping: &Mapping,
) -> Result<(Vec<Odds>, Diagnostics), Diagnostics> {
    let (steps, warnings) =
        csv_read::read(trace, signature, mapping, |step| in_range(step, signature))?;
    if steps.is_empty() {
        let error = Diagnostic::error(format!("{} has no steps to count", trace.name()));
        let help = "write one row a step below the header, or leave `--typical-from` out";
        return Err(error.help(help).into());
    }
    let odds = (0..signature.inputs.len()).map(|input| {
        let mut counts = BTreeMap::new();
        for step in &steps {
            *counts.entry(step[input]).or_insert(0) += 1;
        }
        let share = |(value, count)| (value, int(count));
        Odds {
            input: InputId(input as u32),
            shares: counts.into_iter().map(share).collect(),
            whole: steps.len() as i64,
            definitions: Default::default(),
            span: Span::default(),
        }
    });
    Ok((odds.collect(), warnings))
}

fn in_range(step: &[i64], signature: &Signature) -> Result<(), Diagnostic> {
    for (input, value) in signature.inputs.iter().zip(step) {
        let (low, high) = signature.range(input.ty).into_inner();
        if !(low..=high).contains(value) {
            let message = format!("`{value}` is not a value of the input `{}`", input.name);
            let help =
                format!("write a whole number from {low} to {high}, or widen the input's type");
            return Err(Diagnostic::error(message).help(help));
        }
    }
    Ok(())
}
