//! Plots the level over a whole recording, and the least capacity against the margin.

use joulesmith::{Problem, Recorded, Trace};

use super::axis::{Axis, plain};
use super::shapes::{Figure, levels, titled};

const SECONDS_A_DAY: u64 = 24 * 60 * 60;
const ACROSS: [i32; 2] = [84, 900];
const UPRIGHT: [i32; 2] = [236, 48];
/// The pixels of one bar, which spans the levels of all its steps.
const BAR: i32 = 2;

pub(crate) fn recording(problem: &Problem, recording: &Recorded, trace: &Trace) -> Figure {
    let (steps, [left, right], [bottom, top]) = (trace.steps(), ACROSS, UPRIGHT);
    let highest = steps.iter().map(|step| step.level).max().unwrap_or(0);
    let capacity = problem.capacity().limit().map(i128::from);
    let x = Axis::new(0, steps.len() as i128, ACROSS);
    let y = Axis::new(0, capacity.unwrap_or(highest), UPRIGHT);
    let description = "The battery's level over the whole recording";
    let mut figure = Figure::new(description, [920, bottom + 46]);
    if let Some(darkest) = &recording.critical {
        let (start, end) = (darkest.steps.start, darkest.steps.end);
        // It may go on past the end of the recording, at its start.
        let parts = [
            start.min(steps.len())..end.min(steps.len()),
            start.saturating_sub(steps.len())..end.saturating_sub(steps.len()),
        ];
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            let [from, to] = [part.start, part.end].map(|step| x.pixel(step as i128));
            let band = figure.rect("darkest", [from - 1, top - 8], [to + 1, bottom]);
            band.tooltip = Some(darkest.rows.clone());
        }
        figure.rect("darkest", [600, 10], [614, 24]);
        let words = format!("the darkest {}, which set the reserve", darkest.name);
        figure.text("note", [619, 17], words);
    }
    if problem.minimum() > 0 {
        let floor = y.pixel(problem.minimum());
        figure.rect("losing", [left, floor], [right, bottom]);
    }
    y.draw_left(&mut figure, ACROSS, &levels(problem));
    figure.text("title", [12, 17], titled("battery level", problem));
    let length = steps.len().div_ceil(((right - left) / BAR) as usize).max(1);
    for (index, bar) in steps.chunks(length).enumerate() {
        let before = steps[(index * length).saturating_sub(1)].level;
        let (low, high) = bar.iter().fold((before, before), |(low, high), step| {
            (low.min(step.level), high.max(step.level))
        });
        let [from, to] = [0, bar.len()].map(|step| x.pixel((index * length + step) as i128));
        figure.rect("band", [from, y.pixel(high)], [to, y.pixel(low)]);
    }
    if let Some((at, lowest)) = steps.iter().enumerate().min_by_key(|(_, step)| step.level) {
        let place = [x.pixel(at as i128), y.pixel(lowest.level)];
        figure.dot("point", place);
        figure.callout(place, format!("lowest: {}", problem.amount(lowest.level)));
    }
    let (axis, title) = match (recording.duration).map(|time| time.as_secs() / SECONDS_A_DAY) {
        Some(days @ 3..) => (Axis::new(0, days.into(), ACROSS), "days"),
        _ => (x, "steps"),
    };
    axis.draw_below(&mut figure, bottom, title.into(), &plain);
    figure
}

/// `sized` has margins in percent, each with its least capacity.
pub(crate) fn margins(problem: &Problem, sized: &[(u32, Option<u64>)]) -> Option<Figure> {
    let point = |&(margin, least): &(u32, Option<u64>)| Some((margin, least?));
    let points = Vec::from_iter(sized.iter().filter_map(point));
    let (&(_, largest), &(widest, _)) = (points.last()?, sized.last()?);
    // A battery far larger than any margin needs would flatten the curve.
    let design = (problem.capacity().limit()).filter(|&capacity| capacity / 4 <= largest);
    let x = Axis::new(0, widest.into(), [84, 620]);
    let y = Axis::new(0, largest.max(design.unwrap_or(0)).into(), [214, 36]);
    let mut figure = Figure::new("The least capacity at each margin", [640, 262]);
    y.draw_left(&mut figure, x.ends, &levels(problem));
    x.draw_below(&mut figure, y.ends[0], "margin (%)".into(), &plain);
    figure.text("title", [8, 12], titled("least capacity", problem));
    if let Some(capacity) = design {
        let at = y.pixel(capacity);
        figure.line("limit", x.ends.map(|x| [x, at]));
        figure.text("callout", [x.ends[0] + 8, at - 10], "this design");
    }
    let place = |&(margin, least): &(u32, u64)| [x.pixel(margin), y.pixel(least)];
    figure.line("level", points.iter().map(place));
    points
        .iter()
        .for_each(|point| _ = figure.dot("point", place(point)));
    Some(figure)
}
