//! Lays a small graph out in rows, after Sugiyama.
//!
//! Nodes stand in the even rows, by their distance from the start. An arrow has a waypoint in each
//! row that it crosses, and the first holds its label. Rows are then sorted and shifted a few times,
//! so that each box comes near the mean of its neighbours.

use std::collections::VecDeque;

use super::shapes::Point;

/// The room between two boxes of a row, and between two rows.
const GAP: Point = [28, 20];
const SWEEPS: usize = 24;

/// A box, by its centre and its size.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    pub(super) at: Point,
    pub(super) size: Point,
}

pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label_size: Point,
}

pub(super) struct Layout {
    pub(super) nodes: Vec<Frame>,
    /// For each arrow, its waypoints, each as high as its row.
    pub(super) routes: Vec<Vec<Frame>>,
    pub(super) size: Point,
}

#[derive(Default)]
struct Rows {
    frames: Vec<Frame>,
    neighbours: Vec<Vec<usize>>,
    rows: Vec<Vec<usize>>,
}

pub(super) fn lay_out(sizes: &[Point], start: usize, arrows: &[Arrow]) -> Layout {
    let row_of = node_rows(sizes.len(), start, arrows);
    let mut rows = Rows::default();
    for (&size, &row) in sizes.iter().zip(&row_of) {
        rows.add(size, row);
    }
    let routes = arrows.iter().map(|arrow| {
        // An arrow within a row dips below it.
        let crossed: Vec<_> = match (row_of[arrow.from], row_of[arrow.to]) {
            (from, to) if from <= to => (from + 1..to.max(from + 2)).collect(),
            (from, to) => (to + 1..from).rev().collect(),
        };
        let sizes = std::iter::once(arrow.label_size).chain(std::iter::repeat([0, 0]));
        let waypoints = std::iter::zip(sizes, crossed).map(|(size, row)| rows.add(size, row));
        let route: Vec<_> = waypoints.collect();
        for pair in [&[arrow.from], &route[..], &[arrow.to]].concat().windows(2) {
            rows.neighbours[pair[0]].push(pair[1]);
            rows.neighbours[pair[1]].push(pair[0]);
        }
        route
    });
    let routes: Vec<_> = routes.collect();
    let count = rows.rows.len();
    for sweep in 0..SWEEPS {
        for row in (0..count).chain((0..count).rev()) {
            rows.settle(row, sweep < SWEEPS / 2);
        }
    }
    let size = rows.stack(sizes.len());
    let frames = |route: Vec<usize>| route.iter().map(|&id| rows.frames[id]).collect();
    Layout {
        nodes: rows.frames[..sizes.len()].to_vec(),
        routes: routes.into_iter().map(frames).collect(),
        size,
    }
}

/// A node that the start does not reach stands just above a node that it leads to, if it can.
fn node_rows(count: usize, start: usize, arrows: &[Arrow]) -> Vec<usize> {
    let mut rows = vec![None; count];
    let targets = |node| {
        let leaving = arrows.iter().filter(move |arrow| arrow.from == node);
        leaving.map(|arrow| arrow.to)
    };
    for root in std::iter::once(start).chain(0..count) {
        let mut pending = VecDeque::from([(root, 0)]);
        while let Some((node, row)) = pending.pop_front() {
            if rows[node].is_none() {
                let lowest_target = targets(node).filter_map(|target| rows[target]).max();
                let row = row.max(lowest_target.unwrap_or(0usize).saturating_sub(2));
                rows[node] = Some(row);
                pending.extend(targets(node).map(|target| (target, row + 2)));
            }
        }
    }
    rows.into_iter().flatten().collect()
}

impl Rows {
    fn add(&mut self, size: Point, row: usize) -> usize {
        self.rows.resize(self.rows.len().max(row + 1), Vec::new());
        self.rows[row].push(self.frames.len());
        self.frames.push(Frame { at: [0, 0], size });
        self.neighbours.push(Vec::new());
        self.frames.len() - 1
    }

    /// Pushes overlapping boxes apart once to each side, and takes the mean, which keeps the gaps.
    fn settle(&mut self, row: usize, reorder: bool) {
        let wanted = |id: usize| {
            let near = &self.neighbours[id];
            let total: i32 = near.iter().map(|&other| self.frames[other].at[0]).sum();
            total / near.len().max(1) as i32
        };
        let mut boxes: Vec<_> = self.rows[row].iter().map(|&id| (id, wanted(id))).collect();
        if reorder {
            boxes.sort_by_key(|&(_, x)| x);
        }
        let (ids, mut rightwards): (Vec<_>, Vec<_>) = boxes.into_iter().unzip();
        let width = |index: usize| self.frames[ids[index]].size[0];
        let apart = |left: usize| (width(left) + width(left + 1)) / 2 + GAP[0];
        let mut leftwards = rightwards.clone();
        for (up, down) in (1..ids.len()).zip((1..ids.len()).rev()) {
            rightwards[up] = rightwards[up].max(rightwards[up - 1] + apart(up - 1));
            leftwards[down - 1] = leftwards[down - 1].min(leftwards[down] - apart(down - 1));
        }
        for (index, &id) in ids.iter().enumerate() {
            self.frames[id].at[0] = leftwards[index].midpoint(rightwards[index]);
        }
        self.rows[row] = ids;
    }

    /// Gives each row its height, moves all into view, and returns the size of the whole.
    fn stack(&mut self, nodes: usize) -> Point {
        let edge = |side: i32| {
            let frames = self.frames.iter();
            frames.map(move |frame| frame.at[0] + side * (frame.size[0] / 2 + GAP[0]))
        };
        let (left, right) = (edge(-1).min().unwrap_or(0), edge(1).max().unwrap_or(0));
        let mut top = GAP[1] / 2;
        for row in &self.rows {
            let heights = row.iter().map(|&id| self.frames[id].size[1]);
            let height = heights.max().unwrap_or(0);
            for &id in row {
                let frame = &mut self.frames[id];
                frame.at = [frame.at[0] - left, top + height / 2];
                if id >= nodes {
                    frame.size[1] = height;
                }
            }
            top += height + GAP[1] + 2 * row.len() as i32;
        }
        [right - left, top]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn boxes_stay_apart_and_in_view() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let count = random.usize(1..12);
            let sizes: Vec<_> = (0..count)
                .map(|_| [random.i32(20..150), random.i32(20..60)])
                .collect();
            let arrows = (0..random.usize(0..25)).map(|_| Arrow {
                from: random.usize(..count),
                to: random.usize(..count),
                label_size: [random.i32(0..200), random.i32(0..50)],
            });
            let arrows: Vec<_> = arrows.collect();
            let layout = lay_out(&sizes, count / 2, &arrows);
            assert!(layout.routes.iter().all(|route| !route.is_empty()));
            let frames: Vec<_> = layout
                .nodes
                .iter()
                .chain(layout.routes.iter().flatten())
                .collect();
            for (index, one) in frames.iter().enumerate() {
                let in_view = |axis: usize| {
                    (one.size[axis] / 2..=layout.size[axis] - one.size[axis] / 2)
                        .contains(&one.at[axis])
                };
                assert!(in_view(0) && in_view(1), "{one:?}");
                for other in &frames[..index] {
                    let apart = |axis: usize| {
                        2 * (one.at[axis] - other.at[axis]).abs()
                            > one.size[axis] + other.size[axis]
                    };
                    assert!(apart(0) || apart(1), "{one:?} meets {other:?}");
                }
            }
        }
    }
}
