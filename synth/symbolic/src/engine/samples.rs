//! Inputs for simulation, where there are too many to try them all.

use fastrand::Rng;
use joulesmith_ir::{Bounds, Duty, Engine, InputId, Position, Sampler, Side, points, volume};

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
        let point = game.space.point(&self.values(position), &[]);
        game.space
            .leaving(&game.steps.admissible, &point, Axis::is_picked)
    }

    /// The most energy that inputs leave, and whether they can meet each liveness assumption.
    fn aims(&self, game: Game) -> (Dd, Vec<Dd>) {
        let (space, encoder) = (
            game.space,
            Encoder::new(game.space, &self.system.definitions),
        );
        let gain = space.only(
            &game.steps.allowed,
            &game.over_outcomes(&game.steps.energy, Pick::LEAST),
            i64::MIN,
        );
        let watches = self
            .system
            .signature
            .goals_of(Side::Assume)
            .map(|it| &self.system.watches[it.0.index()]);
        let meets = watches.filter(|it| it.duty != Duty::Enforced).map(|it| {
            let met = game.over_outcomes(&space.holds(&encoder.of(&it.wanted)), Pick::ANY);
            space.fold(&met, &space.choice, Pick::ANY)
        });
        (
            space.fold(&gain, &space.choice, Pick::GREATEST),
            meets.collect(),
        )
    }

    fn aimed_probes(
        &self,
        game: Game,
        position: Position,
        (gain, meets): &(Dd, Vec<Dd>),
    ) -> Vec<Vec<i64>> {
        let (space, values, admissible) = (
            game.space,
            self.values(position),
            self.admissible(game, position),
        );
        let (signature, here) = (&self.system.signature, space.point(&values, &[]));
        let gain = space.only(
            &admissible,
            &space.leaving(gain, &here, Axis::is_picked),
            i64::MAX,
        );
        let least = space.values(&gain).first().copied();
        let dearest = space.map(&gain, |it| Some(it) == least);
        let meets = meets
            .iter()
            .map(|it| space.leaving(it, &here, Axis::is_picked));
        let aims = Vec::from_iter(
            [dearest]
                .into_iter()
                .chain(meets)
                .map(|it| space.and(&it, &admissible)),
        );

        let bounds = signature.bounds(signature.sensed());
        let ends: [Vec<i64>; 2] = [
            bounds.iter().map(|it| it.0).collect(),
            bounds.iter().map(|it| it.1).collect(),
        ];
        // The same position gets the same probes, whatever number it was given.
        let mut rng = Rng::with_seed(
            values
                .iter()
                .fold(0_u64, |seed, &it| Rng::with_seed(seed ^ it as u64).u64(..)),
        );
        let random = Vec::from_iter(
            (0..RANDOM_PROBES)
                .map(|_| Vec::from_iter(bounds.iter().map(|it| rng.i64(it.0..=it.1)))),
        );
        let tries = aims
            .iter()
            .flat_map(|aim| ends.iter().map(move |it| (aim, it)));
        let found = tries
            .chain(random.iter().map(|it| (&admissible, it)))
            .filter_map(|(aim, inputs)| {
                let mut point = space.point(&values, inputs);
                space
                    .satisfy(aim, &mut point)
                    .then(|| space.inputs_in(&point)[..bounds.len()].to_vec())
            });
        let mut found = Vec::from_iter(found);
        found.sort();
        found.dedup();
        found
    }
}

impl Sampler for Symbolic {
    fn probes(&self, position: Position) -> Vec<Vec<i64>> {
        let bounds = self.system.signature.bounds(self.system.signature.sensed());
        if volume(&bounds).is_some_and(|it| it <= FEW_INPUTS) {
            return self.read(|game| {
                points(bounds)
                    .filter(|it| self.admitted(game, position, it).is_ok())
                    .collect()
            });
        }
        let aims = self
            .aims
            .get_or_init(|| self.task(|game| self.aims(game)).ok());
        let probes = aims
            .as_ref()
            .map(|aims| self.task(|game| self.aimed_probes(game, position, aims)));
        probes.and_then(Result::ok).unwrap_or_default()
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
            let drawn = space.draw(
                &admissible,
                space.axes.iter().map(|it| it.1).collect(),
                &chance,
                random,
            )?;
            Some(space.inputs_in(&drawn)[..self.system.signature.sensed().len()].to_vec())
        })
    }
}
