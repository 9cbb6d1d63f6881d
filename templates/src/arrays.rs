//! Gathers the inputs and the variables that are elements of arrays into one member each.

use joulesmith_ir::{Array, Signature, Type, points};

use crate::spelling::distinct_texts;

/// The place of an input or a variable in an array.
#[derive(Clone)]
pub(crate) struct Element<'s> {
    /// The array's name.
    pub name: &'s str,
    pub axes: &'s [Type],
    pub lengths: Vec<i64>,
    /// Each counts from 0.
    pub indices: Vec<i64>,
}

impl Element<'_> {
    /// What stands before and after its value in a Rust struct literal, where `path` reaches it.
    pub(crate) fn around(element: Option<&Self>, path: &str) -> (String, String) {
        let (opens, closes) = element.map_or((0, 0), |element| (element.opens(), element.closes()));
        let member = element
            .is_none_or(Self::is_first)
            .then(|| format!("{}: ", member_of(path)));
        (
            member.unwrap_or_default() + &"[".repeat(opens),
            "]".repeat(closes),
        )
    }

    /// How many rows it is the first of.
    fn opens(&self) -> usize {
        self.indices.iter().rev().take_while(|&&at| at == 0).count()
    }

    /// How many rows it is the last of.
    fn closes(&self) -> usize {
        let pairs = self.indices.iter().zip(&self.lengths).rev();
        pairs.take_while(|&(at, &length)| at + 1 == length).count()
    }

    pub(crate) fn is_first(&self) -> bool {
        self.opens() == self.indices.len()
    }
}

/// The member that a path such as `dirty[2]` starts with.
pub(crate) fn member_of(path: &str) -> &str {
    path.split('[').next().unwrap_or(path)
}

/// The inputs or the variables, each with its name and its place if it has one.
#[derive(Default)]
pub(crate) struct Members<'s>(Vec<(&'s str, Option<Element<'s>>)>);

impl<'s> Members<'s> {
    pub(crate) fn inputs(signature: &'s Signature) -> Self {
        let names = signature.inputs.iter().map(|input| &*input.name);
        Self::new(signature, names, &signature.input_arrays, |id| id.index())
    }

    pub(crate) fn outputs(signature: &'s Signature) -> Self {
        let names = signature.outputs.iter().map(|output| &*output.name);
        Self::new(signature, names, &signature.output_arrays, |id| id.index())
    }

    pub(crate) fn variables(signature: &'s Signature) -> Self {
        let names = signature.variables.iter().map(|variable| &*variable.name);
        let arrays = &signature.variable_arrays;
        Self::new(signature, names, arrays, |id| id.index())
    }

    fn new<Id>(
        signature: &Signature,
        names: impl Iterator<Item = &'s str>,
        arrays: &'s [Array<Id>],
        index: fn(&Id) -> usize,
    ) -> Self {
        let mut all: Vec<_> = names.map(|name| (name, None)).collect();
        for Array { name, first, axes } in arrays {
            let lengths =
                Vec::from_iter(axes.iter().map(|&axis| signature.value_count(axis) as i64));
            let places = points(lengths.iter().map(|length| (0, length - 1)).collect());
            for ((_, element), indices) in all[index(first)..].iter_mut().zip(places) {
                let lengths = lengths.clone();
                *element = Some(Element {
                    name,
                    axes,
                    lengths,
                    indices,
                });
            }
        }
        Self(all)
    }

    /// The place in an array of the one with this `index`.
    pub(crate) fn element(&self, index: usize) -> Option<&Element<'s>> {
        self.0.get(index).and_then(|(_, element)| element.as_ref())
    }

    /// How each is reached in its struct, as in `slot` or `dirty[2]`. `claim` turns the names of the
    /// struct's members into identifiers.
    pub(crate) fn paths(&self, claim: impl FnOnce(Vec<String>) -> Vec<String>) -> Vec<String> {
        let names = self.0.iter().filter_map(|(name, element)| match element {
            Some(element) => element.is_first().then_some(element.name),
            None => Some(*name),
        });
        let mut idents = claim(distinct_texts(names)).into_iter();
        let mut ident = String::new();
        let path = |index| {
            let element = self.element(index);
            if element.is_none_or(Element::is_first) {
                ident = idents.next().unwrap_or_default();
            }
            let indices = element.iter().flat_map(|element| &element.indices);
            indices.fold(ident.clone(), |path, at| format!("{path}[{at}]"))
        };
        (0..self.0.len()).map(path).collect()
    }
}
