//! The least battery of a controller that knows the harvest to come, by induction from the last step.
//!
//! It leaves out the liveness goals, and may leave out some inputs or part of a long recording. Each
//! of these only helps the controller, so no controller needs less.

use joulesmith_ir::harvest::PARTS;
use joulesmith_ir::{CERTAIN, Preferences, Supply};

use super::moves::{Branch, Case, Move, Moves, Place};
use crate::error::Error;
use crate::problem::Problem;

/// The most branches that one capacity is tried on.
const MOST_WORK: usize = 1 << 24;

impl Problem {
    /// The floor for any controller: a capacity below which even one that knows every step of the
    /// recording, less its margin, runs flat or breaks a safety goal.
    ///
    /// `None` if there is no recording, no capacity is enough, or the game is too large to tell.
    pub fn least_capacity_with_foresight(&self) -> Result<Option<u64>, Error> {
        let Some(harvested) = &self.context.harvest else {
            return Ok(None);
        };
        let (Some((recording, margin)), Some(enough)) =
            (harvested.recorded(), self.size()?.least_capacity())
        else {
            return Ok(None);
        };
        let Some(moves) = Moves::list(&self.context, &Preferences::default(), 0)? else {
            return Ok(None);
        };
        let cases = moves.places.iter().flat_map(|place| &place.cases);
        let branches: usize = cases
            .flat_map(|case| &case.moves)
            .map(|own| own.branches.len())
            .sum();
        let (all, most) = (
            2 * recording.step_count(),
            MOST_WORK * moves.period / branches.max(1),
        );
        // The promise lets any stretch come first.
        let darkest = Supply::new(recording, margin)
            .deficit(harvested.income.rate)
            .slots;
        let first = match all <= most {
            true => 0,
            false => recording
                .step_at(darkest.start.midpoint(darkest.end))
                .saturating_sub(most / 2),
        };
        let gain = |step| {
            let kept =
                u128::from(recording.parts_in(step)) * (CERTAIN as u128 - u128::from(margin));
            kept.div_ceil(CERTAIN as u128) as f64 - parts(harvested.income.rate as i64)
        };
        let gains = Vec::from_iter((first..first + all.min(most)).map(gain));

        let (minimum, mut phases) = (self.minimum(), vec![Vec::new(); moves.period]);
        (moves.places.iter().enumerate())
            .for_each(|(index, place)| phases[place.phase].push(index));
        let (mut low, mut high) = (minimum, enough);
        while low < high {
            let middle = low.midpoint(high);
            match lasts(
                &moves.places,
                &phases,
                &gains,
                parts((middle - minimum) as i64),
            ) {
                true => high = middle,
                false => low = middle + 1,
            }
        }
        Ok(Some(low))
    }
}

/// Sums of these are exact up to nine billion units.
fn parts(units: i64) -> f64 {
    units as f64 * PARTS as f64
}

/// Whether a battery with this much `room` above its minimum lasts through the `gains`.
fn lasts(places: &[Place], phases: &[Vec<usize>], gains: &[f64], room: f64) -> bool {
    let (mut later, mut now) = (vec![0.0; places.len()], vec![0.0; places.len()]);
    for (step, gain) in gains.iter().enumerate().rev() {
        let after = |branch: &Branch| later[branch.next] - parts(branch.energy) - gain;
        let of_move = |own: &Move| own.branches.iter().map(after).fold(0.0, f64::max);
        let of_case = |case: &Case| case.moves.iter().map(of_move).fold(f64::INFINITY, f64::min);
        for &index in &phases[step % phases.len()] {
            let need = places[index].cases.iter().map(of_case).fold(0.0, f64::max);
            now[index] = if need <= room { need } else { f64::INFINITY };
        }
        std::mem::swap(&mut later, &mut now);
    }
    later[0] <= room
}
