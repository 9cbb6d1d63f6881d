//! What a back end has to say for its language.

use joulesmith_ir::machine::{Argument, Kind};
use joulesmith_ir::{BinaryOp, DecisionId, FunctionId, VariableId};

/// What Rust and C both call a function's parameter.
pub(crate) fn local(argument: Argument) -> &'static str {
    match argument {
        Argument::State => "state",
        Argument::Memory => "memory",
        Argument::Inputs => "inputs",
        Argument::Outcomes => "outcomes",
        Argument::Level => "level",
        Argument::Action => "action",
    }
}

/// How Rust and C both write a plain operator.
pub(crate) fn sign(op: BinaryOp) -> &'static str {
    use BinaryOp::*;
    match op {
        Or => "||",
        And => "&&",
        Eq => "==",
        Ne => "!=",
        Lt => "<",
        Le => "<=",
        Gt => ">",
        Ge => ">=",
        Add => "+",
        Sub => "-",
        Mul => "*",
        Div => "/",
        Rem => "%",
        Implies | Min | Max => unreachable!("{op:?} has no sign"),
    }
}

/// The value that holds an action and the outputs. Code calls it `action`.
pub(crate) struct Choice {
    pub r#type: String,
    /// Expressions for its two parts.
    pub action: &'static str,
    pub outputs: &'static str,
}

/// How a language spells the parts of a machine.
pub(crate) trait Dialect {
    /// One line of the user's text, made safe inside a comment.
    fn comment(&self, line: &str) -> String;
    /// The user's text as a string literal.
    fn string(&self, text: &str) -> String;
    fn type_name(&self, kind: Kind) -> String;
    fn constant(&self, value: i64, kind: Kind) -> String;
    /// How a step's action and outputs are passed.
    fn choice(&self) -> Choice;
    /// An action and its phase, as an item of a table.
    fn decision(&self, id: DecisionId) -> String;
    /// The whole definition of a function.
    fn definition(&self, index: FunctionId) -> String;
    /// The controller's call of a function.
    fn entry(&self, index: FunctionId) -> String {
        self.entry_on("self", index)
    }
    /// The same on the variables of the controller with this name.
    fn entry_on(&self, controller: &str, index: FunctionId) -> String;
    /// Whether the step leaves at least `needed`.
    fn affords(&self, needed: &str) -> String;
    /// Compares the count of a wait with the patience.
    fn compare_count(&self, count: VariableId, sign: &str, patience: u32) -> String;
    /// A comparison as an operand of `&&` or `||`.
    fn comparison(&self, comparison: String) -> String {
        comparison
    }
}
