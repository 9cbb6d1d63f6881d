//! Constants in a form that C and C++ both initialize, and that an AVR can keep in flash.

use joulesmith_games::Phase;
use joulesmith_ir::Outcome;
use joulesmith_ir::machine::{Int, Interval, Kind, Machine};
use serde::Serialize;

use super::{C, int_name};
use crate::Options;
use crate::dialect::Dialect;
use crate::render::read_folder;

/// The most RAM that an AVR gives to the copy of a fault's cause.
const CAUSE_ROOM: usize = 32;

/// What `lpm` can address, less the vectors and trampolines that come first.
const LPM_REACH: usize = 63 << 10;

/// The outcomes without a union, of which C++11 can initialize only the first member.
#[derive(Clone, Default, Serialize)]
pub(super) struct Rows {
    /// The type that holds the first param of any outcome, then the second, and so on.
    slots: Vec<String>,
    /// For each outcome, its action, its phase, its slots and its outputs.
    items: Vec<String>,
}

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
        let words = ["lists", "_list_", ".definition"];
        let names_lists = |text: &String| words.iter().any(|word| text.contains(word));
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
    let count = actions.map(|it| it.params.len()).max().unwrap_or(0);
    let mut ranges = vec![Interval { low: 0, high: 0 }; count];
    for outcome in &machine.outcomes {
        for (range, &value) in ranges.iter_mut().zip(&outcome.choice.args) {
            range.low = range.low.min(value.into());
            range.high = range.high.max(value.into());
        }
    }
    ranges.into_iter().map(Int::storing).collect()
}

/// The bytes of each name that a fault can be about, with its final zero.
fn cause_sizes(machine: &Machine) -> impl Iterator<Item = usize> {
    let signature = &machine.signature;
    let assumptions = machine
        .entries
        .assumptions
        .iter()
        .chain(&machine.entries.outcome_assumptions);
    (signature.inputs.iter().map(|it| it.name.len()))
        .chain(assumptions.map(|it| signature.goals[it.0.index()].name.len()))
        .map(|length| length + 1)
}

pub(super) fn cause_room(machine: &Machine) -> usize {
    cause_sizes(machine).max().unwrap_or(1).min(CAUSE_ROOM)
}

pub(super) fn beyond_lpm(machine: &Machine) -> bool {
    let kind = Int::indexing(machine.signature.actions.len());
    let outputs = machine
        .signature
        .outputs
        .iter()
        .map(|it| machine.kind(it.ty).storage());
    let row = kind.bytes()
        + 1
        + slots(machine)
            .into_iter()
            .chain(outputs)
            .map(|it| it.bytes())
            .sum::<usize>();
    machine.table_bytes() + row * machine.outcomes.len() + cause_sizes(machine).sum::<usize>()
        > LPM_REACH
}

impl C<'_> {
    pub(super) fn phase(&self, phase: Phase) -> String {
        let name = match phase {
            Phase::Attractor => "ATTRACTOR",
            _ => "GOOD_FOR_ENERGY",
        };
        format!("{}_PHASE_{name}", self.extras.shout)
    }

    pub(super) fn outputs(&self, outcome: &Outcome) -> impl Iterator<Item = String> {
        let pairs = std::iter::zip(&self.machine.signature.outputs, &outcome.choice.outputs);
        pairs.map(|(output, &value)| self.constant(value, self.machine.kind(output.ty)))
    }

    pub(super) fn rows(&self) -> Rows {
        let slots = slots(self.machine);
        let items = self.machine.outcomes.iter().map(|outcome| {
            let action = self.names.actions[outcome.choice.action.index()].clone();
            let values = outcome.choice.args.iter().chain(std::iter::repeat(&0));
            let params = std::iter::zip(&slots, values)
                .map(|(&slot, &value)| self.constant(value, Kind::Int(slot)));
            let head = [action, self.phase(outcome.phase)].into_iter();
            format!(
                "{{{}}}",
                Vec::from_iter(head.chain(params).chain(self.outputs(outcome))).join(", ")
            )
        });
        Rows {
            items: items.collect(),
            slots: slots.into_iter().map(int_name).collect(),
        }
    }
}
