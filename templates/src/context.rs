//! What templates see. `docs/templates.md` describes it for their authors.

use std::collections::BTreeMap;

use joulesmith_ir::machine::{Int, Kind, Machine, Op, Term};
use joulesmith_ir::{
    Counter, DecisionId, EnumId, Field, FunctionId, GoalId, ListId, Side, Subject, TreeId, Type,
    VariableId,
};
use tera::Value;

use crate::Options;
use crate::arrays::{Element, Members, member_of};
use crate::dialect::Dialect;
use crate::names::Names;
use crate::{control, saved};

/// Values by the names that templates know them by.
pub(crate) type Record = BTreeMap<&'static str, Value>;

/// A [`Record`], written like a struct.
macro_rules! record {
    ($($key:ident: $value:expr),* $(,)?) => {
        $crate::context::Record::from([$((stringify!($key), tera::Value::from($value))),*])
    };
}
pub(crate) use record;

/// A list of what `view` makes of each item.
pub(crate) fn each<T, V: Into<Value>>(
    items: impl IntoIterator<Item = T>,
    view: impl FnMut(T) -> V,
) -> Value {
    Vec::from_iter(items.into_iter().map(view)).into()
}

/// A machine in the words of one language.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) dialect: &'a dyn Dialect,
    pub(crate) machine: &'a Machine,
    pub(crate) names: &'a Names,
}

impl View<'_> {
    /// `lang` is what only one language's templates need. A user's template that `saves_itself` was
    /// written for format 1, and gets the length for that.
    pub(crate) fn context(self, lang: Record, options: &Options, saves_itself: bool) -> Record {
        let (dialect, machine, names) = (self.dialect, self.machine, self.names);
        let (signature, entries, used) = (&machine.signature, &machine.entries, machine.used());
        let members = Members::variables(signature);
        let mut state = Vec::from_iter(machine.variables().enumerate().map(|(at, variable)| {
            let (ident, init) = (&names.variables[at], Some(variable.init));
            self.field(
                &variable.name,
                ident,
                variable.ty,
                init,
                members.element(at),
            )
        }));
        let mut inputs = self.fields(
            &signature.inputs,
            &names.inputs,
            &Members::inputs(signature),
        );
        let choice = dialect.choice();
        let optional = |function: Option<FunctionId>| function.map(|id| dialect.entry(id));
        record! {
            name: self.text(&signature.name),
            concession: options.concession.as_deref().map(|sentence| self.text(sentence)),
            fingerprint: saved::hash(machine.saving.fingerprint),
            saved_len: if saves_itself { saved::plain_len(machine) } else { saved::len(machine) },
            saved: saved::record(self),
            shield: self.shield(),
            fallback: machine.fallback.map(|fallback| record! {
                choices: fallback.choices,
                outcome: fallback.decision.0,
            }),
            harvest: machine.harvest.map(|harvest| record! {
                promise: each(&options.promise, |sentence| self.prose(sentence)),
                rate: harvest.income.rate.to_string(),
                shortfall: harvest.income.shortfall.to_string(),
                gauge_error: harvest.gauge_error.to_string(),
                owed: harvest.owed.map(|id| self.extra_memory(id)),
            }),
            level: self.level(),
            goals: each(&signature.goals, |goal| record! {
                name: self.text(&goal.name),
                text: self.text(&goal.text),
                assumed: goal.side == Side::Assume,
            }),
            enums: each((0..signature.enums.len() as u32).map(EnumId), |id| self.enumeration(id)),
            // The spec's outcomes. The key `outcomes` holds the decisions.
            observed: inputs.split_off(signature.sensed().len()),
            inputs: inputs,
            memory: state.split_off(signature.variables.len()),
            state: state,
            outputs: self.fields(&signature.outputs, &names.outputs, &Members::outputs(signature)),
            // If the spec lists no actions, it has one with no name.
            names_actions: signature.names_actions(),
            choice: record! {
                type: choice.r#type,
                action: choice.action,
                outputs: choice.outputs,
            },
            actions: each(signature.actions.iter().enumerate(), |(at, action)| record! {
                name: self.text(&action.name),
                ident: &*names.actions[at],
                params: self.fields(&action.params, &names.params[at], &Members::default()),
            }),
            outcomes: each(0..machine.decisions.len() as u32, |at| dialect.decision(DecisionId(at))),
            assumptions: self.assumptions(&entries.assumptions),
            outcome_assumptions: self.assumptions(&entries.outcome_assumptions),
            lists: each(used.lists, |id| self.list(id)),
            diagrams: each(used.trees, |id| self.diagram(id)),
            rules: each(used.functions, |id| self.rule(id)),
            calls: record! {
                decide: dialect.entry(entries.decide),
                change: dialect.entry(entries.change),
                next_state: dialect.entry(entries.next_state),
                next_memory: optional(entries.next_memory),
                credit: dialect.entry(entries.credit),
                wish: optional(entries.wish),
                offered: optional(entries.offered),
                allowed: optional(entries.allowed),
                is_dark: optional(entries.is_dark),
                priority: optional(entries.priority),
            },
            attempts: control::attempts(self),
            routines: control::routines(self),
            lang: lang,
        }
    }

    /// The user's words.
    fn text(self, raw: &str) -> Record {
        record! {
            raw: raw,
            comment: self.comment(raw),
            string: self.dialect.string(raw),
        }
    }

    fn comment(self, raw: &str) -> String {
        // Compilers refuse comments with the controls that change the direction of text.
        let hidden = |c: char| {
            c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        };
        self.dialect.comment(raw.replace(hidden, " ").trim())
    }

    /// A sentence of ours for a comment. It is quoted if the user's words in it could be markup.
    fn prose(self, sentence: &str) -> String {
        let is_plain =
            |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || " .,%()-".contains(c);
        let is_word = |word: &str| {
            let others = word.chars().filter(|&c| !is_plain(c));
            others.eq(word.chars().find(char::is_ascii_uppercase))
        };
        match sentence.split(' ').all(is_word) {
            true => sentence.into(),
            false => self.comment(sentence),
        }
    }

    pub(crate) fn int(self, int: Int) -> String {
        self.dialect.type_name(Kind::Int(int))
    }

    fn assumptions(self, entries: &[(GoalId, FunctionId)]) -> Value {
        each(entries, |&(goal, function)| {
            record! {
                name: self.text(&self.machine.signature.goals[goal.index()].name),
                call: self.dialect.entry(function),
            }
        })
    }

    fn fields(self, fields: &[Field], idents: &[String], members: &Members) -> Vec<Record> {
        let field = |(at, Field { name, ty }): (usize, &Field)| {
            self.field(name, &idents[at], *ty, None, members.element(at))
        };
        fields.iter().enumerate().map(field).collect()
    }

    fn field(
        self,
        name: &str,
        ident: &str,
        ty: Type,
        init: Option<i64>,
        element: Option<&Element>,
    ) -> Record {
        let (kind, range) = (self.machine.kind(ty), self.machine.range(ty));
        let constant = |value| self.dialect.constant(value, kind);
        let (before, after) = Element::around(element, ident);
        record! {
            name: self.text(name),
            ident: ident,
            type: self.dialect.type_name(kind),
            sort: match ty {
                Type::Bool => "bool",
                Type::Int { .. } => "int",
                Type::Enum(_) => "enum",
            },
            bytes: self.machine.size_of(ty),
            low: constant(range.low as i64),
            high: constant(range.high as i64),
            // Whether the type has values below and above the declared ones.
            check_low: kind.range().low < range.low,
            check_high: range.high < kind.range().high,
            init: init.map(constant),
            // The member of its struct, and whether it is the first or the only value in that.
            member: member_of(ident),
            first: element.is_none_or(Element::is_first),
            // What stands around its value in a Rust struct literal, such as `dirty: [`.
            before: before,
            after: after,
            array: element.map(|element| self.array(element)),
        }
    }

    fn array(self, element: &Element) -> Record {
        let signature = &self.machine.signature;
        let mut origin = element.name.to_owned();
        for &axis in element.axes {
            origin += &format!("[{}]", signature.show(axis, *signature.range(axis).start()));
        }
        let starts_at_0 = |axis: &Type| matches!(axis, Type::Int { low: 0, .. });
        record! {
            name: self.text(element.name),
            lengths: element.lengths.clone(),
            // What the spec calls the first element, if it does not count from 0.
            origin: (!element.axes.iter().all(starts_at_0)).then(|| self.text(&origin)),
        }
    }

    /// A piece of memory that is no part of the position.
    pub(crate) fn extra_memory(self, id: VariableId) -> Record {
        let term = self.machine.read(Subject::Variable(id));
        record! {
            ident: &*self.names.variables[id.index()],
            type: self.dialect.type_name(term.kind),
            high: term.range.high.to_string(),
        }
    }

    fn shield(self) -> Option<Record> {
        let shield = self.machine.entries.shield.as_ref()?;
        Some(record! {
            open: shield.open,
            patience: shield.patience,
            waits: each(&shield.waits, |wait| record! {
                priority: wait.priority.0,
                habit: self.extra_memory(wait.variable),
                rank: wait.ranks.map(|ranks| self.dialect.entry(ranks.rank)),
                spare: wait.ranks.map(|ranks| self.dialect.entry(ranks.spare)),
            }),
        })
    }

    fn enumeration(self, id: EnumId) -> Record {
        let declared = &self.machine.signature.enums[id.index()];
        let variants = declared
            .variants
            .iter()
            .zip(&self.names.variants[id.index()]);
        record! {
            name: self.text(&declared.name),
            ident: &*self.names.enums[id.index()],
            bytes: self.machine.size_of(Type::Enum(id)),
            variants: each(variants, |(name, ident)| record! {
                name: self.text(name),
                ident: &**ident,
                params: Vec::<Record>::new(),
            }),
        }
    }

    fn level(self) -> Record {
        let (machine, gauge) = (self.machine, self.machine.gauge);
        let minimum = machine.signature.minimum - machine.shortfall();
        let is_lead = matches!(gauge.counter, Counter::Lead { .. });
        record! {
            type: self.int(machine.level_storage()),
            bytes: machine.level_storage().bytes(),
            capacity: gauge.counter.ceiling().map(|limit| limit.to_string()),
            minimum: (minimum > 0).then(|| minimum.to_string()),
            // The average, if the counter measures the lead over one.
            lead: is_lead.then(|| gauge.counter.average().to_vec()),
            bound: gauge.bound.to_string(),
            least_initial: gauge.initial_credit.to_string(),
            initial: gauge.initial_level.to_string(),
            // Whether `calls.credit` may be too high.
            rough: gauge.is_rough,
            unit: machine.signature.unit.as_deref().map(|unit| self.text(unit)),
        }
    }

    fn list(self, id: ListId) -> Record {
        let list = &self.machine.lists[id.index()];
        record! {
            about: format!("{} {}.", list.about, self.comment(&list.name)),
            name: self.text(&list.name),
            ident: &*self.names.lists[id.index()],
            type: self.dialect.type_name(list.kind),
            items: each(&list.items, |&item| self.dialect.constant(item, list.kind)),
        }
    }

    /// What the spec calls the value that a diagram compares.
    fn subject(self, term: &Term) -> String {
        self.comment(match term.op {
            Op::Cast(ref inner) => return self.subject(inner),
            Op::Read(Subject::Variable(id)) => &self.machine.variable(id).name,
            Op::Read(Subject::Input(id)) => &self.machine.signature.inputs[id.index()].name,
            _ => return "the level".into(),
        })
    }

    fn diagram(self, id: TreeId) -> Record {
        let (dialect, tree) = (self.dialect, &self.machine.trees[id.index()]);
        let threshold = |value| dialect.constant(value, Kind::Int(tree.threshold));
        let subjects = Vec::from_iter(tree.subjects.iter().map(|term| self.subject(term)));
        record! {
            about: format!("Maps {} to {}.", subjects.join(", "), tree.about),
            ident: &*self.names.trees[id.index()],
            value_type: dialect.type_name(tree.subjects[0].kind),
            subject_type: self.int(tree.subject),
            threshold_type: self.int(tree.threshold),
            index_type: self.int(tree.index),
            answer_type: dialect.type_name(tree.answer),
            subjects: each(&tree.forks, |fork| fork.subject),
            thresholds: each(&tree.forks, |fork| threshold(fork.threshold)),
            below: each(&tree.forks, |fork| fork.below),
            at_least: each(&tree.forks, |fork| fork.at_least),
            leaves: each(&tree.leaves, |&leaf| dialect.constant(leaf, tree.answer)),
        }
    }

    fn rule(self, id: FunctionId) -> Record {
        let function = &self.machine.functions[id.index()];
        record! {
            about: match &function.quoted {
                Some(words) => format!("{} {}.", function.about, self.comment(words)),
                None => format!("{}.", function.about),
            },
            definition: self.dialect.definition(id),
        }
    }
}
