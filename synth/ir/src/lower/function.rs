//! Adds functions to a machine.

use crate::machine::{Argument, Body, Function, Op, Term};
use crate::{FunctionId, Machine};

impl Machine {
    /// Adds a function that takes just what it reads.
    pub(super) fn add(
        &mut self,
        name: &str,
        about: &'static str,
        quoted: Option<&str>,
        body: Body,
    ) -> FunctionId {
        let mut arguments = match &body {
            Body::Value(_) => Vec::new(),
            Body::ByAction(..) => vec![Argument::Action],
            Body::Update { of, arms, .. } if arms.is_empty() => vec![*of],
            Body::Update { of, .. } => vec![*of, Argument::Action],
        };
        for term in body.terms() {
            self.note_arguments(term, &mut arguments);
        }
        arguments.sort_unstable();
        arguments.dedup();
        let (name, quoted) = (name.to_owned(), quoted.map(str::to_owned));
        self.functions.push(Function {
            name,
            about,
            quoted,
            arguments,
            body,
        });
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// Adds a function whose value is `term`.
    pub(super) fn define(&mut self, name: &str, about: &'static str, term: Term) -> FunctionId {
        self.add(name, about, None, Body::Value(term))
    }

    /// Adds what `term` reads itself, apart from its operands.
    fn note_arguments(&self, term: &Term, found: &mut Vec<Argument>) {
        match term.op {
            Op::Read(subject) => found.push(self.holder(subject)),
            Op::Param(..) | Op::Output(_) | Op::Picked(_) => found.push(Argument::Action),
            Op::Call(function) => found.extend(&self.functions[function.index()].arguments),
            Op::Walk(tree, _) => {
                for subject in &self.trees[tree.index()].subjects {
                    self.note_arguments(subject.operands().first().unwrap_or(subject), found);
                }
            }
            _ => {}
        }
    }

    /// Makes `term` a function, and returns a call of it.
    pub(super) fn outline(
        &mut self,
        name: &str,
        about: &'static str,
        quoted: Option<&str>,
        term: Term,
    ) -> Term {
        let (kind, range, worst) = (term.kind, term.range, term.worst);
        let function = self.add(name, about, quoted, Body::Value(term));
        Term::bounded(Op::Call(function), kind, range, worst)
    }
}
