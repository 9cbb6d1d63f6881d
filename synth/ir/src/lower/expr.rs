//! Lowers the spec's expressions, with the defines, lists and lookups that they use.

use std::collections::BTreeMap;

use super::diagram::{self, Part};
use crate::machine::{Int, Interval, Kind, List, Op, Term};
use crate::{
    ActionId, BinaryOp, Expr, ExprKind, Guard, Items, ListId, Machine, NodeId, Sort, Subject,
    System, TableId, Type,
};

/// Where the rows of one level of a nested list begin in the next level.
#[derive(Clone, Copy)]
pub(super) enum Rows {
    /// All have this length.
    Even(i64),
    /// These lists have their starts and their lengths.
    Ragged { starts: ListId, lengths: ListId },
}

/// Turns expressions into terms of a machine.
pub(super) struct Lowering<'a> {
    pub(super) machine: Machine,
    pub(super) system: &'a System,
    defines: Vec<Option<Term>>,
    /// With a fallback, whether each define has a value.
    pub(super) defined: Vec<Option<Term>>,
    lookups: BTreeMap<NodeId, Term>,
    /// For each list of the spec that is used, its layout and the list of its innermost items.
    lists: BTreeMap<TableId, (Vec<Rows>, ListId)>,
}

impl<'a> Lowering<'a> {
    /// Prepares for `exprs`, by lowering the lookups and the defines that they need.
    pub(super) fn new(mut machine: Machine, system: &'a System, exprs: Vec<&'a Expr>) -> Self {
        let defines = &system.definitions.defines;
        let (mut needed, mut roots) = (vec![false; defines.len()], Vec::new());
        system.definitions.visit(exprs, |kind, _| match kind {
            ExprKind::Define(id) => needed[id.index()] = true,
            ExprKind::Lookup(root) => roots.push(*root),
            _ => {}
        });
        let lookups = diagram::lower(&mut machine, Part::Lookups, &roots);
        let mut this = Self {
            machine,
            system,
            defines: Vec::new(),
            defined: Vec::new(),
            lookups,
            lists: BTreeMap::new(),
        };
        for (define, needed) in defines.iter().zip(needed) {
            let call = needed.then(|| {
                let (name, about) = (&define.name, "The formula that the spec defines as");
                let body = this.term_for_any_action(&define.body, name, name);
                this.machine.outline(name, about, Some(name), body)
            });
            this.defines.push(call);
            let defined =
                (needed && this.machine.fallback.is_some()).then(|| this.has_value(define));
            this.defined.push(defined);
        }
        this
    }

    /// The term for `expr`, where `action` is known to be picked.
    pub(super) fn term(&mut self, expr: &Expr, action: Option<ActionId>) -> Term {
        let operands = expr.operands().iter();
        let operands = operands.map(|operand| self.term(operand, action)).collect();
        self.apply(expr, operands, action)
    }

    /// The term for `expr`, from those of its operands.
    pub(super) fn apply(
        &mut self,
        expr: &Expr,
        operands: Vec<Term>,
        action: Option<ActionId>,
    ) -> Term {
        let term = self.combine(&expr.kind, operands, action);
        match (expr.sort, term.kind) {
            (Sort::Int, Kind::Int(_)) => term,
            (sort, _) => {
                let kind = self.kind(sort, Int::computing(term.range));
                term.to(kind)
            }
        }
    }

    pub(super) fn kind(&self, sort: Sort, int: Int) -> Kind {
        match sort {
            Sort::Bool => Kind::Bool,
            Sort::Int => Kind::Int(int),
            Sort::Enum(id) => self.machine.kind(Type::Enum(id)),
        }
    }

    pub(super) fn combine(
        &mut self,
        kind: &ExprKind,
        operands: Vec<Term>,
        action: Option<ActionId>,
    ) -> Term {
        let mut operands = operands.into_iter();
        let mut next = || operands.next().expect("an operator has all its operands");
        let machine = &self.machine;
        match *kind {
            ExprKind::Const(value) => Term::integer(value),
            ExprKind::Variable(id) => machine.read(Subject::Variable(id)),
            ExprKind::Input(id) => match machine.read(Subject::Input(id)) {
                input if machine.fallback.is_some() && matches!(input.kind, Kind::Int(_)) => {
                    Term::new(input.op, input.kind, input.worst)
                }
                input => input,
            },
            ExprKind::Level => machine.read(Subject::Level),
            ExprKind::Param(id) => {
                let actions = &machine.signature.actions;
                let param = |action: ActionId| {
                    let ty = actions[action.index()].params.get(id.index())?.ty;
                    Some(machine.typed(Op::Param(action, id), ty))
                };
                action.and_then(param).unwrap_or(Term::integer(0))
            }
            ExprKind::Output(id) => {
                let ty = machine.signature.outputs[id.index()].ty;
                machine.typed(Op::Output(id), ty)
            }
            ExprKind::Picked(id) => match action {
                Some(action) => Term::integer((action == id).into()),
                None => Term::truth(Op::Picked(id)),
            },
            ExprKind::Define(id) => self.defines[id.index()]
                .clone()
                .expect("it was noted as needed"),
            ExprKind::Lookup(root) => self.lookups[&root].clone(),
            ExprKind::Unary(op, _) => next().unary(op),
            ExprKind::Binary(op, _) => next().binary(op, next()),
            ExprKind::If(_) => next().to(Kind::Bool).choose(next(), next()),
            ExprKind::Clamp(_) => next()
                .binary(BinaryOp::Max, next())
                .binary(BinaryOp::Min, next()),
            ExprKind::Guarded(Guard::Picked, _) => {
                let (picked, param) = (next(), next());
                let unread = Term::constant(0, param.kind);
                picked.choose(param, unread)
            }
            ExprKind::Guarded(..) => operands.next_back().expect("a guard has what it guards"),
            ExprKind::Index(id, _) => {
                let (levels, items) = self.list(id);
                self.item(items, self.place(&levels, operands.collect()))
            }
        }
    }

    /// Where the first `indices` of a nested list lead, among all rows or items of that depth.
    pub(super) fn place(&self, levels: &[Rows], indices: Vec<Term>) -> Term {
        let mut indices = indices.into_iter();
        let first = indices.next().expect("a list is read by an index");
        std::iter::zip(levels, indices).fold(first, |at, (rows, index)| {
            let start = match *rows {
                Rows::Even(length) => at.binary(BinaryOp::Mul, Term::integer(length)),
                Rows::Ragged { starts, .. } => self.item(starts, at),
            };
            start.binary(BinaryOp::Add, index)
        })
    }

    pub(super) fn item(&self, index: ListId, at: Term) -> Term {
        let list = &self.machine.lists[index.index()];
        let place = at.value().and_then(|at| usize::try_from(at).ok());
        if let Some(&known) = place.and_then(|place| list.items.get(place)) {
            return Term::constant(known, list.kind);
        }
        let range = Interval::around(list.items.iter().copied());
        let op = Op::Item(index, Box::new(at.to(Kind::Int(Int::I32))));
        Term::bounded(op, list.kind, range, range)
    }

    /// Flattens a list of the spec on its first use.
    pub(super) fn list(&mut self, id: TableId) -> (Vec<Rows>, ListId) {
        if let Some(known) = self.lists.get(&id) {
            return known.clone();
        }
        let table = &self.system.definitions.tables[id.index()];
        let (mut levels, mut values, mut level) = (Vec::new(), Vec::new(), vec![&table.items]);
        while !level.is_empty() {
            let (mut deeper, mut starts, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
            for items in level {
                let start = deeper.len() + values.len();
                match items {
                    Items::Values(own) => values.extend(own),
                    Items::Lists(lists) => deeper.extend(lists),
                }
                starts.push(start as i64);
                lengths.push((deeper.len() + values.len() - start) as i64);
            }
            let mut add = |what, about, items| {
                self.add_list(format!("{} {what}", table.name), about, Sort::Int, items)
            };
            let about_length = "Maps a row of a nested list to its length:";
            levels.push(match lengths.iter().all(|&length| length == lengths[0]) {
                true => Rows::Even(lengths[0]),
                false => Rows::Ragged {
                    starts: add("rows", "Maps a row of a nested list to its start:", starts),
                    lengths: add("lengths", about_length, lengths),
                },
            });
            level = deeper;
        }
        // The outermost list is the only row of its level.
        levels.remove(0);
        let about = "Maps an index, counted row by row, to its item in the spec's list";
        let items = self.add_list(table.name.clone(), about, table.sort, values);
        self.lists.insert(id, (levels.clone(), items));
        (levels, items)
    }

    fn add_list(
        &mut self,
        name: String,
        about: &'static str,
        sort: Sort,
        mut items: Vec<i64>,
    ) -> ListId {
        items.resize(items.len().max(1), 0);
        let kind = self.kind(sort, Int::storing(Interval::around(items.iter().copied())));
        self.machine.lists.push(List {
            name,
            about,
            kind,
            items,
        });
        ListId(self.machine.lists.len() as u32 - 1)
    }
}
