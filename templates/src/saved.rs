//! The part of the context that describes saved states.

use joulesmith_ir::machine::{Int, Machine};

use crate::context::{Record, View, each, record};

/// The bytes of the format, the fingerprint, the phase and the checksum.
const FRAME: usize = 1 + 4 + 1 + 4;

pub(crate) fn record(view: View) -> Record {
    let (machine, saving) = (view.machine, &view.machine.saving);
    record! {
        len: len(machine),
        // The hash of what runs reach, which is all that some controllers know.
        region: hash(saving.reached_region),
        // The hash of all that this one knows.
        own_region: hash(saving.region),
        // Whether the credits tell of any values whether they win.
        judges_any: machine.judges_any_values(),
        // So many of the first pieces of memory are saved as values.
        monitors: machine.memory.len() - machine.extra_memory,
        counts: each(&saving.slots, |slot| slot.map(|id| view.extra_memory(id))),
        format_1: saving.format_1.map(|format| {
            let level = Int::counting(format.bound);
            record! {
                fingerprint: hash(format.fingerprint),
                len: FRAME + level.bytes() + value_bytes(machine, machine.position_width()),
                bound: format.bound.to_string(),
                level_type: view.int(level),
                level_bytes: level.bytes(),
            }
        }),
    }
}

pub(crate) fn hash(hash: u32) -> String {
    format!("0x{hash:08x}")
}

/// The length in format 2.
pub(crate) fn len(machine: &Machine) -> usize {
    let values = value_bytes(machine, machine.position_width());
    let counts = 1 + size_of::<u32>() * machine.saving.slots.len();
    FRAME + size_of::<u64>() + size_of::<u32>() + values + pending_bytes(machine) + counts
}

/// The length with the counter, the variables and all memory in the layout of format 1.
pub(crate) fn plain_len(machine: &Machine) -> usize {
    FRAME + machine.level_storage().bytes() + value_bytes(machine, usize::MAX)
}

/// The bytes of the first `count` variables.
fn value_bytes(machine: &Machine, count: usize) -> usize {
    let variables = machine.variables().take(count);
    variables.map(|variable| machine.size_of(variable.ty)).sum()
}

/// The bytes of a step that waits for its outcomes: the number of its action, the inputs, the params
/// of every action, and the outputs.
fn pending_bytes(machine: &Machine) -> usize {
    let signature = &machine.signature;
    let params = signature.actions.iter().map(|action| &action.params[..]);
    let groups = params.chain([signature.sensed(), &signature.outputs]);
    let values: usize = groups.map(|fields| machine.size_of_all(fields)).sum();
    match signature.outcome_count {
        0 => 0,
        _ => size_of::<u32>() + values,
    }
}
