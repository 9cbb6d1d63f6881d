//! The sections of a model, and the names that they declare.

use joulesmith_ir::ActionId;
use joulesmith_source::Diagnostic;

use crate::check::{Role, Symbols};
use crate::names::{AS_FIELD, AS_VARIANT, check_distinct};
use crate::report::Report;
use crate::shape::{Field, required, section};
use crate::syntax::Name;
use crate::yaml::{Entry, Node, Scalar};

const KEYS: [&str; 20] = [
    "name",
    "period",
    "constants",
    "tables",
    "types",
    "energy",
    "harvest",
    "inputs",
    "outputs",
    "outcomes",
    "state",
    "define",
    "every_step",
    "actions",
    "assume",
    "guarantee",
    "reward",
    "typical",
    "patience",
    "fallback",
];

pub(super) struct Outline<'n> {
    /// The value under each of the [`KEYS`].
    fields: [Field<'n, 'n>; KEYS.len()],
    pub constants: &'n [Entry<'n>],
    pub tables: &'n [Entry<'n>],
    pub types: &'n [Entry<'n>],
    pub inputs: &'n [Entry<'n>],
    pub outputs: &'n [Entry<'n>],
    pub outcomes: &'n [Entry<'n>],
    pub variables: Vec<VariableOutline<'n>>,
    pub defines: &'n [Entry<'n>],
    pub actions: Vec<ActionOutline<'n>>,
    /// Whether a section that declares names could not be read.
    incomplete: bool,
}

pub(super) struct VariableOutline<'n> {
    pub name: &'n Scalar<'n>,
    pub ty: Field<'n, 'n>,
    pub init: Field<'n, 'n>,
}

pub(super) struct ActionOutline<'n> {
    pub id: ActionId,
    pub name: &'n Scalar<'n>,
    pub params: &'n [Entry<'n>],
    pub when: Field<'n, 'n>,
    pub energy: Field<'n, 'n>,
    pub set: Field<'n, 'n>,
}

impl<'n> Outline<'n> {
    pub(super) fn of(root: &'n Node<'n>, report: &Report) -> Option<Self> {
        let fields = root.fields("a spec", "actions: {sleep: {energy: 1}}", KEYS, report)?;
        let under = |key| field(&fields, key);
        let (actions, outputs) = (under("actions"), under("outputs"));
        let mut incomplete = false;
        let mut declaring = |field: Field<'n, 'n>, what, example| {
            incomplete |=
                field.is_some_and(|node| !node.is_null() && !matches!(node, Node::Map(..)));
            section(field, what, example, report)
        };
        let is_empty = |node: &Node| {
            node.is_null() || matches!(node, Node::Map(_, entries) if entries.is_empty())
        };
        if actions.is_none_or(is_empty) && outputs.is_none_or(is_empty) {
            report.add(
                Diagnostic::error("the spec has no actions")
                    .at(actions.unwrap_or(root).span(), "")
                    .help("list what the controller can do under `actions:` or `outputs:`, or give a `game:` in graph form"),
            );
        }
        let actions = (0..)
            .zip(declaring(actions, "`actions`", "sleep: {energy: 1}"))
            .map(|(id, Entry { key, value })| {
                let keys = ["params", "when", "energy", "set"];
                let fields = value.fields("an action", "sleep: {energy: 1}", keys, report);
                let [params, when, energy, set] = fields.unwrap_or_default();
                let params = declaring(params, "`params`", "params: {power: 1..=3}");
                ActionOutline {
                    id: ActionId(id),
                    name: key,
                    params,
                    when,
                    energy,
                    set,
                }
            });
        Some(Self {
            actions: actions.collect(),
            constants: declaring(under("constants"), "`constants`", "SLOTS: 4"),
            tables: declaring(under("tables"), "`tables`", super::tables::EXAMPLE),
            types: declaring(under("types"), "`types`", "gear: [low, high]"),
            inputs: declaring(under("inputs"), "`inputs`", "cloudy: bool"),
            outputs: declaring(outputs, "`outputs`", "fan: bool"),
            outcomes: declaring(under("outcomes"), "`outcomes`", "acked: bool"),
            variables: declaring(under("state"), "`state`", VARIABLE)
                .iter()
                .map(|entry| variable(entry, report))
                .collect(),
            defines: declaring(under("define"), "`define`", "dark: slot == 0"),
            fields,
            incomplete,
        })
    }

    /// The value under one of the [`KEYS`].
    pub(super) fn field(&self, key: &str) -> Field<'n, 'n> {
        field(&self.fields, key)
    }

    /// Declares every name but those of types and variants.
    pub(super) fn declare(&self, report: &Report) -> Symbols<'n> {
        let keys =
            |entries: &'n [Entry<'n>]| entries.iter().map(|entry| entry.key.as_name()).collect();
        let variables = self.variables.iter().map(|own| own.name.as_name());
        let defines = self.defines.iter().map(|entry| entry.key.stem());
        let actions = self.actions.iter().map(|action| action.name.as_name());
        let mut symbols = Symbols::default();
        symbols.incomplete = self.incomplete;
        symbols.actions = actions.clone().map(|name| name.text).collect();
        let mut declare = |role, what, cases, names: Vec<Name<'n>>| {
            for &name in &names {
                symbols.declare(name, role, report);
            }

            check_distinct(what, cases, names, report);
        };
        // Only a list keeps its name in generated code, and which are lists is not known yet.
        declare(Role::Constant, "constants", &[], keys(self.constants));
        declare(Role::Constant, "tables", &[], keys(self.tables));
        declare(Role::Input, "inputs", AS_FIELD, keys(self.inputs));
        declare(Role::Output, "outputs", AS_FIELD, keys(self.outputs));
        declare(Role::Outcome, "outcomes", AS_FIELD, keys(self.outcomes));
        declare(Role::Variable, "variables", AS_FIELD, variables.collect());
        declare(Role::Define, "defines", AS_FIELD, defines.collect());
        declare(Role::Action, "actions", AS_VARIANT, actions.collect());
        for ActionOutline { id, params, .. } in &self.actions {
            declare(Role::Param(*id), "params", AS_FIELD, keys(params));
        }
        symbols
    }
}

fn field<'n>(fields: &[Field<'n, 'n>], key: &str) -> Field<'n, 'n> {
    let place = KEYS.iter().position(|&own| own == key);
    fields[place.expect("a key of a spec")]
}

const VARIABLE: &str = "slot: {type: 0..=3, init: 0}";

fn variable<'n>(Entry { key, value }: &'n Entry<'n>, report: &Report) -> VariableOutline<'n> {
    let what = "a state variable";
    let fields = value.fields(what, VARIABLE, ["type", "init"], report);
    let needed = |at: usize, example| required(fields?[at], what, key.span, example, report);
    VariableOutline {
        name: key,
        ty: needed(0, "type: 0..=3"),
        init: needed(1, "init: 0"),
    }
}
