//! Finds what a name in an expression means.

use joulesmith_ir::{ActionId, ExprKind, Sort, Type};
use joulesmith_source::{Diagnostic, Span};

use super::symbols::Symbol;
use super::{Checker, Facts, Meaning, Place, Role, Truncation, Typed};
use crate::report::{did_you_mean, quoted};
use crate::syntax::{Ast, AstKind, FUNCTIONS, Name, Quantifier};

/// What people call the energy level.
const LEVEL_WORDS: [&str; 8] = [
    "energy",
    "level",
    "energy_level",
    "battery",
    "battery_level",
    "charge",
    "credit",
    "soc",
];

impl Checker<'_> {
    fn action(&self) -> Option<ActionId> {
        match self.place {
            Place::Action(action) => Some(action),
            _ => None,
        }
    }

    /// Whether names with this `role` are visible here.
    pub(crate) fn sees(&self, role: Role) -> bool {
        !matches!(role, Role::Param(owner) if Some(owner) != self.action())
    }

    pub(super) fn symbol(&self, name: &str) -> Option<&Symbol<'_>> {
        self.symbols.find_in(self.action(), name)
    }

    pub(super) fn name(&self, name: Name, expected: Option<Sort>) -> Option<Typed> {
        if let Some(binding) = self.binding(name.text) {
            return self.bound(binding, name.span);
        }
        let variants = self.symbols.variants_named(name.text);
        let variant = |&(id, value)| Some(Typed::constant(value, Sort::Enum(id), name.span));
        if let Some(Sort::Enum(id)) = expected
            && let Some(value) = self.symbols.variant(id, name.text)
        {
            return variant(&(id, value));
        }
        let symbol = self.symbol(name.text).filter(|symbol| {
            // No action is picked in a constant expression, so only the variant can be meant.
            !(symbol.role == Role::Action && self.place == Place::Constant && !variants.is_empty())
        });
        match (symbol, variants) {
            (None, []) => match spelled_bool(name.text) {
                Some(value) => Some(Typed::constant(value.into(), Sort::Bool, name.span)),
                None => self.unknown(name, expected),
            },
            (Some(symbol), _)
                if variants.is_empty() || expected.is_some() || symbol.role != Role::Action =>
            {
                self.read(symbol, name.span)
            }
            (None, [first, rest @ ..]) if rest.is_empty() || expected.is_some() => variant(first),
            _ => self.fail(self.ambiguous(name)),
        }
    }

    /// The meaning of `symbol`, if it may be read here.
    pub(super) fn meaning<'s>(&self, symbol: &'s Symbol, span: Span) -> Option<&'s Meaning<'s>> {
        symbol.used.set(true);
        if self.place == Place::Constant && symbol.role != Role::Constant {
            return self.fail(not_constant(symbol.name, symbol.role.noun(), span));
        }
        if self.place == Place::Row && symbol.role != Role::Constant {
            return self.fail(
                Diagnostic::error(format!("the harvest cannot read {}", quoted(symbol.name)))
                    .at(span, format!("this is {}", symbol.role.noun()))
                    .help("it reads `columns` and `constants`; what depends on the device goes under `every_step`"),
            );
        }
        let is_folded = matches!(symbol.meaning, Some(Meaning::Constant(..)));
        if self.place != Place::Constant
            && !is_folded
            && self.symbols.percentages.contains(symbol.name)
        {
            self.symbols.reads_percentages.set(true);
        }
        symbol.meaning.as_ref()
    }

    /// The division that dropped a remainder in the constant, or the list, called `name`.
    pub(crate) fn truncation(&self, name: &str) -> Option<Truncation> {
        self.symbols.truncations.get(name).copied()
    }

    fn read(&self, symbol: &Symbol, span: Span) -> Option<Typed> {
        match self.meaning(symbol, span)? {
            &Meaning::Constant(value, sort, scale) => {
                let constant = Typed::constant(value, sort, span).scaled(scale);
                Some(constant.truncated(self.truncation(symbol.name)))
            }
            Meaning::List(list) => {
                self.fail(index_count("list", symbol.name, list.axes.len(), span))
            }
            Meaning::Array(array) => self.fail(index_count(
                "array",
                symbol.name,
                array.shape.axes.len(),
                span,
            )),
            Meaning::Function(function) => self.fail(function.misused(symbol.name, 0, span)),
            Meaning::Value(kind, ty) => Some(self.leaf(kind.clone(), *ty, span)),
            &Meaning::Define(id, ref facts) => {
                let sort = self.symbols.definitions.defines[id.index()].body.sort;
                let action = facts.action.map(|(action, _)| (action, span));
                let facts = Facts {
                    nesting: 0,
                    action,
                    input: facts.input.map(|_| span),
                    outcome: facts.outcome.map(|_| span),
                    output: facts.output.map(|_| span),
                    ..**facts
                };
                self.node(ExprKind::Define(id), sort, span, facts)
            }
        }
    }

    /// An input, a variable, a param or an action.
    pub(crate) fn leaf(&self, kind: ExprKind, ty: Type, span: Span) -> Typed {
        let is_outcome = matches!(kind, ExprKind::Input(id) if id >= self.symbols.first_outcome);
        let mut typed = Typed::leaf(kind, ty.sort(), span, self.symbols.bounds(ty));
        typed.facts.outcome = is_outcome.then_some(span);
        if ty.sort() != Sort::Int {
            typed.facts.magnitude = 0;
        }
        typed
    }

    /// The one type that all of `asts` can have, or else the first that one of them must have.
    pub(super) fn common_sort<'a>(
        &self,
        asts: impl IntoIterator<Item = &'a Ast<'a>>,
    ) -> Option<Sort> {
        match self.shared_sorts(asts)?[..] {
            [sort] => Some(sort),
            _ => None,
        }
    }

    /// The types that all of `asts` can have; if there is none, those of the first that tells.
    fn shared_sorts<'a>(&self, asts: impl IntoIterator<Item = &'a Ast<'a>>) -> Option<Vec<Sort>> {
        let sorts = asts.into_iter().filter_map(|ast| self.sorts(ast));
        sorts.reduce(|first, second| {
            let mut both = first.clone();
            both.retain(|sort| second.contains(sort));
            match both[..] {
                [] if first.len() > 1 => second,
                [] => first,
                _ => both,
            }
        })
    }

    /// The types that `ast` can have; none for a name that has an error.
    fn sorts(&self, ast: &Ast) -> Option<Vec<Sort>> {
        use joulesmith_ir::BinaryOp::{Add, Div, Mul, Rem, Sub};
        let name = match &ast.kind {
            AstKind::Name(name) => name,
            AstKind::Index(name, _) => &name.text,
            AstKind::Call(name, _) if !FUNCTIONS.contains(&name.text) => return None,
            AstKind::Param(_) => return None,
            AstKind::Prev(parts) => return self.shared_sorts(&parts[..]),
            AstKind::Quantified(Quantifier::Forall | Quantifier::Exists, ..) | AstKind::In(_) => {
                return Some(vec![Sort::Bool]);
            }
            AstKind::If(parts) => return self.shared_sorts(&parts[1..]),
            AstKind::Bool(_) | AstKind::Unary(joulesmith_ir::UnaryOp::Not, _) => {
                return Some(vec![Sort::Bool]);
            }
            AstKind::Chain(_, ops) if !matches!(ops[0], Add | Sub | Mul | Div | Rem) => {
                return Some(vec![Sort::Bool]);
            }
            _ => return Some(vec![Sort::Int]),
        };
        if let Some(binding) = self.binding(name) {
            return Some(vec![binding.value.expr.sort]);
        }
        let definitions = &self.symbols.definitions;
        let meaning = self.symbol(name).and_then(|symbol| symbol.meaning.as_ref());
        let own = meaning.and_then(|meaning| {
            Some(match meaning {
                Meaning::Constant(_, sort, _) => *sort,
                Meaning::List(list) => definitions.tables[list.table.index()].sort,
                Meaning::Value(_, ty) => ty.sort(),
                Meaning::Define(id, _) => definitions.defines[id.index()].body.sort,
                Meaning::Array(array) => array.shape.element.sort(),
                Meaning::Function(_) => return None,
            })
        });
        let variants = self.symbols.variants_named(name).iter();
        let variants = variants.map(|&(id, _)| Sort::Enum(id));
        let sorts: Vec<_> = own.into_iter().chain(variants).collect();
        (!sorts.is_empty()).then_some(sorts)
    }

    fn ambiguous(&self, name: Name) -> Diagnostic {
        let variants = self.symbols.variants_named(name.text).iter().take(4);
        let action = self.symbol(name.text).map(|_| "the action".to_owned());
        let variants = variants.map(|&(id, _)| self.symbols.describe(Sort::Enum(id)));
        let readings = Vec::from_iter(action.into_iter().chain(variants));
        Diagnostic::error(format!("{} is ambiguous here", quoted(name.text)))
            .at(name.span, format!("this may be {}", readings.join(", or ")))
            .help(
                "use it where its type is known, as in a comparison with a variable, or rename one",
            )
    }

    pub(super) fn unknown<T>(&self, name: Name, expected: Option<Sort>) -> Option<T> {
        let (symbols, text) = (self.symbols, name.text);
        if symbols.incomplete {
            return None;
        }
        let error = Diagnostic::error(format!("unknown name {}", quoted(text))).at(name.span, "");
        let elsewhere = || symbols.all.iter().find(|symbol| symbol.name == text);
        if let Some(&Symbol { role, span, .. }) = self.report.lazily(elsewhere)
            && let Role::Param(action) = role
        {
            let action = quoted(symbols.actions[action.index()]);
            return self.fail(
                error
                    .at(span, format!("a param of {action}"))
                    .help("a param is visible only inside its action; store it in a state variable to read it elsewhere"),
            );
        }
        let nearest = self.report.nearest(text, symbols.visible(self.action()));
        if LEVEL_WORDS.contains(&&*text.to_lowercase()) {
            if self.place == Place::Reward {
                let help = did_you_mean(nearest, "the level before the step is `energy.level`");
                return self.fail(error.help(help));
            }
            let error = reads_level(name.span);
            let note = |_| {
                format!(
                    "{} is not declared; {}",
                    quoted(text),
                    did_you_mean(nearest, "")
                )
            };
            return self.fail(nearest.map(note).into_iter().fold(error, Diagnostic::note));
        }
        let otherwise = match (expected, text) {
            (Some(Sort::Enum(id)), _) => symbols.list_variants(id),
            (Some(Sort::Bool), "yes" | "no" | "on" | "off") => {
                "a boolean is `true` or `false`".to_owned()
            }
            (_, "null" | "Null" | "NULL") => "give a value, or leave the key out".to_owned(),
            _ if self.place == Place::Constant => "declare it under `constants`".to_owned(),
            _ if self.place == Place::Row => "declare it under `columns` or `constants`".to_owned(),
            _ => "declare it under `constants`, `inputs`, `state` or `define`".to_owned(),
        };
        self.fail(error.help(did_you_mean(nearest, otherwise)))
    }
}

/// YAML's other spellings of a boolean. They are not reserved, so a declared name comes first.
fn spelled_bool(name: &str) -> Option<bool> {
    match name {
        "True" | "TRUE" => Some(true),
        "False" | "FALSE" => Some(false),
        _ => None,
    }
}

pub(crate) fn reads_level(span: Span) -> Diagnostic {
    Diagnostic::error("an expression cannot read the energy level")
        .at(span, "")
        .note("more energy must never hurt, so no rule or goal may depend on it")
        .note("only a term under `reward` may, by writing `energy.level` itself")
        .help(
            "state the costs and the goals: the controller works out when it can afford an action",
        )
}

pub(super) fn not_constant(name: &str, noun: &str, span: Span) -> Diagnostic {
    let name = quoted(name);
    Diagnostic::error(format!("a constant expression cannot read {name}"))
        .at(span, format!("this is {noun}"))
        .help("only literals, variants and names under `constants` are known before the first step")
}

/// `what` is "list" or "array".
pub(super) fn index_count(what: &str, list: &str, depth: usize, span: Span) -> Diagnostic {
    let indices = match depth {
        1 => "one index".to_owned(),
        _ => format!("{depth} indices"),
    };
    let first = "[0]".repeat(depth);
    Diagnostic::error(format!("the {what} {} takes {indices}", quoted(list)))
        .at(span, "")
        .help(format!("pick one element, as in `{list}{first}`"))
}
