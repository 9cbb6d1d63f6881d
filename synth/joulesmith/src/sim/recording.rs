//! Counts the chances of the inputs in a recorded trace.

use std::collections::BTreeMap;

use joulesmith_ir::{Expr, ExprKind, InputId, Odds, Signature, Sort};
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
        return Err(
            Diagnostic::error(format!("{} has no steps to count", trace.name()))
                .help("write one row a step below the header, or leave `--typical-from` out")
                .into(),
        );
    }
    let odds = (0..signature.inputs.len() as u32)
        .map(InputId)
        .map(|input| {
            let mut counts = BTreeMap::new();
            for step in &steps {
                *counts.entry(step[input.index()]).or_insert(0) += 1;
            }
            let share = |(value, count)| (value, Expr::new(ExprKind::Const(count), Sort::Int));
            Odds {
                input,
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
        let range = signature.range(input.ty);
        if !range.contains(value) {
            let message = format!("`{value}` is not a value of the input `{}`", input.name);
            return Err(Diagnostic::error(message).help(format!(
                "write a whole number from {} to {}, or widen the input's type",
                range.start(),
                range.end()
            )));
        }
    }
    Ok(())
}
