//! The hashes of saved format 2: what a state means, and where it wins. They may never change.

use joulesmith_games::{Game, Player, Strategy};

use crate::support::fnv::Fnv;
use crate::{
    Counter, Expr, ExprKind, Field, Income, Listing, Saving, Signature, System, Type, Variable,
};

/// A hash of the spec's name, the unit of its counter, its variables and monitors, and how they
/// follow the device. Costs, conditions, the capacity and all preferences are left out.
pub fn meaning(listing: &dyn Listing, counter: Counter) -> u32 {
    if let Some(system) = listing.system() {
        return system.meaning(counter);
    }
    let mut hash = declarations(listing.signature(), listing.memory(), counter);
    graph(&mut hash, listing.game());
    hash.0
}

impl System {
    /// The [`meaning`] of a system whose marks have been turned into priorities.
    pub fn meaning(&self, counter: Counter) -> u32 {
        let mut hash = declarations(&self.signature, &self.memory, counter);
        updates(&mut hash, self);
        hash.0
    }
}

fn declarations(signature: &Signature, memory: &[Variable], counter: Counter) -> Fnv {
    let mut hash = Fnv::default();
    hash.text(&signature.name);
    hash.text(signature.unit.as_deref().unwrap_or_default());
    match counter {
        Counter::Battery(_) => hash.number(0),
        Counter::Lead {
            numerator,
            denominator,
        } => hash.numbers([1, numerator, denominator]),
    }
    for variables in [&signature.variables[..], memory] {
        hash.list(variables, |hash, variable| {
            declaration(hash, signature, &variable.name, variable.ty);
        });
    }
    if signature.outcome_count > 0 {
        pending(&mut hash, signature);
    }
    hash
}

/// A hash of the winning positions and their credits, in whatever order they are listed.
pub fn region(listing: &dyn Listing, strategy: &Strategy) -> u32 {
    let own = |position| {
        let mut hash = Fnv::default();
        hash.number(strategy.credit(position)? as i64);
        hash.numbers(listing.values(position));
        // Changes to FNV's last numbers are nearly linear, and could cancel in a sum.
        hash.number(hash.0);
        Some(hash.0)
    };
    (listing.positions().into_iter().filter_map(own)).fold(0, u32::wrapping_add)
}

impl Saving {
    /// Sets its regions apart from those of controllers that count on another income.
    pub(crate) fn count_on(&mut self, income: Income) {
        for region in [&mut self.region, &mut self.reached_region] {
            let mut hash = Fnv::default();
            hash.numbers([
                (*region).into(),
                income.rate as i64,
                income.shortfall as i64,
            ]);
            *region = hash.0;
        }
        self.format_1 = None;
    }
}

fn declaration(hash: &mut Fnv, signature: &Signature, name: &str, ty: Type) {
    hash.typed(signature, name, ty);
    if let Type::Enum(id) = ty {
        hash.texts(&signature.enums[id.index()].variants);
    }
}

/// A step that waits for its outcomes is saved with its inputs and its choice.
fn pending(hash: &mut Fnv, signature: &Signature) {
    let fields = |hash: &mut Fnv, fields: &[Field]| {
        hash.list(fields, |hash, field| {
            declaration(hash, signature, &field.name, field.ty)
        })
    };
    fields(hash, signature.sensed());
    fields(hash, &signature.outputs);
    hash.list(&signature.actions, |hash, action| {
        hash.text(&action.name);
        fields(hash, &action.params);
    });
}

fn graph(hash: &mut Fnv, game: &Game) {
    for state in game.states() {
        hash.number(game.owner(state) == Player::Controller);
        hash.numbers([game.priority(state).0, game.edges(state).len() as u32]);
        hash.numbers(game.edges(state).map(|edge| game.target(edge).0));
    }
}

fn updates(hash: &mut Fnv, system: &System) {
    let mut formulas = Formulas {
        system,
        tables: Vec::new(),
        defines: Vec::new(),
    };
    for table in &system.definitions.tables {
        let mut hash = Fnv::default();
        hash.items(&table.items);
        formulas.tables.push(hash.0);
    }
    for define in &system.definitions.defines {
        formulas.defines.push(formulas.of(&define.body));
    }
    let actions = std::iter::zip(&system.signature.actions, &system.rules);
    let effects = actions.map(|(action, rule)| (&*action.name, &rule.effect));
    for (name, effect) in effects.chain([("", &system.every_step)]) {
        for (variable, expr) in &effect.set {
            hash.text(name);
            hash.numbers([variable.0, formulas.of(expr)]);
        }
    }
}

/// Hashes formulas by content and by name, so that declaring something else changes nothing.
struct Formulas<'a> {
    system: &'a System,
    tables: Vec<u32>,
    defines: Vec<u32>,
}

impl Formulas<'_> {
    fn of(&self, expr: &Expr) -> u32 {
        let (mut hash, signature) = (Fnv::default(), &self.system.signature);
        match expr.kind {
            ExprKind::Define(id) => return self.defines[id.index()],
            ExprKind::Index(id, _) => hash.number(self.tables[id.index()]),
            ExprKind::Input(id) => hash.text(&signature.inputs[id.index()].name),
            ExprKind::Output(id) => hash.text(&signature.outputs[id.index()].name),
            ExprKind::Picked(id) => hash.text(&signature.actions[id.index()].name),
            _ => hash.operator(expr),
        }
        hash.numbers(expr.operands().iter().map(|operand| self.of(operand)));
        hash.0
    }
}
