//! Turns arbitrary text into identifiers that are valid and distinct.

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use joulesmith_ir::Casing as Case;
use joulesmith_ir::{Machine, Subject};

use crate::arrays::Members;
use crate::spelling::field_names;

/// A set of identifiers that must differ.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    taken: BTreeSet<String>,
    /// The last number tried after each stem, so that many equal names take linear time.
    numbered: BTreeMap<String, u32>,
}

impl Scope {
    /// A scope in which the words of `reserved` are taken.
    pub(crate) fn new(reserved: &str) -> Self {
        let taken = reserved.split_whitespace().map(str::to_owned).collect();
        Self {
            taken,
            ..Self::default()
        }
    }

    /// Takes the `wanted` identifiers. One that is not free gets a number, and yields to all that
    /// need none.
    pub(crate) fn claim(
        &mut self,
        case: Case,
        wanted: impl Iterator<Item = String>,
    ) -> Vec<String> {
        let wanted: Vec<_> = wanted
            .map(|name| (self.taken.insert(name.clone()), name))
            .collect();
        let gap = if case == Case::Camel { "" } else { "_" };
        let settle = |(free, name): (bool, String)| {
            if free {
                return name;
            }
            let stem = name.trim_end_matches('_');
            let number = self.numbered.entry(stem.to_owned()).or_insert(1);
            loop {
                *number += 1;
                let candidate = format!("{stem}{gap}{number}");
                if self.taken.insert(candidate.clone()) {
                    return candidate;
                }
            }
        };
        wanted.into_iter().map(settle).collect()
    }
}

/// The identifier of everything in a machine, by index.
pub(crate) struct Names {
    pub enums: Vec<String>,
    pub variants: Vec<Vec<String>>,
    /// An element of an array has its indices too, here and in the next two.
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    /// The state's fields, then the memory's.
    pub variables: Vec<String>,
    pub actions: Vec<String>,
    pub params: Vec<Vec<String>>,
    pub functions: Vec<String>,
    pub lists: Vec<String>,
    pub trees: Vec<String>,
}

/// What an identifier stands for.
#[derive(Clone, Copy)]
pub(crate) enum Role<'a> {
    Action,
    Enum,
    /// Of the enum with this name.
    Variant(&'a str),
    /// A member of a struct, or a param.
    Field,
    Function,
    List,
    Tree,
}

/// The `name` of each item.
pub(crate) fn texts<'a, T>(items: &'a [T], name: impl Fn(&'a T) -> &'a str) -> Vec<String> {
    items.iter().map(|item| name(item).to_owned()).collect()
}

impl Names {
    /// `claim` makes identifiers of the names that share a role and a parent.
    pub(crate) fn new(
        machine: &Machine,
        mut claim: impl FnMut(Role, Vec<String>) -> Vec<String>,
    ) -> Self {
        let signature = &machine.signature;
        let (actions, enums) = (&signature.actions, &signature.enums);
        let mut fields = |texts| claim(Role::Field, texts);
        let mut variables = Members::variables(signature).paths(&mut fields);
        variables.extend(fields(texts(&machine.memory, |variable| &variable.name)));
        Self {
            variables,
            inputs: Members::inputs(signature).paths(&mut fields),
            outputs: Members::outputs(signature).paths(&mut fields),
            params: (actions.iter())
                .map(|action| fields(field_names(&action.params)))
                .collect(),
            actions: claim(Role::Action, texts(actions, |action| &action.name)),
            enums: claim(Role::Enum, texts(enums, |declared| &declared.name)),
            variants: (enums.iter())
                .map(|declared| claim(Role::Variant(&declared.name), declared.variants.clone()))
                .collect(),
            functions: claim(Role::Function, texts(&machine.functions, |rule| &rule.name)),
            lists: claim(Role::List, texts(&machine.lists, |list| &list.name)),
            trees: claim(Role::Tree, texts(&machine.trees, |tree| tree.name)),
        }
    }

    /// The number of the member that `subject` is, and how it is reached in its struct.
    pub(crate) fn member(&self, subject: Subject) -> Option<(usize, &str)> {
        match subject {
            Subject::Variable(id) => Some((id.index(), &self.variables[id.index()])),
            Subject::Input(id) => Some((id.index(), &self.inputs[id.index()])),
            Subject::Level => None,
        }
    }
}

/// Whether `word` is one of the words of `list`.
pub(crate) fn among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|other| other == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_numbered_name_never_displaces_a_natural_one() {
        let texts = ["a b", "a_b", "AB2", "a b2", "", "*/", "12", "été"];
        let names =
            Scope::default().claim(Case::Camel, texts.iter().map(|text| Case::Camel.of(text)));
        assert_eq!(
            names,
            [
                "AB", "AB3", "Ab2", "AB2", "Unnamed", "Unnamed2", "N12", "Été"
            ]
        );
    }
}
