//! A small game as plain lists, for the work that goes over it once for each step of a recording.
//!
//! Where a wide input matters, a few values stand for all. Nothing that is guaranteed rests on this.

use std::collections::{BTreeSet, HashMap};

use joulesmith_ir::{
    Bounds, Chances, Choice, ExprKind, Position, Preferences, Scope, System, corner, points,
};
use joulesmith_source::Diagnostic;
use num_integer::gcd;

use crate::context::Context;

/// The most steps that are looked up.
pub(super) const MOST_STEPS: u64 = 1 << 19;
/// The most parts that one input is cut into, and that the levels are if a reward reads them.
pub(super) const PIECES: usize = 16;

/// The positions that can be reached. The first is the start.
pub(super) struct Moves {
    pub(super) places: Vec<Place>,
    pub(super) choices: Vec<Choice>,
    /// Every loop takes a multiple of so many steps.
    pub(super) period: usize,
}

pub(super) struct Place {
    pub(super) position: Position,
    pub(super) values: Vec<i64>,
    /// The steps at which a run can be here leave this remainder by the period.
    pub(super) phase: usize,
    pub(super) cases: Vec<Case>,
}

/// A box of the sensed inputs.
pub(super) struct Case {
    pub(super) inputs: Vec<Bounds>,
    pub(super) chance: f64,
    pub(super) moves: Vec<Move>,
}

/// An allowed choice.
pub(super) struct Move {
    /// An index into the choices.
    pub(super) choice: usize,
    /// At least one.
    pub(super) branches: Vec<Branch>,
}

/// What a move can come to.
pub(super) struct Branch {
    pub(super) chance: f64,
    /// With the income in it.
    pub(super) energy: i64,
    /// An index into the places.
    pub(super) next: usize,
    /// The reward at each piece of the levels, or one for all.
    pub(super) rewards: Vec<f64>,
}

/// A listing in progress.
struct Lister<'a> {
    context: &'a Context,
    system: &'a System,
    preferences: &'a Preferences,
    levels: Vec<i64>,
    /// For each input, whether its values must be told apart within a case.
    is_cut: Vec<bool>,
    found: Vec<(Position, usize)>,
    indices: HashMap<Position, usize>,
    /// The depth of the position in hand.
    depth: usize,
    period: usize,
}

fn middle(bounds: &[Bounds]) -> Vec<i64> {
    bounds
        .iter()
        .map(|&(low, high)| low.midpoint(high))
        .collect()
}

/// The parts of a box, in which each input that `is_cut` has a piece of its values.
fn cut(bounds: &[Bounds], is_cut: &[bool]) -> impl Iterator<Item = Vec<Bounds>> + use<> {
    let pieces = std::iter::zip(bounds, is_cut).map(|(&(low, high), &is_cut)| {
        let width = i128::from(high.abs_diff(low)) + 1;
        let count = if is_cut { width.min(PIECES as i128) } else { 1 };
        let edge = |at: i128| i128::from(low) + width * at / count;
        Vec::from_iter((0..count).map(|at| (edge(at) as i64, (edge(at + 1) - 1) as i64)))
    });
    let pieces = Vec::from_iter(pieces);
    let indices = Vec::from_iter(pieces.iter().map(|own| (0, own.len() as i64 - 1)));
    let part = move |indices: Vec<i64>| {
        std::iter::zip(&pieces, indices)
            .map(|(own, at)| own[at as usize])
            .collect()
    };
    points(indices).map(part)
}

impl Moves {
    /// Lists the game with the rewards and chances of `preferences`, unless it is too large. `bound` is
    /// the highest level.
    pub(super) fn list(
        context: &Context,
        preferences: &Preferences,
        bound: u64,
    ) -> Result<Option<Self>, Diagnostic> {
        let (engine, signature) = (&context.engine, context.engine.signature());
        let system = context.system().expect("only a model has a harvest");
        let is_vast = (engine.sampler()).is_some_and(|sampler| sampler.check_inputs().is_err());
        if signature.all_choices() > MOST_STEPS || is_vast {
            return Ok(None);
        }
        let sensed = signature.sensed().len();
        let is_cut = |input| input >= sensed || engine.sampler().is_some();
        let (mut is_cut, mut pieces) = (Vec::from_iter((0..signature.inputs.len()).map(is_cut)), 1);
        let rewards = preferences.rewards.iter().map(|reward| &reward.expr);
        system
            .definitions
            .visit(rewards.collect(), |kind, _| match kind {
                ExprKind::Input(input) => is_cut[input.index()] = true,
                ExprKind::Level => pieces = PIECES as u64,
                _ => {}
            });
        let mut lister = Lister {
            context,
            system,
            preferences,
            levels: (0..pieces)
                .map(|at| ((2 * at + 1) * bound / (2 * pieces)) as i64)
                .collect(),
            is_cut,
            found: vec![(engine.start(), 0)],
            indices: [(engine.start(), 0)].into(),
            depth: 0,
            period: 0,
        };
        lister.list()
    }

    /// The declared variables that tell the time, and nothing else.
    pub(super) fn clocks(&self, declared: usize) -> impl Iterator<Item = usize> {
        (0..declared).filter(|&variable| {
            let pairs = self
                .places
                .iter()
                .map(|place| (place.phase, place.values[variable]));
            let pairs = BTreeSet::from_iter(pairs);
            let first = self.places[0].values[variable];
            pairs.len() == self.period && pairs.iter().any(|&(_, value)| value != first)
        })
    }
}

impl Lister<'_> {
    fn list(&mut self) -> Result<Option<Moves>, Diagnostic> {
        let (engine, signature) = (&self.context.engine, &self.system.signature);
        let (choices, sensed) = (
            Vec::from_iter(signature.choices()),
            signature.sensed().len(),
        );
        let most = MOST_STEPS as usize;
        let outcomes = cut(
            &signature.bounds(signature.outcomes()),
            &self.is_cut[sensed..],
        );
        let outcomes = Vec::from_iter(outcomes.take(most + 1));
        let (mut places, mut cases_left) = (Vec::new(), most / (choices.len() * outcomes.len()));
        while let Some(&(position, depth)) = self.found.get(places.len()) {
            let (values, cases) = (engine.values(position), self.context.sensed_cases(position));
            let boxes = cases.iter().flat_map(|case| cut(case, &self.is_cut));
            let boxes = Vec::from_iter(boxes.take(cases_left + 1));
            let Some(left) = cases_left.checked_sub(boxes.len()) else {
                return Ok(None);
            };
            (cases_left, self.depth) = (left, depth);
            let chances =
                Chances::new(&self.preferences.typical, self.system, &values)?.condition(&boxes);
            let mut cases = Vec::new();
            for (inputs, chance) in boxes.into_iter().zip(chances) {
                let mut moves = Vec::new();
                for (index, choice) in choices.iter().enumerate() {
                    let branches =
                        self.branches(position, &values, &middle(&inputs), choice, &outcomes)?;
                    moves.extend((!branches.is_empty()).then_some(Move {
                        choice: index,
                        branches,
                    }));
                }
                cases.push(Case {
                    inputs,
                    chance,
                    moves,
                });
            }
            places.push(Place {
                position,
                values,
                phase: depth,
                cases,
            });
        }
        let period = self.period.max(1);
        places.iter_mut().for_each(|place| place.phase %= period);
        Ok(Some(Moves {
            places,
            choices,
            period,
        }))
    }

    /// There are none if the choice is not allowed.
    fn branches(
        &mut self,
        position: Position,
        values: &[i64],
        sensed: &[i64],
        choice: &Choice,
        outcomes: &[Vec<Bounds>],
    ) -> Result<Vec<Branch>, Diagnostic> {
        let (engine, mut branches, mut boxes) = (&self.context.engine, Vec::new(), Vec::new());
        let mut parts = outcomes.to_vec();
        // A possible outcome may lie between those that stand for the rest.
        if !self.system.signature.outcomes().is_empty() {
            let inputs = [sensed, &corner(&outcomes[0])].concat();
            let steps = engine
                .steps(position, &inputs)
                .unwrap_or_default()
                .into_iter();
            let own = Vec::from_iter(steps.filter(|step| step.choice == *choice));
            let cut = own
                .iter()
                .flat_map(|step| cut(&step.outcomes, &self.is_cut[sensed.len()..]));
            if !own.is_empty() {
                parts = cut.take(outcomes.len()).collect();
            }
        }
        for part in parts {
            let inputs = [sensed, &middle(&part)].concat();
            let Ok(Some(step)) = engine.step(position, &inputs, choice) else {
                continue;
            };
            let earned = |&level: &i64| {
                let scope = Scope {
                    level,
                    ..self.system.scope(values, &inputs, choice)
                };
                let terms = self.preferences.rewards.iter();
                let terms =
                    terms.map(|term| scope.eval(&term.expr).map_err(|error| term.failure(error)));
                terms
                    .map(|term| Ok(term? as f64))
                    .sum::<Result<f64, Diagnostic>>()
            };
            branches.push(Branch {
                chance: 1.0,
                energy: step.energy,
                rewards: self.levels.iter().map(earned).collect::<Result<_, _>>()?,
                next: self.index(step.next),
            });
            boxes.push(part);
        }
        if branches.len() > 1 {
            let mut chances =
                Chances::of_outcomes(&self.preferences.typical, self.system, values, choice)?;
            for (branch, chance) in branches.iter_mut().zip(chances.condition(&boxes)) {
                branch.chance = chance;
            }
        }
        Ok(branches)
    }

    /// The index of a position that follows the one in hand.
    fn index(&mut self, position: Position) -> usize {
        let index = *self.indices.entry(position).or_insert_with(|| {
            self.found.push((position, self.depth + 1));
            self.found.len() - 1
        });
        self.period = gcd(self.period, self.depth + 1 - self.found[index].1);
        index
    }
}
