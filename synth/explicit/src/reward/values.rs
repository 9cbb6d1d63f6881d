//! What each spot and level is worth, and the moves that are worth most.

use joulesmith_ir::Listing;
use joulesmith_ir::kit::intern::Slices;

use super::process::{DAMPING, Process, most_sweeps};
use crate::chart::{Chart, Take};
use crate::manners::Manners;
use crate::scene::Spot;

/// Moves whose values are this close are a tie. Rewards are integers, so a step loses at most a
/// ten-thousandth of the least that can be earned.
const TIE: f64 = 1e-4;
/// The iteration stops once doubling its sweeps finds no move that is better by this fraction of a
/// step's greatest reward.
const SETTLED: f64 = 1e-3;
const FIRST_SWEEPS: usize = 32;
/// A vast battery takes as many sweeps to settle as it takes steps to drain, while the moves stop
/// improving much sooner. The sweeps then end after so many of the device's own cycles, but not
/// before so many sweeps, nor before so many cells, which lets a small device see rare events.
const CYCLES: usize = 8;
const LEAST_SWEEPS: usize = 256;
const LEAST_CELLS: usize = 1 << 25;

/// An offer, as a sweep reads it.
#[derive(Clone, Copy)]
struct Bet {
    next: Spot,
    shift: u32,
    reward: u32,
    choice: u32,
    /// Its chance once its move is taken.
    share: f64,
}

/// The branches of each move.
fn moves(bets: &[Bet]) -> impl Iterator<Item = &[Bet]> {
    bets.chunk_by(|a, b| a.choice == b.choice)
}

/// A menu, and the chance of the sights that have it.
struct Turn {
    chance: f64,
    bets: u32,
}

struct Sweeper<'a> {
    process: &'a Process<'a>,
    /// For each spot, its range of `turns`.
    offsets: Vec<usize>,
    turns: Vec<Turn>,
    bets: Slices<Bet>,
    /// For each reward, its sum at each point.
    sums: Vec<f64>,
}

impl Process<'_> {
    /// The best safe move at each point, with ties settled by `manners`.
    pub(crate) fn policy(&self, world: &dyn Listing, manners: &Manners) -> Chart<Take> {
        let (scene, sweeper) = (self.scene, Sweeper::new(self));
        let values = sweeper.solve();
        let (mut chart, mut rows, mut moves) = (Chart::new(), Vec::new(), Vec::new());
        for spot in scene.spots() {
            let queue = manners.queue(&world.values(scene.positions[spot.index()]));
            for (sight, twin) in scene.twins(spot) {
                if let Some(twin) = twin {
                    chart.repeat(twin);
                    continue;
                }
                let sitting = manners.sitting(spot, sight, &queue);
                let bets = Bet::all(self, spot, sight.menu);
                let branches = |at: usize| self::moves(&bets[at..]).next().unwrap_or_default();
                for point in 0..self.points(spot) {
                    let level = self.level(spot, point);
                    sitting.safe(level, &mut moves);
                    let worth = |at: usize| sweeper.worth(branches(at), point, &values);
                    let best = moves.iter().map(|&at| worth(at)).fold(f64::MIN, f64::max);
                    moves.retain(|&at| worth(at) >= best - TIE);
                    rows.push((level, sitting.best(level, &mut moves)));
                }
                chart.push(&mut rows);
            }
        }
        chart
    }
}

impl Bet {
    fn all(process: &Process, spot: Spot, menu: u32) -> Vec<Self> {
        let offers = process.scene.menus.get(menu).iter().enumerate();
        let bets = offers.map(|(place, offer)| Self {
            next: offer.next,
            shift: process.shift_id(spot, offer),
            reward: offer.reward,
            choice: offer.choice,
            share: process.share(spot, menu, place),
        });
        bets.collect()
    }
}

impl<'a> Sweeper<'a> {
    fn new(process: &'a Process) -> Self {
        let (scene, stride) = (process.scene, process.stride());
        let (mut offsets, mut turns, mut bets) = (vec![0], Vec::new(), Slices::new());
        for spot in scene.spots() {
            let mut menus: Vec<_> = scene
                .sights_of(spot)
                .map(|(at, it)| (it.menu, process.chances[at]))
                .collect();
            menus.sort_by_key(|it| it.0);
            for same in menus.chunk_by(|a, b| a.0 == b.0) {
                let own = Bet::all(process, spot, same[0].0);
                let chance = same.iter().map(|it| it.1).sum();
                turns.extend((chance > 0.0).then(|| Turn {
                    chance,
                    bets: bets.push(&own),
                }));
            }
            offsets.push(turns.len());
        }
        let rewards = 0..scene.rewards.len() as u32;
        let sums = rewards
            .flat_map(|reward| (0..stride).map(move |point| process.terms(reward, point).sum()));
        Self {
            process,
            offsets,
            turns,
            bets,
            sums: sums.collect(),
        }
    }

    /// What the move with these `branches` is worth on average, if all are safe at `point`.
    fn worth(&self, branches: &[Bet], point: usize, values: &[f64]) -> f64 {
        let each = branches
            .iter()
            .map(|&bet| Some(bet.share * self.branch_worth(bet, point, values)?));
        each.sum::<Option<f64>>().unwrap_or(f64::MIN)
    }

    fn branch_worth(&self, bet: Bet, point: usize, values: &[f64]) -> Option<f64> {
        let (shift, stride) = (
            &self.process.shifts[bet.shift as usize],
            self.process.stride(),
        );
        let (below, part) = shift.ends[point.checked_sub(shift.first)?];
        let next = &values[bet.next.index() * stride + below as usize..];
        Some(
            self.sums[bet.reward as usize * stride + point]
                + next[0]
                + f64::from(part) * (next[1] - next[0]),
        )
    }

    fn most_sweeps(&self) -> usize {
        let cells = (self.bets.items.len() * self.process.stride()).max(1);
        if !self.process.grid.widens {
            return most_sweeps(cells);
        }
        let horizon = CYCLES * self.process.scene.depth();
        most_sweeps(cells).min(horizon.max(LEAST_SWEEPS).max(LEAST_CELLS / cells))
    }

    fn solve(&self) -> Vec<f64> {
        let size = self.process.scene.positions.len() * self.process.stride();
        let (mut values, mut next) = (vec![0.0; size], vec![0.0; size]);
        let most = self.most_sweeps();
        let scale = self
            .sums
            .iter()
            .fold(1.0, |scale: f64, sum| scale.max(sum.abs()));
        let (mut earlier, mut review) = (values.clone(), FIRST_SWEEPS);
        for sweep in 1..=most {
            self.sweep(&values, &mut next);
            std::mem::swap(&mut values, &mut next);
            if sweep == review {
                if sweep > FIRST_SWEEPS && self.regret(&earlier, &values) <= SETTLED * scale {
                    break;
                }
                earlier.clone_from(&values);
                review *= 2;
            }
        }
        values
    }

    fn sweep(&self, values: &[f64], next: &mut [f64]) {
        let (process, stride) = (self.process, self.process.stride());
        let base = values[process.scene.start.index() * stride];
        let mut best = vec![0.0; stride];
        for (spot, own) in process.scene.spots().zip(next.chunks_mut(stride)) {
            let (points, old) = (
                process.points(spot),
                &values[spot.index() * stride..][..stride],
            );
            let (own, beyond) = own.split_at_mut(points);
            std::iter::zip(&mut *own, old)
                .for_each(|(new, old)| *new = (1.0 - DAMPING) * old - base);
            for turn in &self.turns[self.offsets[spot.index()]..self.offsets[spot.index() + 1]] {
                best.fill(f64::MIN);
                for branches in moves(self.bets.get(turn.bets)) {
                    let [bet] = branches else {
                        for (point, best) in best[..points].iter_mut().enumerate() {
                            *best = best.max(self.worth(branches, point, values));
                        }
                        continue;
                    };
                    let shift = &process.shifts[bet.shift as usize];
                    let ahead = &values[bet.next.index() * stride..][..stride];
                    let sums = &self.sums[bet.reward as usize * stride..][shift.first..stride];
                    let points = best[shift.first.min(points)..points].iter_mut().zip(sums);
                    for ((best, sum), &(below, part)) in points.zip(&shift.ends) {
                        let (low, high) = (ahead[below as usize], ahead[below as usize + 1]);
                        let worth = sum + low + f64::from(part) * (high - low);
                        *best = if worth > *best { worth } else { *best };
                    }
                }
                std::iter::zip(&mut *own, &best)
                    .for_each(|(new, best)| *new += DAMPING * turn.chance * best);
            }
            beyond.fill(own[points - 1]);
        }
    }

    /// The most that is lost in a step, by the `later` values, through following the `earlier` ones.
    fn regret(&self, earlier: &[f64], later: &[f64]) -> f64 {
        let mut worst: f64 = 0.0;
        for spot in self.process.scene.spots() {
            let turns = &self.turns[self.offsets[spot.index()]..self.offsets[spot.index() + 1]];
            for point in 0..self.process.points(spot) {
                let lost = |turn: &Turn| {
                    let pairs = moves(self.bets.get(turn.bets)).map(|bet| {
                        (
                            self.worth(bet, point, earlier),
                            self.worth(bet, point, later),
                        )
                    });
                    let (mut taken, mut best) = ((f64::MIN, f64::MIN), f64::MIN);
                    for pair in pairs {
                        taken = if pair > taken { pair } else { taken };
                        best = best.max(pair.1);
                    }
                    turn.chance * (best - taken.1)
                };
                worst = worst.max(turns.iter().map(lost).sum());
            }
        }
        worst
    }
}
