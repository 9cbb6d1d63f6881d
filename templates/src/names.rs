//! Turns arbitrary text into identifiers that are valid and distinct.

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use joulesmith_ir::Casing as Case;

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
        let names = Scope::default().claim(Case::Camel, texts.iter().map(|it| Case::Camel.of(it)));
        assert_eq!(
            names,
            [
                "AB", "AB3", "Ab2", "AB2", "Unnamed", "Unnamed2", "N12", "Été"
            ]
        );
    }
}
