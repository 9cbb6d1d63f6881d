//! A run, step by step, and its table.

use std::fmt;

use joulesmith_games::Phase;
use joulesmith_ir::{Choice, Counter, Field, Signature};

use crate::columns::Columns;

/// The cells of a full level bar.
const BAR: u128 = 20;
/// The steps that a failure prints, and that a trace has left when it forgets.
pub(crate) const RECENT: usize = 30;

/// One step of a [`Trace`]. Booleans are 0 or 1, and a variant is its index.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The variables before the step, in the spec's order.
    pub state: Vec<i64>,
    /// The inputs, in the spec's order.
    pub inputs: Vec<i64>,
    /// What the controller did; `None` where it could do nothing.
    #[doc(hidden)]
    pub choice: Option<Choice>,
    /// The outcomes, in the spec's order. There are none where no action was allowed.
    pub outcomes: Vec<i64>,
    /// The controller's phase, where a controller ran.
    pub phase: Option<Phase>,
    /// The change of energy.
    pub energy: i64,
    /// The battery's level after the step. It is below the minimum once the battery is flat. Where an
    /// average is kept, it is the lead over that average.
    pub level: i128,
}

/// A run. It displays as a table with a level bar for each step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    signature: Signature,
    counter: Counter,
    initial_level: u64,
    lowest_level: i128,
    /// How many steps came before `steps`.
    forgotten: usize,
    steps: Vec<Step>,
}

impl Trace {
    pub(crate) fn new(signature: &Signature, counter: Counter, initial_level: u64) -> Self {
        Self {
            signature: signature.clone(),
            counter,
            initial_level,
            lowest_level: initial_level.into(),
            forgotten: 0,
            steps: Vec::new(),
        }
    }

    /// Adds a step from the position that has `values`, and follows the battery. Any outcomes follow
    /// the `inputs`.
    pub(crate) fn push(
        &mut self,
        mut values: Vec<i64>,
        mut inputs: Vec<i64>,
        choice: Option<Choice>,
        phase: Option<Phase>,
        energy: i64,
    ) -> &Step {
        values.truncate(self.signature.variables.len());
        let level = level_after(self.counter, self.level(), energy);
        self.lowest_level = self.lowest_level.min(level);
        self.steps.push_mut(Step {
            state: values,
            outcomes: inputs.split_off(inputs.len().min(self.signature.sensed().len())),
            inputs,
            choice,
            phase,
            energy,
            level,
        })
    }

    /// Drops all but the recent steps.
    pub(crate) fn forget(&mut self) {
        let old = self.steps.len().saturating_sub(RECENT);
        self.steps.drain(..old);
        self.forgotten += old;
    }

    /// The steps, each with its number from 1.
    pub(crate) fn numbered(&self) -> impl Iterator<Item = (usize, &Step)> {
        (self.forgotten + 1..).zip(&self.steps)
    }

    pub(crate) fn counter(&self) -> Counter {
        self.counter
    }

    /// What tables call the level.
    pub(crate) fn level_name(&self) -> &'static str {
        match self.counter {
            Counter::Battery(_) => "level",
            Counter::Lead { .. } => "lead",
        }
    }

    /// How many steps the run took.
    pub fn step_count(&self) -> usize {
        self.forgotten + self.steps.len()
    }

    /// The steps, in order. Under [`summary_only`](crate::sim::Simulator::summary_only) they are
    /// only the last few.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The level before the first step.
    pub fn initial_level(&self) -> u64 {
        self.initial_level
    }

    /// The level after the last step.
    pub fn level(&self) -> i128 {
        (self.steps.last()).map_or(self.initial_level.into(), |step| step.level)
    }

    /// The lowest level, the initial one included.
    pub fn lowest_level(&self) -> i128 {
        self.lowest_level
    }

    /// Whether `step` leaves less than the battery's minimum.
    pub fn is_flat(&self, step: &Step) -> bool {
        step.level < self.counter.floor(self.signature.minimum).into()
    }

    /// The action of `step`, as in `heat(power=2)`, or `None` if none was possible. It is
    /// empty if the spec has only outputs.
    pub fn action(&self, step: &Step) -> Option<String> {
        Some(self.signature.show_action(step.choice.as_ref()?))
    }

    /// The name and the value of each output of `step`, as a spec writes them. There are none if no
    /// action was possible.
    pub fn outputs<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = (&'a str, String)> {
        let values = (step.choice.as_ref()).map_or(&[][..], |choice| &choice.outputs);
        self.shown(&self.signature.outputs, values)
    }

    /// The name and the value of each outcome of `step`, as a spec writes them.
    pub fn outcomes<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = (&'a str, String)> {
        self.shown(self.signature.outcomes(), &step.outcomes)
    }

    fn shown<'a>(
        &'a self,
        fields: &'a [Field],
        values: &'a [i64],
    ) -> impl Iterator<Item = (&'a str, String)> {
        std::iter::zip(fields, values)
            .map(|(field, &value)| (&*field.name, self.signature.show(field.ty, value)))
    }

    /// The names of the columns that tell what happened, where `action` is that of the action's.
    pub(crate) fn headings(&self, action: String) -> Vec<String> {
        let signature = &self.signature;
        let names =
            |fields: &[Field]| Vec::from_iter(fields.iter().map(|field| field.name.clone()));
        let mut headings = Vec::from_iter(
            signature
                .variables
                .iter()
                .map(|variable| variable.name.clone()),
        );
        headings.extend(names(signature.sensed()));
        headings.extend(signature.names_actions().then_some(action));
        headings.extend(names(&signature.outputs));
        headings.extend(names(signature.outcomes()));
        headings
    }

    /// What `step` has under the [`headings`](Self::headings). `none` stands for what it lacks.
    pub(crate) fn cells(&self, step: &Step, none: &str) -> Vec<String> {
        let (signature, value) = (&self.signature, |(_, value)| value);
        let mut cells = Vec::from_iter(self.state(step).chain(self.inputs(step)).map(value));
        let width = cells.len() + usize::from(signature.names_actions()) + signature.outputs.len();
        cells.extend(self.action(step).filter(|_| signature.names_actions()));
        cells.extend(self.outputs(step).map(value));
        cells.resize(width, none.into());
        cells.extend(self.outcomes(step).map(value));
        cells.resize(width + self.signature.outcome_count, none.into());
        cells
    }

    /// The name and the value of each input of `step`, as a spec writes them.
    pub fn inputs<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = (&'a str, String)> {
        self.shown(&self.signature.inputs, &step.inputs)
    }

    /// The name and the value of each variable before `step`, as a spec writes them.
    pub fn state<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = (&'a str, String)> {
        let pairs = self.signature.variables.iter().zip(&step.state);
        pairs.map(|(variable, &value)| (&*variable.name, self.signature.show(variable.ty, value)))
    }

    #[doc(hidden)]
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The table, with the middle left out where it would have more than `most` steps.
    pub fn table(&self, most: usize) -> String {
        let count = self.steps.len();
        let hidden = match count > most {
            true => most / 3..count - (most - most / 3),
            false => count..count,
        };
        let levels = self.steps.iter().map(|step| step.level);
        let highest = levels.fold(self.initial_level.into(), i128::max);
        let full = self.counter.ceiling().map_or(highest, i128::from).max(1) as u128;
        let has_phases = self.steps.iter().any(|step| step.phase.is_some());

        let mut header = vec!["step".to_owned()];
        let columns = Columns::new(&self.signature, self.headings("action".into()));
        header.extend(columns.header());
        header.extend(has_phases.then(|| "phase".into()));
        header.extend(["energy".into(), self.level_name().into(), String::new()]);
        let mut rows = vec![header];
        let numbered = self.numbered().enumerate();
        for (index, (number, step)) in numbered.filter(|(index, _)| !hidden.contains(index)) {
            if index == hidden.end || index == 0 && number > 1 {
                rows.push(vec!["...".into()]);
            }
            let mut row = vec![number.to_string()];
            row.extend(columns.row(&self.cells(step, "(none)")));
            row.extend(has_phases.then(|| step.phase_name().unwrap_or_default().into()));
            let filled = (step.level.max(0).unsigned_abs() * BAR).div_ceil(full) as usize;
            let bar = match self.is_flat(step) {
                true => "flat".into(),
                false => "█".repeat(filled) + &"·".repeat(BAR as usize - filled),
            };
            row.extend([format!("{:+}", step.energy), step.level.to_string(), bar]);
            rows.push(row);
        }
        align(&rows) + &unit_note(self.signature.unit.as_deref()).unwrap_or_default()
    }
}

pub(crate) fn unit_note(unit: Option<&str>) -> Option<String> {
    let unit = unit.filter(|unit| joulesmith_lang::has_factor(unit))?;
    let unit = unit.replace(char::is_control, " ");
    Some(format!("\nThe table counts units of {unit}.\n"))
}

/// What a step of this `energy` makes of `level`.
pub(crate) fn level_after(counter: Counter, level: i128, energy: i64) -> i128 {
    let most = counter.ceiling().map_or(i128::MAX, i128::from);
    level.saturating_add(counter.wide_change(energy)).min(most)
}

impl Step {
    /// The phase as tables, CSV and JSON name it.
    pub fn phase_name(&self) -> Option<&'static str> {
        self.phase.map(|phase| match phase {
            Phase::Attractor => "attractor",
            _ => "good-for-energy",
        })
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.table(usize::MAX))
    }
}

/// Lays rows out in columns. Control characters in a user's name must not reach the terminal.
pub(crate) fn align(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    let mut table = String::new();
    for row in rows {
        for (cell, &width) in row.iter().zip(&widths) {
            table.push_str(&cell.replace(char::is_control, " "));
            table.push_str(&" ".repeat(width + 2 - cell.chars().count()));
        }
        table.truncate(table.trim_end_matches(' ').len());
        table.push('\n');
    }
    table
}
