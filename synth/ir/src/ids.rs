//! Typed indices.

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
    /// An index into [`Signature::enums`](crate::Signature::enums).
    EnumId,
    /// An index into [`Signature::variables`](crate::Signature::variables), and past its end into the controller's memory.
    VariableId,
    /// An index into [`Signature::inputs`](crate::Signature::inputs).
    InputId,
    /// An index into [`Signature::outputs`](crate::Signature::outputs).
    OutputId,
    /// An index into [`Signature::actions`](crate::Signature::actions).
    ActionId,
    /// An index into the picked action's params.
    ParamId,
    /// An index into [`Signature::goals`](crate::Signature::goals).
    GoalId,
    /// An index into [`Definitions::defines`](crate::Definitions::defines).
    DefineId,
    /// An index into [`Definitions::tables`](crate::Definitions::tables).
    TableId,
    /// An index into [`Diagram::nodes`](crate::Diagram::nodes).
    NodeId,
    /// An index into [`Machine::decisions`](crate::Machine::decisions).
    DecisionId,
    /// An index into [`Machine::functions`](crate::Machine::functions).
    FunctionId,
    /// An index into [`Machine::lists`](crate::Machine::lists).
    ListId,
    /// An index into [`Machine::trees`](crate::Machine::trees).
    TreeId,
    /// An [`Engine`](crate::Engine)'s name for the values of the variables and the memory.
    Position,
}
