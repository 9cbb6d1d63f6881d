//! Terms and functions as Rust tokens, with no more parentheses than they need.

use joulesmith_games::Phase;
use joulesmith_ir::{ActionId, BinaryOp, FunctionId, Subject, TreeId, UnaryOp};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::Rust;
use crate::arrays::{Element, Members};
use crate::dialect::Dialect;
use crate::dialect::sign;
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

fn local(argument: Argument) -> Ident {
    format_ident!("{}", format!("{argument:?}").to_lowercase())
}

impl Rust<'_> {
    pub(super) fn ty(&self, kind: Kind) -> TokenStream {
        let name = match kind {
            Kind::Bool => ident("bool"),
            Kind::Int(int) => format_ident!("{}{}", if int.signed { "i" } else { "u" }, int.bits),
            Kind::Enum(id, _) => ident(&self.names.enums[id.index()]),
            Kind::Outcome => {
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
            Kind::Outcome => {
                let outcome = &self.machine.outcomes[value as usize];
                let at = outcome.choice.action.index();
                let params = &self.machine.signature.actions[at].params;
                let values = (params.iter().zip(&outcome.choice.args))
                    .map(|(param, &value)| self.literal(value, self.machine.kind(param.ty)));
                let fields = self.names.params[at].iter().map(|name| ident(name));
                let fields = params.first().map(|_| quote!({ #(#fields: #values),* }));
                let variant = ident(&self.names.actions[at]);
                let attractor = outcome.phase == Phase::Attractor;
                let phase = ident(if attractor {
                    "Attractor"
                } else {
                    "GoodForEnergy"
                });
                let choice =
                    self.with_outputs(quote!(Action::#variant #fields), &outcome.choice.outputs);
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
        let mut members = String::new();
        for (at, element) in Members::outputs(signature).elements().enumerate() {
            let (before, after) = Element::around(element, &self.names.outputs[at]);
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
        let fields = self.names.params[at]
            .iter()
            .zip(&self.locals[at])
            .map(|(field, local)| {
                let (field, local) = (ident(field), ident(local));
                if field == local {
                    quote!(#field)
                } else {
                    quote!(#field: #local)
                }
            });
        let fields = self.locals[at].first().map(|_| quote!({ #(#fields),* }));
        quote!(Action::#variant #fields)
    }

    pub(super) fn function(&self, index: FunctionId) -> TokenStream {
        let function = &self.machine.functions[index.index()];
        let name = ident(&self.names.functions[index.index()]);
        let level = self.ty(self.machine.read(Subject::Level).kind);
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
                let arms = arms
                    .iter()
                    .map(|(action, term)| (*action, self.value(term)));
                (self.ty(*kind), self.by_action(arms, quote!(0)))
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
        let fields = assignments
            .iter()
            .map(|entry| path(&self.names.variables[entry.0.index()]));
        let values = assignments.iter().map(|entry| self.value(&entry.1));
        quote!(#(next.#fields = #values;)*)
    }

    pub(super) fn entry_call(&self, controller: &str, index: FunctionId) -> TokenStream {
        let controller = ident(controller);
        let name = ident(&self.names.functions[index.index()]);
        let narrow = self.machine.read(Subject::Level).kind == Kind::Int(Int::I32);
        // Under a harvest, `energy` leaves the shortfall out.
        let level = match self.machine.harvest {
            Some(_) => quote!(self.counter.level()),
            None => quote!(self.energy()),
        };
        let arguments = self.machine.functions[index.index()]
            .arguments
            .iter()
            .map(|it| match it {
                Argument::State => quote!(&#controller.state),
                Argument::Memory => quote!(&#controller.memory),
                Argument::Inputs => quote!(&inputs),
                Argument::Outcomes => quote!(&outcomes),
                Argument::Level if narrow => quote!(#level as i32),
                Argument::Level => quote!(i64::try_from(#level).unwrap_or(i64::MAX)),
                Argument::Action => quote!(action),
            });
        quote!(rules::#name(#(#arguments),*))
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
        match &term.op {
            // Without a suffix, arithmetic on literals alone would be done in 32 bits.
            Op::Const(value) if term.kind == Kind::Int(Int::I64) => {
                let number = Literal::i64_suffixed(*value);
                (quote!(#number), Binding::Prefix)
            }
            Op::Const(value) => (self.literal(*value, term.kind), Binding::Prefix),
            Op::Picked(action) => {
                let variant = ident(&self.names.actions[action.index()]);
                let picked = path(self.choice().action);
                match self.locals[action.index()][..] {
                    [] => (quote!(#picked == Action::#variant), Binding::Comparison),
                    _ => (
                        quote!(matches!(#picked, Action::#variant { .. })),
                        Binding::Atom,
                    ),
                }
            }
            Op::Cast(inner) => self.cast(inner, term.kind),
            Op::Unary(op, form, operand) => self.unary(*op, *form, operand),
            Op::Binary(op, form, operands) => self.binary(*op, *form, operands),
            Op::If(parts) => (self.branch(parts, Self::expr), Binding::Loose),
            Op::Read(subject) => (self.read(*subject), Binding::Atom),
            Op::Param(action, param) => {
                let local = ident(&self.locals[action.index()][param.index()]);
                (quote!(#local), Binding::Atom)
            }
            Op::Output(id) => {
                let (outputs, field) = (
                    path(self.choice().outputs),
                    path(&self.names.outputs[id.index()]),
                );
                (quote!(#outputs.#field), Binding::Atom)
            }
            Op::Call(index) => {
                let name = ident(&self.names.functions[index.index()]);
                let arguments = self.machine.functions[index.index()]
                    .arguments
                    .iter()
                    .map(|it| local(*it));
                (quote!(#name(#(#arguments),*)), Binding::Atom)
            }
            Op::Item(list, at) => {
                let (list, at) = (ident(&self.names.lists[list.index()]), self.value(at));
                (quote!(runtime::item(&#list, #at)), Binding::Atom)
            }
            Op::Walk(table, root) => (self.walk(*table, root), Binding::Atom),
        }
    }

    fn read(&self, subject: Subject) -> TokenStream {
        let (home, field) = match subject {
            Subject::Variable(id) => (self.machine.home(id), &self.names.variables[id.index()]),
            Subject::Input(id) => (self.machine.input_home(id), &self.names.inputs[id.index()]),
            Subject::Level => return quote!(level),
        };
        let (home, field) = (local(home), path(field));
        quote!(#home.#field)
    }

    fn walk(&self, index: TreeId, root: &Term) -> TokenStream {
        let (name, table) = (
            ident(&self.names.trees[index.index()]),
            &self.machine.trees[index.index()],
        );
        let subjects = table.subjects.iter().map(|subject| self.expr(subject));
        let (root, first) = (
            self.value(root),
            self.literal(table.leaves[0], table.answer),
        );
        quote!(#name.walk(#root, &[#(#subjects),*]).unwrap_or(#first))
    }

    fn cast(&self, inner: &Term, kind: Kind) -> (TokenStream, Binding) {
        let ty = self.ty(kind);
        match (inner.kind, kind) {
            (_, Kind::Enum(..)) => {
                let number = self.value(&inner.clone().to(Kind::Int(Int::I64)));
                let first = self.literal(0, kind);
                (
                    quote!(#ty::from_number(#number).unwrap_or(#first)),
                    Binding::Atom,
                )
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
                let sign = if op == UnaryOp::Not {
                    quote!(!)
                } else {
                    quote!(-)
                };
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
            let (method, fallback) = match (op, form) {
                (_, Form::Wrap) => return (quote!(runtime::wrap(#left, #right)), Binding::Atom),
                (Min | Max, _) => (format_ident!("{name}"), None),
                (_, Form::Euclidean) => (format_ident!("{name}_euclid"), None),
                (Div | Rem, _) => (
                    format_ident!("checked_{name}_euclid"),
                    Some(quote!(.unwrap_or(0))),
                ),
                _ => (format_ident!("wrapping_{name}"), None),
            };
            return (quote!(#ty::#method(#left, #right) #fallback), Binding::Atom);
        }
        let (binding, left_needs, right_needs) = match op {
            Or => (Binding::Or, Binding::Or, Binding::Or),
            And => (Binding::And, Binding::And, Binding::And),
            Add | Sub => (Sum, Sum, Product),
            Mul | Div | Rem => (Product, Product, Prefix),
            _ => (Comparison, Sum, Sum),
        };
        let sign: TokenStream = sign(op).parse().expect("a sign is a token");
        let (left, right) = (
            self.operand(left, left_needs),
            self.operand(right, right_needs),
        );
        (quote!(#left #sign #right), binding)
    }
}
