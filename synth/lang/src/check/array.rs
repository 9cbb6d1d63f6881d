//! Arrays. Each element is an input or a variable of its own, and an index chooses among them.

use joulesmith_ir::{BinaryOp, EvalFault, Guard, Type, points};
use joulesmith_source::{Diagnostic, Span};

use super::{Array, Checker, Symbols, Typed, index_count};
use crate::report::quoted;
use crate::syntax::{Ast, AstKind, Name, Subscript};

/// A type that may be that of an array.
#[derive(Clone)]
pub(crate) struct Shape {
    pub element: Type,
    /// The type of each index. A single value has none.
    pub axes: Vec<Type>,
}

impl Shape {
    pub(crate) fn scalar(element: Type) -> Self {
        Self {
            element,
            axes: Vec::new(),
        }
    }
}

impl Symbols<'_> {
    /// How many values `ty` has, up to `u64::MAX`.
    pub(crate) fn count(&self, ty: Type) -> u64 {
        let (low, high) = self.bounds(ty);
        high.abs_diff(low).saturating_add(1)
    }

    /// How many elements these `axes` reach, up to `u64::MAX`.
    pub(crate) fn volume(&self, axes: &[Type]) -> u64 {
        (axes.iter().map(|&axis| self.count(axis))).fold(1, u64::saturating_mul)
    }

    /// The names of the elements, such as `dirty[2]`.
    pub(crate) fn element_names(&self, name: &str, axes: &[Type]) -> Vec<String> {
        let spell = |point: Vec<i64>| {
            let indices = point.iter().zip(axes);
            indices.fold(name.to_owned(), |name, (&at, axis)| {
                format!("{name}[{}]", self.show(at, axis.sort()))
            })
        };
        points(axes.iter().map(|&axis| self.bounds(axis)).collect())
            .map(spell)
            .collect()
    }
}

/// The error for a key with brackets after the name of a single value.
pub(crate) fn no_array(name: Name) -> Diagnostic {
    Diagnostic::error(format!("{} is not an array", quoted(name.text)))
        .at(name.span, "")
        .help("leave the brackets out, or give it a type such as `bool[4]`")
}

/// An element that a key may mean.
pub(crate) struct Hit {
    /// Its number among the inputs or the variables.
    pub number: u32,
    /// What must hold in a step for it to be meant.
    pub conditions: Vec<Typed>,
}

impl Checker<'_> {
    pub(super) fn element(
        &self,
        name: Name,
        array: &Array,
        indices: &[Ast],
        span: Span,
    ) -> Option<Typed> {
        let axes = &array.shape.axes;
        if indices.len() != axes.len() {
            return self.fail(index_count("array", name.text, axes.len(), span));
        }
        // Any other index may be out of range only where a condition keeps it from being read.
        for (index, &axis) in indices.iter().zip(axes) {
            if let (AstKind::Int(at), Type::Int { .. }) = (&index.kind, axis) {
                self.offset(*at, axis, index.span)?;
            }
        }
        let indices = self.indices(indices, axes.iter().map(|axis| axis.sort()))?;
        self.select(array, array.first, &indices, span)
    }

    /// The element at the last `indices`, in the part of `array` that starts at `first`.
    fn select(&self, array: &Array, first: u32, indices: &[Typed], span: Span) -> Option<Typed> {
        let Shape { element, axes } = &array.shape;
        let [index, inner @ ..] = indices else {
            return Some(self.leaf(array.role.read(first), *element, span));
        };
        let axes = &axes[axes.len() - indices.len()..];
        let (low, high) = self.symbols.bounds(axes[0]);
        let stride = self.symbols.volume(&axes[1..]) as u32;
        let part = |at: i64| self.select(array, first + (at - low) as u32 * stride, inner, span);
        let (least, most) = self.known(index).map_or(index.facts.bounds, |at| (at, at));
        let reach = (least.clamp(low, high), most.clamp(low, high));
        let value = self.search(index, reach, &part, span)?;
        match self.known(index) {
            Some(at) if (low..=high).contains(&at) => Some(value),
            _ => self.guarded(Guard::Index(low, high), self.copy(index, span)?, value),
        }
    }

    /// The `part` for the value of `index`, which is within the bounds.
    fn search(
        &self,
        index: &Typed,
        (low, high): (i64, i64),
        part: &dyn Fn(i64) -> Option<Typed>,
        span: Span,
    ) -> Option<Typed> {
        if low == high {
            return part(low);
        }
        self.spend(5, span)?;
        let middle = low + (high - low) / 2;
        let bound = Typed::int(middle, span);
        let is_low = self.binary(BinaryOp::Le, self.copy(index, span)?, bound)?;
        let lower = self.search(index, (low, middle), part, span)?;
        let upper = self.search(index, (middle + 1, high), part, span)?;
        self.branch(is_low, lower, upper, span)
    }

    /// How far `at` is from the start of `axis`.
    fn offset(&self, at: i64, axis: Type, span: Span) -> Option<u32> {
        let (low, high) = self.symbols.bounds(axis);
        if (low..=high).contains(&at) {
            return Some((at - low) as u32);
        }
        let help = "change the index, or the array's type";
        self.refuse(span, EvalFault::Element(at, low, high).to_string(), help)
    }

    /// Calls `visit` for each value of the names that the `subscripts` of a key bind, with those
    /// bound, and with the elements that the key may then mean.
    pub(crate) fn for_each_target(
        &self,
        name: Name,
        array: &Array,
        subscripts: &[Subscript],
        visit: &mut dyn FnMut(Checker, Vec<Hit>) -> Option<()>,
    ) -> Option<()> {
        let axes = &array.shape.axes;
        if subscripts.len() != axes.len() {
            let each = format!("for all elements, write `{}[i in INDEX]`", name.text);
            return self.fail(index_count("array", name.text, axes.len(), name.span).note(each));
        }
        let all = Hit {
            number: array.first,
            conditions: Vec::new(),
        };
        self.narrow(&[all], axes, subscripts, visit)
    }

    fn narrow(
        &self,
        hits: &[Hit],
        axes: &[Type],
        subscripts: &[Subscript],
        visit: &mut dyn FnMut(Checker, Vec<Hit>) -> Option<()>,
    ) -> Option<()> {
        let mut descend = |checker: Checker, index: Typed| {
            let hits = checker.step_into(hits, axes, &index.numbered())?;
            match &subscripts[1..] {
                [] => visit(checker, hits),
                rest => checker.narrow(&hits, &axes[1..], rest, visit),
            }
        };
        let sort = axes[0].sort();
        match &subscripts[0] {
            Subscript::At(index) => descend(*self, self.check(index, Some(sort))?),
            Subscript::Each(name, domain) => {
                self.for_each((*name, domain), 1, |checker, binding| {
                    match binding.value.expr.sort {
                        found if found == sort => descend(checker, Typed::clone(&binding.value)),
                        found => self.mismatch(sort, found, domain.span),
                    }
                })
            }
        }
    }

    /// The parts of `hits` that `index` may pick along the first of `axes`.
    fn step_into(&self, hits: &[Hit], axes: &[Type], index: &Typed) -> Option<Vec<Hit>> {
        let (span, known) = (index.expr.span, self.known(index));
        let (low, high) = self.symbols.bounds(axes[0]);
        let stride = self.symbols.volume(&axes[1..]) as u32;
        let mut narrowed = Vec::new();
        for hit in hits {
            for at in known.map_or(low..=high, |at| at..=at) {
                self.spend(1, span)?;
                let copies = hit
                    .conditions
                    .iter()
                    .map(|condition| self.copy(condition, span));
                let mut conditions: Vec<_> = copies.collect::<Option<_>>()?;
                if known.is_none() {
                    let here = Typed::int(at, span);
                    let is_here = self.binary(BinaryOp::Eq, self.copy(index, span)?, here)?;
                    let tested = self.copy(index, span)?;
                    conditions.push(self.guarded(Guard::Index(low, high), tested, is_here)?);
                }
                let number = hit.number + self.offset(at, axes[0], span)? * stride;
                narrowed.push(Hit { number, conditions });
            }
        }
        Some(narrowed)
    }
}
