//! Inputs for simulation, where there are too many to try them all.

use std::collections::BTreeSet;

use fastrand::Rng;
use joulesmith_ir::{Bounds, Duty, InputId, Position, Sampler, Side, Transitions, points, volume};
use joulesmith_source::{Diagnostic, Limit};

use super::Symbolic;
use crate::dd::{Dd, Depth, Pick};
use crate::encode::Encoder;
use crate::game::Game;
use crate::space::Axis;

/// Up to this many inputs are all tried.
const FEW_INPUTS: u128 = 32;
/// Among more, so many are picked at random, besides those with an aim.
const RANDOM_PROBES: usize = 2;

impl Symbolic {
    /// The admissible inputs at `position`.
    pub(super) fn admissible(&self, game: Game, position: Position) -> Dd {
        (game.space).starting_at(&game.steps.admissible, &self.point(game, position))
    }

    /// The most energy that inputs leave, and whether they can meet each liveness assumption.
    fn aims(&self, game: Game) -> (Dd, Vec<Dd>) {
        let (space, system) = (game.space, game.system);
        let encoder = Encoder::new(space, &system.definitions);
        let sure = game.over_outcomes(&game.steps.energy, Pick::LEAST);
        let gain = space.only(&game.steps.allowed, &sure, i64::MIN);
        let assumptions = system.signature.goals_of(Side::Assume);
        let watches = assumptions.map(|(goal, _)| &system.watches[goal.index()]);
        let meets = watches
            .filter(|watch| watch.duty != Duty::Enforced)
            .map(|watch| {
                let met = game.over_outcomes(&space.holds(&encoder.of(&watch.wanted)), Pick::ANY);
                space.any(&met, &space.choice)
            });
        let most = space.fold(&gain, &space.choice, Pick::GREATEST);
        (most, meets.collect())
    }

    fn aimed_probes(
        &self,
        game: Game,
        at: Position,
        (gain, meets): &(Dd, Vec<Dd>),
    ) -> Vec<Vec<i64>> {
        let (space, signature) = (game.space, &self.system.signature);
        let (values, admissible) = (self.values(at), self.admissible(game, at));
        let here = space.point(&values, &[]);
        let gain = space.only(&admissible, &space.starting_at(gain, &here), i64::MAX);
        let least = space.values(&gain).first().copied();
        let dearest = space.map(&gain, |gain| Some(gain) == least);
        let meets = meets.iter().map(|meets| space.starting_at(meets, &here));
        let aims = std::iter::once(dearest).chain(meets);
        let aims = Vec::from_iter(aims.map(|aim| space.and(&aim, &admissible)));

        let bounds = signature.bounds(signature.sensed());
        let ends: [Vec<i64>; 2] = <(_, _)>::from_iter(bounds.iter().copied()).into();
        // The same position gets the same probes, whatever number it was given.
        let mix = |seed: u64, &value: &i64| Rng::with_seed(seed ^ value as u64).u64(..);
        let mut rng = Rng::with_seed(values.iter().fold(0, mix));
        let draw = |_| Vec::from_iter(bounds.iter().map(|&(low, high)| rng.i64(low..=high)));
        let random = Vec::from_iter((0..RANDOM_PROBES).map(draw));
        let aimed = (aims.iter()).flat_map(|aim| ends.iter().map(move |end| (aim, end)));
        let mut found = BTreeSet::new();
        for (aim, inputs) in aimed.chain(random.iter().map(|inputs| (&admissible, inputs))) {
            let mut point = space.point(&values, inputs);
            if space.satisfy(aim, &mut point) {
                found.insert(space.inputs_in(&point)[..bounds.len()].to_vec());
            }
        }
        found.into_iter().collect()
    }
}

impl Sampler for Symbolic {
    fn check_inputs(&self) -> Result<(), Diagnostic> {
        let limit = self.limits.inputs;
        if volume(&self.signature().input_bounds()).is_some_and(|count| count <= limit.into()) {
            return Ok(());
        }
        let message = format!("the inputs have more than {limit} combinations");
        Err(Diagnostic::limit(Limit::Inputs, message)
            .help("narrow them, or raise the limit with `--max-inputs`"))
    }

    fn probes(&self, position: Position) -> Vec<Vec<i64>> {
        let bounds = self.system.signature.bounds(self.system.signature.sensed());
        if volume(&bounds).is_some_and(|count| count <= FEW_INPUTS) {
            return self.read(|game| {
                let is_admitted = |inputs: &Vec<i64>| self.admitted(game, position, inputs).is_ok();
                points(bounds).filter(is_admitted).collect()
            });
        }
        let aims = (self.known.aims).get_or_init(|| self.task(|game| self.aims(game)).ok());
        let probe = |aims| self.task(|game| self.aimed_probes(game, position, aims));
        (aims.as_ref().and_then(|aims| probe(aims).ok())).unwrap_or_default()
    }

    fn draw(
        &self,
        position: Position,
        chance: &dyn Fn(InputId, Bounds) -> f64,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<Vec<Bounds>> {
        let admissible = match self.read(|game| game.space.constant(&game.steps.admissible)) {
            Some(_) => self.steps.admissible.clone(),
            None => self.task(|game| self.admissible(game, position)).ok()?,
        };
        self.read(|Game { space, .. }| {
            let chance = |Depth(depth), span| match space.axes[depth].0 {
                Axis::Input(input) => chance(input, span),
                _ => 1.0,
            };
            let drawn = space.draw(&admissible, space.whole(), &chance, random)?;
            Some(space.inputs_in(&drawn)[..self.system.signature.sensed().len()].to_vec())
        })
    }
}
