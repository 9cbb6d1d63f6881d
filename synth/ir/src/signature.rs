//! The names and types through which a controller meets its device.

use std::ops::RangeInclusive;

use crate::Sort;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The id as an array index.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An index into [`Signature::enums`].
    EnumId,
    /// An index into [`Signature::variables`], and past its end into the controller's memory.
    VariableId,
    /// An index into [`Signature::inputs`].
    InputId,
    /// An index into [`Signature::actions`].
    ActionId,
    /// An index into the picked action's params.
    ParamId,
    /// An index into [`Signature::goals`].
    GoalId,
    /// An index into [`Definitions::defines`](crate::Definitions::defines).
    DefineId,
    /// An index into [`Definitions::tables`](crate::Definitions::tables).
    TableId,
    /// An index into [`Diagram::nodes`](crate::Diagram::nodes).
    NodeId,
    /// An index into [`Machine::outcomes`](crate::Machine::outcomes).
    OutcomeId,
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

/// An input or a param.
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

/// Something the controller can do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    /// The user's name for it.
    pub name: String,
    /// What is picked along with it.
    pub params: Vec<Field>,
}

/// An action with values for its params.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Choice {
    /// The action.
    pub action: ActionId,
    /// One value for each param.
    pub args: Vec<i64>,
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
    /// The enums that the types refer to.
    pub enums: Vec<Enum>,
    /// The state variables.
    pub variables: Vec<Variable>,
    /// What the environment picks.
    pub inputs: Vec<Field>,
    /// What the controller picks.
    pub actions: Vec<Action>,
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

    /// `choice` as in `heat(power=2)`.
    pub fn show_choice(&self, choice: &Choice) -> String {
        let action = &self.actions[choice.action.index()];
        if action.params.is_empty() {
            return action.name.clone();
        }
        let args: Vec<_> = std::iter::zip(&action.params, &choice.args)
            .map(|(param, &value)| format!("{}={}", param.name, self.show(param.ty, value)))
            .collect();
        format!("{}({})", action.name, args.join(", "))
    }
}
