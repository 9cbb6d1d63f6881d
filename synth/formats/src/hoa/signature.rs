//! Names a controller's inputs and outputs after the automaton's propositions.

use std::path::Path;

use joulesmith_ir::{Action, Field, Signature, Type, Variable};
use rustc_hash::FxHashSet;

use super::automaton::Automaton;

/// One action, `output`, whose params are the controller's propositions and perhaps the edge.
pub(super) fn signature(file_name: &str, automaton: &Automaton) -> Signature {
    let states = &automaton.states;
    let mut taken = FxHashSet::default();
    let mut field = |name: &str, ty| {
        let mut name = plain_name(name, "p");
        while !taken.insert(
            name.to_lowercase()
                .split_terminator('_')
                .collect::<String>(),
        ) {
            name = format!("{name}_{}", taken.len());
        }
        Field { name, ty }
    };
    let names = automaton.labels.names.iter();
    let mut inputs: Vec<_> = names.map(|name| field(name, Type::Bool)).collect();
    let mut params = inputs.split_off(automaton.labels.input_count);
    if automaton.picks_edge {
        let most_edges = states
            .iter()
            .map(|state| state.edges.len())
            .fold(1, usize::max);
        params.push(field("edge", up_to(most_edges as i64 - 1)));
    }
    let stem = Path::new(file_name).file_stem().unwrap_or_default();
    Signature {
        name: plain_name(&stem.to_string_lossy(), "automaton"),
        variables: vec![Variable {
            name: field("state", Type::Bool).name,
            ty: up_to(
                states
                    .iter()
                    .map(|state| state.number)
                    .fold(0, u32::max)
                    .into(),
            ),
            init: states[automaton.start].number.into(),
        }],
        inputs,
        actions: vec![Action {
            name: "output".into(),
            params,
        }],
        ..Signature::default()
    }
}

/// The leaf of the acceptance, where it has several.
pub(super) fn memory(automaton: &Automaton) -> Option<Variable> {
    let leaves = automaton.acceptance.leaf_count();
    (leaves > 1).then(|| Variable {
        name: "acceptance".into(),
        ty: up_to(leaves as i64 - 1),
        init: 0,
    })
}

fn up_to(high: i64) -> Type {
    Type::Int { low: 0, high }
}

/// A proposition may be any string, such as `x[0] > 1`; a name is a letter, then letters, digits
/// and `_`.
fn plain_name(text: &str, prefix: &str) -> String {
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    let prefix = (!text
        .trim_start_matches(|letter: char| !letter.is_alphanumeric())
        .starts_with(char::is_alphabetic))
    .then_some(prefix);
    let words: Vec<_> = prefix
        .into_iter()
        .chain(words.filter(|word| !word.is_empty()))
        .collect();
    words.join("_")
}
