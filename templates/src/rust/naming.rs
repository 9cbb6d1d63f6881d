//! Rust's identifiers for a machine's names.

use super::Rust;
use crate::names::{Case, Names, Role, Scope, among};
use crate::spelling::field_names;
use joulesmith_ir::machine::Machine;

/// The keywords of every edition that can be written as raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The keywords that cannot.
const PATH_KEYWORDS: &str = "Self crate self super";

/// The types and traits that generated code names.
const TYPES: &str = "Action Controller Default Fault FnMut From Inputs Memory Option Ord Phase \
    Result Self State TryFrom";

/// The parameters and locals of generated rules.
const LOCALS: &str = "action inputs level memory next outcomes state";

fn claim(scope: &mut Scope, case: Case, texts: Vec<String>) -> Vec<String> {
    let wanted = texts.iter().map(|text| match case.of(text) {
        name if among(PATH_KEYWORDS, &name) => name + "_",
        name => name,
    });
    let raw = |name: String| match among(KEYWORDS, &name) {
        true => format!("r#{name}"),
        false => name,
    };
    scope.claim(case, wanted).into_iter().map(raw).collect()
}

pub(crate) fn module_name(name: &str) -> String {
    claim(&mut Scope::default(), Case::Snake, vec![name.into()]).remove(0)
}

impl<'a> Rust<'a> {
    pub(super) fn new(machine: &'a Machine) -> Self {
        let signature = &machine.signature;
        let enum_name = |text: &String| match Case::Camel.of(text) {
            name if among(TYPES, &name) => name + "Kind",
            name if name == "Outputs" && !signature.outputs.is_empty() => name + "Kind",
            name if name == "Outcomes" && signature.outcome_count > 0 => name + "Kind",
            name => name,
        };
        let mut values = Scope::new(LOCALS);
        let names = Names::new(machine, |role, texts| match role {
            Role::Enum => Scope::default().claim(Case::Camel, texts.iter().map(enum_name)),
            Role::Action | Role::Variant(_) => claim(&mut Scope::default(), Case::Camel, texts),
            Role::Field => claim(&mut Scope::default(), Case::Snake, texts),
            Role::Function => claim(&mut values, Case::Snake, texts),
            Role::List | Role::Tree => claim(&mut values, Case::Shouty, texts),
        });
        let actions = signature.actions.iter();
        let locals = actions.map(|action| match action.params[..] {
            [] => Vec::new(),
            _ => claim(
                &mut values.clone(),
                Case::Snake,
                field_names(&action.params),
            ),
        });
        Self {
            machine,
            names,
            locals: locals.collect(),
        }
    }
}
