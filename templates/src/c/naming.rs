//! C's identifiers for a machine's names. They are ASCII, which every compiler takes.

use std::collections::BTreeSet;

use super::code::Helper;
use super::{Access, C, index_name, tables};
use crate::arrays::member_of;
use crate::context::{Record, each, record};
use crate::names::{Case, Names, Role, Scope, among, texts};
use crate::spelling::field_names;
use joulesmith_ir::machine::{Int, Kind, Machine};

/// Keywords of C and C++, and lower-case macros of compilers and standard headers.
const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char \
    class compl complex const constexpr continue default delete do double else enum errno explicit \
    export extern false float for friend goto i386 if imaginary inline int linux long mips mutable \
    namespace new noexcept noreturn not not_eq nullptr operator or or_eq private protected public \
    register restrict return short signed sizeof sparc static static_assert stderr stdin stdout \
    struct sun switch template this thread_local throw true try typedef typeid typename typeof \
    typeof_unqual union unix unsigned using virtual void volatile while xor xor_eq";

/// The other keywords of C++. Programs in C rely on fields with these names.
const CPP_KEYWORDS: &str = "char8_t char16_t char32_t co_await co_return co_yield concept const_cast \
    consteval constinit contract_assert decltype dynamic_cast reinterpret_cast requires static_cast \
    wchar_t";

/// The constants that the templates define, without their prefix.
const CONSTANTS: &str = "FAULT_NOT_ENOUGH_ENERGY FAULT_NOT_WINNING FAULT_SAVE_DAMAGED \
    FAULT_SAVE_FOREIGN FAULT_SAVE_UNKNOWN_FORMAT CONTROLLER_H FORMAT_1_LEN INITIAL_LEVEL LEAST_INITIAL_LEVEL \
    MAX_LEVEL PHASE_ATTRACTOR PHASE_GOOD_FOR_ENERGY SAVED_LEN";

/// `text` as an identifier, with `é` written `u00e9`.
fn ascii(case: Case, text: &str) -> String {
    let spell = |c: char| match c.is_ascii() {
        true => c.to_string(),
        false => format!("u{:04x}", u32::from(c)),
    };
    let name: String = Case::Snake.of(text).chars().map(spell).collect();
    match case {
        Case::Shouty => name.to_uppercase(),
        _ => name,
    }
}

fn fields(texts: Vec<String>) -> Vec<String> {
    let wanted = texts.iter().map(|text| match ascii(Case::Snake, text) {
        name if among(KEYWORDS, &name) => name + "_",
        name => name,
    });
    Scope::default().claim(Case::Snake, wanted)
}

/// The constants that the templates define for this machine.
fn reserved(machine: &Machine) -> Scope {
    let mut constants = CONSTANTS.to_owned();
    if machine.signature.outcome_count > 0 {
        constants += " FAULT_OUT_OF_TURN";
    }
    if machine.harvest.is_some() {
        constants += " GAUGE_ERROR HARVEST_RATE HARVEST_SHORTFALL";
    }
    Scope::new(&constants)
}

impl<'a> C<'a> {
    /// Also gives what only the C templates need.
    pub(super) fn new(machine: &'a Machine, access: Access) -> (Self, Record) {
        use Case::{Shouty, Snake};
        let (signature, entries) = (&machine.signature, &machine.entries);
        // Types, functions and constants share one namespace, and the spec's name as their prefix.
        let mut globals = reserved(machine);
        let mut global = |case, before: &str, texts: Vec<String>, after: &str| {
            let wanted = texts
                .iter()
                .map(|text| format!("{before}{}{after}", ascii(case, text)));
            let (prefix, names) = (ascii(case, &signature.name), globals.claim(case, wanted));
            Vec::from_iter(names.iter().map(|name| format!("{prefix}_{name}")))
        };
        let names = Names::new(machine, |role, texts| match role {
            Role::Field => fields(texts),
            Role::Action => global(Shouty, "ACTION_", texts, ""),
            Role::Enum => global(Snake, "", texts, "_t"),
            Role::Variant(of) => global(Shouty, &(ascii(Shouty, of) + "_"), texts, ""),
            Role::Function => global(Snake, "rule_", texts, ""),
            Role::List => global(Snake, "list_", texts, ""),
            Role::Tree => global(Snake, "walk_", texts, ""),
        });
        let assumptions =
            (entries.all_assumptions()).map(|(_, id)| machine.functions[id.index()].name.clone());
        let mut range_faults = global(Shouty, "FAULT_RANGE_", field_names(&signature.inputs), "");
        let mut assumption_faults = global(Shouty, "FAULT_BROKEN_", assumptions.collect(), "");
        let prefix = ascii(Snake, &signature.name);
        let c = Self {
            machine,
            names,
            // A bare `next_state` would shadow a type of a spec named `next`.
            next: match access {
                Access::Plain => "next".into(),
                _ => format!("{prefix}_next"),
            },
            prefix,
            shout: ascii(Shouty, &signature.name),
            members: fields(texts(&signature.actions, |action| &action.name)),
            access,
        };
        let structs = [
            &c.names.inputs,
            &c.names.outputs,
            &c.names.variables,
            &c.members,
        ];
        let paths = structs.into_iter().chain(&c.names.params).flatten();
        let members = BTreeSet::from_iter(paths.map(|path| member_of(path)));
        let used = machine.used().functions.into_iter();
        let terms = used.flat_map(|id| machine.functions[id.index()].body.terms());
        let lang = record! {
            prefix: &*c.prefix,
            shout: &*c.shout,
            next: &*c.next,
            members: c.members.clone(),
            // For each outcome and input, the status that says it is out of range.
            outcome_range_faults: range_faults.split_off(signature.sensed().len()),
            range_faults: range_faults,
            // For each assumption, the status that says it is broken.
            outcome_assumption_faults: assumption_faults.split_off(entries.assumptions.len()),
            assumption_faults: assumption_faults,
            // The integer types of an action's kind, and of each enum.
            kind_type: index_name(signature.actions.len()),
            enum_types: each(&signature.enums, |declared| index_name(declared.variants.len())),
            // Whether 32 bits hold the level and every change of it.
            narrow: machine.counter_kind() == Kind::Int(Int::I32),
            // The arithmetic functions that the rules call.
            helpers: each(BTreeSet::from_iter(terms.filter_map(Helper::of)), |helper| record! {
                op: helper.op,
                bits: helper.bits,
            }),
            plain: access == Access::Plain,
            named: access != Access::Hidden,
            beyond_lpm: tables::beyond_lpm(machine),
            cause_room: tables::cause_room(machine),
            rows: c.rows(),
            // The fields that are keywords in C++ alone.
            cpp_keywords: each(members.iter().filter(|name| among(CPP_KEYWORDS, name)), |&name| name),
            // Whether a field may be named like a type, which in C++ it then hides.
            hides_types: members.iter().any(|name| name.ends_with("_t")),
        };
        (c, lang)
    }
}
