//! A long array of booleans takes one column of a table, which lists the elements that are true.

use std::ops::Range;

use joulesmith_ir::{Signature, Type};

/// An array with more elements than this no longer fits a terminal beside the other columns.
const MOST_APART: usize = 4;

pub(crate) struct Columns {
    headings: Vec<String>,
    /// The headings that each column stands for.
    spans: Vec<Range<usize>>,
}

impl Columns {
    pub(crate) fn new(signature: &Signature, headings: Vec<String>) -> Self {
        let variables = (signature.variable_arrays.iter())
            .map(|array| (&*array.name, signature.variables[array.first.index()].ty));
        let inputs = (signature.input_arrays.iter())
            .map(|array| (&*array.name, signature.inputs[array.first.index()].ty));
        let outputs = (signature.output_arrays.iter())
            .map(|array| (&*array.name, signature.outputs[array.first.index()].ty));
        let arrays = Vec::from_iter(variables.chain(inputs).chain(outputs));
        let are_one_array = |a: &String, b: &String| {
            let ((name, _), (other, _)) = (split(a), split(b));
            name == other && arrays.contains(&(name, Type::Bool))
        };
        let mut spans = Vec::<Range<usize>>::new();
        for run in headings.chunk_by(are_one_array) {
            let first = spans.last().map_or(0, |span| span.end);
            match first..first + run.len() {
                span if run.len() > MOST_APART => spans.push(span),
                span => spans.extend(span.map(|at| at..at + 1)),
            }
        }
        Self { headings, spans }
    }

    pub(crate) fn header(&self) -> impl Iterator<Item = String> {
        let spans = self.spans.iter();
        spans.map(|span| match &self.headings[span.clone()] {
            [only] => only.clone(),
            all => split(&all[0]).0.to_owned(),
        })
    }

    /// The row for `cells`, which has one for each heading.
    pub(crate) fn row(&self, cells: &[String]) -> impl Iterator<Item = String> {
        self.spans.iter().map(|span| {
            if span.len() == 1 {
                return cells[span.start].clone();
            }
            let set = span.clone().filter(|&at| cells[at] == "true");
            match Vec::from_iter(set.map(|at| split(&self.headings[at]).1)) {
                indices if indices.is_empty() => "-".to_owned(),
                indices => indices.join(" "),
            }
        })
    }
}

/// The array's name and the indices, as `dirty` and `[2]`.
fn split(heading: &str) -> (&str, &str) {
    heading.split_at(heading.find('[').unwrap_or(heading.len()))
}
