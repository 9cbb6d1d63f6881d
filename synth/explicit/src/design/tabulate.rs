//! Writes level tables down as a draft.

use std::collections::BTreeMap;
use std::hash::Hash;

use joulesmith_games::{Phase, Priority};
use joulesmith_ir::support::arbiter::{Arbiter, Tables};
use joulesmith_ir::{Bounds, Draft, Gauge, Outcome, Ranks, Saving, Shield};
use joulesmith_source::Diagnostic;

use super::budget::Slack;
use super::context::Context;
use super::tolerance::{self, Tolerance};
use crate::compile::dynamics::Dynamics;
use crate::compile::partial_functions::{Function, NONE, PartialFunctions, Pick, signed};
use crate::compile::raw_strategy::{plain, raised};
use crate::level_table::{LevelTable, Take};
use crate::manners::{Claim, Wishes};
use crate::subgame::{Cube, Vertex};

/// A wait of the shield, and for each vertex its rank and spare level.
pub(super) struct Patience {
    pub(super) priority: Priority,
    pub(super) ranks: Option<Vec<Option<(u32, u64)>>>,
}

pub(super) struct TablePlan<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) decision: (&'a LevelTable<Take>, Tolerance),
    pub(super) wishes: Option<&'a Wishes>,
    pub(super) slack: Slack,
    /// `None` if there is no shield.
    pub(super) waits: Option<Vec<Patience>>,
}

/// One cube on its way into the partial functions.
struct Writer<'a> {
    context: &'a Context<'a>,
    partials: &'a mut PartialFunctions,
    /// The position's values.
    point: &'a [Bounds],
    number: usize,
    cube: &'a Cube,
    /// With slack each choice keeps one phase, so that phases take no tests.
    phases: Option<&'a mut BTreeMap<u32, Phase>>,
}

impl TablePlan<'_> {
    /// `None` if a table that has slack would take more than so many `tests`.
    pub(super) fn draft(self, saving: &Saving, tests: usize) -> Result<Option<Draft>, Diagnostic> {
        let (context, subgame, request) =
            (self.context, &self.context.subgame, self.context.request);
        let patience = request.preferences.patience;
        let mut partials = PartialFunctions::new(context.listing, &subgame.positions);
        let fallback = partials.outcomes.fallback(
            context.listing.signature(),
            request.preferences.fallback.as_ref(),
        )?;
        // Each choice is an outcome in either phase.
        let outcomes = 2 * subgame.choices.len() + fallback.map_or(0, |it| it.choices);
        let arbiter = Arbiter::new(&context.schedule, outcomes);
        self.write(&mut partials, &arbiter)?;

        let Some(emitted) = partials.emit(tests) else {
            return Ok(None);
        };
        let roots = emitted.roots.clone();
        let gauge = Gauge {
            is_rough: self.slack.roughness > 0,
            ..request.gauge(subgame.credit(subgame.start), subgame.bound)
        };
        let mut draft = Draft {
            fallback,
            saving: saving.clone(),
            ..plain(context.listing, emitted, gauge)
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
            draft.sections = arbiter.sections(base, &tables);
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
        draft.habits = draft.system.memory.len() - context.listing.memory().len();
        let (listing, waits) = (
            context.listing,
            draft.shield.as_ref().map_or(&[][..], |it| &it.waits),
        );
        draft.saving.slots = match listing.system() {
            // A model's positions have its greatest priority.
            Some(_) => {
                context
                    .schedule
                    .slots(&ages, waits, listing.game().priority(listing.start()))
            }
            None => waits.iter().map(|it| Some(it.variable)).collect(),
        };
        Ok(Some(draft))
    }

    fn write(&self, partials: &mut PartialFunctions, arbiter: &Arbiter) -> Result<(), Diagnostic> {
        let (context, subgame, listing) =
            (self.context, &self.context.subgame, self.context.listing);
        let mut dynamics = Dynamics::new(listing, &subgame.positions);
        let claims = self.wishes.iter().flat_map(|it| &it.claims);
        let claims: Vec<_> = claims
            .map(|it| (it, it.values().any(|claim| claim == Claim::Resigns)))
            .collect();
        let Slack {
            lateness,
            roughness,
            ..
        } = self.slack;
        let (tolerance, mut phases) = (
            if lateness > 0 {
                Tolerance::Loose(lateness)
            } else {
                Tolerance::None
            },
            BTreeMap::new(),
        );
        // After a fallback the variables can have any values, so none may be left free.
        let learns_credits = roughness > 0 && context.request.preferences.fallback.is_none();
        if learns_credits {
            let credits = tolerance::credits(context, roughness, self.waits.is_some());
            partials.samples.insert(Function::Credit, credits);
        }
        for vertex in subgame.vertices() {
            let position = subgame.positions[vertex.index()];
            let values = listing.values(position);
            let point = Vec::from_iter(values.iter().map(|&it| (it, it)));
            if !learns_credits {
                let grain = if vertex == subgame.start {
                    1
                } else {
                    roughness + 1
                };
                partials.constant(
                    Function::Credit,
                    signed(raised(subgame.credit(vertex), grain, subgame.bound))?,
                );
            }
            self.write_ranks(partials, vertex)?;
            for (number, cube) in subgame.cubes_of(vertex) {
                let mut writer = Writer {
                    context,
                    partials,
                    point: &point,
                    phases: (lateness > 0).then_some(&mut phases),
                    number,
                    cube,
                };
                writer.write(Function::Decision, self.decision, |writer, take| {
                    Some(writer.outcome(take))
                })?;
                if let Some(wishes) = &self.wishes {
                    writer.write(Function::Wish, (&wishes.base, tolerance), |writer, take| {
                        Some(writer.outcome(take?))
                    })?;
                }
                for (at, &(level_table, resigns)) in claims.iter().enumerate() {
                    writer.write(
                        Function::Claim(at),
                        (level_table, tolerance),
                        |writer, claim| match claim {
                            Claim::Wants { class, take } => {
                                Some(arbiter.wants(at, class, writer.outcome(take)))
                            }
                            Claim::Yields | Claim::Resigns => Some(arbiter.yields()),
                            Claim::Moot => None,
                        },
                    )?;
                    if resigns {
                        writer.write(
                            Function::Resigns(at),
                            (level_table, tolerance),
                            |_, claim| Some((claim == Claim::Resigns).into()),
                        )?;
                    }
                }
            }
            if let Some(dynamics) = &mut dynamics {
                write_moves(context, partials, dynamics, vertex);
                dynamics.assumptions(partials, position, &listing.cases(position))?;
            }
            partials.close(&values)?;
        }
        dynamics.map_or(Ok(()), |it| it.finish(partials))
    }

    fn write_ranks(
        &self,
        partials: &mut PartialFunctions,
        vertex: Vertex,
    ) -> Result<(), Diagnostic> {
        for (at, wait) in self.waits.iter().flatten().enumerate() {
            let Some(ranks) = &wait.ranks else { continue };
            // No rank is as high as the number of layers can be.
            let (rank, spare) = match ranks[vertex.index()] {
                // A higher spare level only tolerates less.
                Some((rank, spare)) => (
                    rank.into(),
                    signed(raised(
                        spare,
                        self.slack.roughness + 1,
                        self.context.subgame.bound,
                    ))?,
                ),
                None => (i32::MAX.into(), NONE),
            };
            partials.constant(Function::Rank(at), rank);
            partials.constant(Function::Spare(at), spare);
        }
        Ok(())
    }
}

/// What a level table holds.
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

impl Writer<'_> {
    fn outcome(&mut self, Take { offer, phase }: Take) -> i64 {
        let subgame = &self.context.subgame;
        let choice = subgame.menu(self.cube)[offer as usize].choice;
        let phase = (self.phases.as_mut()).map_or(phase, |it| *it.entry(choice).or_insert(phase));
        let choice = subgame.choices[choice as usize].clone();
        self.partials.outcomes.index(Outcome { choice, phase })
    }

    fn write<T: Entry>(
        &mut self,
        function: Function,
        (level_table, tolerance): (&LevelTable<T>, Tolerance),
        leaf: impl Fn(&mut Self, T) -> Option<i64>,
    ) -> Result<(), Diagnostic> {
        let (subgame, rows) = (&self.context.subgame, level_table.rows(self.number));
        let inputs = subgame.boxes.get(self.cube.inputs);
        if tolerance == Tolerance::None {
            let rows = rows
                .iter()
                .map(|&(from, it)| Ok((signed(from)?, leaf(self, it))));
            let rows = rows.collect::<Result<Vec<_>, Diagnostic>>()?;
            self.partials.part(function, inputs, rows.into_iter());
            return Ok(());
        }
        let spans = tolerance.spans(rows, subgame).into_iter();
        let mut values =
            Vec::from_iter(spans.filter_map(|(it, span)| Some((leaf(self, it)?, span))));
        if let Some(first) = rows[0].1.take() {
            let extras = tolerance.extras((rows[0].0, first), subgame, self.cube);
            values.extend(
                extras
                    .into_iter()
                    .map(|(take, span)| (self.outcome(take), span)),
            );
        }
        let samples = self.partials.samples.entry(function).or_default();
        samples.add(self.point, inputs, &values);
        Ok(())
    }
}

/// Writes what each move that can be safe at `vertex` does, for a listing that has no formulas.
fn write_moves(
    context: &Context,
    partials: &mut PartialFunctions,
    dynamics: &Dynamics,
    vertex: Vertex,
) {
    let (subgame, listing) = (&context.subgame, context.listing);
    let (position, cubes) = (
        subgame.positions[vertex.index()],
        subgame.cubes.get(vertex.0),
    );
    let pick = |choice: u32| {
        let (choice, signature) = (&subgame.choices[choice as usize], listing.signature());
        let mut all = signature.args(&signature.actions[choice.action.index()]);
        Pick(
            choice.action,
            all.position(|args| args == choice.args).unwrap_or(0) as u32,
        )
    };
    let mut offered: Vec<_> = cubes
        .iter()
        .flat_map(|it| subgame.menu(it))
        .map(|it| it.choice)
        .collect();
    offered.sort_unstable();
    offered.dedup();
    for cube in cubes {
        let inputs = dynamics.widen(subgame.boxes.get(cube.inputs), cubes.len());
        let mut write = |function, value: i64, inputs: &[Bounds]| {
            partials.part(function, inputs, [(0, Some(value))].into_iter())
        };
        for &choice in &offered {
            let (pick, offer) = (
                pick(choice),
                subgame.menu(cube).iter().find(|it| it.choice == choice),
            );
            write(Function::Allowed(pick), offer.is_some().into(), inputs);
            let Some(offer) = offer else { continue };
            let (energy, next) = (
                context.request.counter.energy(offer.change),
                subgame.positions[offer.next.index()],
            );
            write(Function::Priority(pick), offer.priority.0.into(), inputs);
            dynamics
                .effects(pick, position, energy, next)
                .for_each(|(function, value)| write(function, value, inputs));
        }
    }
}
