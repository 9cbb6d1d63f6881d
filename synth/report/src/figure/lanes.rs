//! The rows under a timeline, which show the steps at which an action or an input occurs.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use joulesmith::Step;
use joulesmith_ir::{Field, Signature, Type};

/// The most lanes of one kind. The least busy ones are left out.
const MOST_LANES: usize = 10;

/// How strongly a step is marked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shade {
    Blank,
    Light,
    Medium,
    Full,
}

pub(super) struct Lane {
    pub(super) name: String,
    /// One for each step.
    pub(super) shades: Vec<Shade>,
}

pub(super) struct Lanes {
    pub(super) shown: Vec<Lane>,
    pub(super) hidden: usize,
}

impl Lanes {
    /// A lane for each action that is taken, or for each param if there is only one action.
    pub(super) fn of_actions(signature: &Signature, steps: &[Step]) -> Self {
        let mut lanes = match &signature.actions[..] {
            _ if !signature.names_actions() => Vec::new(),
            [only] if !only.params.is_empty() => fields(signature, &only.params, steps, |step| {
                Some(&step.choice.as_ref()?.args)
            }),
            actions => {
                let taken = |step: &Step| Some(step.choice.as_ref()?.action.index() as i64);
                let taken = Vec::from_iter(steps.iter().map(taken));
                by_value(&taken, |action| actions[action as usize].name.clone())
            }
        };
        lanes.extend(fields(signature, &signature.outputs, steps, |step| {
            Some(&step.choice.as_ref()?.outputs)
        }));
        Self::busiest(lanes)
    }

    pub(super) fn of_inputs(signature: &Signature, steps: &[Step]) -> Self {
        let inputs: Values = |step| Some(&step.inputs);
        Self::busiest(fields(signature, signature.sensed(), steps, inputs))
    }

    pub(super) fn of_outcomes(signature: &Signature, steps: &[Step]) -> Self {
        let outcomes: Values = |step| step.choice.as_ref().and(Some(&step.outcomes));
        Self::busiest(fields(signature, signature.outcomes(), steps, outcomes))
    }

    fn busiest(lanes: Vec<Lane>) -> Self {
        let hidden = lanes.len().saturating_sub(MOST_LANES);
        let mut lanes: Vec<_> = lanes.into_iter().enumerate().collect();
        lanes.sort_by_cached_key(|(_, lane)| {
            let marked = lane.shades.iter().filter(|&&shade| shade != Shade::Blank);
            Reverse(marked.count())
        });
        lanes.truncate(MOST_LANES);
        lanes.sort_by_key(|(place, _)| *place);
        let shown = lanes.into_iter().map(|(_, lane)| lane).collect();
        Self { shown, hidden }
    }
}

/// Picks some values of a step, if it has them.
type Values = fn(&Step) -> Option<&[i64]>;

/// A variant has its own lane. A number or a boolean is the darker the higher it is in its range.
fn fields(signature: &Signature, fields: &[Field], steps: &[Step], values: Values) -> Vec<Lane> {
    let lanes = fields.iter().enumerate().flat_map(|(index, field)| {
        let values = Vec::from_iter(steps.iter().map(|step| Some(values(step)?[index])));
        if let Type::Enum(_) = field.ty {
            return by_value(&values, |value| {
                format!("{}={}", field.name, signature.show(field.ty, value))
            });
        }
        let (low, high) = signature.range(field.ty).into_inner();
        let shade = |value: i64| {
            let thirds =
                (3 * u128::from(value.abs_diff(low))).div_ceil(high.abs_diff(low).max(1).into());
            [Shade::Blank, Shade::Light, Shade::Medium, Shade::Full][thirds.min(3) as usize]
        };
        let shades = values.iter().map(|value| value.map_or(Shade::Blank, shade));
        vec![Lane {
            name: field.name.clone(),
            shades: shades.collect(),
        }]
    });
    lanes.collect()
}

fn by_value(values: &[Option<i64>], name: impl Fn(i64) -> String) -> Vec<Lane> {
    let distinct: BTreeSet<_> = values.iter().flatten().copied().collect();
    let lanes = distinct.into_iter().map(|own| {
        let shades = values.iter().map(|&value| match value == Some(own) {
            true => Shade::Full,
            false => Shade::Blank,
        });
        Lane {
            name: name(own),
            shades: shades.collect(),
        }
    });
    lanes.collect()
}
