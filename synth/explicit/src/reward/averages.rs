//! What a chart earns in the long run.

use super::process::{DAMPING, Process, most_sweeps};
use crate::chart::{Chart, Take};

/// The distribution counts as steady once a sweep moves less than this much of it.
const STEADY: f64 = 1e-7;

/// A share of one point's chance, and where it goes in a step.
struct Flow {
    from: u32,
    to: u32,
    share: f64,
}

impl Process<'_> {
    /// Each term's average under `chart`, from the start with no spare energy.
    pub(crate) fn averages(&self, chart: &Chart<Take>) -> Vec<f64> {
        let (scene, stride, terms) = (self.scene, self.stride(), self.widths.len());
        // Only the points that the chart can come to are followed.
        let mut numbers = vec![u32::MAX; scene.positions.len() * stride];
        numbers[scene.start.index() * stride] = 0;
        let (mut points, mut flows, mut earned) = (vec![(scene.start, 0)], Vec::new(), Vec::new());
        let mut from = 0;
        while let Some(&(spot, point)) = points.get(from) {
            earned.resize(earned.len() + terms, 0.0);
            let level = self.level(spot, point);
            let taken = scene.sights_of(spot).flat_map(|sight| {
                let own = chart
                    .stretches(scene, sight)
                    .filter(|it| (it.from..=it.to).contains(&level));
                own.map(move |it| {
                    (
                        it.offer,
                        self.chances[sight.0] * self.share(spot, sight.1.menu, it.place),
                    )
                })
            });
            for (offer, chance) in taken.filter(|it| it.1 > 0.0) {
                let sums = earned[from * terms..]
                    .iter_mut()
                    .zip(self.terms(offer.reward, point));
                sums.for_each(|(sum, term)| *sum += chance * term);
                let shift = &self.shifts[self.shift_id(spot, offer) as usize];
                let (below, part) = shift.ends[point - shift.first];
                for (end, share) in [(below, 1.0 - f64::from(part)), (below + 1, part.into())] {
                    let end = (end as usize).min(self.points(offer.next) - 1);
                    let to = &mut numbers[offer.next.index() * stride + end];
                    if share > 0.0 {
                        if *to == u32::MAX {
                            *to = points.len() as u32;
                            points.push((offer.next, end));
                        }
                        flows.push(Flow {
                            from: from as u32,
                            to: *to,
                            share: DAMPING * chance * share,
                        });
                    }
                }
            }
            from += 1;
        }
        let steady = steady(points.len(), &flows);
        let average = |term: usize| {
            steady
                .iter()
                .zip(earned.chunks(terms))
                .map(|(chance, it)| chance * it[term])
                .sum()
        };
        (0..terms).map(average).collect()
    }
}

/// The chance of being at each point in the long run. If the sweeps run out first, it is the mean
/// of their later half, which evens out a long cycle.
fn steady(points: usize, flows: &[Flow]) -> Vec<f64> {
    let (mut chances, mut mean) = (vec![0.0; points], vec![0.0; points]);
    chances[0] = 1.0;
    let half = most_sweeps(flows.len()) / 2;
    for sweep in 0..2 * half {
        let mut next: Vec<_> = chances.iter().map(|it| (1.0 - DAMPING) * it).collect();
        for flow in flows {
            next[flow.to as usize] += flow.share * chances[flow.from as usize];
        }
        let moved: f64 = std::iter::zip(&next, &chances)
            .map(|(new, old)| (new - old).abs())
            .sum();
        chances = next;
        if moved < STEADY {
            return chances;
        }
        if sweep >= half {
            std::iter::zip(&mut mean, &chances).for_each(|(mean, it)| *mean += it / half as f64);
        }
    }
    mean
}
