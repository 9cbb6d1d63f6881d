//! The parts of the context that describe a shield, a fallback and saved states.

use joulesmith_ir::machine::{Int, Kind, Machine};
use joulesmith_ir::{Subject, VariableId};
use serde::Serialize;

use crate::dialect::Dialect;

/// The bytes of the format, the fingerprint, the phase and the checksum.
const FRAME: usize = 1 + 4 + 1 + 4;

/// A piece of memory that is no part of the position.
#[derive(Serialize)]
pub(crate) struct ExtraMemory {
    ident: String,
    r#type: String,
    high: String,
}

impl ExtraMemory {
    pub(crate) fn new(dialect: &dyn Dialect, id: VariableId) -> Self {
        let term = dialect.machine().read(Subject::Variable(id));
        Self {
            ident: dialect.names().variables[id.index()].clone(),
            r#type: dialect.type_name(term.kind),
            high: term.range.high.to_string(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Shield {
    open: bool,
    patience: u32,
    waits: Vec<Wait>,
}

#[derive(Serialize)]
struct Wait {
    priority: u32,
    habit: ExtraMemory,
    rank: Option<String>,
    spare: Option<String>,
}

impl Shield {
    pub(crate) fn new(dialect: &dyn Dialect) -> Option<Self> {
        let shield = dialect.machine().entries.shield.as_ref()?;
        let waits = shield.waits.iter().map(|wait| Wait {
            priority: wait.priority.0,
            habit: ExtraMemory::new(dialect, wait.variable),
            rank: wait.ranks.map(|it| dialect.entry(it.rank)),
            spare: wait.ranks.map(|it| dialect.entry(it.spare)),
        });
        Some(Self {
            open: shield.open,
            patience: shield.patience,
            waits: waits.collect(),
        })
    }
}

#[derive(Serialize)]
pub(crate) struct Fallback {
    choices: usize,
    outcome: u32,
}

impl Fallback {
    pub(crate) fn new(machine: &Machine) -> Option<Self> {
        (machine.fallback).map(|it| Self {
            choices: it.choices,
            outcome: it.outcome.0,
        })
    }
}

#[derive(Serialize)]
pub(crate) struct Saved {
    pub(crate) len: usize,
    /// The hash of what runs reach, which is all that some controllers know.
    region: String,
    /// The hash of all that this one knows.
    own_region: String,
    /// Whether the credits tell of any values whether they win.
    judges_any: bool,
    /// So many of the first pieces of memory are saved as values.
    monitors: usize,
    counts: Vec<Option<ExtraMemory>>,
    format_1: Option<Format1>,
}

#[derive(Serialize)]
struct Format1 {
    fingerprint: String,
    len: usize,
    bound: String,
    level_type: String,
    level_bytes: usize,
}

/// The bytes of the first `count` variables.
fn value_bytes(machine: &Machine, count: usize) -> usize {
    let variables = machine.variables().take(count);
    variables
        .map(|it| machine.kind(it.ty).storage().bytes())
        .sum()
}

/// The bytes of a step that waits for its outcomes: the number of its action, the inputs, the params
/// of every action, and the outputs.
fn pending_bytes(machine: &Machine) -> usize {
    let signature = &machine.signature;
    let params = signature.actions.iter().flat_map(|it| &it.params);
    let values = signature
        .sensed()
        .iter()
        .chain(params)
        .chain(&signature.outputs);
    match signature.outcome_count {
        0 => 0,
        _ => {
            size_of::<u32>()
                + values
                    .map(|it| machine.kind(it.ty).storage().bytes())
                    .sum::<usize>()
        }
    }
}

impl Saved {
    pub(crate) fn new(dialect: &dyn Dialect) -> Self {
        let (machine, saving) = (dialect.machine(), &dialect.machine().saving);
        let values = value_bytes(machine, machine.position_width());
        let counts = 1 + size_of::<u32>() * saving.slots.len();
        Self {
            len: FRAME
                + size_of::<u64>()
                + size_of::<u32>()
                + values
                + pending_bytes(machine)
                + counts,
            region: format!("0x{:08x}", saving.reached_region),
            own_region: format!("0x{:08x}", saving.region),
            judges_any: machine.judges_any_values(),
            monitors: machine.memory.len() - machine.habits,
            counts: saving
                .slots
                .iter()
                .map(|slot| slot.map(|id| ExtraMemory::new(dialect, id)))
                .collect(),
            format_1: saving.format_1.map(|format| {
                let level = Int::counting(format.bound);
                Format1 {
                    fingerprint: format!("0x{:08x}", format.fingerprint),
                    len: FRAME + level.bytes() + values,
                    bound: format.bound.to_string(),
                    level_type: dialect.type_name(Kind::Int(level)),
                    level_bytes: level.bytes(),
                }
            }),
        }
    }

    /// The length with the counter, the variables and all memory in the layout of format 1.
    pub(crate) fn plain_len(machine: &Machine) -> usize {
        FRAME + machine.level_storage().bytes() + value_bytes(machine, usize::MAX)
    }
}
