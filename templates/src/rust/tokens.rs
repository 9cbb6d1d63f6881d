//! Terms and functions as Rust tokens, with no more parentheses than they need.

use joulesmith_ir::{ActionId, BinaryOp, FunctionId, TreeId, UnaryOp, VariableId};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::Rust;
use crate::arrays::{Element, Members};
use crate::dialect::{self, Dialect, sign};
use joulesmith_ir::machine::{Argument, Assignments, Body, Form, Int, Kind, Op, Term};

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    /// An `if`, or a cast, which would misparse before `<`.
    Loose,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// Code that was put together as text, such as a field with its indices.
fn path(text: &str) -> TokenStream {
    text.parse()
        .expect("it is made of identifiers, literals and matched brackets")
}

fn local(argument: Argument) -> TokenStream {
    path(dialect::local(argument))
}

impl Rust<'_> {
    pub(super) fn ty(&self, kind: Kind) -> TokenStream {
        let name = match kind {
            Kind::Bool => ident("bool"),
            Kind::Int(int) => format_ident!("{}{}", if int.signed { "i" } else { "u" }, int.bits),
            Kind::Enum(id, _) => ident(&self.names.enums[id.index()]),
            Kind::Decision => {
                let choice = path(&self.choice().r#type);
                return quote!((#choice, Phase));
            }
        };
        quote!(#name)
    }

    pub(super) fn literal(&self, value: i64, kind: Kind) -> TokenStream {
        match kind {
            Kind::Bool if value == 0 => quote!(false),
            Kind::Bool => quote!(true),
            Kind::Int(_) => {
                let number = Literal::i64_unsuffixed(value);
                quote!(#number)
            }
            Kind::Enum(id, _) => {
                // A lookup's leaf may be no variant where no step reaches it.
                let variants = &self.names.variants[id.index()];
                let variant = ident(variants.get(value as usize).unwrap_or(&variants[0]));
                let ty = self.ty(kind);
                quote!(#ty::#variant)
            }
            Kind::Decision => {
                let decision = &self.machine.decisions[value as usize];
                let at = decision.choice.action.index();
                let params = &self.machine.signature.actions[at].params;
                let values = (params.iter().zip(&decision.choice.args))
                    .map(|(param, &value)| self.literal(value, self.machine.kind(param.ty)));
                let fields = self.names.params[at].iter().map(|name| ident(name));
                let fields = params.first().map(|_| quote!({ #(#fields: #values),* }));
                let variant = ident(&self.names.actions[at]);
                let phase = format_ident!("{}", format!("{:?}", decision.phase));
                let choice =
                    self.with_outputs(quote!(Action::#variant #fields), &decision.choice.outputs);
                quote!((#choice, Phase::#phase))
            }
        }
    }

    /// The choice that has this `action`, and these values of the outputs.
    fn with_outputs(&self, action: TokenStream, values: &[i64]) -> TokenStream {
        let signature = &self.machine.signature;
        if values.is_empty() {
            return action;
        }
        let (outputs, mut members) = (Members::outputs(signature), String::new());
        for (at, name) in self.names.outputs.iter().enumerate() {
            let (before, after) = Element::around(outputs.element(at), name);
            let value = self.constant(values[at], self.machine.kind(signature.outputs[at].ty));
            members += &format!("{before}{value}{after},");
        }
        let members = path(&members);
        match signature.names_actions() {
            true => quote!((#action, Outputs { #members })),
            false => quote!(Outputs { #members }),
        }
    }

    /// Matches an action and binds its params.
    fn pattern(&self, action: ActionId) -> TokenStream {
        let at = action.index();
        let variant = ident(&self.names.actions[at]);
        let pairs = std::iter::zip(&self.names.params[at], &self.locals[at]);
        let fields = pairs.map(|(field, local)| match field == local {
            true => path(field),
            false => path(&format!("{field}: {local}")),
        });
        let fields = self.locals[at].first().map(|_| quote!({ #(#fields),* }));
        quote!(Action::#variant #fields)
    }

    pub(super) fn function(&self, index: FunctionId) -> TokenStream {
        let function = &self.machine.functions[index.index()];
        let name = ident(&self.names.functions[index.index()]);
        let level = self.ty(self.machine.level_kind());
        let choice = path(&self.choice().r#type);
        let parameters = function.arguments.iter().map(|argument| match argument {
            Argument::State => quote!(state: &State),
            Argument::Memory => quote!(memory: &Memory),
            Argument::Inputs => quote!(inputs: &Inputs),
            Argument::Outcomes => quote!(outcomes: &Outcomes),
            Argument::Level => quote!(level: #level),
            Argument::Action => quote!(action: #choice),
        });
        let (returns, body) = match &function.body {
            Body::Value(term) => (self.ty(term.kind), self.value(term)),
            Body::ByAction(kind, arms) => {
                let arms = arms.iter().map(|(id, term)| (*id, self.value(term)));
                (self.ty(*kind), self.by_action(arms, quote!(0)))
            }
            Body::Update { of, common, arms } if common.is_empty() && arms.is_empty() => {
                let (ty, old) = (format_ident!("{of:?}"), local(*of));
                (quote!(#ty), quote!(*#old))
            }
            Body::Update { of, common, arms } => {
                let (ty, old, common) = (format_ident!("{of:?}"), local(*of), self.assign(common));
                let own = arms.iter().map(|(action, own)| {
                    let own = self.assign(own);
                    (*action, quote!({ #own }))
                });
                let own = arms.first().map(|_| self.by_action(own, quote!({})));
                (quote!(#ty), quote!(let mut next = *#old; #common #own next))
            }
        };
        quote!(pub(super) fn #name(#(#parameters),*) -> #returns { #body })
    }

    fn by_action(
        &self,
        arms: impl ExactSizeIterator<Item = (ActionId, TokenStream)>,
        otherwise: TokenStream,
    ) -> TokenStream {
        let rest = (arms.len() < self.names.actions.len()).then(|| quote!(_ => #otherwise,));
        let (patterns, bodies): (Vec<_>, Vec<_>) = arms
            .map(|(action, body)| (self.pattern(action), body))
            .unzip();
        let action = path(self.choice().action);
        quote!(match #action { #(#patterns => #bodies,)* #rest })
    }

    fn assign(&self, assignments: &Assignments) -> TokenStream {
        let name = |id: &VariableId| path(&self.names.variables[id.index()]);
        let fields = assignments.iter().map(|(id, _)| name(id));
        let values = assignments.iter().map(|(_, term)| self.value(term));
        quote!(#(next.#fields = #values;)*)
    }

    fn call(&self, index: FunctionId, pass: impl Fn(Argument) -> TokenStream) -> TokenStream {
        let name = ident(&self.names.functions[index.index()]);
        let function = &self.machine.functions[index.index()];
        let arguments = function.arguments.iter().copied().map(pass);
        quote!(#name(#(#arguments),*))
    }

    pub(super) fn entry_call(&self, controller: &str, index: FunctionId) -> TokenStream {
        let controller = ident(controller);
        let narrow = self.machine.level_kind() == Kind::Int(Int::I32);
        // Under a harvest, `energy` leaves the shortfall out.
        let level = match self.machine.harvest {
            Some(_) => quote!(self.counter.level()),
            None => quote!(self.energy()),
        };
        let call = self.call(index, |argument| match argument {
            Argument::State => quote!(&#controller.state),
            Argument::Memory => quote!(&#controller.memory),
            Argument::Inputs => quote!(&inputs),
            Argument::Outcomes => quote!(&outcomes),
            Argument::Level if narrow => quote!(#level as i32),
            Argument::Level => quote!(i64::try_from(#level).unwrap_or(i64::MAX)),
            Argument::Action => quote!(action),
        });
        quote!(rules::#call)
    }

    /// A term where the context gives its type.
    fn value(&self, term: &Term) -> TokenStream {
        match &term.op {
            Op::Const(value) => self.literal(*value, term.kind),
            Op::If(parts) => self.branch(parts, Self::value),
            _ => self.expr(term),
        }
    }

    fn expr(&self, term: &Term) -> TokenStream {
        self.bound(term).0
    }

    fn operand(&self, term: &Term, least: Binding) -> TokenStream {
        let (tokens, binding) = self.bound(term);
        if binding < least {
            quote!((#tokens))
        } else {
            tokens
        }
    }

    fn branch(&self, parts: &[Term; 3], arm: fn(&Self, &Term) -> TokenStream) -> TokenStream {
        let condition = self.operand(&parts[0], Binding::Or);
        let (yes, no) = (arm(self, &parts[1]), arm(self, &parts[2]));
        match parts[2].op {
            Op::If(_) => quote!(if #condition { #yes } else #no),
            _ => quote!(if #condition { #yes } else { #no }),
        }
    }

    fn bound(&self, term: &Term) -> (TokenStream, Binding) {
        let names = &self.names;
        let atom = match &term.op {
            // Without a suffix, arithmetic on literals alone would be done in 32 bits.
            Op::Const(value) if term.kind == Kind::Int(Int::I64) => {
                return (path(&format!("{value}i64")), Binding::Prefix);
            }
            Op::Const(value) => return (self.literal(*value, term.kind), Binding::Prefix),
            Op::Cast(inner) => return self.cast(inner, term.kind),
            Op::Unary(op, form, operand) => return self.unary(*op, *form, operand),
            Op::Binary(op, form, operands) => return self.binary(*op, *form, operands),
            Op::If(parts) => return (self.branch(parts, Self::expr), Binding::Loose),
            Op::Picked(action) => {
                let variant = ident(&names.actions[action.index()]);
                let picked = path(self.choice().action);
                if self.locals[action.index()].is_empty() {
                    return (quote!(#picked == Action::#variant), Binding::Comparison);
                }
                quote!(matches!(#picked, Action::#variant { .. }))
            }
            Op::Read(subject) => {
                let holder = local(self.machine.holder(*subject));
                let member = names
                    .member(*subject)
                    .map(|(_, name)| path(name))
                    .into_iter();
                quote!(#holder #(.#member)*)
            }
            Op::Param(action, param) => path(&self.locals[action.index()][param.index()]),
            Op::Output(id) => {
                let (outputs, member) = (self.choice().outputs, &names.outputs[id.index()]);
                path(&format!("{outputs}.{member}"))
            }
            Op::Call(index) => self.call(*index, local),
            Op::Item(list, at) => {
                let (list, at) = (ident(&names.lists[list.index()]), self.value(at));
                quote!(runtime::item(&#list, #at))
            }
            Op::Walk(tree, root) => self.walk(*tree, root),
        };
        (atom, Binding::Atom)
    }

    fn walk(&self, index: TreeId, root: &Term) -> TokenStream {
        let name = ident(&self.names.trees[index.index()]);
        let tree = &self.machine.trees[index.index()];
        let subjects = tree.subjects.iter().map(|subject| self.expr(subject));
        let (root, first) = (self.value(root), self.literal(tree.leaves[0], tree.answer));
        quote!(#name.walk(#root, &[#(#subjects),*]).unwrap_or(#first))
    }

    fn cast(&self, inner: &Term, kind: Kind) -> (TokenStream, Binding) {
        let ty = self.ty(kind);
        match (inner.kind, kind) {
            (_, Kind::Enum(..)) => {
                let number = self.value(&inner.clone().to(Kind::Int(Int::I64)));
                let first = self.literal(0, kind);
                let variant = quote!(#ty::from_number(#number).unwrap_or(#first));
                (variant, Binding::Atom)
            }
            (Kind::Bool | Kind::Int(_), _) if inner.kind.range().within(kind.range()) => {
                let inner = self.expr(inner);
                (quote!(#ty::from(#inner)), Binding::Atom)
            }
            _ => {
                let inner = self.operand(inner, Binding::Prefix);
                (quote!(#inner as #ty), Binding::Loose)
            }
        }
    }

    fn unary(&self, op: UnaryOp, form: Form, operand: &Term) -> (TokenStream, Binding) {
        let method = match (op, form) {
            (UnaryOp::Not, _) | (UnaryOp::Neg, Form::Plain) => {
                let sign = path(if op == UnaryOp::Not { "!" } else { "-" });
                let operand = self.operand(operand, Binding::Atom);
                return (quote!(#sign #operand), Binding::Prefix);
            }
            (UnaryOp::Neg, _) => quote!(wrapping_neg),
            (UnaryOp::Abs, Form::Plain) => quote!(abs),
            (UnaryOp::Abs, _) => quote!(wrapping_abs),
        };
        let (ty, operand) = (self.ty(operand.kind), self.value(operand));
        (quote!(#ty::#method(#operand)), Binding::Atom)
    }

    fn binary(
        &self,
        op: BinaryOp,
        form: Form,
        [left, right]: &[Term; 2],
    ) -> (TokenStream, Binding) {
        use BinaryOp::*;
        use Binding::{Comparison, Prefix, Product, Sum};
        if form != Form::Plain || matches!(op, Min | Max) {
            let (ty, left, right) = (self.ty(left.kind), self.value(left), self.value(right));
            let name = format!("{op:?}").to_lowercase();
            let method = match (op, form) {
                (_, Form::Wrap) => return (quote!(runtime::wrap(#left, #right)), Binding::Atom),
                (Min | Max, _) => format_ident!("{name}"),
                (_, Form::Euclidean) => format_ident!("{name}_euclid"),
                (Div | Rem, _) => format_ident!("checked_{name}_euclid"),
                _ => format_ident!("wrapping_{name}"),
            };
            let may_fail = matches!((op, form), (Div | Rem, Form::Guarded));
            let or_zero = may_fail.then(|| quote!(.unwrap_or(0)));
            return (quote!(#ty::#method(#left, #right) #or_zero), Binding::Atom);
        }
        let (binding, left_needs, right_needs) = match op {
            Or => (Binding::Or, Binding::Or, Binding::Or),
            And => (Binding::And, Binding::And, Binding::And),
            Add | Sub => (Sum, Sum, Product),
            Mul | Div | Rem => (Product, Product, Prefix),
            _ => (Comparison, Sum, Sum),
        };
        let sign = path(sign(op));
        let left = self.operand(left, left_needs);
        let right = self.operand(right, right_needs);
        (quote!(#left #sign #right), binding)
    }
}
