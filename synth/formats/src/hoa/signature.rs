//! Names a controller's inputs and outputs after the automaton's propositions.

use heck::ToSnakeCase;
use joulesmith_ir::{Action, Field, Signature, Type, Variable};

use super::automaton::Automaton;
use super::body::last_number;

/// One action, `output`, whose params are the controller's propositions and perhaps the edge.
pub(super) fn signature(file_name: &str, automaton: &Automaton) -> Signature {
    let Automaton { states, labels, .. } = automaton;
    let fields = labels.propositions.iter().map(|name| Field {
        name: name.clone(),
        ty: Type::Bool,
    });
    let mut inputs: Vec<_> = fields.collect();
    let mut params = inputs.split_off(labels.input_count);
    if automaton.picks_edge {
        let edges = states.iter().flat_map(|state| &state.edges);
        let last_place = edges.map(|edge| edge.place).fold(0, usize::max);
        params.push(Field {
            name: own_name("edge", automaton),
            ty: up_to(last_place as i64),
        });
    }
    Signature {
        name: crate::name_after(file_name, "automaton"),
        variables: vec![Variable {
            name: own_name("state", automaton),
            ty: up_to(last_number(states).into()),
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

/// `name`, with a prefix for as long as a proposition has it.
fn own_name(name: &str, automaton: &Automaton) -> String {
    let propositions = &automaton.labels.propositions;
    let mut name = name.to_owned();
    while propositions.iter().any(|own| own.to_snake_case() == name) {
        name.insert_str(0, "automaton_");
    }
    name
}

fn up_to(high: i64) -> Type {
    Type::Int { low: 0, high }
}
