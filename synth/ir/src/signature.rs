//! The names and types through which a controller meets its device.

use crate::support::intern::same;
use std::ops::{Range, RangeInclusive};

use crate::{ActionId, EnumId, GoalId, InputId, OutputId, VariableId};

/// The least and the greatest of some values.
pub type Bounds = (i64, i64);

/// The type of an expression: a [`Type`] without integer bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// True or false.
    Bool,
    /// A 64-bit integer.
    Int,
    /// A variant of this enum.
    Enum(EnumId),
}

/// The type of a value. Every value is held as an `i64`: a boolean as 0 or 1, a variant as its
/// index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// True or false.
    Bool,
    /// An integer within bounds.
    Int {
        /// The least value.
        low: i64,
        /// The greatest value.
        high: i64,
    },
    /// One of an enum's variants.
    Enum(EnumId),
}

impl Type {
    /// The type of an expression that reads such a value.
    pub const fn sort(self) -> Sort {
        match self {
            Self::Bool => Sort::Bool,
            Self::Int { .. } => Sort::Int,
            Self::Enum(id) => Sort::Enum(id),
        }
    }
}

/// A list of variants.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Enum {
    /// Its name under `types:`, or else that of the first thing declared with it.
    pub name: String,
    /// The variants, in order.
    pub variants: Vec<String>,
}

/// An input, an output or a param.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    /// The user's name for it.
    pub name: String,
    /// Its type.
    pub ty: Type,
}

/// A state variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    /// The user's name for it.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// Its first value.
    pub init: i64,
}

/// Values that the spec declares as one array. Its elements follow each other, with the
/// last index changing fastest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Array<Id> {
    /// The user's name for it.
    pub name: String,
    /// Its first element.
    pub first: Id,
    /// The type of each index.
    pub axes: Vec<Type>,
}

/// Something the controller can do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Action {
    /// The user's name for it. It is empty for the only action of a spec that lists none.
    pub name: String,
    /// What is picked along with it.
    pub params: Vec<Field>,
}

/// An action with values for its params, and for the outputs.
#[derive(Clone, Debug, Default, Eq, PartialOrd, Ord, Hash)]
#[expect(
    clippy::derived_hash_with_manual_eq,
    reason = "it compares the same fields"
)]
pub struct Choice {
    /// The action.
    pub action: ActionId,
    /// One value for each param.
    pub args: Vec<i64>,
    /// One value for each output.
    pub outputs: Vec<i64>,
}

impl PartialEq for Choice {
    fn eq(&self, other: &Self) -> bool {
        self.action == other.action
            && same(&self.args, &other.args)
            && same(&self.outputs, &other.outputs)
    }
}

impl Choice {
    /// The action's number, its params and the outputs.
    pub fn numbers(&self) -> impl Iterator<Item = i64> {
        std::iter::once(self.action.0.into()).chain(self.args.iter().chain(&self.outputs).copied())
    }
}

/// Why inputs cannot occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// This input is outside its type.
    Range(InputId),
    /// This safety assumption rules them out.
    Assumption(GoalId),
}

/// Who keeps a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The environment.
    Assume,
    /// The controller.
    Guarantee,
}

/// A goal as people read it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GoalInfo {
    /// Who keeps it.
    pub side: Side,
    /// The user's name for it, or else its text.
    pub name: String,
    /// The goal in the spec's words, such as `infinitely often: upload`.
    pub text: String,
    /// Whether only an infinite run can break it.
    pub liveness: bool,
}

/// Everything about a device that has a name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    /// The spec's name.
    pub name: String,
    /// The unit of energy.
    pub unit: Option<String>,
    /// The least level that the battery may have.
    pub minimum: u64,
    /// The enums that the types refer to.
    pub enums: Vec<Enum>,
    /// The state variables.
    pub variables: Vec<Variable>,
    /// What the environment picks: the [sensed](Self::sensed) inputs, then the outcomes.
    pub inputs: Vec<Field>,
    /// So many of the last inputs are *outcomes*, which are picked after the action.
    pub outcome_count: usize,
    /// The variables that form arrays.
    pub variable_arrays: Vec<Array<VariableId>>,
    /// The inputs that form arrays.
    pub input_arrays: Vec<Array<InputId>>,
    /// What the controller picks.
    pub actions: Vec<Action>,
    /// What it sets along with every action.
    pub outputs: Vec<Field>,
    /// The outputs that form arrays.
    pub output_arrays: Vec<Array<OutputId>>,
    /// The assumptions, then the guarantees, each in file order.
    pub goals: Vec<GoalInfo>,
}

impl Signature {
    /// The values of `ty`.
    pub fn range(&self, ty: Type) -> RangeInclusive<i64> {
        match ty {
            Type::Bool => 0..=1,
            Type::Int { low, high } => low..=high,
            Type::Enum(id) => 0..=self.enums[id.index()].variants.len() as i64 - 1,
        }
    }

    /// The box of all inputs.
    pub fn input_bounds(&self) -> Vec<Bounds> {
        self.bounds(&self.inputs)
    }

    /// The box of all values of `fields`.
    pub fn bounds(&self, fields: &[Field]) -> Vec<Bounds> {
        let bounds = |field: &Field| self.range(field.ty).into_inner();
        fields.iter().map(bounds).collect()
    }

    /// Whether the spec lists actions, rather than outputs alone.
    pub fn names_actions(&self) -> bool {
        self.outputs.is_empty() || self.actions.iter().any(|action| !action.name.is_empty())
    }

    /// The choice with these [`numbers`](Choice::numbers), if it has as many as its action needs.
    pub fn choice(&self, numbers: &[i64]) -> Option<Choice> {
        let (&action, values) = numbers.split_first()?;
        let action = ActionId(action.try_into().ok()?);
        let (args, outputs) =
            values.split_at_checked(self.actions.get(action.index())?.params.len())?;
        (outputs.len() == self.outputs.len()).then(|| Choice {
            action,
            args: args.into(),
            outputs: outputs.into(),
        })
    }

    /// Whether `choice` is one of its [`choices`](Self::choices).
    pub fn offers(&self, choice: &Choice) -> bool {
        let fit = |fields: &[Field], values: &[i64]| {
            fields.len() == values.len() && holds(&self.bounds(fields), values)
        };
        let action = self.actions.get(choice.action.index());
        action.is_some_and(|action| fit(&action.params, &choice.args))
            && fit(&self.outputs, &choice.outputs)
    }

    /// The inputs that the controller sees before it acts.
    pub fn sensed(&self) -> &[Field] {
        &self.inputs[..self.inputs.len() - self.outcome_count]
    }

    /// The inputs that are picked after the action.
    pub fn outcomes(&self) -> &[Field] {
        &self.inputs[self.sensed().len()..]
    }

    /// The place of `input` among the outcomes, if it is one.
    pub fn outcome_place(&self, input: InputId) -> Option<usize> {
        input.index().checked_sub(self.sensed().len())
    }

    /// What messages call `input`, as in "the outcome `acked`".
    pub fn describe_input(&self, input: InputId) -> String {
        let noun = self.outcome_place(input).map_or("input", |_| "outcome");
        format!("the {noun} `{}`", self.inputs[input.index()].name)
    }

    /// The sensed part of `inputs`, then `outcomes`.
    pub fn with_outcomes<T: Clone>(&self, inputs: &[T], outcomes: &[T]) -> Vec<T> {
        [&inputs[..self.sensed().len()], outcomes].concat()
    }

    /// The first sensed one of `inputs` that is missing or outside its type.
    pub fn stray_input(&self, inputs: &[i64]) -> Option<Breach> {
        self.stray(inputs, 0..self.sensed().len())
    }

    /// The first outcome in `inputs` that is missing or outside its type.
    pub fn stray_outcome(&self, inputs: &[i64]) -> Option<Breach> {
        self.stray(inputs, self.sensed().len()..self.inputs.len())
    }

    fn stray(&self, inputs: &[i64], mut places: Range<usize>) -> Option<Breach> {
        let fits = |at: usize| {
            (inputs.get(at)).is_some_and(|value| self.range(self.inputs[at].ty).contains(value))
        };
        let stray = places.find(|&at| !fits(at))?;
        Some(Breach::Range(InputId(stray as u32)))
    }

    /// How many ways there are to pick the params of `action` and the outputs, up to `u64::MAX`.
    pub fn choice_count(&self, action: &Action) -> u64 {
        let fields = action.params.iter().chain(&self.outputs);
        let counts = fields.map(|field| self.value_count(field.ty));
        counts.fold(1, u64::saturating_mul)
    }

    /// The same for all actions together.
    pub fn all_choices(&self) -> u64 {
        let counts = self.actions.iter().map(|action| self.choice_count(action));
        counts.fold(0, u64::saturating_add)
    }

    /// How many values `ty` has, up to `u64::MAX`.
    pub fn value_count(&self, ty: Type) -> u64 {
        let (low, high) = self.range(ty).into_inner();
        high.abs_diff(low).saturating_add(1)
    }

    /// Every action with all values of its params and of the outputs, in file order.
    pub fn choices(&self) -> impl Iterator<Item = Choice> {
        (0..self.actions.len() as u32).flat_map(|action| self.choices_of(ActionId(action)))
    }

    /// Those of the [`choices`](Self::choices) that pick `action`.
    pub fn choices_of(&self, action: ActionId) -> impl Iterator<Item = Choice> {
        self.args(&self.actions[action.index()])
            .flat_map(move |args| {
                points(self.bounds(&self.outputs)).map(move |outputs| Choice {
                    action,
                    args: args.clone(),
                    outputs,
                })
            })
    }

    /// All values of the params of `action`, in rising order.
    pub fn args(&self, action: &Action) -> impl Iterator<Item = Vec<i64>> + use<> {
        points(self.bounds(&action.params))
    }

    /// The goals of one side.
    pub fn goals_of(&self, side: Side) -> impl Iterator<Item = (GoalId, &GoalInfo)> {
        let goals = (0..).map(GoalId).zip(&self.goals);
        goals.filter(move |(_, goal)| goal.side == side)
    }

    /// The liveness goals of one side.
    pub fn liveness_goals(&self, side: Side) -> Vec<GoalId> {
        let goals = self.goals_of(side).filter(|(_, goal)| goal.liveness);
        goals.map(|(id, _)| id).collect()
    }

    /// `value` as a spec would write it.
    pub fn show(&self, ty: Type, value: i64) -> String {
        match ty {
            Type::Bool => (value != 0).to_string(),
            Type::Enum(id) if self.range(ty).contains(&value) => {
                self.enums[id.index()].variants[value as usize].clone()
            }
            Type::Int { .. } | Type::Enum(_) => value.to_string(),
        }
    }

    /// `choice` as in `heat(power=2), fan=low`.
    pub fn show_choice(&self, choice: &Choice) -> String {
        let mut parts = Vec::from_iter(self.names_actions().then(|| self.show_action(choice)));
        parts.extend(self.show_fields(&self.outputs, &choice.outputs));
        parts.join(", ")
    }

    /// The variables with these `values`, as in `slot=2, busy=true`.
    pub fn show_state(&self, values: &[i64]) -> String {
        let show = |(Variable { name, ty, .. }, &value): (&Variable, _)| {
            format!("{name}={}", self.show(*ty, value))
        };
        Vec::from_iter(self.variables.iter().zip(values).map(show)).join(", ")
    }

    /// The action of `choice`, as in `heat(power=2)`.
    pub fn show_action(&self, choice: &Choice) -> String {
        let action = &self.actions[choice.action.index()];
        match &self.show_fields(&action.params, &choice.args)[..] {
            [] => action.name.clone(),
            args => format!("{}({})", action.name, args.join(", ")),
        }
    }

    /// Each of `fields` with its value, as in `power=2`.
    pub fn show_fields(&self, fields: &[Field], values: &[i64]) -> Vec<String> {
        let pairs = std::iter::zip(fields, values);
        pairs
            .map(|(field, &value)| format!("{}={}", field.name, self.show(field.ty, value)))
            .collect()
    }
}

/// Every point of a box, with the last coordinate changing fastest.
pub fn points(bounds: Vec<Bounds>) -> impl Iterator<Item = Vec<i64>> {
    std::iter::successors(Some(corner(&bounds)), move |point| {
        let digit = (0..point.len()).rfind(|&digit| point[digit] < bounds[digit].1)?;
        let reset = corner(&bounds[digit + 1..]);
        Some([&point[..digit], &[point[digit] + 1], &reset].concat())
    })
}

/// The least values in a box.
pub fn corner(bounds: &[Bounds]) -> Vec<i64> {
    bounds.iter().map(|&(low, _)| low).collect()
}

/// Whether a box holds `point`.
pub fn holds(bounds: &[Bounds], point: &[i64]) -> bool {
    std::iter::zip(bounds, point).all(|(&(low, high), value)| (low..=high).contains(value))
}

/// The part of a box from the value `at` of one `axis` up, and the part below that.
pub fn halves(bounds: &[Bounds], axis: usize, at: i64) -> [Vec<Bounds>; 2] {
    [(at, bounds[axis].1), (bounds[axis].0, at - 1)].map(|half| {
        let mut part = bounds.to_vec();
        part[axis] = half;
        part
    })
}

/// How many points a box has, if that fits.
pub fn volume(bounds: &[Bounds]) -> Option<u128> {
    bounds.iter().try_fold(1_u128, |volume, &(low, high)| {
        volume.checked_mul(u128::from(high.abs_diff(low)) + 1)
    })
}
