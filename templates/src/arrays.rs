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
        let (opens, closes) = element.map_or((0, 0), |it| (it.opens(), it.closes()));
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
pub(crate) struct Members<'s>(Vec<(&'s str, Option<Element<'s>>)>);

impl<'s> Members<'s> {
    pub(crate) fn inputs(signature: &'s Signature) -> Self {
        let names = signature.inputs.iter().map(|it| &*it.name);
        Self::new(signature, names, &signature.input_arrays, |id| id.index())
    }

    pub(crate) fn outputs(signature: &'s Signature) -> Self {
        let names = signature.outputs.iter().map(|it| &*it.name);
        Self::new(signature, names, &signature.output_arrays, |id| id.index())
    }

    pub(crate) fn variables(signature: &'s Signature) -> Self {
        let names = signature.variables.iter().map(|it| &*it.name);
        Self::new(signature, names, &signature.variable_arrays, |id| {
            id.index()
        })
    }

    fn new<Id>(
        signature: &Signature,
        names: impl Iterator<Item = &'s str>,
        arrays: &'s [Array<Id>],
        index: fn(&Id) -> usize,
    ) -> Self {
        let mut all: Vec<_> = names.map(|name| (name, None)).collect();
        for Array { name, first, axes } in arrays {
            let lengths: Vec<_> = axes
                .iter()
                .map(|&it| signature.value_count(it) as i64)
                .collect();
            let places = points(lengths.iter().map(|length| (0, length - 1)).collect());
            for (member, indices) in all[index(first)..].iter_mut().zip(places) {
                let lengths = lengths.clone();
                member.1 = Some(Element {
                    name,
                    axes,
                    lengths,
                    indices,
                });
            }
        }
        Self(all)
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = Option<&Element<'s>>> {
        self.0.iter().map(|it| it.1.as_ref())
    }

    /// How each is reached in its struct, as in `slot` or `dirty[2]`. `claim` turns the names of the
    /// struct's members into identifiers.
    pub(crate) fn paths(&self, claim: impl FnOnce(Vec<&str>) -> Vec<String>) -> Vec<String> {
        let names = self.0.iter().filter_map(|(name, element)| match element {
            Some(element) => element.is_first().then_some(element.name),
            None => Some(*name),
        });
        let texts = distinct_texts(names);
        let mut idents = claim(texts.iter().map(String::as_str).collect()).into_iter();
        let mut ident = String::new();
        let path = |element: Option<&Element>| {
            if element.is_none_or(Element::is_first) {
                ident = idents.next().unwrap_or_default();
            }
            let indices = element.iter().flat_map(|it| &it.indices);
            indices.fold(ident.clone(), |path, at| format!("{path}[{at}]"))
        };
        self.elements().map(path).collect()
    }
}
