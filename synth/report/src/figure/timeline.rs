//! Plots a run: the battery's level over its phases, and under it the actions and the inputs.

use std::ops::Range;

use joulesmith::{Phase, Problem, Step, Trace};

use super::axis::{Axis, plain};
use super::lanes::{Lanes, Shade};
use super::shapes::{self, Figure, clipped, titled};

/// Of a longer run, only this many steps from its end are plotted.
const MOST_STEPS: usize = 480;
/// With more steps, they are too narrow to tell apart or to point at.
const MOST_DISTINCT: usize = 120;
const WIDTH: i32 = 920;
const ACROSS: [i32; 2] = [156, WIDTH - 20];
const TOP: i32 = 36;
const PLOT_HEIGHT: i32 = 180;
const LANE_HEIGHT: i32 = 17;

pub(crate) struct Timeline<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) trace: &'a Trace,
    /// Whether the level means anything.
    pub(crate) levels: bool,
    /// The first step of a loop that repeats for ever.
    pub(crate) repeats: Option<usize>,
}

/// A timeline that is being drawn, from the top down.
struct Canvas<'a> {
    figure: Figure,
    /// The steps that are plotted, and how many come before them.
    steps: &'a [Step],
    skipped: usize,
    x: Axis,
    bottom: i32,
}

impl Timeline<'_> {
    pub(crate) fn figure(&self) -> Figure {
        let (signature, all) = (self.trace.signature(), self.trace.steps());
        let skipped = all.len().saturating_sub(MOST_STEPS);
        let mut sheet = Canvas {
            figure: Figure::new(
                "The battery's level, the actions and the inputs at each step of a run",
                [WIDTH, 0],
            ),
            steps: &all[skipped..],
            skipped,
            x: Axis::new(skipped as i128, all.len() as i128, ACROSS),
            bottom: if self.levels || self.repeats.is_some() {
                TOP
            } else {
                0
            },
        };
        if self.levels {
            self.draw_phases(&mut sheet);
            self.draw_level(&mut sheet);
        }
        let actions = Lanes::of_actions(signature, sheet.steps);
        sheet.draw_lanes(
            "actions",
            &actions,
            ["action light", "action medium", "action"],
        );
        let inputs = Lanes::of_inputs(signature, sheet.steps);
        let outcomes = Lanes::of_outcomes(signature, sheet.steps);
        for (title, lanes) in [("inputs", inputs), ("outcomes", outcomes)] {
            sheet.draw_lanes(title, &lanes, ["input light", "input medium", "input"]);
        }
        sheet.bottom += 6;
        if let Some(from) = self.repeats {
            let left = sheet.edge(from.saturating_sub(skipped));
            sheet
                .figure
                .rect("loop", [left, TOP - 6], [ACROSS[1], sheet.bottom]);
            sheet.figure.text(
                "note bad end",
                [ACROSS[1], TOP - 18],
                "this part repeats for ever",
            );
        }
        sheet
            .x
            .draw_below(&mut sheet.figure, sheet.bottom, "steps".into(), &plain);
        if sheet.steps.len() <= MOST_DISTINCT {
            self.add_tooltips(&mut sheet);
        }
        sheet.figure.size[1] = sheet.bottom + 46;
        sheet.figure
    }

    fn draw_phases(&self, sheet: &mut Canvas) {
        let class = |phase| {
            if phase == Phase::Attractor {
                "attractor"
            } else {
                "good-for-energy"
            }
        };
        for (phase, steps) in stretches(sheet.steps.iter().map(|step| step.phase)) {
            if let Some(phase) = phase {
                let [left, right] = [steps.start, steps.end].map(|step| sheet.edge(step));
                sheet
                    .figure
                    .rect(class(phase), [left, TOP], [right, TOP + PLOT_HEIGHT]);
            }
        }
        let keys = [
            (
                Phase::GoodForEnergy,
                400,
                "good-for-energy phase: gaining or holding",
            ),
            (Phase::Attractor, 680, "attractor phase: heading for a goal"),
        ];
        for (phase, x, words) in keys
            .into_iter()
            .filter(|_| sheet.steps.iter().any(|step| step.phase.is_some()))
        {
            sheet.figure.rect(class(phase), [x, 10], [x + 14, 24]);
            sheet.figure.text("note", [x + 19, 17], words);
        }
    }

    fn draw_level(&self, sheet: &mut Canvas) {
        let before = self.trace.steps()[..sheet.skipped].last();
        let first = before.map_or(self.trace.initial_level().into(), |step| step.level);
        let levels: Vec<_> = std::iter::once(first)
            .chain(sheet.steps.iter().map(|step| step.level))
            .collect();
        let highest = levels.iter().copied().fold(0, i128::max);
        let (when, &lowest) = levels
            .iter()
            .enumerate()
            .min_by_key(|(_, level)| **level)
            .unwrap_or((0, &first));
        // A capacity far above the run would flatten it, and a run above it ignores it.
        let capacity = self.problem.capacity().limit().map(i128::from);
        let capacity =
            capacity.filter(|capacity| (highest..=4 * highest.max(-lowest)).contains(capacity));
        let top = capacity.unwrap_or(highest);
        sheet.bottom += PLOT_HEIGHT;
        let y = Axis::new(lowest.min(0), top.max(1), [sheet.bottom, TOP + 20]);

        let points: Vec<_> = levels
            .iter()
            .enumerate()
            .map(|(step, &level)| [sheet.edge(step), y.pixel(level)])
            .collect();
        let figure = &mut sheet.figure;
        let floor = self.trace.signature().minimum.into();
        if lowest.min(0) < floor {
            figure.rect(
                "losing",
                [ACROSS[0], y.pixel(floor)],
                [ACROSS[1], sheet.bottom],
            );
        }
        y.draw_left(figure, ACROSS, &shapes::levels(self.problem));
        figure.text("title", [12, 17], titled("battery level", self.problem));
        if let Some(capacity) = capacity {
            figure.line("limit", ACROSS.map(|x| [x, y.pixel(capacity)]));
            let words = format!("capacity {}", self.problem.amount(capacity));
            figure.text("note end", [ACROSS[1] - 6, y.pixel(capacity) - 9], words);
        }
        figure.line("level", points.iter().copied());
        figure.dot(
            if lowest < floor { "point bad" } else { "point" },
            points[when],
        );
        figure.callout(
            points[when],
            format!("lowest: {}", self.problem.amount(lowest)),
        );
    }

    fn add_tooltips(&self, sheet: &mut Canvas) {
        for (index, step) in sheet.steps.iter().enumerate() {
            let action = step
                .choice
                .as_ref()
                .map(|it| self.trace.signature().show_choice(it))
                .unwrap_or_else(|| "no action is allowed".into());
            let mut words = format!(
                "step {}: {}",
                sheet.skipped + index + 1,
                clipped(&action, 120)
            );
            if self.levels {
                words += &format!(", {:+} to {}", step.energy, self.problem.amount(step.level));
            }
            let [left, right] = [index, index + 1].map(|step| sheet.edge(step));
            sheet
                .figure
                .rect("step", [left, TOP.min(sheet.bottom)], [right, sheet.bottom])
                .tooltip = Some(words);
        }
    }
}

impl Canvas<'_> {
    /// The pixel at which a plotted step begins.
    fn edge(&self, step: usize) -> i32 {
        self.x.pixel((self.skipped + step) as i128)
    }

    fn draw_lanes(&mut self, title: &str, lanes: &Lanes, [light, medium, full]: [&'static str; 3]) {
        if lanes.shown.is_empty() {
            return;
        }
        self.bottom += 24;
        self.figure.text("title", [12, self.bottom - 9], title);
        if lanes.hidden > 0 {
            let words = format!("{} rarer ones are not shown", lanes.hidden);
            self.figure
                .text("note end", [ACROSS[1], self.bottom - 9], words);
        }
        for lane in &lanes.shown {
            let (top, bottom) = (self.bottom, self.bottom + LANE_HEIGHT - 4);
            self.figure
                .rect("lane", [ACROSS[0], top], [ACROSS[1], bottom]);
            let name = self.figure.text(
                "name end",
                [ACROSS[0] - 8, top + 7],
                clipped(&lane.name, 20),
            );
            name.tooltip = lane.name.chars().nth(20).map(|_| lane.name.clone());
            for (shade, steps) in stretches(lane.shades.iter().copied()) {
                let class = match shade {
                    Shade::Blank => continue,
                    Shade::Light => light,
                    Shade::Medium => medium,
                    Shade::Full => full,
                };
                let [left, right] = [steps.start, steps.end].map(|step| self.edge(step));
                self.figure.rect(class, [left, top], [right, bottom]);
            }
            self.bottom += LANE_HEIGHT;
        }
    }
}

/// Each value with the places at which it stands in a row.
fn stretches<T: PartialEq>(values: impl Iterator<Item = T>) -> Vec<(T, Range<usize>)> {
    let mut stretches: Vec<(T, Range<usize>)> = Vec::new();
    for (index, value) in values.enumerate() {
        match stretches.last_mut() {
            Some((last, places)) if *last == value => places.end += 1,
            _ => stretches.push((value, index..index + 1)),
        }
    }
    stretches
}
