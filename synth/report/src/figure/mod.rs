//! Pictures as lists of shapes, which one template turns into SVG and `figure.css` colours.

mod axis;
mod curve;
mod game;
mod lanes;
mod layers;
mod timeline;

use serde::Serialize;

pub(crate) use curve::curve;
pub(crate) use game::game;
pub(crate) use timeline::Timeline;

/// A place in a figure, in pixels from its top left corner.
type Point = [i32; 2];

#[derive(Serialize)]
pub(crate) struct Figure {
    /// What a screen reader says.
    description: &'static str,
    size: Point,
    /// From the back to the front.
    shapes: Vec<Shape>,
}

#[derive(Serialize)]
struct Shape {
    /// Its classes in `figure.css`.
    class: &'static str,
    tooltip: Option<String>,
    #[serde(flatten)]
    form: Form,
}

#[derive(Serialize)]
#[serde(tag = "form", rename_all = "lowercase")]
enum Form {
    Rect {
        at: Point,
        size: Point,
    },
    Ellipse {
        at: Point,
        radii: Point,
    },
    Line {
        points: Vec<Point>,
    },
    /// Cubic Bézier segments: a start, then two control points and an end for each.
    Curve {
        points: Vec<Point>,
    },
    Text {
        at: Point,
        text: String,
    },
}

impl Figure {
    fn new(description: &'static str, size: Point) -> Self {
        Self {
            description,
            size,
            shapes: Vec::new(),
        }
    }

    fn add(&mut self, class: &'static str, form: Form) -> &mut Shape {
        self.shapes.push_mut(Shape {
            class,
            tooltip: None,
            form,
        })
    }

    fn rect(
        &mut self,
        class: &'static str,
        [left, top]: Point,
        [right, bottom]: Point,
    ) -> &mut Shape {
        self.add(
            class,
            Form::Rect {
                at: [left, top],
                size: [(right - left).max(1), (bottom - top).max(1)],
            },
        )
    }

    fn line(&mut self, class: &'static str, points: impl IntoIterator<Item = Point>) {
        let mut points: Vec<_> = points.into_iter().collect();
        points.dedup();
        self.add(class, Form::Line { points });
    }

    fn dot(&mut self, class: &'static str, at: Point) -> &mut Shape {
        self.add(class, Form::Ellipse { at, radii: [4, 4] })
    }

    fn text(&mut self, class: &'static str, at: Point, text: impl Into<String>) -> &mut Shape {
        self.add(
            class,
            Form::Text {
                at,
                text: text.into(),
            },
        )
    }

    /// Words above `at`, on the side that has more room.
    fn callout(&mut self, [x, y]: Point, text: String) {
        match x > self.size[0] * 2 / 3 {
            true => self.text("callout end", [x - 8, y - 11], text),
            false => self.text("callout", [x + 8, y - 11], text),
        };
    }
}

/// `text` on one line of at most `most` characters.
fn clipped(text: &str, most: usize) -> String {
    let letters = text
        .chars()
        .map(|letter| if letter.is_control() { ' ' } else { letter });
    match text.chars().nth(most) {
        Some(_) => letters.take(most - 1).chain(['…']).collect(),
        None => letters.collect(),
    }
}

/// An axis's title, with the unit of energy.
fn titled(title: &str, problem: &joulesmith::Problem) -> String {
    match &problem.world().signature().unit {
        Some(unit) => format!("{title} ({})", clipped(unit, 10)),
        None => title.into(),
    }
}
