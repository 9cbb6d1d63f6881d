//! What templates see. `docs/templates.md` describes it for their authors.

use std::collections::BTreeMap;

use joulesmith_ir::{Counter, FunctionId, GoalId, OutcomeId, Side, Subject, Type};
use serde::Serialize;

use crate::Options;
use crate::arrays::{Element, Members, member_of};
use crate::control::{Attempt, Line, attempts, routines};
use crate::dialect::{Choice, Dialect};
use crate::policy::{ExtraMemory, Fallback, Saved, Shield};
use joulesmith_ir::machine::{Int, Kind, Op, Term, Tree};

/// The user's words.
#[derive(Serialize)]
struct Text {
    raw: String,
    comment: String,
    string: String,
}

#[derive(Serialize)]
struct Field {
    name: Text,
    ident: String,
    r#type: String,
    /// `bool`, `int` or `enum`.
    sort: &'static str,
    bytes: usize,
    low: String,
    high: String,
    /// Whether the type has values below and above the declared ones.
    check_low: bool,
    check_high: bool,
    init: Option<String>,
    /// The member of its struct: `ident` without indices.
    member: String,
    /// Whether it is the first or the only value in that member.
    first: bool,
    /// What stands before its value in a Rust struct literal, such as `dirty: [`, and after it.
    before: String,
    after: String,
    array: Option<Array>,
}

/// The array that a field is an element of.
#[derive(Serialize)]
struct Array {
    name: Text,
    lengths: Vec<i64>,
    /// What the spec calls the first element, if it does not count from 0.
    origin: Option<Text>,
}

#[derive(Serialize)]
struct Variant {
    name: Text,
    ident: String,
    params: Vec<Field>,
}

#[derive(Serialize)]
struct Enum {
    name: Text,
    ident: String,
    bytes: usize,
    variants: Vec<Variant>,
}

#[derive(Serialize)]
struct Goal {
    name: Text,
    text: Text,
    assumed: bool,
}

#[derive(Serialize)]
struct Assumption {
    name: Text,
    call: String,
}

#[derive(Serialize)]
struct List {
    about: String,
    name: Text,
    ident: String,
    r#type: String,
    items: Vec<String>,
}

#[derive(Serialize)]
struct Diagram {
    about: String,
    ident: String,
    value_type: String,
    subject_type: String,
    threshold_type: String,
    index_type: String,
    answer_type: String,
    subjects: Vec<u32>,
    thresholds: Vec<String>,
    below: Vec<u32>,
    at_least: Vec<u32>,
    leaves: Vec<String>,
}

#[derive(Serialize)]
struct Rule {
    about: String,
    definition: String,
}

#[derive(Serialize)]
struct Level {
    r#type: String,
    bytes: usize,
    capacity: Option<String>,
    /// The battery's minimum, if it is above 0.
    minimum: Option<String>,
    /// The average, if the counter measures the lead over one.
    lead: Option<(i64, i64)>,
    bound: String,
    least_initial: String,
    initial: String,
    /// Whether `calls.credit` may be too high.
    rough: bool,
    unit: Option<Text>,
}

#[derive(Serialize)]
struct Harvest {
    /// Its sentences, fit for a comment.
    promise: Vec<String>,
    rate: String,
    shortfall: String,
    gauge_error: String,
    owed: Option<ExtraMemory>,
}

#[derive(Serialize)]
struct Calls {
    decide: String,
    change: String,
    next_state: String,
    next_memory: Option<String>,
    credit: String,
    wish: Option<String>,
    offered: Option<String>,
    allowed: Option<String>,
    priority: Option<String>,
    is_dark: Option<String>,
}

/// A machine in the words of one language, with what only that language's template needs.
#[derive(Serialize)]
pub(crate) struct Context<T> {
    name: Text,
    concession: Option<Text>,
    fingerprint: String,
    saved_len: usize,
    saved: Saved,
    shield: Option<Shield>,
    fallback: Option<Fallback>,
    harvest: Option<Harvest>,
    level: Level,
    goals: Vec<Goal>,
    enums: Vec<Enum>,
    inputs: Vec<Field>,
    state: Vec<Field>,
    memory: Vec<Field>,
    actions: Vec<Variant>,
    /// Whether the spec lists actions. If not, it has one with no name.
    names_actions: bool,
    outputs: Vec<Field>,
    choice: Choice,
    outcomes: Vec<String>,
    assumptions: Vec<Assumption>,
    /// The spec's outcomes. `outcomes` are those of the decision.
    observed: Vec<Field>,
    outcome_assumptions: Vec<Assumption>,
    lists: Vec<List>,
    diagrams: Vec<Diagram>,
    rules: Vec<Rule>,
    calls: Calls,
    attempts: BTreeMap<&'static str, Vec<Attempt>>,
    routines: BTreeMap<String, Vec<Line>>,
    lang: T,
}

impl<T> Context<T> {
    /// A user's template that `saves_itself` was written for format 1, and gets the length for that.
    pub(crate) fn new(
        dialect: &dyn Dialect,
        lang: T,
        options: &Options,
        saves_itself: bool,
    ) -> Self {
        let (machine, names, view) = (dialect.machine(), dialect.names(), View(dialect));
        let (entries, used) = (&machine.entries, machine.used());
        let signature = &machine.signature;
        let mut state: Vec<_> = (machine.variables().zip(&names.variables))
            .map(|(it, ident)| view.field(&it.name, ident, it.ty, Some(it.init)))
            .collect();
        let saved = Saved::new(dialect);
        let memory = state.split_off(signature.variables.len());
        let mut inputs = view.fields(&signature.inputs, &names.inputs);
        view.gather(&mut state, &Members::variables(signature));
        view.gather(&mut inputs, &Members::inputs(signature));
        let observed = inputs.split_off(signature.sensed().len());
        let mut outputs = view.fields(&signature.outputs, &names.outputs);
        view.gather(&mut outputs, &Members::outputs(signature));
        Self {
            name: view.text(&signature.name),
            concession: options.concession.as_deref().map(|it| view.text(it)),
            fingerprint: format!("0x{:08x}", machine.saving.fingerprint),
            saved_len: if saves_itself {
                Saved::plain_len(machine)
            } else {
                saved.len
            },
            saved,
            shield: Shield::new(dialect),
            fallback: Fallback::new(machine),
            harvest: machine.harvest.map(|harvest| Harvest {
                promise: options
                    .promise
                    .iter()
                    .map(|sentence| view.prose(sentence))
                    .collect(),
                rate: harvest.income.rate.to_string(),
                shortfall: harvest.income.shortfall.to_string(),
                gauge_error: harvest.gauge_error.to_string(),
                owed: harvest.owed.map(|id| ExtraMemory::new(dialect, id)),
            }),
            level: view.level(),
            goals: (signature.goals.iter())
                .map(|goal| Goal {
                    name: view.text(&goal.name),
                    text: view.text(&goal.text),
                    assumed: goal.side == Side::Assume,
                })
                .collect(),
            enums: (0..signature.enums.len())
                .map(|index| view.enumeration(index))
                .collect(),
            inputs,
            state,
            memory,
            outputs,
            names_actions: signature.names_actions(),
            choice: dialect.choice(),
            actions: (signature.actions.iter().enumerate())
                .map(|(index, action)| Variant {
                    name: view.text(&action.name),
                    ident: names.actions[index].clone(),
                    params: view.fields(&action.params, &names.params[index]),
                })
                .collect(),
            outcomes: (0..machine.outcomes.len() as u32)
                .map(|index| dialect.outcome(OutcomeId(index)))
                .collect(),
            assumptions: view.assumptions(&entries.assumptions),
            observed,
            outcome_assumptions: view.assumptions(&entries.outcome_assumptions),
            lists: (used.lists.iter())
                .map(|id| (&machine.lists[id.index()], &names.lists[id.index()]))
                .map(|(list, ident)| List {
                    about: format!("{} {}.", list.about, view.text(&list.name).comment),
                    name: view.text(&list.name),
                    ident: ident.clone(),
                    r#type: dialect.type_name(list.kind),
                    items: view.constants(&list.items, list.kind),
                })
                .collect(),
            diagrams: (used.trees.iter())
                .map(|id| view.diagram(&machine.trees[id.index()], &names.trees[id.index()]))
                .collect(),
            rules: used.functions.iter().map(|&id| view.rule(id)).collect(),
            calls: Calls {
                decide: dialect.entry(entries.decide),
                change: dialect.entry(entries.change),
                next_state: dialect.entry(entries.next_state),
                next_memory: entries.next_memory.map(|index| dialect.entry(index)),
                credit: dialect.entry(entries.credit),
                wish: entries.wish.map(|it| dialect.entry(it)),
                offered: entries.offered.map(|it| dialect.entry(it)),
                allowed: entries.allowed.map(|it| dialect.entry(it)),
                is_dark: entries.is_dark.map(|id| dialect.entry(id)),
                priority: entries.priority.map(|it| dialect.entry(it)),
            },
            attempts: attempts(dialect),
            routines: routines(dialect),
            lang,
        }
    }
}

struct View<'a>(&'a dyn Dialect);

impl View<'_> {
    fn text(&self, raw: &str) -> Text {
        // Compilers refuse comments with the controls that change the direction of text.
        let hidden = |c: char| {
            c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        };
        Text {
            raw: raw.to_owned(),
            comment: self.0.comment(raw.replace(hidden, " ").trim()),
            string: self.0.string(raw),
        }
    }

    /// A sentence of ours for a comment. It is quoted if the user's words in it could be markup.
    fn prose(&self, sentence: &str) -> String {
        let is_plain =
            |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || " .,%()-".contains(c);
        let is_word = |word: &str| {
            word.chars()
                .filter(|&c| !is_plain(c))
                .eq(word.chars().find(char::is_ascii_uppercase))
        };
        match sentence.split(' ').all(is_word) {
            true => sentence.into(),
            false => self.text(sentence).comment,
        }
    }

    fn assumptions(&self, entries: &[(GoalId, FunctionId)]) -> Vec<Assumption> {
        let assumption = |&(goal, function): &(GoalId, _)| Assumption {
            name: self.text(&self.0.machine().signature.goals[goal.index()].name),
            call: self.0.entry(function),
        };
        entries.iter().map(assumption).collect()
    }

    fn constants(&self, values: &[i64], kind: Kind) -> Vec<String> {
        values
            .iter()
            .map(|&value| self.0.constant(value, kind))
            .collect()
    }

    fn fields(&self, fields: &[joulesmith_ir::Field], idents: &[String]) -> Vec<Field> {
        let pairs = fields.iter().zip(idents);
        pairs
            .map(|(field, ident)| self.field(&field.name, ident, field.ty, None))
            .collect()
    }

    fn field(&self, name: &str, ident: &str, ty: Type, init: Option<i64>) -> Field {
        let (kind, range) = (self.0.machine().kind(ty), self.0.machine().range(ty));
        Field {
            name: self.text(name),
            ident: ident.to_owned(),
            r#type: self.0.type_name(kind),
            sort: match ty {
                Type::Bool => "bool",
                Type::Int { .. } => "int",
                Type::Enum(_) => "enum",
            },
            bytes: kind.storage().bytes(),
            low: self.0.constant(range.low as i64, kind),
            high: self.0.constant(range.high as i64, kind),
            check_low: kind.range().low < range.low,
            check_high: range.high < kind.range().high,
            init: init.map(|value| self.0.constant(value, kind)),
            member: member_of(ident).to_owned(),
            first: true,
            before: format!("{ident}: "),
            after: String::new(),
            array: None,
        }
    }

    /// Tells the `fields` that are elements of arrays so.
    fn gather(&self, fields: &mut [Field], members: &Members) {
        for (field, element) in fields.iter_mut().zip(members.elements()) {
            let Some(element) = element else { continue };
            field.first = element.is_first();
            (field.before, field.after) = Element::around(Some(element), &field.ident);
            field.array = Some(self.array(element));
        }
    }

    fn array(&self, element: &Element) -> Array {
        let signature = &self.0.machine().signature;
        let mut origin = element.name.to_owned();
        for &axis in element.axes {
            origin += &format!("[{}]", signature.show(axis, *signature.range(axis).start()));
        }
        let is_own = |axis: &Type| matches!(axis, Type::Int { low: 0, .. });
        Array {
            name: self.text(element.name),
            lengths: element.lengths.clone(),
            origin: (!element.axes.iter().all(is_own)).then(|| self.text(&origin)),
        }
    }

    fn enumeration(&self, index: usize) -> Enum {
        let (machine, names) = (self.0.machine(), self.0.names());
        let declared = &machine.signature.enums[index];
        let ty = Type::Enum(joulesmith_ir::EnumId(index as u32));
        Enum {
            name: self.text(&declared.name),
            ident: names.enums[index].clone(),
            bytes: machine.kind(ty).storage().bytes(),
            variants: (declared.variants.iter().zip(&names.variants[index]))
                .map(|(name, ident)| Variant {
                    name: self.text(name),
                    ident: ident.clone(),
                    params: Vec::new(),
                })
                .collect(),
        }
    }

    fn level(&self) -> Level {
        let machine = self.0.machine();
        let gauge = machine.gauge;
        let (capacity, lead) = match gauge.counter {
            Counter::Battery(capacity) => (capacity.limit(), None),
            Counter::Lead {
                numerator,
                denominator,
            } => (None, Some((numerator, denominator))),
        };
        let shortfall = machine
            .harvest
            .map_or(0, |harvest| harvest.income.shortfall);
        Level {
            r#type: self.int(machine.level_storage()),
            bytes: machine.level_storage().bytes(),
            capacity: capacity.map(|limit| limit.to_string()),
            minimum: Some(machine.signature.minimum - shortfall)
                .filter(|&it| it > 0)
                .map(|it| it.to_string()),
            lead,
            bound: gauge.bound.to_string(),
            least_initial: gauge.initial_credit.to_string(),
            initial: gauge.initial_level.to_string(),
            rough: gauge.is_rough,
            unit: machine
                .signature
                .unit
                .as_deref()
                .map(|unit| self.text(unit)),
        }
    }

    fn int(&self, int: Int) -> String {
        self.0.type_name(Kind::Int(int))
    }

    /// What the spec calls the value that a diagram compares.
    fn subject(&self, term: &Term) -> String {
        let machine = self.0.machine();
        let name = match &term.op {
            Op::Cast(inner) => return self.subject(inner),
            Op::Read(Subject::Variable(id)) => {
                machine.variables().nth(id.index()).map(|own| &own.name)
            }
            Op::Read(Subject::Input(id)) => Some(&machine.signature.inputs[id.index()].name),
            _ => None,
        };
        name.map_or("the level".into(), |name| self.text(name).comment)
    }

    fn diagram(&self, table: &Tree, ident: &str) -> Diagram {
        let rows = || table.forks.iter();
        let threshold = |value| self.0.constant(value, Kind::Int(table.threshold));
        let subjects = Vec::from_iter(table.subjects.iter().map(|term| self.subject(term)));
        Diagram {
            about: format!("Maps {} to {}.", subjects.join(", "), table.about),
            ident: ident.to_owned(),
            value_type: self.0.type_name(table.subjects[0].kind),
            subject_type: self.int(table.subject),
            threshold_type: self.int(table.threshold),
            index_type: self.int(table.index),
            answer_type: self.0.type_name(table.answer),
            subjects: rows().map(|row| row.subject).collect(),
            thresholds: rows().map(|row| threshold(row.threshold)).collect(),
            below: rows().map(|row| row.below).collect(),
            at_least: rows().map(|row| row.at_least).collect(),
            leaves: self.constants(&table.leaves, table.answer),
        }
    }

    fn rule(&self, index: FunctionId) -> Rule {
        let function = &self.0.machine().functions[index.index()];
        let about = match &function.quoted {
            Some(words) => format!("{} {}.", function.about, self.text(words).comment),
            None => format!("{}.", function.about),
        };
        Rule {
            about,
            definition: self.0.definition(index),
        }
    }
}
