//! How far limits go, and the parts that messages about them share.

use std::cmp::Reverse;

use joulesmith_source::Diagnostic;

use super::automaton::Automaton;
use crate::{System, VariableId};

/// No limit is raised past this, so that all counts and offsets fit in 32 bits.
pub const CEILING: u64 = 1 << 30;
/// The most names in one list of a message.
pub const LISTED: usize = 8;

/// The names with the greatest counts above 1, as in "`x` (200), `y` (3)".
pub fn greatest(counts: impl Iterator<Item = (String, u64)>) -> String {
    let mut counts: Vec<_> = counts.filter(|entry| entry.1 > 1).collect();
    counts.sort_by_key(|entry| Reverse(entry.1));
    let shown = counts.iter().take(LISTED);
    let mut list: Vec<_> = shown.map(|(name, n)| format!("{name} ({n})")).collect();
    if counts.len() > LISTED {
        list.push(format!("and {} more", counts.len() - LISTED));
    }
    list.join(", ")
}

pub fn with_list(diagnostic: Diagnostic, title: &str, list: String) -> Diagnostic {
    if list.is_empty() {
        diagnostic
    } else {
        diagnostic.note(format!("{title}: {list}"))
    }
}

pub fn way_out(advice: &str, limit: u64, flag: &str) -> String {
    if limit < CEILING {
        format!("{advice}, or raise the limit with `{flag}`")
    } else {
        format!("{advice}; `{flag}` cannot raise the limit further")
    }
}

/// What messages call a variable or a piece of memory.
pub fn label(system: &System, automaton: &Automaton, id: VariableId) -> String {
    let signature = &system.signature;
    let follows = system.watches.iter().position(|it| it.monitor == Some(id));
    match (signature.variables.get(id.index()), follows) {
        (Some(variable), _) => format!("`{}`", variable.name),
        (_, Some(goal)) => format!("the memory of the goal `{}`", signature.goals[goal].name),
        _ if automaton.variable == Some(id) => "the memory of the liveness goals".to_owned(),
        _ => "the memory of a `prev`".to_owned(),
    }
}
