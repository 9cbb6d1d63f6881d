//! The subjects in a first order, and functions over them made from points and boxes.

use std::cmp::Reverse;

use joulesmith_games::StateId;
use joulesmith_ir::support::compress::{Branch, Emitter, Forest, Id, compress};
use joulesmith_ir::{Bounds, InputId, Listing, NodeId, Subject, VariableId};
use joulesmith_source::{Diagnostic, Limit};

/// How many positions are asked which inputs they look at. It only sets the first order.
const SAMPLES: usize = 64;

/// A function that is given position by position. A position is its number in the [`Space`].
pub(crate) type Pieces = Vec<(u32, Id)>;

pub(crate) struct Space {
    forest: Forest,
    /// The variables, then the inputs, then the level.
    order: Vec<Subject>,
    /// The variables and the memory in that order, each with its type's values.
    variables: Vec<(usize, Bounds)>,
    inputs: Vec<(usize, Bounds)>,
    /// The values of each position so far, in that order.
    values: Vec<i64>,
    position_count: u32,
}

impl Space {
    /// Narrow variables come first, since they tend to be modes. So do the inputs that matter most
    /// often, since they tend to say which others do.
    pub(crate) fn new(listing: &dyn Listing, positions: &[StateId]) -> Self {
        let signature = listing.signature();
        let declared = signature.variables.iter().chain(listing.memory());
        let spans = declared.map(|variable| signature.range(variable.ty).into_inner());
        let mut variables: Vec<_> = spans.enumerate().collect();
        variables.sort_by_key(|&(_, (low, high))| high.abs_diff(low));

        let whole = signature.input_bounds();
        let mut narrowed = vec![0_u64; whole.len()];
        let sampled = positions
            .iter()
            .step_by(positions.len().div_ceil(SAMPLES).max(1));
        for case in sampled.flat_map(|&position| listing.cases(position)) {
            for (input, span) in case.bounds().into_iter().enumerate() {
                narrowed[input] += u64::from(span != whole[input]);
            }
        }
        let mut inputs: Vec<_> = whole.into_iter().enumerate().collect();
        inputs.sort_by_key(|&(input, _)| Reverse(narrowed[input]));

        let order = (variables
            .iter()
            .map(|it| Subject::Variable(VariableId(it.0 as u32))))
        .chain(inputs.iter().map(|it| Subject::Input(InputId(it.0 as u32))))
        .chain([Subject::Level]);
        Self {
            forest: Forest::new(),
            order: order.collect(),
            variables,
            inputs,
            values: Vec::new(),
            position_count: 0,
        }
    }

    /// Adds the position with these values, and returns its number.
    pub(super) fn add_position(&mut self, values: &[i64]) -> u32 {
        self.values
            .extend(self.variables.iter().map(|it| values[it.0]));
        self.position_count += 1;
        self.position_count - 1
    }

    pub(crate) fn constant(&mut self, value: i64) -> Id {
        self.forest.leaf(value)
    }

    /// The function that has each value from its level up to the next. It is free below the first,
    /// unless that is 0, and where a value is `None`.
    pub(crate) fn by_level(&mut self, rows: impl Iterator<Item = (i64, Option<i64>)>) -> Id {
        let mut branches = vec![Branch {
            from: i64::MIN,
            child: Id::FREE,
        }];
        branches.extend(rows.map(|(level, value)| Branch {
            from: if level == 0 { i64::MIN } else { level },
            child: value.map_or(Id::FREE, |value| self.forest.leaf(value)),
        }));
        self.forest.node(self.order.len() - 1, branches)
    }

    /// `function` of the level for the inputs in a box, and free for all others.
    pub(crate) fn within(&mut self, inputs: &[Bounds], mut function: Id) -> Id {
        for (place, &(input, whole)) in self.inputs.iter().enumerate().rev() {
            if inputs[input] != whole {
                let ends = [(inputs[input], function)].into_iter();
                function = (self.forest).node(
                    self.variables.len() + place,
                    branches(ends, whole, Id::FREE),
                );
            }
        }
        function
    }

    /// The union of functions that are defined in disjoint places. It leaves `parts` empty.
    pub(crate) fn join(&mut self, parts: &mut Vec<Id>) -> Result<Id, Diagnostic> {
        while parts.len() > 1 {
            let half = parts.len().div_ceil(2);
            for index in 0..half {
                let other = parts.get(2 * index + 1).copied().unwrap_or(Id::FREE);
                parts[index] =
                    (self.forest.union(parts[2 * index], other)).ok_or_else(|| self.failure())?;
            }
            parts.truncate(half);
        }
        Ok(parts.pop().unwrap_or(Id::FREE))
    }

    fn failure(&self) -> Diagnostic {
        if self.forest.branch_count() > Forest::MOST_BRANCHES {
            Diagnostic::limit(
                Limit::Controller,
                format!(
                    "the controller tells more than {} cases apart",
                    Forest::MOST_BRANCHES
                ),
            )
            .help("use fewer inputs or variables, or narrower ones")
        } else {
            Diagnostic::internal("two cases of one position overlap")
        }
    }

    /// Emits a diagram that agrees with `pieces` at their positions, and with `elsewhere` at all
    /// other values of the variables.
    pub(crate) fn emit(
        &mut self,
        mut pieces: Pieces,
        elsewhere: Id,
        emitter: &mut Emitter,
    ) -> NodeId {
        let width = self.variables.len();
        pieces.sort_unstable_by_key(|piece| &self.values[piece.0 as usize * width..][..width]);
        let root = self.by_variables(&pieces, 0, elsewhere);
        drop(pieces);
        compress(&self.forest, &self.order, root, emitter)
    }

    /// The function of sorted `pieces` that agree on the variables before `depth`.
    fn by_variables(&mut self, mut pieces: &[(u32, Id)], depth: usize, elsewhere: Id) -> Id {
        let width = self.variables.len();
        if depth == width {
            return pieces.first().map_or(elsewhere, |piece| piece.1);
        }
        let mut children = Vec::new();
        while let Some(first) = pieces.first() {
            let value_of = |piece: &(u32, Id)| self.values[piece.0 as usize * width + depth];
            let value = value_of(first);
            let run = pieces.iter().take_while(|it| value_of(it) == value).count();
            children.push((
                (value, value),
                self.by_variables(&pieces[..run], depth + 1, elsewhere),
            ));
            pieces = &pieces[run..];
        }
        let whole = self.variables[depth].1;
        (self.forest).node(depth, branches(children.into_iter(), whole, elsewhere))
    }
}

/// Branches to `children` on their rising spans, and to `elsewhere` on the rest of `whole`.
fn branches(
    children: impl Iterator<Item = (Bounds, Id)>,
    whole: Bounds,
    elsewhere: Id,
) -> impl Iterator<Item = Branch> {
    let rest = move |from| Branch {
        from,
        child: elsewhere,
    };
    let spans = children.flat_map(move |((low, high), child)| {
        let from = if low == whole.0 { i64::MIN } else { low };
        std::iter::once(Branch { from, child }).chain((high < whole.1).then(|| rest(high + 1)))
    });
    std::iter::once(rest(i64::MIN)).chain(spans)
}
