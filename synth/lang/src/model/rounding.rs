//! A step's energy is summed exactly, and rounded down once.

use joulesmith_ir::{BinaryOp, Sort};
use joulesmith_source::Diagnostic;

use super::costs;
use crate::check::{Checker, Typed};
use crate::report::optional;
use crate::shape::Field;
use crate::units::{Dimension, Quantity, Ratio, show_amount, write_amount};

/// The share by which rounding may overstate a cost without a warning.
const TOLERANCE: f64 = 0.05;

/// An `energy` key. It has a scale, in the spec's unit, only if it may not be whole.
pub(super) fn read(field: Field, checker: Checker) -> Option<Option<Typed>> {
    optional(field.map(|node| {
        let typed = checker.measure_in(node, Sort::Int)?;
        let span = typed.expr.span;
        match typed.facts.scale.map(|scale| scale.dimension) {
            None | Some(Dimension::NONE) => checker.plain(typed),
            Some(Dimension::ENERGY) => {
                let typed = checker.folded(typed)?;
                let scale = checker.fitting(typed.facts.scale?.over(checker.unit(span)?), span)?;
                match scale.value.is_integer() {
                    true => checker.times(typed, scale.value.to_integer()),
                    false => Some(typed.scaled(Some(scale))),
                }
            }
            Some(found) => checker.wrong_dimension(Dimension::ENERGY, found, span),
        }
    }))
}

/// The greatest whole number that is not above `energy`.
pub(super) fn down(energy: Typed, checker: Checker) -> Option<Typed> {
    let (Some(Quantity { value: scale, .. }), span) = (energy.facts.scale, energy.expr.span) else {
        return Some(energy);
    };
    let int = |value| checker.int(Some(value), span);
    if checker.known(&energy).is_some() {
        return int(checker.exact(&energy)?.value.floor().to_integer());
    }
    checker.binary(
        BinaryOp::Div,
        checker.times(energy, *scale.numer())?,
        int(*scale.denom())?,
    )
}

/// The energy of the steps that pick one action.
pub(super) struct StepEnergy<'s> {
    common: Option<&'s Typed>,
    own: Option<Typed>,
    /// The sum of both, if it may not be whole.
    total: Option<Typed>,
    checker: Checker<'s>,
}

impl<'s> StepEnergy<'s> {
    pub(super) fn new(
        common: Option<&'s Typed>,
        own: Option<Typed>,
        checker: Checker<'s>,
    ) -> Option<Self> {
        let terms = || own.iter().chain(common);
        let total = terms()
            .find(|term| term.facts.scale.is_some())
            .map(|first| {
                let span = first.expr.span;
                let copies = terms().map(|term| checker.copy(term, span));
                checker.fold(BinaryOp::Add, copies.collect::<Option<_>>()?, span)
            });
        Some(Self {
            common,
            total: optional(total)?,
            own,
            checker,
        })
    }

    /// What the action adds to the energy of `every_step`, once that is rounded down.
    pub(super) fn own_part(self) -> Option<Option<Typed>> {
        let checker = self.checker;
        let is_whole = |term: &Typed| term.facts.scale.is_none();
        optional(self.own.map(|own| match self.common {
            Some(common) if !is_whole(common) && !is_whole(&own) => {
                let [total, common] = [self.total?, common.clone()].map(|term| down(term, checker));
                checker.binary(BinaryOp::Sub, total?, common?)
            }
            _ => down(own, checker),
        }))
    }

    /// Warns if rounding overstates what `action` costs. `unit` is the text of `energy.unit`.
    pub(super) fn warn_of_waste(&self, action: &str, unit: Option<&str>) -> Option<()> {
        let total = self.total.as_ref()?;
        let scale = total.facts.scale?;
        let in_units = |count: i64| scale.times(Quantity::whole(-i128::from(count)));
        let counts = costs::of(total, self.checker);
        let costs = Vec::from_iter(counts.into_iter().filter_map(in_units));
        // The cost that suffers most in a unit that is smaller by so many digits, and by how much.
        let worst = |digits: i32| {
            let finer = Quantity::number(Ratio::from_integer(10).pow(digits));
            let costs = costs
                .iter()
                .filter_map(|cost| Some(cost.times(finer)?.value));
            let wastes = costs.map(|cost| (cost, float(cost.ceil()) / float(cost) - 1.0));
            wastes
                .filter(|&(_, waste)| waste > TOLERANCE)
                .max_by(|(_, waste), (_, other)| waste.total_cmp(other))
        };
        let (cost, waste) = worst(0)?;
        let digits = (1..30).find(|&digits| worst(digits).is_none())? as usize;
        let exact = show_amount(format_args!("{:.*}", digits + 2, float(cost)), unit);
        let finer = write_amount(format_args!("0.{:0>digits$}", 1), unit);
        let (percent, counted) = (100.0 * waste, show_amount(cost.ceil(), unit));
        let message = format!("rounding overstates a cost of `{action}` by {percent:.0}%");
        let label = format!("a step that costs {exact} counts as {counted}");
        let help = format!(
            "`unit: {finer}` would do; amounts that are plain integers then count that unit"
        );
        let warning = Diagnostic::warning(message).at(total.expr.span, label);
        self.checker.report.add(warning.help(help));
        Some(())
    }
}

fn float(value: Ratio) -> f64 {
    *value.numer() as f64 / *value.denom() as f64
}
