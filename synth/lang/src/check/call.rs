//! What is written with parentheses or a dot: functions, defines with arguments, and params.

use std::rc::Rc;

use joulesmith_ir::{ActionId, BinaryOp, ExprKind, Guard, Sort, Type, UnaryOp};
use joulesmith_source::{Diagnostic, Span};

use super::symbols::Symbol;
use super::{Binding, Checker, Function, Meaning, Role, Typed};
use crate::report::{listed, quoted};
use crate::syntax::{Ast, AstKind, FUNCTIONS, Name};

impl Function<'_> {
    pub(super) fn misused(&self, name: &str, given: usize, span: Span) -> Diagnostic {
        let arguments: Vec<_> = self
            .arguments
            .iter()
            .map(|argument| argument.text)
            .collect();
        miscounted(name, &arguments.join(", "), given, span)
    }
}

fn miscounted(name: &str, arguments: &str, given: usize, span: Span) -> Diagnostic {
    Diagnostic::error(format!("wrong number of arguments for `{name}`"))
        .at(span, format!("this has {given}"))
        .help(match arguments {
            "" => format!("write `{name}`"),
            _ => format!("write `{name}({arguments})`"),
        })
}

impl Checker<'_> {
    pub(super) fn call(
        &self,
        name: Name,
        args: &[Ast],
        expected: Option<Sort>,
        span: Span,
    ) -> Option<Typed> {
        let usage = match (name.text, args) {
            ("abs", [operand]) => return self.unary(UnaryOp::Abs, operand, span),
            ("min", [_, _, ..]) => return self.extreme(BinaryOp::Min, args, span),
            ("max", [_, _, ..]) => return self.extreme(BinaryOp::Max, args, span),
            ("clamp", [_, _, _]) => return self.clamp(args, span),
            ("len", [list]) => return self.length(list, span),
            ("abs", _) => "x",
            ("min" | "max", _) => "a, b",
            ("clamp", _) => "x, low, high",
            ("len", _) => "LIST",
            ("count" | "sum", _) if self.symbol(name.text).is_none() => {
                let error =
                    Diagnostic::error(format!("`{}` needs a name with its values", name.text));
                let help = format!("write it as in `{}(i in 0..=3, x[i])`", name.text);
                return self.fail(error.at(span, "").help(help));
            }
            _ => return self.declared_call(name, args, expected, span),
        };
        self.fail(miscounted(name.text, usage, args.len(), span))
    }

    fn extreme(&self, op: BinaryOp, args: &[Ast], span: Span) -> Option<Typed> {
        self.fold(op, self.measure_all(args, Sort::Int)?, span)
    }

    fn clamp(&self, args: &[Ast], span: Span) -> Option<Typed> {
        let (parts, scale) = self.align(self.measure_all(args, Sort::Int)?)?;
        let [value, low, high] = [0, 1, 2].map(|at| parts[at].facts.bounds);
        let mut typed = self.triple(ExprKind::Clamp, parts, Sort::Int, span)?;
        typed.facts.bounds = BinaryOp::Min.bounds(BinaryOp::Max.bounds(value, low), high);
        Some(typed.scaled(scale))
    }

    fn declared_call(
        &self,
        name: Name,
        args: &[Ast],
        expected: Option<Sort>,
        span: Span,
    ) -> Option<Typed> {
        let text = name.text;
        let help = match self.symbol(text) {
            Some(symbol) if symbol.role == Role::Constant => {
                format!("index a list with brackets: `{text}[...]`")
            }
            Some(symbol) => match self.meaning(symbol, name.span)? {
                Meaning::Function(function) => {
                    return self.apply(text, function, args, expected, span);
                }
                &Meaning::Value(ExprKind::Picked(action), _) => {
                    return self.picked_with(action, args, span);
                }
                Meaning::Array(_) => format!("index an array with brackets: `{text}[...]`"),
                _ => format!(
                    "`{text}` is {}, which takes no arguments",
                    symbol.role.noun()
                ),
            },
            None if self.symbols.incomplete => return None,
            None => {
                let own = [Role::Define, Role::Action].map(|role| self.symbols.with_role(role));
                let known = own.into_iter().flatten().map(|symbol| symbol.name);
                let functions = listed(FUNCTIONS);
                let otherwise = format!("the functions are {functions}; `define` adds more");
                self.report.suggest(text, known.chain(FUNCTIONS), otherwise)
            }
        };
        let message = format!("unknown function {}", quoted(text));
        self.refuse(name.span, message, help)
    }

    /// The body of a define, with each argument written where it is read.
    fn apply(
        &self,
        name: &str,
        function: &Function,
        args: &[Ast],
        expected: Option<Sort>,
        span: Span,
    ) -> Option<Typed> {
        if args.len() != function.arguments.len() {
            return self.fail(function.misused(name, args.len(), span));
        }
        let mut bindings = Vec::new();
        for (&name, arg) in function.arguments.iter().zip(args) {
            let value = Rc::new(self.measure(arg, None)?);
            bindings.push(Binding { name, value });
        }
        let inner = self.inside(&function.body, span)?.with(&bindings);
        let blame = |error: &mut Diagnostic| {
            if error.labels.len() == 1 && error.labels[0].span != span {
                *error = error.clone().at(span, "in this use");
            }
        };
        let body = || inner.measure(&function.body, expected);
        let mut typed = self.report.reworded(body, blame)?;
        typed.expr.span = span;
        Some(typed)
    }

    /// `serve(i)`
    fn picked_with(&self, action: ActionId, args: &[Ast], span: Span) -> Option<Typed> {
        let params: Vec<_> = self.symbols.with_role(Role::Param(action)).collect();
        if args.len() != params.len() {
            let names: Vec<_> = params.iter().map(|own| own.name).collect();
            let name = self.symbols.actions[action.index()];
            return self.fail(miscounted(name, &names.join(", "), args.len(), span));
        }
        let mut conditions = vec![self.leaf(ExprKind::Picked(action), Type::Bool, span)];
        for (symbol, arg) in params.into_iter().zip(args) {
            let (param, ty) = self.param_of_picked(symbol, span)?;
            if let AstKind::Int(_) = arg.kind {
                self.member(arg, ty, symbol.name)?;
            }
            conditions.push(self.binary(BinaryOp::Eq, param, self.check(arg, Some(ty.sort()))?)?);
        }
        self.fold(BinaryOp::And, conditions, span)
    }

    /// `heat.power`
    pub(super) fn param(&self, &[action, param]: &[Name; 2], span: Span) -> Option<Typed> {
        let symbol = self
            .symbols
            .expect(action, Role::Action, "action", self.report)?;
        let &Meaning::Value(ExprKind::Picked(id), _) = self.meaning(symbol, span)? else {
            return None;
        };
        let params = || self.symbols.with_role(Role::Param(id));
        let Some(symbol) = params().find(|own| own.name == param.text) else {
            let help = match listed(params().map(|own| own.name)) {
                names if names.is_empty() => "declare it under the action's `params`".to_owned(),
                names => format!("its params are {names}"),
            };
            let [action, name] = [action.text, param.text].map(quoted);
            let message = format!("{action} has no param {name}");
            return self.refuse(param.span, message, help);
        };
        let picked = self.leaf(ExprKind::Picked(id), Type::Bool, span);
        let (value, _) = self.param_of_picked(symbol, span)?;
        self.guarded(Guard::Picked, picked, value)
    }

    /// A param, for a reader that has made sure that its action is picked.
    fn param_of_picked(&self, param: &Symbol, span: Span) -> Option<(Typed, Type)> {
        let Meaning::Value(kind, ty) = self.meaning(param, span)? else {
            return None;
        };
        let mut typed = self.leaf(kind.clone(), *ty, span);
        typed.facts.local = None;
        Some((typed, *ty))
    }
}
