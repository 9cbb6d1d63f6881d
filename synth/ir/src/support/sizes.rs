//! How far limits go, and the parts that messages about them share.

use std::cmp::Reverse;

use joulesmith_source::Diagnostic;

use crate::{System, VariableId};

/// No limit is raised past this, so that all counts and offsets fit in 32 bits.
pub const CEILING: u64 = 1 << 30;
/// The most names in one list of a message.
pub const LISTED: usize = 8;

/// Notes the names with the greatest `counts` above 1, as in "`x` (200), `y` (3)".
pub fn with_greatest(
    diagnostic: Diagnostic,
    title: &str,
    counts: impl Iterator<Item = (String, u64)>,
) -> Diagnostic {
    let mut counts: Vec<_> = counts.filter(|&(_, count)| count > 1).collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let shown = counts.iter().take(LISTED);
    let mut list: Vec<_> = shown.map(|(name, n)| format!("{name} ({n})")).collect();
    match counts.len().saturating_sub(LISTED) {
        _ if counts.is_empty() => return diagnostic,
        0 => {}
        more => list.push(format!("and {more} more")),
    }
    diagnostic.note(format!("{title}: {}", list.join(", ")))
}

pub fn way_out(advice: &str, limit: u64, flag: &str) -> String {
    if limit < CEILING {
        format!("{advice}, or raise the limit with `{flag}`")
    } else {
        format!("{advice}; `{flag}` cannot raise the limit further")
    }
}

/// What messages call a variable or a piece of memory. `phase` is the automaton's.
pub fn label(system: &System, phase: Option<VariableId>, id: VariableId) -> String {
    let signature = &system.signature;
    let follows = (system.watches.iter()).position(|watch| watch.monitor == Some(id));
    match (signature.variables.get(id.index()), follows) {
        (Some(variable), _) => format!("`{}`", variable.name),
        (_, Some(goal)) => format!("the memory of the goal `{}`", signature.goals[goal].name),
        _ if phase == Some(id) => "the memory of the liveness goals".to_owned(),
        _ => "the memory of a `prev`".to_owned(),
    }
}
