//! Model form: declares every name, then checks the sections in the order that they depend on
//! each other.

mod actions;
mod assignments;
mod column;
mod constants;
mod costs;
mod defines;
mod fallback;
mod goals;
mod grid;
mod instances;
mod order;
mod outline;
mod rewards;
mod rounding;
mod tables;
mod types;
mod typical;
mod values;
mod written;

use joulesmith_ir::{Action, Casing, InputId, Model, OutputId, Preferences, Signature, VariableId};
use joulesmith_source::{Diagnostic, Source};

use self::outline::Outline;
use self::types::Types;
use self::values::Values;
use crate::check::{Checker, Period, Place, Role, Symbol, Symbols};
use crate::header::{self, Energy};
use crate::names::check_distinct;
use crate::report::{Report, every, optional, quoted};
use crate::syntax::Name;
use crate::yaml::Node;
use crate::{Files, Form, Overrides, Spec, harvest};

pub(crate) use constants::no_such_constant;

pub(crate) fn read(
    source: &Source,
    root: &Node,
    overrides: &Overrides,
    files: &dyn Files,
    report: &Report,
) -> Option<Spec> {
    let outline = Outline::of(root, report)?;
    let field = |key| outline.field(key);
    let mut symbols = outline.declare(report);
    symbols.unit = header::unit(field("energy"));
    let types = Types::collect(&outline, &mut symbols, report);
    constants::evaluate(&outline, &overrides.constants, files, &mut symbols, report);
    symbols.period = header::period(field("period"), Checker::new(&symbols, report));
    types.resolve_named(&mut symbols, report);
    let mut values = Values {
        types: &types,
        symbols: &mut symbols,
        report,
        elements: 0,
    };
    let inputs = values.inputs(outline.inputs, outline.outcomes);
    let outputs = values.fields(outline.outputs, Role::Output);
    let variables = values.variables(&outline.variables);
    let actions = values.actions(&outline.actions);
    symbols.past.get_mut().declared = variables.as_ref().map_or(0, |all| all.len() as u32);
    defines::check(outline.defines, &mut symbols, report);

    let step = Checker::new(&symbols, report).at(Place::Step);
    let every_step = actions::every_step(field("every_step"), step);
    let energy = Energy::read(field("energy"), overrides, step);
    let unit = energy.as_ref().and_then(|energy| energy.unit.as_deref());
    let rule = |action| actions::rule(action, every_step.as_ref(), unit, step);
    let first_output = outline.outputs.first();
    let alone = first_output.filter(|_| outline.actions.is_empty());
    let implicit =
        alone.map(|output| actions::implicit(every_step.as_ref(), output.key.span, unit, step));
    let rules = every(outline.actions.iter().map(rule).chain(implicit));
    let goals = goals::read(field("assume"), field("guarantee"), step);
    let rewards = rewards::read(field("reward"), step);
    let typical = typical::read(field("typical"), step);
    let patience = header::patience(field("patience"), step);
    let fallback = field("fallback").map(|node| fallback::read(node, actions.as_deref()?, step));
    let harvest = harvest::read(field("harvest"), field("energy"), overrides, files, step);
    let name = header::name(field("name"), source, report);
    warn_of_unused(&symbols, report);
    types.warn_of_unused(&symbols, report);

    let definitions = symbols.model_definitions();
    let lists = (definitions.tables.iter()).filter_map(|table| symbols.find(&table.name));
    let lists = lists.map(|&Symbol { name, span, .. }| Name { text: name, span });
    check_distinct("lists", &[Casing::Shouty], lists, report);

    let (energy, (goal_infos, goals)) = (energy?, goals?);
    let ((inputs, outcome_count), mut actions) = (inputs?, actions?);
    actions.extend(alone.map(|_| Action::default()));
    let signature = Signature {
        output_arrays: values::arrays(&symbols, Role::Output, OutputId),
        variable_arrays: values::arrays(&symbols, Role::Variable, VariableId),
        input_arrays: [Role::Input, Role::Outcome]
            .map(|role| values::arrays(&symbols, role, InputId))
            .concat(),
        name,
        unit: energy.unit.clone(),
        minimum: energy.minimum,
        enums: symbols.enums,
        variables: variables?,
        inputs,
        outcome_count,
        actions,
        outputs: outputs?,
        goals: goal_infos,
    };
    let (past, mut every_step) = (symbols.past.into_inner(), every_step?.effect);
    every_step.set.extend(past.updates);
    let model = Model {
        period: match symbols.period {
            Period::Given(period) => period.duration(),
            _ => None,
        },
        memory: past.variables,
        signature,
        definitions,
        every_step,
        rules: rules?,
        goals,
    };
    let preferences = Preferences {
        patience: patience?,
        reserve: energy.reserve,
        rewards: rewards?,
        typical: typical?,
        fallback: optional(fallback)?,
    };
    Some(Spec {
        harvest: harvest?,
        ..energy.into_spec(Form::Model(model), preferences)
    })
}

fn warn_of_unused(symbols: &Symbols, report: &Report) {
    // An action is used by being there to pick.
    for symbol in &symbols.all {
        if symbol.role != Role::Action && !symbol.used.get() {
            report.add(unused(symbol.name, symbol.span, symbol.role.noun()));
        }
    }
}

pub(crate) fn unused(name: &str, span: joulesmith_source::Span, noun: &str) -> Diagnostic {
    Diagnostic::warning(format!("{} is never used", quoted(name)))
        .at(span, noun)
        .help("use it, or remove it")
}
