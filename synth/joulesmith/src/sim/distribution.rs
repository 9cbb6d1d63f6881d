//! Draws inputs by their chances, among those that keep the safety assumptions.

use std::collections::HashMap;
use std::rc::Rc;

use fastrand::Rng;
use joulesmith_ir::{Bounds, Chances, InputId, Position, Spread, holds};
use joulesmith_source::Diagnostic;

use super::step_check::Situation;
use crate::context::Context;
use crate::device::Device;

/// The bounds and chances that are remembered before starting afresh.
const REMEMBERED: usize = 1 << 22;

/// The inputs that can be drawn at one position, or the outcomes after one choice.
pub(super) struct Distribution {
    /// The cases that have any weight, each with the sum of the weights up to its own.
    cases: Vec<(Vec<Bounds>, f64)>,
    /// The other cases.
    never: Vec<Vec<Bounds>>,
    /// `None` where all inputs are equally likely.
    chances: Option<Chances>,
}

impl<D: Device> Situation<D> {
    /// The outcomes that can follow what the controller does on the sensed `inputs`.
    pub(super) fn outcome_distribution(
        &self,
        context: &Context,
        inputs: &[i64],
    ) -> Result<Distribution, Diagnostic> {
        let (engine, typical) = (&context.engine, &context.preferences.typical);
        let (choice, outcomes) = self.sequels(context, inputs);
        let chances = engine.system().zip(choice).map(|(system, choice)| {
            Chances::of_outcomes(typical, system, &engine.values(self.position), &choice)
        });
        Ok(Distribution::among(outcomes, chances.transpose()?))
    }
}

impl Distribution {
    pub(super) fn among(cases: Vec<Vec<Bounds>>, mut chances: Option<Chances>) -> Self {
        let volume = |case: &Vec<Bounds>| case.iter().map(width).product();
        let weights = match &mut chances {
            Some(chances) => chances.condition(&cases),
            None => cases.iter().map(volume).collect(),
        };
        let (mut likely, mut never, mut sum) = (Vec::new(), Vec::new(), 0.0);
        for (case, weight) in cases.into_iter().zip(weights) {
            sum += weight;
            match weight > 0.0 {
                true => likely.push((case, sum)),
                false => never.push(case),
            }
        }
        Self {
            cases: likely,
            never,
            chances,
        }
    }

    /// `None` only where the game has ended for good.
    pub(super) fn draw(&self, rng: &mut Rng) -> Option<Vec<i64>> {
        let ((_, total), others) = self.cases.split_last()?;
        let lot = rng.f64() * total;
        let (case, _) = &self.cases[others.partition_point(|&(_, sum)| sum <= lot)];
        let value = |(input, &(low, high))| match &self.chances {
            Some(chances) => draw_value(chances.spread(input), (low, high), rng),
            None => rng.i64(low..=high),
        };
        Some((0..).map(InputId).zip(case).map(value).collect())
    }

    /// Whether a draw can fall in the case that holds `inputs`.
    pub(super) fn reaches(&self, inputs: &[i64]) -> bool {
        !self.never.iter().any(|case| holds(case, inputs))
    }
}

fn width(&(low, high): &Bounds) -> f64 {
    high.abs_diff(low) as f64 + 1.0
}

/// A value within `bounds`, of which some value has a chance.
fn draw_value(spread: &Spread, bounds @ (low, high): Bounds, rng: &mut Rng) -> i64 {
    let listed = spread.listed_within(bounds);
    let (mut lot, mut likely) = (rng.f64() * spread.of(bounds), low);
    for &(value, chance) in listed.iter().filter(|(_, chance)| *chance > 0.0) {
        (lot, likely) = (lot - chance, value);
        if lot < 0.0 {
            return value;
        }
    }
    match high.abs_diff(low).checked_sub(listed.len() as u64) {
        Some(last) if spread.other > 0.0 => {
            let nth = low.wrapping_add_unsigned(rng.u64(..=last));
            (listed.iter()).fold(nth, |value, &(taken, _)| value + i64::from(taken <= value))
        }
        // Only rounding leaves anything of the lot.
        _ => likely,
    }
}

/// The distributions of the positions that a run comes by.
pub(super) struct Distributions<'p> {
    context: &'p Context,
    known: HashMap<Position, Rc<Distribution>>,
    size: usize,
}

impl<'p> Distributions<'p> {
    pub(super) fn new(context: &'p Context) -> Self {
        Self {
            context,
            known: HashMap::new(),
            size: 0,
        }
    }

    /// Admissible inputs, drawn by their chances. `None` only where the game has ended for good.
    pub(super) fn draw(
        &mut self,
        position: Position,
        rng: &mut Rng,
    ) -> Result<Option<Vec<i64>>, Diagnostic> {
        let Some(sampler) = self.context.engine.sampler() else {
            return Ok(self.at(position)?.draw(rng));
        };
        let (signature, chances) = (self.context.engine.signature(), self.chances(position)?);
        let even = |input: InputId, bounds: Bounds| {
            width(&bounds) / signature.value_count(signature.inputs[input.index()].ty) as f64
        };
        let likely = chances.as_ref().and_then(|chances| {
            let weight = |input, bounds| chances.spread(input).of(bounds);
            sampler.draw(position, &weight, &mut || rng.f64())
        });
        let case = likely.or_else(|| sampler.draw(position, &even, &mut || rng.f64()));
        Ok(Distribution::among(case.into_iter().collect(), chances).draw(rng))
    }

    /// Whether a draw can give `inputs`, or others that have the same steps.
    pub(super) fn reaches(
        &mut self,
        position: Position,
        inputs: &[i64],
    ) -> Result<bool, Diagnostic> {
        if self.context.engine.sampler().is_none() {
            return Ok(self.at(position)?.reaches(inputs));
        }
        let has_chance = |chances: Chances| {
            let mut values = (0..).map(InputId).zip(inputs);
            values.all(|(input, &value)| chances.spread(input).of((value, value)) > 0.0)
        };
        Ok(self.chances(position)?.is_none_or(has_chance))
    }

    /// `None` where all inputs are equally likely.
    fn chances(&self, position: Position) -> Result<Option<Chances>, Diagnostic> {
        let (engine, typical) = (&self.context.engine, &self.context.preferences.typical);
        let system = engine.system().filter(|_| !typical.is_empty());
        system
            .map(|system| Chances::new(typical, system, &engine.values(position)))
            .transpose()
    }

    fn at(&mut self, position: Position) -> Result<Rc<Distribution>, Diagnostic> {
        if let Some(known) = self.known.get(&position) {
            return Ok(known.clone());
        }
        if self.size > REMEMBERED {
            *self = Self::new(self.context);
        }
        let cases = self.context.sensed_cases(position);
        let distribution = Rc::new(Distribution::among(cases, self.chances(position)?));
        let width = self.context.engine.signature().inputs.len() + 2;
        let bounds = (distribution.cases.len() + distribution.never.len()) * width;
        let typical = &self.context.preferences.typical;
        let shares: usize = typical.iter().map(|odds| odds.shares.len()).sum();
        self.size += bounds + shares;
        self.known.insert(position, distribution.clone());
        Ok(distribution)
    }
}
