//! The C back end: one freestanding header that is both C99 and C++11, with no heap.

mod code;
mod naming;
mod tables;

use std::collections::BTreeSet;
use std::fmt::Write;

use joulesmith_ir::{FunctionId, OutcomeId, Subject, VariableId};
use joulesmith_source::Diagnostic;
use serde::Serialize;

use self::code::Helper;
use self::tables::{Access, Rows};
use crate::Options;
use crate::context::Context;
use crate::dialect::{Choice, Dialect};
use crate::names::Names;
use crate::render::{Template, render};
use crate::wrap::{Language, wrap};
use joulesmith_ir::machine::{Argument, Int, Kind, Machine};

const TEMPLATES: &[Template] = &[
    (
        "controller.h.tera",
        include_str!("../../tera/controller.h.tera"),
    ),
    ("types.h.tera", include_str!("../../tera/types.h.tera")),
    ("members.h.tera", include_str!("../../tera/members.h.tera")),
    ("rules.h.tera", include_str!("../../tera/rules.h.tera")),
    (
        "arithmetic.h.tera",
        include_str!("../../tera/arithmetic.h.tera"),
    ),
    ("flash.h.tera", include_str!("../../tera/flash.h.tera")),
    ("far.h.tera", include_str!("../../tera/far.h.tera")),
    ("table.h.tera", include_str!("../../tera/table.h.tera")),
    ("outside.h.tera", include_str!("../../tera/outside.h.tera")),
    ("outcome.h.tera", include_str!("../../tera/outcome.h.tera")),
    ("causes.h.tera", include_str!("../../tera/causes.h.tera")),
    ("observe.h.tera", include_str!("../../tera/observe.h.tera")),
    ("pending.h.tera", include_str!("../../tera/pending.h.tera")),
    ("shield.h.tera", include_str!("../../tera/shield.h.tera")),
    (
        "statements.h.tera",
        include_str!("../../tera/statements.h.tera"),
    ),
    (
        "attempts.h.tera",
        include_str!("../../tera/attempts.h.tera"),
    ),
    ("nearest.h.tera", include_str!("../../tera/nearest.h.tera")),
    ("anyway.h.tera", include_str!("../../tera/anyway.h.tera")),
    ("gauge.h.tera", include_str!("../../tera/gauge.h.tera")),
    ("saved.h.tera", include_str!("../../tera/saved.h.tera")),
];

/// The most bytes of a name that a string keeps: C99 promises no longer literals.
const LONGEST_STRING: usize = 4095;

/// What only the C templates need.
#[derive(Clone, Serialize)]
struct Extras {
    /// What the names of types and functions start with.
    prefix: String,
    /// What the names of constants start with.
    shout: String,
    /// For each action, the member that holds its params.
    members: Vec<String>,
    /// For each input, the status that says it is out of range.
    range_faults: Vec<String>,
    /// For each assumption, the status that says it is broken.
    assumption_faults: Vec<String>,
    /// The same two for the outcomes.
    outcome_range_faults: Vec<String>,
    outcome_assumption_faults: Vec<String>,
    /// The integer types of an action's kind, and of each enum.
    kind_type: String,
    enum_types: Vec<String>,
    /// Whether 32 bits hold the level and every change of it.
    narrow: bool,
    /// The arithmetic functions that the rules call.
    helpers: BTreeSet<Helper>,
    /// Whether the tables are ordinary arrays on every target, for the sake of a user's template.
    plain: bool,
    /// Whether each list is one array that a user's template can name, rather than a function.
    named: bool,
    /// Whether the constants are more than an AVR reads with 16-bit addresses.
    beyond_lpm: bool,
    /// The bytes of an AVR's buffer for a fault's cause.
    cause_room: usize,
    rows: Rows,
    /// The fields that are keywords in C++ alone.
    cpp_keywords: BTreeSet<String>,
    /// Whether a field may be named like a type, which in C++ it then hides.
    hides_types: bool,
    /// What the names of the locals that an update writes to start with.
    next: String,
}

/// Spells a machine in C.
struct C<'a> {
    machine: &'a Machine,
    names: Names,
    extras: Extras,
}

pub(crate) fn generate(machine: &Machine, options: &Options) -> Result<String, Diagnostic> {
    let mut dialect = C::new(machine, Access::needed(machine, options));
    dialect.extras.rows = dialect.rows();
    let (text, is_built_in) = render(
        TEMPLATES,
        |saves_itself| Context::new(&dialect, dialect.extras.clone(), options, saves_itself),
        options,
    )?;
    Ok(if is_built_in {
        wrap(&text, Language::C)
    } else {
        text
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
    fn machine(&self) -> &Machine {
        self.machine
    }

    fn names(&self) -> &Names {
        &self.names
    }

    /// Parts the pairs that would end a comment, open one, or begin a trigraph.
    fn comment(&self, line: &str) -> String {
        let mut safe = String::from('`');
        for next in line.chars() {
            if let (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?') =
                (safe.chars().last(), next)
            {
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
            Kind::Outcome => index_name(self.machine.outcomes.len()),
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
            Kind::Int(_) | Kind::Outcome => value.to_string(),
        }
    }

    fn choice(&self) -> Choice {
        Choice {
            r#type: format!("{}_action", self.extras.prefix),
            action: "action->kind",
            outputs: "action->outputs",
        }
    }

    fn outcome(&self, id: OutcomeId) -> String {
        let outcome = &self.machine.outcomes[id.index()];
        let at = outcome.choice.action.index();
        let mut action = format!(".kind = {}", self.names.actions[at]);
        let params = &self.machine.signature.actions[at].params;
        if !params.is_empty() {
            let values: Vec<_> = (params.iter().zip(&outcome.choice.args))
                .map(|(param, &value)| self.constant(value, self.machine.kind(param.ty)))
                .collect();
            action += &format!(
                ", .params.{} = {{{}}}",
                self.extras.members[at],
                values.join(", ")
            );
        }
        for (path, value) in self.names.outputs.iter().zip(self.outputs(outcome)) {
            action += &format!(", .outputs.{path} = {value}");
        }
        format!("{{{{{action}}}, {}}}", self.phase(outcome.phase))
    }

    fn definition(&self, index: FunctionId) -> String {
        self.function(index)
    }

    fn affords(&self, needed: &str) -> String {
        let change = self.entry(self.machine.entries.change);
        format!(
            "{}_affords(self->level, {change}, {needed})",
            self.extras.prefix
        )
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
        let narrow = self.machine.read(Subject::Level).kind == Kind::Int(Int::I32);
        self.call(index, |argument| match argument {
            Argument::State => &state,
            Argument::Memory => &memory,
            Argument::Inputs => "inputs",
            Argument::Outcomes => "outcomes",
            Argument::Level if narrow => "(int32_t)self->level",
            Argument::Level if self.machine.level_storage().bits < 64 => "(int64_t)self->level",
            Argument::Level => {
                "(self->level > (uint64_t)INT64_MAX) ? INT64_MAX : (int64_t)self->level"
            }
            Argument::Action => "action",
        })
    }
}
