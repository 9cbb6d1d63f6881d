//! Names a controller's inputs and outputs after the automaton's propositions.

use std::path::Path;

use heck::ToSnakeCase;
use joulesmith_ir::{Action, Field, Signature, Type, Variable};
use joulesmith_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::labels::Proposition;

/// One action, `output`, whose params are the controller's propositions and perhaps the edge.
pub(super) fn signature(file_name: &str, automaton: &Automaton) -> Signature {
    let Automaton { states, labels, .. } = automaton;
    let fields = labels.propositions.iter().map(|proposition| Field {
        name: proposition.name.clone(),
        ty: Type::Bool,
    });
    let mut inputs: Vec<_> = fields.collect();
    let mut params = inputs.split_off(labels.input_count);
    if automaton.picks_edge {
        let most_edges = states
            .iter()
            .map(|state| state.edges.len())
            .fold(1, usize::max);
        params.push(Field {
            name: own_name("edge", automaton),
            ty: up_to(most_edges as i64 - 1),
        });
    }
    let stem = Path::new(file_name).file_stem();
    Signature {
        name: stem.map_or("automaton".into(), |stem| stem.to_string_lossy().into()),
        variables: vec![Variable {
            name: own_name("state", automaton),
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
        name: own_name("acceptance", automaton),
        ty: up_to(leaves as i64 - 1),
        init: 0,
    })
}

/// Refuses two of one player's propositions that would be the same field in generated code.
pub(super) fn check_distinct(propositions: &[Proposition]) -> Result<(), Diagnostic> {
    let mut fields = FxHashMap::default();
    for second in propositions {
        let field = second.name.to_snake_case();
        if let Some(first) = fields.insert(field, second) {
            let [one, other] = [first, second].map(|it| it.name.escape_debug());
            return Err(Diagnostic::error(format!(
                "`{one}` and `{other}` are the same name in generated code"
            ))
            .at(second.span, "this proposition")
            .at(first.span, "collides with this one")
            .help("rename one of them; letter case and punctuation do not tell names apart"));
        }
    }
    Ok(())
}

/// `name`, with a prefix for as long as a proposition has it.
fn own_name(name: &str, automaton: &Automaton) -> String {
    let mut name = name.to_owned();
    while automaton
        .labels
        .propositions
        .iter()
        .any(|it| it.name.to_snake_case() == name)
    {
        name.insert_str(0, "automaton_");
    }
    name
}

fn up_to(high: i64) -> Type {
    Type::Int { low: 0, high }
}
