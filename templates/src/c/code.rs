//! Terms and functions as C.

use std::collections::BTreeSet;

use joulesmith_ir::{ActionId, BinaryOp, FunctionId, UnaryOp, VariableId};

use super::{Access, C};
use crate::dialect::{Dialect, local, sign};
use joulesmith_ir::machine::{Argument, Assignments, Body, Form, Int, Kind, Op, Term};

/// More members than this are copied by a loop over their bytes. The templates go by the same number.
const MOST_UNROLLED: usize = 32;

/// With more updates than this, their logic is written without branches, which optimizers would multiply.
const MOST_BRANCHING: usize = 8;

/// One of the template's arithmetic functions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Helper {
    pub(super) op: &'static str,
    pub(super) bits: u32,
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
        let bits = term.operands()[0].kind.storage().bits;
        Some(Self { op, bits })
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
        let name = &self.names.functions[index.index()];
        let mut arguments = Vec::new();
        if let Body::Update { of, .. } = function.body {
            arguments.push(format!("&{}_{}", self.next, local(of)));
        }
        arguments.extend(
            function
                .arguments
                .iter()
                .map(|&argument| pass(argument).into()),
        );
        format!("{name}({})", arguments.join(", "))
    }

    pub(super) fn function(&self, index: FunctionId) -> String {
        let (function, prefix) = (&self.machine.functions[index.index()], &self.prefix);
        let level = self.type_name(self.machine.level_kind());
        let parameters = function.arguments.iter().map(|&argument| match argument {
            Argument::Level => format!("{level} level"),
            _ => format!("const {prefix}_{0} *{0}", local(argument)),
        });
        let mut parameters: Vec<_> = parameters.collect();
        let (returns, lines) = match &function.body {
            Body::Value(term) => (self.type_name(term.kind), self.returning(term)),
            Body::ByAction(kind, arms) => {
                let arms = arms.iter().map(|(id, term)| (*id, self.returning(term)));
                (self.type_name(*kind), self.by_action(arms, "return 0;"))
            }
            Body::Update { of, common, arms } => {
                parameters.insert(0, format!("{prefix}_{} *next", local(*of)));
                let mut lines = self.keep(*of, common);
                lines.extend(self.assign(common));
                if !arms.is_empty() {
                    let own = |own| self.assign(own).chain(["break;".to_owned()]).collect();
                    let arms = arms.iter().map(|(id, set)| (*id, own(set)));
                    lines.extend(self.by_action(arms, "break;"));
                }
                ("void".to_owned(), lines)
            }
        };
        parameters.extend(parameters.is_empty().then(|| "void".into()));
        let (name, parameters) = (&self.names.functions[index.index()], parameters.join(", "));
        let lines = [self.subjects(&function.body), lines].concat();
        let body = Vec::from_iter(indent(lines)).join("\n");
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
            both.is_some_and(|((home, at, _), (other, next, _))| home == other && at + 1 == next)
        };
        let runs = Vec::from_iter(subjects.chunk_by(follows));
        if runs.iter().all(|run| run.len() <= MOST_UNROLLED) {
            let values = Vec::from_iter(subjects.iter().map(|term| self.expr(term))).join(", ");
            return vec![format!("const {ty} values{tree}[] = {{{values}}};")];
        }
        let (mut lines, mut place) = (vec![format!("{ty} values{tree}[{}];", subjects.len())], 0..);
        for run in runs {
            let places = Vec::from_iter(place.by_ref().take(run.len()));
            let [first, last] = [0, run.len() - 1].map(|at| self.byte_member(&run[at]));
            let ends = first.zip(last);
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
                [first, last].map(|member| format!("offsetof({}_{home}, {member})", self.prefix));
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
        match term.op {
            Op::Cast(ref inner) => self.byte_member(inner),
            Op::Read(subject) if term.kind.storage() == Kind::Bool.storage() => {
                let (index, name) = self.names.member(subject)?;
                Some((self.machine.holder(subject), index, name))
            }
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
            (self.access != Access::Plain).then(|| format!("    {}_BRANCH;", self.shout));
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
        let is_set = |id| common.iter().any(|&(set, _)| set == id);
        let variables = (0..).map(VariableId).zip(&self.names.variables);
        let kept = variables.filter(|&(id, _)| self.machine.home(id) == of && !is_set(id));
        let mut lines =
            Vec::from_iter(kept.map(|(_, name)| format!("next->{name} = {old}->{name};")));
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
        let [left, right] = operands.each_ref().map(|operand| match operand.op {
            Op::Binary(BinaryOp::And | BinaryOp::Or, ..) => {
                format!("({})", self.without_branches(operand))
            }
            _ => self.operand(operand),
        });
        let sign = if *op == BinaryOp::And { '&' } else { '|' };
        format!("{left} {sign} {right}")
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
            (Kind::Decision, Some(at)) => {
                let action = self.machine.decisions[at as usize].choice.action;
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
        match tight {
            true => self.expr(term),
            false => format!("({})", self.expr(term)),
        }
    }

    fn assisted(&self, term: &Term, Helper { op, bits }: Helper) -> String {
        let name = format!("{}_{op}{bits}", self.prefix);
        let operands =
            Vec::from_iter(term.operands().iter().map(|operand| self.expr(operand))).join(", ");
        let Op::Item(id, _) = term.op else {
            return format!("{name}({operands})");
        };
        let (list, array) = (
            &self.machine.lists[id.index()],
            &self.names.lists[id.index()],
        );
        let index = format!("{name}({operands}, {})", list.items.len());
        let ty = self.type_name(list.kind);
        match self.access {
            Access::Hidden => format!("{array}((uint32_t){index})"),
            Access::Fetched => format!("{}_FETCH({ty}, {array}[{index}])", self.shout),
            Access::Plain => format!("{array}[{index}]"),
        }
    }

    fn expr(&self, term: &Term) -> String {
        if let Some(helper) = Helper::of(term) {
            return self.assisted(term, helper);
        }
        let names = &self.names;
        match &term.op {
            Op::Const(value) => self.constant(*value, term.kind),
            Op::Read(subject) => {
                match (local(self.machine.holder(*subject)), names.member(*subject)) {
                    (holder, Some((_, member))) => format!("{holder}->{member}"),
                    (level, None) => level.to_owned(),
                }
            }
            Op::Param(action, param) => {
                let param = &names.params[action.index()][param.index()];
                format!("action->params.{}.{param}", self.members[action.index()])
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
                match is_promoted(term.kind) {
                    true => format!("({})({choice})", self.type_name(term.kind)),
                    false => choice,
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
        let needs_suffix = is_unsigned && right.value().is_some() && !arithmetic;
        let suffix = if needs_suffix { "u" } else { "" };
        format!("{left} {sign} {}{suffix}", self.operand(right))
    }
}
