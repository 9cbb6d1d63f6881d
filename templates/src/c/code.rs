//! Terms and functions as C.

use std::collections::BTreeSet;

use joulesmith_ir::{ActionId, BinaryOp, FunctionId, Subject, UnaryOp, VariableId};
use serde::Serialize;

use super::C;
use crate::dialect::{Dialect, sign};
use joulesmith_ir::machine::{Argument, Assignments, Body, Form, Int, Kind, Op, Term};

/// More members than this are copied by a loop over their bytes. The templates go by the same number.
const MOST_UNROLLED: usize = 32;

/// With more updates than this, their logic is written without branches, which optimizers would multiply.
const MOST_BRANCHING: usize = 8;

/// One of the template's arithmetic functions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct Helper {
    op: &'static str,
    bits: u32,
}

impl Helper {
    /// The function that `term` needs, if C has no operator for it.
    pub(super) fn of(term: &Term) -> Option<Self> {
        let op = match term.op {
            Op::Item(..) => "index",
            Op::Unary(UnaryOp::Abs, ..) => "abs",
            Op::Binary(BinaryOp::Min, ..) => "min",
            Op::Binary(BinaryOp::Max, ..) => "max",
            Op::Unary(_, Form::Plain, _) | Op::Binary(_, Form::Plain, _) => return None,
            Op::Unary(UnaryOp::Neg, ..) => "neg",
            Op::Binary(_, Form::Wrap, _) => "wrap",
            Op::Binary(BinaryOp::Add, ..) => "add",
            Op::Binary(BinaryOp::Sub, ..) => "sub",
            Op::Binary(BinaryOp::Mul, ..) => "mul",
            Op::Binary(BinaryOp::Div, ..) => "div",
            Op::Binary(BinaryOp::Rem, ..) => "rem",
            _ => return None,
        };
        Some(Self {
            op,
            bits: term.operands()[0].kind.storage().bits,
        })
    }
}

fn local(argument: Argument) -> &'static str {
    match argument {
        Argument::State => "state",
        Argument::Memory => "memory",
        Argument::Inputs => "inputs",
        Argument::Outcomes => "outcomes",
        Argument::Level => "level",
        Argument::Action => "action",
    }
}

/// Whether a `?:` of this kind can have a wider type on some target, and needs a cast back.
fn is_promoted(kind: Kind) -> bool {
    !matches!(kind, Kind::Bool | Kind::Int(Int::I32 | Int::I64))
}

/// Whether `term` calls nothing, so that no part of it is worth skipping.
fn is_flat(term: &Term) -> bool {
    let calls = matches!(term.op, Op::Call(_) | Op::Walk(..)) || Helper::of(term).is_some();
    !calls && term.operands().iter().all(is_flat)
}

fn indent(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("    {line}"))
}

impl C<'_> {
    /// A call of a function. An update writes to the local named after it, such as `next_state`.
    pub(super) fn call<'t>(&self, index: FunctionId, pass: impl Fn(Argument) -> &'t str) -> String {
        let function = &self.machine.functions[index.index()];
        let mut arguments: Vec<_> = function
            .arguments
            .iter()
            .map(|it| pass(*it).to_owned())
            .collect();
        if let Body::Update { of, .. } = function.body {
            arguments.insert(0, format!("&{}_{}", self.extras.next, local(of)));
        }
        format!(
            "{}({})",
            self.names.functions[index.index()],
            arguments.join(", ")
        )
    }

    pub(super) fn function(&self, index: FunctionId) -> String {
        let (function, prefix) = (&self.machine.functions[index.index()], &self.extras.prefix);
        let level = self.type_name(self.machine.read(Subject::Level).kind);
        let parameters = function.arguments.iter().map(|&argument| match argument {
            Argument::Level => format!("{level} level"),
            _ => format!("const {prefix}_{0} *{0}", local(argument)),
        });
        let mut parameters: Vec<_> = parameters.collect();
        let (returns, lines) = match &function.body {
            Body::Value(term) => (self.type_name(term.kind), self.returning(term)),
            Body::ByAction(kind, arms) => {
                let arms = arms
                    .iter()
                    .map(|(action, term)| (*action, self.returning(term)));
                (self.type_name(*kind), self.by_action(arms, "return 0;"))
            }
            Body::Update { of, common, arms } => {
                parameters.insert(0, format!("{prefix}_{} *next", local(*of)));
                let mut lines = self.keep(*of, common);
                lines.extend(self.assign(common));
                if !arms.is_empty() {
                    let own = |own| self.assign(own).chain(["break;".to_owned()]).collect();
                    lines
                        .extend(self.by_action(arms.iter().map(|it| (it.0, own(&it.1))), "break;"));
                }
                ("void".to_owned(), lines)
            }
        };
        let parameters = if parameters.is_empty() {
            "void".to_owned()
        } else {
            parameters.join(", ")
        };
        let (name, body) = (
            &self.names.functions[index.index()],
            Vec::from_iter(indent([self.subjects(&function.body), lines].concat())).join("\n"),
        );
        format!("static inline {returns} {name}({parameters})\n{{\n{body}\n}}")
    }

    /// An array of what each tree that `body` walks compares. C++ has no compound literals.
    fn subjects(&self, body: &Body) -> Vec<String> {
        let walked = body.terms().filter_map(|term| match term.op {
            Op::Walk(tree, _) => Some(tree.index()),
            _ => None,
        });
        let walked = BTreeSet::from_iter(walked).into_iter();
        walked.flat_map(|tree| self.gather(tree)).collect()
    }

    fn gather(&self, tree: usize) -> Vec<String> {
        let subjects = &self.machine.trees[tree].subjects;
        let ty = self.type_name(subjects[0].kind);
        let follows = |a: &Term, b: &Term| {
            let both = self.byte_member(a).zip(self.byte_member(b));
            both.is_some_and(|(a, b)| (a.0, a.1 + 1) == (b.0, b.1))
        };
        let runs = Vec::from_iter(subjects.chunk_by(follows));
        if runs.iter().all(|run| run.len() <= MOST_UNROLLED) {
            let values = Vec::from_iter(subjects.iter().map(|term| self.expr(term))).join(", ");
            return vec![format!("const {ty} values{tree}[] = {{{values}}};")];
        }
        let (mut lines, mut place) = (vec![format!("{ty} values{tree}[{}];", subjects.len())], 0..);
        for run in runs {
            let places = Vec::from_iter(place.by_ref().take(run.len()));
            let ends = self
                .byte_member(&run[0])
                .zip(self.byte_member(&run[run.len() - 1]));
            let Some(((home, _, first), (.., last))) = ends.filter(|_| run.len() > MOST_UNROLLED)
            else {
                let each = std::iter::zip(places, run);
                lines.extend(
                    each.map(|(at, term)| format!("values{tree}[{at}] = {};", self.expr(term))),
                );
                continue;
            };
            let (home, count, start) = (local(home), run.len(), places[0]);
            let [first, last] =
                [first, last].map(|it| format!("offsetof({}_{home}, {it})", self.extras.prefix));
            lines.extend([
                format!("(void)sizeof(char[{last} - {first} == {} ? 1 : -1]); /* no padding */", count - 1),
                format!("for (size_t at = 0; at != {count}u; at++) {{"),
                format!("    values{tree}[{start} + at] = ({ty})((const volatile unsigned char *){home})[{first} + at];"),
                "}".to_owned(),
            ]);
        }
        lines
    }

    /// The struct, the number and the name of the member that `term` is, if that is one unsigned byte.
    fn byte_member(&self, term: &Term) -> Option<(Argument, usize, &str)> {
        let read = if let Op::Cast(inner) = &term.op {
            inner
        } else {
            term
        };
        match read.op {
            _ if read.kind.storage() != Kind::Bool.storage() => None,
            Op::Read(Subject::Variable(id)) => Some((
                self.machine.home(id),
                id.index(),
                &self.names.variables[id.index()],
            )),
            Op::Read(Subject::Input(id)) => Some((
                self.machine.input_home(id),
                id.index(),
                &self.names.inputs[id.index()],
            )),
            _ => None,
        }
    }

    fn by_action(
        &self,
        arms: impl Iterator<Item = (ActionId, Vec<String>)>,
        rest: &str,
    ) -> Vec<String> {
        let mut lines = vec!["switch (action->kind) {".to_owned()];
        // One arm that is more than a constant is enough to keep a switch out of an AVR's RAM.
        let mut barrier =
            (!self.extras.plain).then(|| format!("    {}_BRANCH;", self.extras.shout));
        for (action, body) in arms {
            lines.push(format!("case {}:", self.names.actions[action.index()]));
            lines.extend(barrier.take());
            lines.extend(indent(body));
        }
        lines.extend(["default:".to_owned(), format!("    {rest}"), "}".to_owned()]);
        lines
    }

    /// Copies the variables that `common` leaves alone. A call would cost more than the copies.
    fn keep(&self, of: Argument, common: &Assignments) -> Vec<String> {
        let old = local(of);
        let kept = ((0..).map(VariableId).zip(&self.names.variables))
            .filter(|(id, _)| self.machine.home(*id) == of && common.iter().all(|it| it.0 != *id));
        let mut lines: Vec<_> = kept
            .map(|(_, name)| format!("next->{name} = {old}->{name};"))
            .collect();
        if lines.is_empty() {
            lines.push(format!("(void){old};"));
            lines.extend(common.is_empty().then(|| "next->unused = 0;".to_owned()));
        }
        lines
    }

    fn assign<'s>(&'s self, assignments: &'s Assignments) -> impl Iterator<Item = String> + 's {
        assignments.iter().map(|(id, term)| {
            let value = match assignments.len() > MOST_BRANCHING && is_flat(term) {
                true => self.without_branches(term),
                false => self.expr(term),
            };
            format!("next->{} = {value};", self.names.variables[id.index()])
        })
    }

    /// A term that [`is_flat`], with `&` and `|` for its outer connectives.
    fn without_branches(&self, term: &Term) -> String {
        let Op::Binary(op @ (BinaryOp::And | BinaryOp::Or), _, operands) = &term.op else {
            return self.expr(term);
        };
        let [left, right] = operands.each_ref().map(|it| match it.op {
            Op::Binary(BinaryOp::And | BinaryOp::Or, ..) => {
                format!("({})", self.without_branches(it))
            }
            _ => self.operand(it),
        });
        format!(
            "{left} {} {right}",
            if *op == BinaryOp::And { '&' } else { '|' }
        )
    }

    /// Statements that return the value of `term`.
    fn returning(&self, mut term: &Term) -> Vec<String> {
        let mut lines = Vec::new();
        while let Op::If(parts) = &term.op {
            lines.push(format!("if ({}) {{", self.expr(&parts[0])));
            lines.extend(indent(self.returning(&parts[1])));
            lines.push("}".to_owned());
            term = &parts[2];
        }
        let value = format!("return {};", self.expr(term));
        lines.push(match (term.kind, term.value()) {
            (Kind::Outcome, Some(at)) => {
                let action = self.machine.outcomes[at as usize].choice.action;
                format!("{value} /* {} */", self.names.actions[action.index()])
            }
            _ => value,
        });
        lines
    }

    /// A term in parentheses, unless it binds tighter than every binary operator.
    fn operand(&self, term: &Term) -> String {
        let tight = match term.op {
            Op::Const(value) => value >= 0,
            Op::Unary(..) | Op::Binary(..) => Helper::of(term).is_some(),
            Op::If(_) => is_promoted(term.kind),
            Op::Picked(_) => false,
            _ => true,
        };
        if tight {
            self.expr(term)
        } else {
            format!("({})", self.expr(term))
        }
    }

    fn assisted(&self, term: &Term, Helper { op, bits }: Helper) -> String {
        let name = format!("{}_{op}{bits}", self.extras.prefix);
        let operands = Vec::from_iter(term.operands().iter().map(|it| self.expr(it))).join(", ");
        match term.op {
            Op::Item(list, _) => {
                let length = self.machine.lists[list.index()].items.len();
                let array = &self.names.lists[list.index()];
                let index = format!("{name}({operands}, {length})");
                if !self.extras.named {
                    return format!("{array}((uint32_t){index})");
                }
                let item = format!("{array}[{index}]");
                if self.extras.plain {
                    return item;
                }
                let ty = self.type_name(self.machine.lists[list.index()].kind);
                format!("{}_FETCH({ty}, {item})", self.extras.shout)
            }
            _ => format!("{name}({operands})"),
        }
    }

    fn expr(&self, term: &Term) -> String {
        if let Some(helper) = Helper::of(term) {
            return self.assisted(term, helper);
        }
        let names = &self.names;
        match &term.op {
            Op::Const(value) => self.constant(*value, term.kind),
            Op::Read(Subject::Variable(id)) => {
                format!(
                    "{}->{}",
                    local(self.machine.home(*id)),
                    names.variables[id.index()]
                )
            }
            Op::Read(Subject::Input(id)) => format!(
                "{}->{}",
                local(self.machine.input_home(*id)),
                names.inputs[id.index()]
            ),
            Op::Read(Subject::Level) => "level".to_owned(),
            Op::Param(action, param) => {
                let at = action.index();
                format!(
                    "action->params.{}.{}",
                    self.extras.members[at],
                    names.params[at][param.index()]
                )
            }
            Op::Output(id) => format!("action->outputs.{}", names.outputs[id.index()]),
            Op::Picked(action) => format!("action->kind == {}", names.actions[action.index()]),
            Op::Call(index) => self.call(*index, local),
            Op::Item(..) => unreachable!("an index is checked by a helper"),
            Op::Walk(tree, root) => {
                let (tree, root) = (tree.index(), self.expr(root));
                format!("{}({root}, values{tree})", names.trees[tree])
            }
            Op::Cast(inner) => format!("({}){}", self.type_name(term.kind), self.operand(inner)),
            Op::Unary(UnaryOp::Not, _, operand) => format!("!{}", self.operand(operand)),
            Op::Unary(_, _, operand) => format!("-{}", self.widened(operand)),
            Op::Binary(op, _, operands) => self.binary(*op, operands),
            Op::If(parts) => {
                let [condition, yes, no] = &**parts;
                let (condition, yes, no) = (self.operand(condition), self.arm(yes), self.arm(no));
                let choice = format!("{condition} ? {yes} : {no}");
                if is_promoted(term.kind) {
                    format!("({})({choice})", self.type_name(term.kind))
                } else {
                    choice
                }
            }
        }
    }

    /// An arm of `?:`. In C++ a variant has a type of its own, which the other arm may not share.
    fn arm(&self, term: &Term) -> String {
        match (term.kind, &term.op) {
            (Kind::Enum(..), Op::Const(_)) => self.widened(term),
            _ => self.operand(term),
        }
    }

    /// An operand with its full type. Literals alone would be computed as `int`.
    fn widened(&self, term: &Term) -> String {
        match term.op {
            Op::Const(_) | Op::If(_) => {
                format!("({}){}", self.type_name(term.kind), self.operand(term))
            }
            _ => self.operand(term),
        }
    }

    fn binary(&self, op: BinaryOp, operands: &[Term; 2]) -> String {
        use BinaryOp::*;
        let sign = sign(op);
        let [left, right] = operands;
        let arithmetic = matches!(op, Add | Sub | Mul | Div | Rem);
        let left = match left.op {
            // A chain of one connective needs no parentheses.
            Op::Binary(inner, ..) if inner == op && matches!(op, And | Or) => self.expr(left),
            _ if arithmetic => self.widened(left),
            _ => self.operand(left),
        };
        // MISRA wants both operands signed, or neither.
        let is_unsigned = matches!(right.kind, Kind::Int(int) if !int.signed);
        let suffix = if is_unsigned && right.value().is_some() && !arithmetic {
            "u"
        } else {
            ""
        };
        format!("{left} {sign} {}{suffix}", self.operand(right))
    }
}
