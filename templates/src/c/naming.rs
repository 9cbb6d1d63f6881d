//! C's identifiers for a machine's names. They are ASCII, which every compiler takes.

use super::{Access, C, Extras, Helper, Rows, index_name, tables};
use crate::arrays::{Members, member_of};
use crate::names::{Case, Names, Scope, among};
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
    let spell = |c: char| {
        if c.is_ascii() {
            c.to_string()
        } else {
            format!("u{:04x}", u32::from(c))
        }
    };
    let name: String = Case::Snake.of(text).chars().map(spell).collect();
    if case == Case::Shouty {
        name.to_uppercase()
    } else {
        name
    }
}

fn fields<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let wanted = texts.map(|text| match ascii(Case::Snake, text) {
        name if among(KEYWORDS, &name) => name + "_",
        name => name,
    });
    Scope::default().claim(Case::Snake, wanted)
}

fn members(texts: Vec<&str>) -> Vec<String> {
    fields(texts.into_iter())
}

/// The one namespace of types, functions and constants.
struct Globals {
    prefix: String,
    scope: Scope,
}

impl Globals {
    /// The prefix, then `before`, the name and `after`, for each of `texts`.
    fn claim<'a>(
        &mut self,
        case: Case,
        [before, after]: [&str; 2],
        texts: impl Iterator<Item = &'a str>,
    ) -> Vec<String> {
        let wanted = texts.map(|text| format!("{before}{}{after}", ascii(case, text)));
        let prefix = ascii(case, &self.prefix);
        self.scope
            .claim(case, wanted)
            .iter()
            .map(|name| format!("{prefix}_{name}"))
            .collect()
    }
}

impl<'a> C<'a> {
    pub(super) fn new(machine: &'a Machine, access: Access) -> Self {
        use Case::{Shouty, Snake};
        let plain = access == Access::Plain;
        let signature = &machine.signature;
        let (actions, enums) = (&signature.actions, &signature.enums);
        let constants = [
            Some(CONSTANTS),
            (signature.outcome_count > 0).then_some("FAULT_OUT_OF_TURN"),
            machine
                .harvest
                .map(|_| "GAUGE_ERROR HARVEST_RATE HARVEST_SHORTFALL"),
        ];
        let mut all = Globals {
            prefix: signature.name.clone(),
            scope: Scope::new(&Vec::from_iter(constants.into_iter().flatten()).join(" ")),
        };
        let mut variables = Members::variables(signature).paths(members);
        variables.extend(fields(machine.memory.iter().map(|it| &*it.name)));
        let input_names = field_names(&signature.inputs);
        let inputs = || input_names.iter().map(String::as_str);
        let names = Names {
            actions: all.claim(Shouty, ["ACTION_", ""], actions.iter().map(|it| &*it.name)),
            enums: all.claim(Snake, ["", "_t"], enums.iter().map(|it| &*it.name)),
            variants: (enums.iter())
                .map(|it| {
                    let before = ascii(Shouty, &it.name) + "_";
                    all.claim(
                        Shouty,
                        [&before, ""],
                        it.variants.iter().map(String::as_str),
                    )
                })
                .collect(),
            inputs: Members::inputs(signature).paths(members),
            outputs: Members::outputs(signature).paths(members),
            variables,
            params: actions
                .iter()
                .map(|it| fields(field_names(&it.params).iter().map(String::as_str)))
                .collect(),
            functions: all.claim(
                Snake,
                ["rule_", ""],
                machine.functions.iter().map(|it| &*it.name),
            ),
            lists: all.claim(
                Snake,
                ["list_", ""],
                machine.lists.iter().map(|it| &*it.name),
            ),
            trees: all.claim(Snake, ["walk_", ""], machine.trees.iter().map(|it| it.name)),
        };
        let assumptions = machine
            .entries
            .assumptions
            .iter()
            .chain(&machine.entries.outcome_assumptions);
        let assumptions = assumptions.map(|entry| &*machine.functions[entry.1.index()].name);
        let mut range_faults = all.claim(Shouty, ["FAULT_RANGE_", ""], inputs());
        let mut assumption_faults = all.claim(Shouty, ["FAULT_BROKEN_", ""], assumptions);
        let prefix = ascii(Snake, &signature.name);
        let members = fields(actions.iter().map(|it| &*it.name));
        let lists = [&names.inputs, &names.outputs, &names.variables, &members].into_iter();
        let all_fields =
            Vec::from_iter(lists.chain(&names.params).flatten().map(|it| member_of(it)));
        let extras = Extras {
            plain,
            named: access != Access::Hidden,
            beyond_lpm: tables::beyond_lpm(machine),
            cause_room: tables::cause_room(machine),
            rows: Rows::default(),
            cpp_keywords: (all_fields.iter().filter(|it| among(CPP_KEYWORDS, it)))
                .map(|&it| it.to_owned())
                .collect(),
            hides_types: all_fields.iter().any(|it| it.ends_with("_t")),
            // A bare `next_state` would shadow a type of a spec named `next`.
            next: if plain {
                "next".into()
            } else {
                format!("{prefix}_next")
            },
            prefix,
            shout: ascii(Shouty, &signature.name),
            members,
            outcome_range_faults: range_faults.split_off(signature.sensed().len()),
            outcome_assumption_faults: assumption_faults
                .split_off(machine.entries.assumptions.len()),
            range_faults,
            assumption_faults,
            helpers: (machine.used().functions.iter())
                .flat_map(|id| machine.functions[id.index()].body.terms())
                .filter_map(Helper::of)
                .collect(),
            narrow: machine.counter_kind() == Kind::Int(Int::I32),
            kind_type: index_name(actions.len()),
            enum_types: enums
                .iter()
                .map(|it| index_name(it.variants.len()))
                .collect(),
        };
        Self {
            machine,
            names,
            extras,
        }
    }
}
