//! A picture as a list of shapes.

use joulesmith::Problem;
use serde::Serialize;

/// A place in a figure, in pixels from its top left corner.
pub(super) type Point = [i32; 2];

#[derive(Serialize)]
pub(crate) struct Figure {
    /// What a screen reader says.
    description: &'static str,
    pub(super) size: Point,
    /// From the back to the front.
    shapes: Vec<Shape>,
}

#[derive(Serialize)]
pub(super) struct Shape {
    /// Its classes in `figure.css`.
    class: &'static str,
    pub(super) tooltip: Option<String>,
    #[serde(flatten)]
    form: Form,
}

#[derive(Serialize)]
#[serde(tag = "form", rename_all = "lowercase")]
pub(super) enum Form {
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
    pub(super) fn new(description: &'static str, size: Point) -> Self {
        Self {
            description,
            size,
            shapes: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, class: &'static str, form: Form) -> &mut Shape {
        self.shapes.push_mut(Shape {
            class,
            tooltip: None,
            form,
        })
    }

    pub(super) fn rect(&mut self, class: &'static str, at: Point, end: Point) -> &mut Shape {
        let size = [0, 1].map(|axis| (end[axis] - at[axis]).max(1));
        self.add(class, Form::Rect { at, size })
    }

    pub(super) fn line(&mut self, class: &'static str, points: impl IntoIterator<Item = Point>) {
        let mut points: Vec<_> = points.into_iter().collect();
        points.dedup();
        self.add(class, Form::Line { points });
    }

    pub(super) fn dot(&mut self, class: &'static str, at: Point) -> &mut Shape {
        self.add(class, Form::Ellipse { at, radii: [4, 4] })
    }

    pub(super) fn text(
        &mut self,
        class: &'static str,
        at: Point,
        text: impl Into<String>,
    ) -> &mut Shape {
        let text = text.into();
        self.add(class, Form::Text { at, text })
    }

    /// Words above `at`, on the side that has more room.
    pub(super) fn callout(&mut self, [x, y]: Point, text: String) {
        match x > self.size[0] * 2 / 3 {
            true => self.text("callout end", [x - 8, y - 11], text),
            false => self.text("callout", [x + 8, y - 11], text),
        };
    }
}

/// `text` on one line of at most `most` characters.
pub(super) fn clipped(text: &str, most: usize) -> String {
    let line = text.replace(char::is_control, " ");
    match line.chars().nth(most) {
        Some(_) => line.chars().take(most - 1).chain(['…']).collect(),
        None => line,
    }
}

/// An axis's title, with the unit of energy unless its [`levels`] have one.
pub(super) fn titled(title: &str, problem: &Problem) -> String {
    match &problem.engine().signature().unit {
        Some(unit) if problem.unit_note().is_none() => format!("{title} ({})", clipped(unit, 18)),
        _ => title.into(),
    }
}

/// The words at a level's tick. Nobody wants to multiply by a unit such as `4 mJ`.
pub(super) fn levels(problem: &Problem) -> impl Fn(i128) -> String {
    |level| match problem.unit_note() {
        Some(_) if level != 0 => clipped(&problem.amount(level), 10),
        _ => super::axis::plain(level),
    }
}
