//! Constants in a form that C and C++ both initialize, and that an AVR can keep in flash.

use joulesmith_games::Phase;
use joulesmith_ir::machine::{Int, Interval, Kind, Machine};
use joulesmith_ir::{Decision, Field};

use super::{C, int_name};
use crate::Options;
use crate::context::{Record, each, record};
use crate::dialect::Dialect;
use crate::render::{has_any, read_folder};

/// The most RAM that an AVR gives to the copy of a fault's cause.
const CAUSE_ROOM: usize = 32;

/// What `lpm` can address, less the vectors and trampolines that come first.
const LPM_REACH: usize = 63 << 10;

/// How the user's templates get at the tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    /// Not at all, so the tables may take any form.
    Hidden,
    /// As arrays that are read with the macro `FETCH`.
    Fetched,
    /// As ordinary arrays.
    Plain,
}

impl Access {
    pub(super) fn needed(machine: &Machine, options: &Options) -> Self {
        // Rendering reports a folder that cannot be read.
        let own = (options.templates.iter()).flat_map(|folder| read_folder(folder, Some("h")));
        let texts = Vec::from_iter(own.flatten().map(|(_, text)| text));
        let names_lists = |text: &String| has_any(text, &["lists", "_list_", ".definition"]);
        let is_plain = |text: &String| {
            (names_lists(text) || text.contains("outcomes")) && !text.contains("_FETCH")
        };
        // The plain table has the name of the type of the outcomes, and no template that needs it knows them.
        if machine.signature.outcome_count == 0 && texts.iter().any(is_plain) {
            Self::Plain
        } else if texts.iter().any(names_lists) {
            Self::Fetched
        } else {
            Self::Hidden
        }
    }
}

fn slots(machine: &Machine) -> Vec<Int> {
    let actions = machine.signature.actions.iter();
    let count = actions.map(|action| action.params.len()).max().unwrap_or(0);
    let mut ranges = vec![Interval { low: 0, high: 0 }; count];
    for decision in &machine.decisions {
        for (range, &value) in ranges.iter_mut().zip(&decision.choice.args) {
            range.low = range.low.min(value.into());
            range.high = range.high.max(value.into());
        }
    }
    ranges.into_iter().map(Int::storing).collect()
}

/// The bytes of each name that a fault can be about, with its final zero.
fn cause_sizes(machine: &Machine) -> impl Iterator<Item = usize> {
    let signature = &machine.signature;
    let goals = machine.entries.all_assumptions();
    let goals = goals.map(|(goal, _)| &signature.goals[goal.index()].name);
    let inputs = signature.inputs.iter().map(|input| &input.name);
    inputs.chain(goals).map(|name| name.len() + 1)
}

/// The bytes of an AVR's buffer for a fault's cause.
pub(super) fn cause_room(machine: &Machine) -> usize {
    cause_sizes(machine).max().unwrap_or(1).min(CAUSE_ROOM)
}

/// Whether the constants are more than an AVR reads with 16-bit addresses.
pub(super) fn beyond_lpm(machine: &Machine) -> bool {
    let kind = Int::indexing(machine.signature.actions.len()).bytes();
    let slots: usize = slots(machine).into_iter().map(Int::bytes).sum();
    let row = kind + 1 + slots + machine.size_of_all(&machine.signature.outputs);
    let causes: usize = cause_sizes(machine).sum();
    machine.table_bytes() + row * machine.decisions.len() + causes > LPM_REACH
}

impl C<'_> {
    pub(super) fn phase(&self, phase: Phase) -> String {
        let name = match phase {
            Phase::Attractor => "ATTRACTOR",
            _ => "GOOD_FOR_ENERGY",
        };
        format!("{}_PHASE_{name}", self.shout)
    }

    pub(super) fn constants(
        &self,
        fields: &[Field],
        values: &[i64],
    ) -> impl Iterator<Item = String> {
        let pairs = std::iter::zip(fields, values);
        pairs.map(|(field, &value)| self.constant(value, self.machine.kind(field.ty)))
    }

    /// The decisions without a union, of which C++11 can initialize only the first member.
    pub(super) fn rows(&self) -> Record {
        let slots = slots(self.machine);
        let row = |Decision { choice, phase }: &Decision| {
            let action = self.names.actions[choice.action.index()].clone();
            let mut cells = vec![action, self.phase(*phase)];
            let params = slots
                .iter()
                .zip(choice.args.iter().chain(std::iter::repeat(&0)));
            cells.extend(params.map(|(&slot, &value)| self.constant(value, Kind::Int(slot))));
            cells.extend(self.constants(&self.machine.signature.outputs, &choice.outputs));
            format!("{{{}}}", cells.join(", "))
        };
        record! {
            items: each(&self.machine.decisions, row),
            // The type that holds the first param of any decision, then the second, and so on.
            slots: each(slots.iter().copied(), int_name),
        }
    }
}
