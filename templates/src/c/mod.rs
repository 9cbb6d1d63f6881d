//! The C back end: one freestanding header that is both C99 and C++11, with no heap.

mod code;
mod naming;
mod tables;

use std::fmt::Write;

use joulesmith_ir::{DecisionId, FunctionId, VariableId};
use joulesmith_source::Diagnostic;

use crate::Options;
use crate::context::View;
use crate::dialect::{Choice, Dialect, local};
use crate::names::Names;
use crate::render::{Template, render, templates};
use crate::wrap::{Language, wrap};
use joulesmith_ir::machine::{Argument, Int, Kind, Machine};
use tables::Access;

const TEMPLATES: &[Template] = templates! {
    ".h": controller, types, members, rules, arithmetic, flash, far, table, outside, outcome, causes,
    observe, pending, shield, statements, attempts, nearest, anyway, gauge, saved
};

/// The most bytes of a name that a string keeps: C99 promises no longer literals.
const LONGEST_STRING: usize = 4095;

/// Spells a machine in C.
struct C<'a> {
    machine: &'a Machine,
    names: Names,
    /// What the names of types and functions start with.
    prefix: String,
    /// What the names of constants start with.
    shout: String,
    /// What the names of the locals that an update writes to start with.
    next: String,
    /// For each action, the member that holds its params.
    members: Vec<String>,
    access: Access,
}

pub(crate) fn generate(machine: &Machine, options: &Options) -> Result<String, Diagnostic> {
    let (dialect, lang) = C::new(machine, Access::needed(machine, options));
    let view = View {
        dialect: &dialect,
        machine,
        names: &dialect.names,
    };
    Ok(match render(TEMPLATES, view, lang, options)? {
        (text, true) => wrap(&text, Language::C),
        (text, false) => text,
    })
}

fn int_name(int: Int) -> String {
    format!("{}int{}_t", if int.signed { "" } else { "u" }, int.bits)
}

/// The narrowest type for an index below `count`.
fn index_name(count: usize) -> String {
    int_name(Int::indexing(count))
}

impl Dialect for C<'_> {
    /// Parts the pairs that would end a comment, open one, or begin a trigraph.
    fn comment(&self, line: &str) -> String {
        let mut safe = String::from('`');
        for next in line.chars() {
            let last = safe.chars().last().unwrap_or_default();
            if let ('*', '/') | ('/', '*') | ('?', '?') = (last, next) {
                safe.push(' ');
            }
            safe.push(next);
        }
        safe + "`"
    }

    fn string(&self, text: &str) -> String {
        let mut literal = String::from('"');
        for byte in text[..text.floor_char_boundary(LONGEST_STRING)].bytes() {
            let _ = match byte {
                b'"' | b'\\' | b'?' => write!(literal, "\\{}", char::from(byte)),
                b' '..=b'~' => write!(literal, "{}", char::from(byte)),
                _ => write!(literal, "\\{byte:03o}"),
            };
        }
        literal + "\""
    }

    fn type_name(&self, kind: Kind) -> String {
        match kind {
            Kind::Bool => "bool".to_owned(),
            Kind::Int(int) => int_name(int),
            Kind::Enum(id, _) => self.names.enums[id.index()].clone(),
            Kind::Decision => index_name(self.machine.decisions.len()),
        }
    }

    fn constant(&self, value: i64, kind: Kind) -> String {
        match kind {
            Kind::Bool => (value != 0).to_string(),
            Kind::Enum(id, _) => {
                let variant = self.names.variants[id.index()].get(value as usize);
                variant.cloned().unwrap_or_else(|| value.to_string())
            }
            // The digits of a type's least value are too large for the type.
            Kind::Int(int)
                if int.bits > 8 && int.signed && i128::from(value) == int.range().low =>
            {
                format!("INT{}_MIN", int.bits)
            }
            Kind::Int(_) | Kind::Decision => value.to_string(),
        }
    }

    fn choice(&self) -> Choice {
        Choice {
            r#type: format!("{}_action", self.prefix),
            action: "action->kind",
            outputs: "action->outputs",
        }
    }

    fn decision(&self, id: DecisionId) -> String {
        let decision = &self.machine.decisions[id.index()];
        let at = decision.choice.action.index();
        let mut action = format!(".kind = {}", self.names.actions[at]);
        let params = &self.machine.signature.actions[at].params;
        if !params.is_empty() {
            let values = Vec::from_iter(self.constants(params, &decision.choice.args)).join(", ");
            action += &format!(", .params.{} = {{{values}}}", self.members[at]);
        }
        let outputs = self.constants(&self.machine.signature.outputs, &decision.choice.outputs);
        for (path, value) in self.names.outputs.iter().zip(outputs) {
            action += &format!(", .outputs.{path} = {value}");
        }
        format!("{{{{{action}}}, {}}}", self.phase(decision.phase))
    }

    fn definition(&self, index: FunctionId) -> String {
        self.function(index)
    }

    fn affords(&self, needed: &str) -> String {
        let change = self.entry(self.machine.entries.change);
        format!("{}_affords(self->level, {change}, {needed})", self.prefix)
    }

    fn compare_count(&self, count: VariableId, sign: &str, patience: u32) -> String {
        let count = &self.names.variables[count.index()];
        format!("self->memory.{count} {sign} {patience}u")
    }

    fn comparison(&self, comparison: String) -> String {
        format!("({comparison})")
    }

    fn entry_on(&self, controller: &str, index: FunctionId) -> String {
        let [state, memory] = ["state", "memory"].map(|part| format!("&{controller}->{part}"));
        let narrow = self.machine.level_kind() == Kind::Int(Int::I32);
        self.call(index, |argument| match argument {
            Argument::State => &state,
            Argument::Memory => &memory,

            Argument::Level if narrow => "(int32_t)self->level",
            Argument::Level if self.machine.level_storage().bits < 64 => "(int64_t)self->level",
            Argument::Level => {
                "(self->level > (uint64_t)INT64_MAX) ? INT64_MAX : (int64_t)self->level"
            }
            _ => local(argument),
        })
    }
}
