//! Writes charts down as a draft.

use std::collections::BTreeMap;
use std::hash::Hash;

use joulesmith_games::{Phase, Priority};
use joulesmith_ir::kit::arbiter::{Arbiter, Tables};
use joulesmith_ir::{Bounds, Draft, Gauge, Outcome, Ranks, Saving, Shield};
use joulesmith_source::Diagnostic;

use super::budget::Slack;
use super::leeway::{self, Leeway};
use super::stage::Stage;
use crate::chart::{Chart, Take};
use crate::compile::dynamics::Dynamics;
use crate::compile::paper::{plain, raised};
use crate::compile::sheets::{Function, NONE, Pick, Sheets, signed};
use crate::manners::{Claim, Wishes};
use crate::scene::{Sight, Spot};

/// A wait of the shield, and for each spot its rank and spare level.
pub(super) struct Patience {
    pub(super) priority: Priority,
    pub(super) ranks: Option<Vec<Option<(u32, u64)>>>,
}

pub(super) struct Blueprint<'a> {
    pub(super) stage: &'a Stage<'a>,
    pub(super) decision: (&'a Chart<Take>, Leeway),
    pub(super) wishes: Option<&'a Wishes>,
    pub(super) slack: Slack,
    /// `None` if there is no shield.
    pub(super) waits: Option<Vec<Patience>>,
}

/// One sight on its way into the sheets.
struct Pen<'a> {
    stage: &'a Stage<'a>,
    sheets: &'a mut Sheets,
    /// The position's values.
    point: &'a [Bounds],
    number: usize,
    sight: &'a Sight,
    /// With slack each choice keeps one phase, so that phases take no tests.
    phases: Option<&'a mut BTreeMap<u32, Phase>>,
}

impl Blueprint<'_> {
    /// `None` if a table that has slack would take more than so many `tests`.
    pub(super) fn draft(self, saving: &Saving, tests: usize) -> Result<Option<Draft>, Diagnostic> {
        let (stage, scene, request) = (self.stage, &self.stage.scene, self.stage.request);
        let patience = request.preferences.patience;
        let mut sheets = Sheets::new(stage.world, &scene.positions);
        let fallback = sheets.outcomes.fallback(
            stage.world.signature(),
            request.preferences.fallback.as_ref(),
        )?;
        // Each choice is an outcome in either phase.
        let outcomes = 2 * scene.choices.len() + fallback.map_or(0, |it| it.choices);
        let arbiter = Arbiter::new(&stage.roster, outcomes);
        self.write(&mut sheets, &arbiter)?;

        let Some(emitted) = sheets.emit(tests) else {
            return Ok(None);
        };
        let roots = emitted.roots.clone();
        let gauge = Gauge {
            is_rough: self.slack.roughness > 0,
            ..request.gauge(scene.credit(scene.start), scene.bound)
        };
        let mut draft = Draft {
            fallback,
            saving: saving.clone(),
            ..plain(stage.world, emitted, gauge)
        };
        let root = |function| roots.get(&function).copied();
        let mut ages = Vec::new();
        if let Some(wishes) = &self.wishes {
            let tables = (0..wishes.claims.len()).map(|at| Tables {
                claim: root(Function::Claim(at)).unwrap_or_default(),
                resigns: root(Function::Resigns(at)),
            });
            let base = root(Function::Wish).unwrap_or_default();
            let tables = Vec::from_iter(tables);
            let (habits, wish) = arbiter.install(&mut draft.system, base, &tables);
            draft.chapters = arbiter.chapters(base, &tables);
            (ages, draft.wish) = (habits, Some(wish));
        }
        let wait = |(at, &Patience { priority, .. }): (usize, &Patience)| {
            let ranks = root(Function::Rank(at)).zip(root(Function::Spare(at)));
            draft.system.wait(
                priority,
                patience,
                ranks.map(|(rank, spare)| Ranks { rank, spare }),
            )
        };
        let waits = self
            .waits
            .map(|waits| waits.iter().enumerate().map(wait).collect());
        draft.shield = waits.map(|waits| Shield {
            open: request.shield,
            patience,
            waits,
        });
        draft.habits = draft.system.memory.len() - stage.world.memory().len();
        let (world, waits) = (
            stage.world,
            draft.shield.as_ref().map_or(&[][..], |it| &it.waits),
        );
        draft.saving.slots = match world.system() {
            // A model's positions have its greatest priority.
            Some(_) => stage
                .roster
                .slots(&ages, waits, world.game().priority(world.start())),
            None => waits.iter().map(|it| Some(it.variable)).collect(),
        };
        Ok(Some(draft))
    }

    fn write(&self, sheets: &mut Sheets, arbiter: &Arbiter) -> Result<(), Diagnostic> {
        let (stage, scene, world) = (self.stage, &self.stage.scene, self.stage.world);
        let mut dynamics = Dynamics::new(world, &scene.positions);
        let claims = self.wishes.iter().flat_map(|it| &it.claims);
        let claims: Vec<_> = claims
            .map(|it| (it, it.values().any(|claim| claim == Claim::Resigns)))
            .collect();
        let Slack {
            lateness,
            roughness,
            ..
        } = self.slack;
        let (leeway, mut phases) = (
            if lateness > 0 {
                Leeway::Loose(lateness)
            } else {
                Leeway::None
            },
            BTreeMap::new(),
        );
        // After a fallback the variables can have any values, so none may be left free.
        let learns_credits = roughness > 0 && stage.request.preferences.fallback.is_none();
        if learns_credits {
            let credits = leeway::credits(stage, roughness, self.waits.is_some());
            sheets.samples.insert(Function::Credit, credits);
        }
        for spot in scene.spots() {
            let position = scene.positions[spot.index()];
            let values = world.values(position);
            let point = Vec::from_iter(values.iter().map(|&it| (it, it)));
            if !learns_credits {
                let grain = if spot == scene.start {
                    1
                } else {
                    roughness + 1
                };
                sheets.constant(
                    Function::Credit,
                    signed(raised(scene.credit(spot), grain, scene.bound))?,
                );
            }
            self.write_ranks(sheets, spot)?;
            for (number, sight) in scene.sights_of(spot) {
                let mut pen = Pen {
                    stage,
                    sheets,
                    point: &point,
                    phases: (lateness > 0).then_some(&mut phases),
                    number,
                    sight,
                };
                pen.write(Function::Decision, self.decision, |pen, take| {
                    Some(pen.outcome(take))
                })?;
                if let Some(wishes) = &self.wishes {
                    pen.write(Function::Wish, (&wishes.base, leeway), |pen, take| {
                        Some(pen.outcome(take?))
                    })?;
                }
                for (at, &(chart, resigns)) in claims.iter().enumerate() {
                    pen.write(
                        Function::Claim(at),
                        (chart, leeway),
                        |pen, claim| match claim {
                            Claim::Wants { class, take } => {
                                Some(arbiter.wants(at, class, pen.outcome(take)))
                            }
                            Claim::Yields | Claim::Resigns => Some(arbiter.yields()),
                            Claim::Moot => None,
                        },
                    )?;
                    if resigns {
                        pen.write(Function::Resigns(at), (chart, leeway), |_, claim| {
                            Some((claim == Claim::Resigns).into())
                        })?;
                    }
                }
            }
            if let Some(dynamics) = &mut dynamics {
                write_moves(stage, sheets, dynamics, spot);
                dynamics.assumptions(sheets, position, &world.cases(position))?;
            }
            sheets.close(&values)?;
        }
        dynamics.map_or(Ok(()), |it| it.finish(sheets))
    }

    fn write_ranks(&self, sheets: &mut Sheets, spot: Spot) -> Result<(), Diagnostic> {
        for (at, wait) in self.waits.iter().flatten().enumerate() {
            let Some(ranks) = &wait.ranks else { continue };
            // No rank is as high as the number of layers can be.
            let (rank, spare) = match ranks[spot.index()] {
                // A higher spare level only tolerates less.
                Some((rank, spare)) => (
                    rank.into(),
                    signed(raised(
                        spare,
                        self.slack.roughness + 1,
                        self.stage.scene.bound,
                    ))?,
                ),
                None => (i32::MAX.into(), NONE),
            };
            sheets.constant(Function::Rank(at), rank);
            sheets.constant(Function::Spare(at), spare);
        }
        Ok(())
    }
}

/// What a chart holds.
trait Entry: Copy + Eq + Hash {
    /// The move, if it is nothing but one.
    fn take(self) -> Option<Take>;
}

impl Entry for Take {
    fn take(self) -> Option<Take> {
        Some(self)
    }
}

impl Entry for Option<Take> {
    fn take(self) -> Option<Take> {
        self
    }
}

impl Entry for Claim {
    fn take(self) -> Option<Take> {
        None
    }
}

impl Pen<'_> {
    fn outcome(&mut self, Take { offer, phase }: Take) -> i64 {
        let scene = &self.stage.scene;
        let choice = scene.menu(self.sight)[offer as usize].choice;
        let phase = (self.phases.as_mut()).map_or(phase, |it| *it.entry(choice).or_insert(phase));
        let choice = scene.choices[choice as usize].clone();
        self.sheets.outcomes.index(Outcome { choice, phase })
    }

    fn write<T: Entry>(
        &mut self,
        function: Function,
        (chart, leeway): (&Chart<T>, Leeway),
        leaf: impl Fn(&mut Self, T) -> Option<i64>,
    ) -> Result<(), Diagnostic> {
        let (scene, rows) = (&self.stage.scene, chart.rows(self.number));
        let inputs = scene.boxes.get(self.sight.inputs);
        if leeway == Leeway::None {
            let rows = rows
                .iter()
                .map(|&(from, it)| Ok((signed(from)?, leaf(self, it))));
            let rows = rows.collect::<Result<Vec<_>, Diagnostic>>()?;
            self.sheets.part(function, inputs, rows.into_iter());
            return Ok(());
        }
        let spans = leeway.spans(rows, scene).into_iter();
        let mut values =
            Vec::from_iter(spans.filter_map(|(it, span)| Some((leaf(self, it)?, span))));
        if let Some(first) = rows[0].1.take() {
            let extras = leeway.extras((rows[0].0, first), scene, self.sight);
            values.extend(
                extras
                    .into_iter()
                    .map(|(take, span)| (self.outcome(take), span)),
            );
        }
        let samples = self.sheets.samples.entry(function).or_default();
        samples.add(self.point, inputs, &values);
        Ok(())
    }
}

/// Writes what each move that can be safe at `spot` does, for a world that has no formulas.
fn write_moves(stage: &Stage, sheets: &mut Sheets, dynamics: &Dynamics, spot: Spot) {
    let (scene, world) = (&stage.scene, stage.world);
    let (position, sights) = (scene.positions[spot.index()], scene.sights.get(spot.0));
    let pick = |choice: u32| {
        let (choice, signature) = (&scene.choices[choice as usize], world.signature());
        let mut all = signature.args(&signature.actions[choice.action.index()]);
        Pick(
            choice.action,
            all.position(|args| args == choice.args).unwrap_or(0) as u32,
        )
    };
    let mut offered: Vec<_> = sights
        .iter()
        .flat_map(|it| scene.menu(it))
        .map(|it| it.choice)
        .collect();
    offered.sort_unstable();
    offered.dedup();
    for sight in sights {
        let inputs = dynamics.widen(scene.boxes.get(sight.inputs), sights.len());
        let mut write = |function, value: i64, inputs: &[Bounds]| {
            sheets.part(function, inputs, [(0, Some(value))].into_iter())
        };
        for &choice in &offered {
            let (pick, offer) = (
                pick(choice),
                scene.menu(sight).iter().find(|it| it.choice == choice),
            );
            write(Function::Allowed(pick), offer.is_some().into(), inputs);
            let Some(offer) = offer else { continue };
            let (energy, next) = (
                stage.request.counter.energy(offer.change),
                scene.positions[offer.next.index()],
            );
            write(Function::Priority(pick), offer.priority.0.into(), inputs);
            dynamics
                .effects(pick, position, energy, next)
                .for_each(|(function, value)| write(function, value, inputs));
        }
    }
}
