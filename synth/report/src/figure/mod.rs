//! Pictures as lists of shapes, which one template turns into SVG and `figure.css` colours.

mod axis;
mod curve;
mod game;
mod lanes;
mod layers;
mod shapes;
mod timeline;
mod weather;

pub(crate) use curve::curve;
pub(crate) use game::game;
pub(crate) use shapes::Figure;
pub(crate) use timeline::Timeline;
pub(crate) use weather::{margins, recording};
