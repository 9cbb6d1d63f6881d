//! Names that stand for a value inside one expression or goal, and the limit on writing those out.

use std::rc::Rc;

use joulesmith_source::Span;

use super::resolve::not_constant;
use super::symbols::{Symbol, clash};
use super::{Checker, Place, Typed};
use crate::limits::{NESTING, UNROLLED_SIZE, no_room};
use crate::syntax::{Ast, Name, too_deep};

const NOUN: &str = "a bound name";

#[derive(Clone)]
pub(crate) struct Binding<'n> {
    pub name: Name<'n>,
    pub value: Rc<Typed>,
}

impl<'c> Checker<'c> {
    pub(crate) fn bindings(&self) -> &'c [Binding<'c>] {
        self.bindings
    }

    /// The same checker, in which `bindings` are all that are bound.
    pub(crate) fn with<'b>(&self, bindings: &'b [Binding<'b>]) -> Checker<'b>
    where
        'c: 'b,
    {
        Checker { bindings, ..*self }
    }

    pub(crate) fn binding(&self, name: &str) -> Option<&Binding<'c>> {
        self.bindings.iter().find(|bound| bound.name.text == name)
    }

    /// A use of `binding` at `span`.
    pub(super) fn bound(&self, binding: &Binding, span: Span) -> Option<Typed> {
        if self.place == Place::Constant && !binding.value.facts.is_constant() {
            let noun = "an argument that is no constant";
            return self.fail(not_constant(binding.name.text, noun, span));
        }
        let mut value = self.copy(&binding.value, span)?;
        value.expr.span = span;
        Some(value)
    }

    /// Refuses to bind a name that means something else already.
    pub(crate) fn check_fresh(&self, name: Name) -> Option<()> {
        let declared = self.symbol(name.text).map(Symbol::place);
        let bound = || Some((self.binding(name.text)?.name.span, "another bound name"));
        let variant = self.symbols.variants_named(name.text).first();
        let variant = variant.map(|_| (name.span, "a variant"));
        match declared.or_else(bound).or(variant) {
            Some(other) => self.fail(clash(name.text, (name.span, NOUN), other)),
            None => Some(()),
        }
    }

    /// A checker for `body`, which is written elsewhere and sees none of this place's own names.
    pub(super) fn inside(&self, body: &Ast, span: Span) -> Option<Self> {
        self.spend(body.size, span)?;
        let depth = self.depth + body.depth;
        if depth > NESTING {
            return self.fail(too_deep(span));
        }
        let place = match self.place {
            Place::Constant => Place::Constant,
            _ => Place::Step,
        };
        Some(Self {
            place,
            bindings: &[],
            depth,
            ..*self
        })
    }

    /// One more copy of `typed`.
    pub(crate) fn copy(&self, typed: &Typed, span: Span) -> Option<Typed> {
        self.spend(typed.facts.size - 1, span)?;
        Some(typed.clone())
    }

    /// Counts `terms` that are about to be written out for what stands at `span`.
    pub(crate) fn spend(&self, terms: u64, span: Span) -> Option<()> {
        let before = self.symbols.unrolled.get();
        let after = before.saturating_add(terms);
        self.symbols.unrolled.set(after);
        if before <= UNROLLED_SIZE && after > UNROLLED_SIZE {
            let message = format!(
                "written out, the quantifiers, arrays and defines with arguments pass the limit of {UNROLLED_SIZE} terms"
            );
            let help = "range over fewer values, or look the result up in a constant list";
            self.report.add(no_room(span, message, help));
        }
        (after <= UNROLLED_SIZE).then_some(())
    }
}
