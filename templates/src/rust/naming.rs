//! Rust's identifiers for a machine's names.

use super::Rust;
use crate::arrays::Members;
use crate::names::{Case, Names, Scope, among};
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

fn claim<'a>(scope: &mut Scope, case: Case, texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let wanted = texts.map(|text| match case.of(text) {
        name if among(PATH_KEYWORDS, &name) => name + "_",
        name => name,
    });
    let raw = |name: String| {
        if among(KEYWORDS, &name) {
            format!("r#{name}")
        } else {
            name
        }
    };
    scope.claim(case, wanted).into_iter().map(raw).collect()
}

fn distinct<'a>(case: Case, texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    claim(&mut Scope::default(), case, texts)
}

fn members(texts: Vec<&str>) -> Vec<String> {
    distinct(Case::Snake, texts.into_iter())
}

pub(crate) fn module_name(name: &str) -> String {
    distinct(Case::Snake, [name].into_iter()).remove(0)
}

impl<'a> Rust<'a> {
    pub(super) fn new(machine: &'a Machine) -> Self {
        let signature = &machine.signature;
        let is_declared = |name: &str| match name {
            "Outputs" => !signature.outputs.is_empty(),
            "Outcomes" => signature.outcome_count > 0,
            _ => false,
        };
        let enums = signature
            .enums
            .iter()
            .map(|it| match Case::Camel.of(&it.name) {
                name if among(TYPES, &name) || is_declared(&name) => name + "Kind",
                name => name,
            });
        let mut variables = Members::variables(signature).paths(members);
        variables.extend(distinct(
            Case::Snake,
            machine.memory.iter().map(|it| &*it.name),
        ));
        let params = |scope: &mut Scope, action: &joulesmith_ir::Action| {
            claim(
                scope,
                Case::Snake,
                field_names(&action.params).iter().map(String::as_str),
            )
        };
        let mut values = Scope::new(LOCALS);
        let names = Names {
            enums: Scope::default().claim(Case::Camel, enums),
            variants: (signature.enums.iter())
                .map(|it| distinct(Case::Camel, it.variants.iter().map(String::as_str)))
                .collect(),
            inputs: Members::inputs(signature).paths(members),
            outputs: Members::outputs(signature).paths(members),
            variables,
            actions: distinct(Case::Camel, signature.actions.iter().map(|it| &*it.name)),
            params: signature
                .actions
                .iter()
                .map(|it| params(&mut Scope::default(), it))
                .collect(),
            functions: claim(
                &mut values,
                Case::Snake,
                machine.functions.iter().map(|it| &*it.name),
            ),
            lists: claim(
                &mut values,
                Case::Shouty,
                machine.lists.iter().map(|it| &*it.name),
            ),
            trees: claim(
                &mut values,
                Case::Shouty,
                machine.trees.iter().map(|it| it.name),
            ),
        };
        let locals = signature
            .actions
            .iter()
            .map(|action| match action.params[..] {
                [] => Vec::new(),
                _ => params(&mut values.clone(), action),
            });
        Self {
            machine,
            names,
            locals: locals.collect(),
        }
    }
}
