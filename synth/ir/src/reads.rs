//! What an expression reads, through its defines too.

use crate::{Definitions, Expr, ExprKind, Signature, Sort, Watch};

/// What the value of an expression depends on besides the variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reads {
    /// It reads an input.
    pub inputs: bool,
    /// It reads an outcome.
    pub outcomes: bool,
    /// It names an action, or reads a param or an output.
    pub action: bool,
    /// It reads a param or an output.
    pub params: bool,
    /// It reads the level.
    pub level: bool,
    /// It has an operator that can fail.
    pub may_fail: bool,
}

impl Reads {
    /// Whether the value is known only once an action is picked.
    pub fn is_late(self) -> bool {
        self.action || self.outcomes
    }
}

/// Tells what expressions read, in time that follows their size as written.
#[derive(Clone, Debug)]
pub struct Reader {
    defines: Vec<Reads>,
    sensed: usize,
}

impl Reader {
    /// A reader for expressions that use `definitions`.
    pub fn new(signature: &Signature, definitions: &Definitions) -> Self {
        let mut reader = Self {
            defines: Vec::new(),
            sensed: signature.sensed().len(),
        };
        for define in &definitions.defines {
            reader.defines.push(reader.of(&define.body));
        }
        reader
    }

    /// The trigger of a goal, if that is known before an action is picked.
    pub fn foreseen<'a>(&self, watch: &'a Watch) -> Option<&'a Expr> {
        (watch.trigger.as_ref()).filter(|trigger| !self.of(trigger).is_late())
    }

    /// What `expr` reads.
    pub fn of(&self, expr: &Expr) -> Reads {
        let mut reads = Reads::default();
        for part in expr.parts() {
            match part.kind {
                ExprKind::Input(id) if id.index() >= self.sensed => reads.outcomes = true,
                ExprKind::Input(_) => reads.inputs = true,
                ExprKind::Picked(_) => reads.action = true,
                ExprKind::Level => reads.level = true,
                ExprKind::Param(_) | ExprKind::Output(_) => {
                    (reads.action, reads.params) = (true, true)
                }
                ExprKind::Index(..) | ExprKind::Clamp(_) | ExprKind::Guarded(..) => {
                    reads.may_fail = true
                }
                ExprKind::Unary(..) | ExprKind::Binary(..) => {
                    reads.may_fail |= part.sort == Sort::Int
                }
                ExprKind::Define(id) => {
                    let inner = self.defines[id.index()];
                    reads.inputs |= inner.inputs;
                    reads.outcomes |= inner.outcomes;
                    reads.action |= inner.action;
                    reads.params |= inner.params;
                    reads.level |= inner.level;
                    reads.may_fail |= inner.may_fail;
                }
                _ => {}
            }
        }
        reads
    }
}

impl Definitions {
    /// Visits all parts of `exprs`, of each define that they use, and of whatever further
    /// expressions the visitor adds to the list that it is given.
    pub fn visit<'a>(
        &'a self,
        mut exprs: Vec<&'a Expr>,
        mut visitor: impl FnMut(&'a ExprKind, &mut Vec<&'a Expr>),
    ) {
        let mut unread = Vec::from_iter(self.defines.iter().map(Some));
        while let Some(expr) = exprs.pop() {
            exprs.extend(expr.operands());
            if let ExprKind::Define(id) = expr.kind {
                exprs.extend(unread[id.index()].take().map(|define| &define.body));
            }
            visitor(&expr.kind, &mut exprs);
        }
    }
}
