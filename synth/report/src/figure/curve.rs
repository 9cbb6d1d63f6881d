//! Plots the least initial level against the capacity.

use joulesmith::Problem;
use joulesmith_games::sizing::Point;

use super::axis::Axis;
use super::shapes::{Figure, levels, titled};

/// A longer curve has no dot at each point.
const MOST_DOTS: usize = 40;

/// `credit` is what the start needs at the problem's own capacity.
pub(crate) fn curve(problem: &Problem, curve: &[Point], credit: Option<u64>) -> Option<Figure> {
    let (first, last) = (curve.first()?, curve.last()?);
    // A battery far larger than is of any use would squeeze the curve into a corner.
    let design = problem.capacity().limit();
    let design = design.filter(|&capacity| capacity / 8 <= last.capacity);
    let level = design.and(problem.initial().or(credit));
    let padded = |value: u64| i128::from(value) + i128::from(value / 5) + 1;
    let x = Axis::new(0, padded(last.capacity.max(design.unwrap_or(0))), [64, 620]);
    let highest = first.initial_credit.max(level.unwrap_or(0));
    let y = Axis::new(0, padded(highest), [214, 30]);
    let ([left, right], [bottom, top]) = (x.ends, y.ends);

    let mut figure = Figure::new("The least initial level at each capacity", [640, 262]);
    let least = x.pixel(first.capacity);
    if least > left {
        figure.rect("losing", [left, top], [least, bottom]);
    }
    y.draw_left(&mut figure, x.ends, &levels(problem));
    let title = titled("capacity", problem);
    x.draw_below(&mut figure, bottom, title, &levels(problem));
    figure.text("title", [8, 12], titled("least initial level", problem));
    if least - left > 90 {
        figure.text("note bad", [left + 8, top + 12], "no controller");
    }
    let place = |point: &Point| [x.pixel(point.capacity), y.pixel(point.initial_credit)];
    let ends = curve.iter().skip(1).map(|next| x.pixel(next.capacity));
    let stairs = curve.iter().map(place).zip(ends.chain([right]));
    figure.line("level", stairs.flat_map(|([x, y], end)| [[x, y], [end, y]]));
    for point in curve.iter().filter(|_| curve.len() <= MOST_DOTS) {
        let [capacity, credit] =
            [point.capacity, point.initial_credit].map(|amount| problem.amount(amount));
        figure.dot("point", place(point)).tooltip = Some(format!("{capacity} wins from {credit}"));
    }
    if let Some(capacity) = design {
        let at = x.pixel(capacity);
        figure.line("limit", [[at, bottom], [at, top]]);
        figure.text("callout middle", [at.max(190), top - 10], "this design");
        if let Some(level) = level {
            figure.dot("design", [at, y.pixel(level)]);
        }
    }
    Some(figure)
}
