//! Plots a run: the battery's level over its phases, and under it the actions and the inputs.

use std::ops::Range;

use joulesmith::explain::{Cause, Ending, Explanation};
use joulesmith::{Problem, Step, Trace, sim::Run};

use super::axis::{Axis, plain};
use super::lanes::{Lanes, Shade};
use super::shapes::{self, Figure, Shape, clipped, titled};

/// Of a longer run, only this many steps from its end are plotted.
const MOST_STEPS: usize = 480;
/// With more steps, they are too narrow to tell apart or to point at.
const MOST_DISTINCT: usize = 120;
const WIDTH: i32 = 920;
const ACROSS: [i32; 2] = [156, WIDTH - 20];
const TOP: i32 = 36;
const PLOT_HEIGHT: i32 = 180;
const LANE_HEIGHT: i32 = 17;

#[derive(Clone, Copy)]
pub(crate) struct Timeline<'a> {
    problem: &'a Problem,
    pub(crate) trace: &'a Trace,
    /// Whether the level means anything.
    pub(crate) levels: bool,
    /// The first step of a loop that repeats for ever.
    pub(crate) repeats: Option<usize>,
}

/// A timeline that is being drawn, from the top down.
struct Canvas<'a> {
    run: Timeline<'a>,
    figure: Figure,
    /// The steps that are plotted, and how many come before them.
    steps: &'a [Step],
    skipped: usize,
    x: Axis,
    bottom: i32,
}

impl<'a> Timeline<'a> {
    pub(crate) fn of_run(problem: &'a Problem, run: &'a Run) -> Self {
        Self {
            problem,
            trace: run.trace(),
            levels: problem.engine().has_energy(),
            repeats: None,
        }
    }

    pub(crate) fn of_loss(problem: &'a Problem, explanation: &'a Explanation) -> Self {
        Self {
            problem,
            trace: &explanation.trace,
            levels: explanation.cause != Cause::Goals,
            repeats: match explanation.ending {
                Ending::Drains { from, .. } | Ending::Starves { from, .. } => Some(from),
                _ => None,
            },
        }
    }

    pub(crate) fn figure(self) -> Figure {
        let all = self.trace.steps();
        let skipped = all.len().saturating_sub(MOST_STEPS);
        let description = "The battery's level, the actions and the inputs at each step of a run";
        let has_heading = self.levels || self.repeats.is_some();
        let canvas = Canvas {
            run: self,
            figure: Figure::new(description, [WIDTH, 0]),
            steps: &all[skipped..],
            skipped,
            x: Axis::new(skipped as i128, all.len() as i128, ACROSS),
            bottom: if has_heading { TOP } else { 0 },
        };
        canvas.draw()
    }
}

impl Canvas<'_> {
    fn draw(mut self) -> Figure {
        if self.run.levels {
            self.draw_phases();
            self.draw_level();
        }
        let (signature, steps) = (self.run.trace.signature(), self.steps);
        let actions = ["action light", "action medium", "action"];
        let inputs = ["input light", "input medium", "input"];
        self.draw_lanes("actions", &Lanes::of_actions(signature, steps), actions);
        self.draw_lanes("inputs", &Lanes::of_inputs(signature, steps), inputs);
        self.draw_lanes("outcomes", &Lanes::of_outcomes(signature, steps), inputs);
        let bottom = self.bottom + 6;
        if let Some(from) = self.run.repeats {
            let (left, right) = (self.edge(from.saturating_sub(self.skipped)), ACROSS[1]);
            let words = "this part repeats for ever";
            self.figure.rect("loop", [left, TOP - 6], [right, bottom]);
            self.figure.text("note bad end", [right, TOP - 18], words);
        }
        (self.x).draw_below(&mut self.figure, bottom, "steps".into(), &plain);
        if steps.len() <= MOST_DISTINCT {
            self.add_tooltips(bottom);
        }
        self.figure.size[1] = bottom + 46;
        self.figure
    }

    fn draw_phases(&mut self) {
        for (phase, steps) in stretches(self.steps.iter().map(Step::phase_name)) {
            if let Some(class) = phase {
                self.bar(class, steps, [TOP, TOP + PLOT_HEIGHT]);
            }
        }
        if self.steps.iter().any(|step| step.phase.is_some()) {
            for (phase, x, meaning) in [
                ("good-for-energy", 400, "gaining or holding"),
                ("attractor", 680, "heading for a goal"),
            ] {
                self.figure.rect(phase, [x, 10], [x + 14, 24]);
                (self.figure).text("note", [x + 19, 17], format!("{phase} phase: {meaning}"));
            }
        }
    }

    fn draw_level(&mut self) {
        let Timeline { problem, trace, .. } = self.run;
        let before = trace.steps()[..self.skipped].last();
        let mut levels = vec![before.map_or(trace.initial_level().into(), |step| step.level)];
        levels.extend(self.steps.iter().map(|step| step.level));
        let highest = levels.iter().copied().fold(0, i128::max);
        let when = (0..levels.len()).min_by_key(|&at| levels[at]).unwrap_or(0);
        let lowest = levels[when];
        // A capacity far above the run would flatten it, and a run above it ignores it.
        let capacity = problem.capacity().limit().map(i128::from);
        let capacity =
            capacity.filter(|capacity| (highest..=4 * highest.max(-lowest)).contains(capacity));
        let top = capacity.unwrap_or(highest);
        self.bottom += PLOT_HEIGHT;
        let y = Axis::new(lowest.min(0), top.max(1), [self.bottom, TOP + 20]);

        let point = |step| [self.edge(step), y.pixel(levels[step])];
        let points = Vec::from_iter((0..levels.len()).map(point));
        let (figure, [left, right]) = (&mut self.figure, ACROSS);
        let floor = trace.signature().minimum.into();
        if lowest.min(0) < floor {
            figure.rect("losing", [left, y.pixel(floor)], [right, self.bottom]);
        }
        y.draw_left(figure, ACROSS, &shapes::levels(problem));
        figure.text("title", [12, 17], titled("battery level", problem));
        if let Some(capacity) = capacity {
            figure.line("limit", ACROSS.map(|x| [x, y.pixel(capacity)]));
            let words = format!("capacity {}", problem.amount(capacity));
            figure.text("note end", [right - 6, y.pixel(capacity) - 9], words);
        }
        figure.line("level", points.iter().copied());
        let class = if lowest < floor { "point bad" } else { "point" };
        figure.dot(class, points[when]);
        figure.callout(points[when], format!("lowest: {}", problem.amount(lowest)));
    }

    fn add_tooltips(&mut self, bottom: i32) {
        let Timeline { problem, trace, .. } = self.run;
        for (index, step) in self.steps.iter().enumerate() {
            let action = match &step.choice {
                Some(choice) => clipped(&trace.signature().show_choice(choice), 120),
                None => "no action is allowed".into(),
            };
            let mut words = format!("step {}: {action}", self.skipped + index + 1);
            if self.run.levels {
                words += &format!(", {:+} to {}", step.energy, problem.amount(step.level));
            }
            let column = self.bar("step", index..index + 1, [TOP.min(bottom), bottom]);
            column.tooltip = Some(words);
        }
    }

    /// A box over some of the plotted steps, between two heights.
    fn bar(&mut self, class: &'static str, steps: Range<usize>, y: [i32; 2]) -> &mut Shape {
        let [left, right] = [steps.start, steps.end].map(|step| self.edge(step));
        self.figure.rect(class, [left, y[0]], [right, y[1]])
    }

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
            (self.figure).text("note end", [ACROSS[1], self.bottom - 9], words);
        }
        for lane in &lanes.shown {
            let (top, bottom) = (self.bottom, self.bottom + LANE_HEIGHT - 4);
            let [left, right] = ACROSS;
            self.figure.rect("lane", [left, top], [right, bottom]);
            let name = (self.figure).text("name end", [left - 8, top + 7], clipped(&lane.name, 20));
            name.tooltip = lane.name.chars().nth(20).map(|_| lane.name.clone());
            for (shade, steps) in stretches(lane.shades.iter().copied()) {
                let class = match shade {
                    Shade::Blank => continue,
                    Shade::Light => light,
                    Shade::Medium => medium,
                    Shade::Full => full,
                };
                self.bar(class, steps, [top, bottom]);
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
