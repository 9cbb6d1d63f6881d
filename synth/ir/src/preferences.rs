//! Which of the winning controllers a spec asks for. None of this changes a verdict or a credit.

use std::sync::Arc;

use joulesmith_source::{Diagnostic, Span};

use crate::{
    Bounds, Choice, Definitions, EvalError, Expr, ExprKind, Field, InputId, Scope, Signature,
    System,
};

/// A chance of 100%, in the hundredths of a percent that chances are counted in.
pub const CERTAIN: i64 = 10_000;

/// The keys of a spec that say what its author would like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preferences {
    /// About how many steps a liveness guarantee may be put off for wishes.
    pub patience: u32,
    /// The level below which nothing is spent on standing goals.
    pub reserve: u64,
    /// The terms whose sum should have a high average.
    pub rewards: Vec<Reward>,
    /// How the inputs usually behave. Those that are not listed are even.
    pub typical: Vec<Odds>,
    /// What `step_anyway` does where no move is safe.
    pub fallback: Option<Choice>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            // The most that a counter of one byte holds.
            patience: u8::MAX.into(),
            reserve: 0,
            rewards: Vec::new(),
            typical: Vec::new(),
            fallback: None,
        }
    }
}

/// One term of the reward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reward {
    /// The user's name for it, which may be any text.
    pub name: String,
    /// An integer. It is evaluated like a goal, and may read the level.
    pub expr: Expr,
}

impl Reward {
    /// The message for a term that has no value in some step.
    pub fn failure(&self, error: EvalError) -> Diagnostic {
        let reward = format!("in a reachable step, the reward `{}` has", self.name);
        no_value(&reward, error)
    }
}

fn no_value(subject_and_verb: &str, error: EvalError) -> Diagnostic {
    let message = format!("{subject_and_verb} no value: {}", error.fault);
    (Diagnostic::error(message).at(error.span, "")).help("guard the expression with `if`")
}

/// The chances of one input's values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Odds {
    /// The input.
    pub input: InputId,
    /// Values in rising order, each with a formula over the variables for its share of `whole`.
    /// An outcome's may read the choice too.
    /// None is negative. The other values share the rest evenly.
    pub shares: Vec<(i64, Expr)>,
    /// [`CERTAIN`], or the number of steps in which the shares were counted.
    pub whole: i64,
    /// What the formulas refer to: the model's definitions, then the percentages that it leaves out.
    pub definitions: Arc<Definitions>,
    /// Where they were written.
    pub span: Span,
}

/// The chances of the sensed inputs at one position, or of the outcomes after a choice, before
/// the assumptions rule any out.
#[derive(Clone, Debug)]
pub struct Chances {
    inputs: Vec<Spread>,
}

/// The chances of one input.
#[derive(Clone, Debug)]
pub struct Spread {
    /// Values in rising order, each with its chance from 0 to 1.
    pub listed: Vec<(i64, f64)>,
    /// The chance of each other value.
    pub other: f64,
}

impl Spread {
    fn even(other: f64) -> Self {
        let listed = Vec::new();
        Self { listed, other }
    }

    /// Those of the listed values that are within `bounds`.
    pub fn listed_within(&self, (low, high): Bounds) -> &[(i64, f64)] {
        let first = self.listed.partition_point(|&(value, _)| value < low);
        &self.listed[first..self.listed.partition_point(|&(value, _)| value <= high)]
    }

    /// The chance of a value within `bounds`.
    pub fn of(&self, bounds @ (low, high): Bounds) -> f64 {
        let listed = self.listed_within(bounds);
        let others = high.abs_diff(low) as f64 + 1.0 - listed.len() as f64;
        listed.iter().map(|(_, chance)| chance).sum::<f64>() + others * self.other
    }
}

impl Chances {
    /// The chances that `typical` gives where the system's variables have `values`.
    ///
    /// # Errors
    ///
    /// A chance has no value, or those of an input cannot add up to 100%.
    pub fn new(typical: &[Odds], system: &System, values: &[i64]) -> Result<Self, Diagnostic> {
        Self::of(typical, &system.signature, values, None)
    }

    /// Like [`new`](Self::new), for the outcomes after `choice`.
    pub fn of_outcomes(
        typical: &[Odds],
        system: &System,
        values: &[i64],
        choice: &Choice,
    ) -> Result<Self, Diagnostic> {
        let signature = &system.signature;
        Self::of(typical, signature, values, Some(choice))
            .map_err(|error| error.note(format!("after `{}`", signature.show_choice(choice))))
    }

    fn of(
        typical: &[Odds],
        signature: &Signature,
        values: &[i64],
        choice: Option<&Choice>,
    ) -> Result<Self, Diagnostic> {
        let (first, fields) = match choice {
            Some(_) => (signature.sensed().len(), signature.outcomes()),
            None => (0, signature.sensed()),
        };
        let even = |field: &Field| Spread::even((signature.value_count(field.ty) as f64).recip());
        let mut inputs = Vec::from_iter(fields.iter().map(even));
        for odds in typical {
            let place = odds.input.index().checked_sub(first);
            if let Some(spread) = place.and_then(|at| inputs.get_mut(at)) {
                *spread = (odds.at(signature, values, choice))
                    .map_err(|error| in_state(error, signature, values))?;
            }
        }
        Ok(Self { inputs })
    }

    /// The chances of one input. Outcomes count from 0 here.
    pub fn spread(&self, input: InputId) -> &Spread {
        &self.inputs[input.index()]
    }

    /// The chance of each of a position's `cases`, given that the inputs are in one of them. If
    /// none has any, all their inputs are equally likely, and so these chances become.
    pub fn condition<B: AsRef<[Bounds]>>(&mut self, cases: &[B]) -> Vec<f64> {
        let weigh = |inputs: &[Spread]| -> Vec<f64> {
            let weight = |case: &B| {
                std::iter::zip(inputs, case.as_ref())
                    .map(|(spread, &bounds)| spread.of(bounds))
                    .product()
            };
            cases.iter().map(weight).collect()
        };
        let mut weights = weigh(&self.inputs);
        if weights.iter().all(|&weight| weight <= 0.0) {
            // Any one chance would do. This one keeps a product of many inputs in range.
            self.inputs.fill(Spread::even(0.5));
            weights = weigh(&self.inputs);
        }
        let total: f64 = weights.iter().sum();
        weights.iter().map(|weight| weight / total).collect()
    }
}

impl Odds {
    /// Whether the shares are the same at every position, as far as a glance tells.
    pub fn is_constant(&self) -> bool {
        (self.shares.iter()).all(|(_, share)| matches!(share.kind, ExprKind::Const(_)))
    }

    /// Refuses a `sum` of shares that the input called `name` cannot have. If it `is_complete`, no
    /// other value is left to take the rest.
    pub fn check_sum(&self, name: &str, sum: i128, is_complete: bool) -> Result<(), Diagnostic> {
        let rest = i128::from(self.whole) - sum;
        // Rounding loses 1% in 33% thrice, and up to a last digit in each of many shares.
        let rounding = i128::from(self.whole / 100).max(self.shares.len() as i128);
        let help = match rest {
            ..0 => "lower them to 100% or less in all",
            _ if is_complete && (rest > rounding || sum == 0) => {
                "every value is listed, so raise them to 100% in all, or leave one out to take the rest"
            }
            _ => return Ok(()),
        };
        let percent = sum as f64 * 100.0 / self.whole as f64;
        let error = Diagnostic::error(format!("the chances of `{name}` add up to {percent}%"));
        Err(error.at(self.span, "").help(help))
    }

    fn at(
        &self,
        signature: &Signature,
        values: &[i64],
        choice: Option<&Choice>,
    ) -> Result<Spread, Diagnostic> {
        let input = &signature.inputs[self.input.index()];
        let scope = Scope {
            definitions: &self.definitions,
            variables: values,
            inputs: &[],
            choice,
            level: 0,
        };
        let (mut listed, mut sum) = (Vec::with_capacity(self.shares.len()), 0_i128);
        for (value, expr) in &self.shares {
            let refuse = |error| no_value(&format!("the chances of `{}` have", input.name), error);
            let share = scope.eval(expr).map_err(refuse)?;
            sum += i128::from(share);
            listed.push((*value, share as f64 / self.whole as f64));
        }
        let others = signature.value_count(input.ty) - listed.len() as u64;
        self.check_sum(&input.name, sum, others == 0)?;
        // Where every value is listed, the chances keep their proportions, as 33.33% thrice should.
        let rest = (i128::from(self.whole) - sum) as f64 / self.whole as f64;
        let other = rest / others.max(1) as f64;
        Ok(Spread { listed, other })
    }
}

/// Says at which `values` of the variables `error` shows.
fn in_state(error: Diagnostic, signature: &Signature, values: &[i64]) -> Diagnostic {
    match &*signature.show_state(values) {
        "" => error,
        state => error.note(format!("in the reachable state {state}")),
    }
}
