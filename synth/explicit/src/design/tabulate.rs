//! Writes level tables down as a draft.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use joulesmith_games::{Phase, Priority};
use joulesmith_ir::support::arbiter::{Arbiter, Tables};
use joulesmith_ir::support::drafting::Drafter;
use joulesmith_ir::{Draft, Ranks, Saving};
use joulesmith_source::Diagnostic;

use super::budget::Slack;
use super::context::Context;
use super::tolerance::{self, Tolerance};
use crate::compile::partial_functions::{Function, NONE, PartialFunctions, Pick, signed, widened};
use crate::compile::raw_strategy::raised;
use crate::level_table::{LevelTable, Take};
use crate::manners::{Claim, Wishes};
use crate::subgame::{Cube, Subgame, Vertex};

/// A wait of the shield, and for each vertex its rank and spare level.
pub(super) struct WaitRanks {
    pub(super) priority: Priority,
    pub(super) ranks: Option<Vec<Option<(u32, u64)>>>,
}

pub(super) struct TablePlan<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) decision: (&'a LevelTable<Take>, Tolerance),
    pub(super) wishes: Option<&'a Wishes>,
    pub(super) slack: Slack,
    /// `None` if there is no shield.
    pub(super) waits: Option<Vec<WaitRanks>>,
}

/// Level tables on their way into the partial functions.
struct Writer<'a> {
    subgame: &'a Subgame<'a>,
    partials: PartialFunctions<'a>,
    /// With slack each choice keeps one phase, so that phases take no tests.
    phases: Option<BTreeMap<u32, Phase>>,
}

/// One cube of a vertex, with its number among all cubes.
#[derive(Clone, Copy)]
struct Place<'a> {
    vertex: Vertex,
    number: usize,
    cube: &'a Cube,
}

impl TablePlan<'_> {
    /// `None` if a table that has slack would take more than so many `tests`.
    pub(super) fn draft(self, saving: &Saving, tests: usize) -> Result<Option<Draft>, Diagnostic> {
        let (context, subgame) = (self.context, &self.context.subgame);
        let (listing, request) = (context.listing, context.request);
        let drafter = Drafter::new(listing.signature(), request.preferences.fallback.as_ref())?;
        // Each choice is a decision in either phase.
        let decisions = 2 * subgame.choices.len() + drafter.decisions.len();
        let arbiter = Arbiter::new(&context.schedule, decisions);
        let mut gauge = request.gauge(subgame.credit(subgame.start), subgame.bound);
        gauge.is_rough = self.slack.roughness > 0;
        let Some((mut draft, roots)) = self.write(drafter, &arbiter)?.finish(gauge, tests)? else {
            return Ok(None);
        };
        let root = |function| roots.get(&function).copied();
        let mut ages = Vec::new();
        if let Some(wishes) = self.wishes {
            let tables = (0..wishes.claims.len()).map(|at| Tables {
                claim: root(Function::Claim(at)).unwrap_or_default(),
                resigns: root(Function::Resigns(at)),
            });
            let base = root(Function::Wish).unwrap_or_default();
            ages = arbiter.install(&mut draft, base, &Vec::from_iter(tables));
        }
        if let Some(waits) = &self.waits {
            let waits = waits.iter().enumerate().map(|(at, wait)| {
                let ranks = root(Function::Rank(at)).zip(root(Function::Spare(at)));
                let ranks = ranks.map(|(rank, spare)| Ranks { rank, spare });
                (wait.priority, ranks)
            });
            draft.add_shield(request, &Vec::from_iter(waits));
        }
        // A model's positions have its greatest priority.
        let (waits, greatest) = (draft.waits(), listing.game().priority(listing.start()));
        let slots = match listing.system() {
            Some(_) => context.schedule.slots(&ages, waits, greatest),
            None => waits.iter().map(|wait| Some(wait.variable)).collect(),
        };
        draft.saving = saving.clone();
        draft.saving.slots = slots;
        Ok(Some(draft))
    }

    fn write(
        &self,
        drafter: Drafter,
        arbiter: &Arbiter,
    ) -> Result<PartialFunctions<'_>, Diagnostic> {
        let (context, subgame, slack) = (self.context, &self.context.subgame, self.slack);
        let mut writer = Writer {
            subgame,
            partials: PartialFunctions::new(context.listing, &subgame.positions, drafter),
            phases: (slack.lateness > 0).then(BTreeMap::new),
        };
        let claims = self.wishes.map_or(&[][..], |wishes| &wishes.claims);
        let resigns =
            |claims: &LevelTable<Claim>| claims.values().any(|claim| claim == Claim::Resigns);
        let resigns = Vec::from_iter(claims.iter().map(resigns));
        let tolerance = match slack.lateness {
            0 => Tolerance::None,
            lateness => Tolerance::Loose(lateness),
        };
        // After a fallback the variables can have any values, so none may be left free.
        let learns_credits = slack.roughness > 0 && context.request.preferences.fallback.is_none();
        if learns_credits {
            let credits = tolerance::credits(subgame, slack.roughness, self.waits.is_some());
            writer.partials.samples.insert(Function::Credit, credits);
        }
        for vertex in subgame.vertices() {
            if !learns_credits {
                let credit = match subgame.credit(vertex) {
                    credit if vertex == subgame.start => signed(credit)?,
                    credit => self.roughened(credit)?,
                };
                writer.partials.constant(Function::Credit, credit);
            }
            self.write_ranks(&mut writer.partials, vertex)?;
            for (number, cube) in subgame.cubes_of(vertex) {
                let here = Place {
                    vertex,
                    number,
                    cube,
                };
                writer.moves(here, Function::Decision, self.decision)?;
                if let Some(wishes) = self.wishes {
                    writer.moves(here, Function::Wish, (&wishes.base, tolerance))?;
                }
                for (at, claims) in claims.iter().enumerate() {
                    let leaf = |writer: &mut Writer, claim| match claim {
                        Claim::Wants { class, take } => {
                            Some(arbiter.wants(at, class, writer.decision(cube, take)))
                        }
                        Claim::Yields | Claim::Resigns => Some(arbiter.yields()),
                        Claim::Moot => None,
                    };
                    writer.write(here, Function::Claim(at), (claims, tolerance), leaf, None)?;
                    if resigns[at] {
                        let leaf = |_: &mut Writer, claim| Some((claim == Claim::Resigns).into());
                        let function = Function::Resigns(at);
                        writer.write(here, function, (claims, tolerance), leaf, None)?;
                    }
                }
            }
            if context.listing.system().is_none() {
                write_effects(context, &mut writer.partials, vertex);
            }
            writer.partials.close(subgame.position(vertex))?;
        }
        Ok(writer.partials)
    }

    /// A level that may be too high.
    fn roughened(&self, level: u64) -> Result<i64, Diagnostic> {
        let (grain, bound) = (self.slack.roughness + 1, self.context.subgame.bound);
        signed(raised(level, grain, bound))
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
                Some((rank, spare)) => (rank.into(), self.roughened(spare)?),
                None => (i32::MAX.into(), NONE),
            };
            partials.constant(Function::Rank(at), rank);
            partials.constant(Function::Spare(at), spare);
        }
        Ok(())
    }
}

impl Writer<'_> {
    fn decision(&mut self, cube: &Cube, Take { offer, phase }: Take) -> i64 {
        let choice = self.subgame.menu(cube)[offer as usize].choice;
        let phase =
            (self.phases.as_mut()).map_or(phase, |known| *known.entry(choice).or_insert(phase));
        (self.partials.drafter).decision(&self.subgame.choices[choice as usize], phase)
    }

    /// Writes a level table that holds nothing but moves.
    fn moves<T: Copy + Eq + Hash + Into<Option<Take>>>(
        &mut self,
        here: Place,
        function: Function,
        table @ (level_table, _): (&LevelTable<T>, Tolerance),
    ) -> Result<(), Diagnostic> {
        let leaf = |writer: &mut Self, take: T| Some(writer.decision(here.cube, take.into()?));
        let (_, first) = level_table.rows(here.number)[0];
        self.write(here, function, table, leaf, first.into())
    }

    /// Moves that are like the `first` may stand in for it.
    fn write<T: Copy + Eq + Hash>(
        &mut self,
        here: Place,
        function: Function,
        (level_table, tolerance): (&LevelTable<T>, Tolerance),
        leaf: impl Fn(&mut Self, T) -> Option<i64>,
        first: Option<Take>,
    ) -> Result<(), Diagnostic> {
        let (subgame, rows) = (self.subgame, level_table.rows(here.number));
        let inputs = subgame.boxes.get(here.cube.inputs);
        if tolerance == Tolerance::None {
            let rows = (rows.iter()).map(|&(from, entry)| Ok((signed(from)?, leaf(self, entry))));
            let rows = rows.collect::<Result<Vec<_>, Diagnostic>>()?;
            self.partials.part(function, inputs, rows);
            return Ok(());
        }
        let mut values = Vec::new();
        for (entry, span) in tolerance.spans(rows, subgame) {
            values.extend(leaf(self, entry).map(|value| (value, span)));
        }
        if let (Some(first), Tolerance::Loose(_)) = (first, tolerance) {
            for (take, span) in tolerance.extras((rows[0].0, first), subgame, here.cube) {
                values.push((self.decision(here.cube, take), span));
            }
        }
        let samples = self.partials.samples.entry(function).or_default();
        let point = tolerance::point(&subgame.values(here.vertex));
        samples.add(&point, inputs, &values);
        Ok(())
    }
}

/// Writes what each move that can be safe at `vertex` does, for a listing that has no formulas.
fn write_effects(context: &Context, partials: &mut PartialFunctions, vertex: Vertex) {
    let (subgame, signature) = (&context.subgame, context.listing.signature());
    let (position, cubes) = (subgame.position(vertex), subgame.cubes.get(vertex.0));
    let offers = cubes.iter().flat_map(|cube| subgame.menu(cube));
    for id in BTreeSet::from_iter(offers.map(|offer| offer.choice)) {
        let choice = &subgame.choices[id as usize];
        let mut all = signature.args(&signature.actions[choice.action.index()]);
        let place = all.position(|args| args == choice.args).unwrap_or(0);
        let pick = Pick(choice.action, place as u32);
        for cube in cubes {
            let inputs = widened(subgame.boxes.get(cube.inputs), cubes.len());
            let offer = subgame.menu(cube).iter().find(|offer| offer.choice == id);
            let mut values = vec![(Function::Allowed(pick), offer.is_some().into())];
            if let Some(offer) = offer {
                let energy = context.request.counter.energy(offer.change);
                values.push((Function::Priority(pick), offer.priority.0.into()));
                let next = subgame.position(offer.next);
                values.extend(partials.effects(pick, position, energy, next));
            }
            for (function, value) in values {
                partials.part(function, inputs, [(0, Some(value))]);
            }
        }
    }
}
