//! The subjects in a first order, and functions over them made from points and boxes.

use std::cmp::Reverse;

use joulesmith_games::StateId;
use joulesmith_ir::support::compress::{Branch, Emitter, Forest, Id, compress};
use joulesmith_ir::{Bounds, InputId, Listing, NodeId, Subject, VariableId};
use joulesmith_source::{Diagnostic, Limit};

/// How many positions are asked which inputs they look at. It only sets the first order.
const SAMPLES: usize = 64;
/// The unions of so many positions are kept at a time, since few come up again much later.
const REMEMBERED: u32 = 1 << 12;

/// A function that is given position by position. A position is its number in the [`Space`].
pub(crate) type Pieces = Vec<(u32, Id)>;

pub(crate) struct Space {
    forest: Forest,
    /// The variables, then the inputs, then the level, each with its depth.
    order: Vec<(usize, Subject)>,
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
        let stride = positions.len().div_ceil(SAMPLES).max(1);
        let sampled = positions.iter().step_by(stride);
        for case in sampled.flat_map(|&position| listing.cases(position)) {
            for (input, span) in case.inputs.into_iter().enumerate() {
                narrowed[input] += u64::from(span != whole[input]);
            }
        }
        let mut inputs: Vec<_> = whole.into_iter().enumerate().collect();
        inputs.sort_by_key(|&(input, _)| Reverse(narrowed[input]));

        let first = (variables.iter()).map(|&(id, _)| Subject::Variable(VariableId(id as u32)));
        let second = (inputs.iter()).map(|&(id, _)| Subject::Input(InputId(id as u32)));
        let order = first.chain(second).chain([Subject::Level]);
        Self {
            forest: Forest::default(),
            order: order.enumerate().collect(),
            variables,
            inputs,
            values: Vec::new(),
            position_count: 0,
        }
    }

    /// Adds the position with these values, and returns its number.
    pub(super) fn add_position(&mut self, values: &[i64]) -> u32 {
        (self.values).extend(self.variables.iter().map(|&(id, _)| values[id]));
        self.position_count += 1;
        if self.position_count.is_multiple_of(REMEMBERED) {
            self.forest.forget_unions();
        }
        self.position_count - 1
    }

    pub(crate) fn constant(&mut self, value: i64) -> Id {
        self.forest.leaf(value)
    }

    /// The function that has each value from its level up to the next. It is free below the first,
    /// unless that is 0, and where a value is `None`.
    pub(crate) fn by_level(&mut self, rows: impl Iterator<Item = (i64, Option<i64>)>) -> Id {
        let row = |(level, value)| Branch {
            from: if level == 0 { i64::MIN } else { level },
            child: self.forest.leaf_or_free(value),
        };
        let branches = Vec::from_iter(std::iter::once((0, None)).chain(rows).map(row));
        self.forest.node(self.order.len() - 1, branches)
    }

    /// `function` of the level for the inputs in a box, and free for all others.
    pub(crate) fn within(&mut self, inputs: &[Bounds], mut function: Id) -> Id {
        for (place, &(input, whole)) in self.inputs.iter().enumerate().rev() {
            if let Some(&span) = inputs.get(input).filter(|&&span| span != whole) {
                let branches = branches([(span, function)].into_iter(), whole, Id::FREE);
                function = self.forest.node(self.variables.len() + place, branches);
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
        let most = Forest::MOST_BRANCHES;
        if self.forest.branch_count() <= most {
            return Diagnostic::internal("two cases of one position overlap");
        }
        let message = format!("the controller tells more than {most} cases apart");
        Diagnostic::limit(Limit::Controller, message)
            .help("use fewer inputs or variables, or narrower ones")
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
        pieces.sort_by_cached_key(|&(number, _)| {
            let values = &self.values[number as usize * width..][..width];
            // As digits of one number they are compared without a miss of the cache, unless it saturates.
            let key = std::iter::zip(values, &self.variables).fold(
                0_u64,
                |key, (value, &(_, (low, high)))| {
                    let base = high.abs_diff(low).saturating_add(1);
                    key.saturating_mul(base).saturating_add(value.abs_diff(low))
                },
            );
            (key, values)
        });
        let root = self.by_variables(&pieces, 0, elsewhere);
        drop(pieces);
        compress(&self.forest, &self.order, root, emitter)
    }

    /// The function of sorted `pieces` that agree on the variables before `depth`.
    fn by_variables(&mut self, mut pieces: &[(u32, Id)], depth: usize, elsewhere: Id) -> Id {
        let width = self.variables.len();
        if depth == width {
            return pieces.first().map_or(elsewhere, |&(_, piece)| piece);
        }
        let mut children = Vec::new();
        while let Some(first) = pieces.first() {
            let value_of = |&(number, _): &_| self.values[number as usize * width + depth];
            let value = value_of(first);
            let run = (pieces.iter()).take_while(|piece| value_of(piece) == value);
            let own = pieces.split_off(..run.count()).unwrap_or_default();
            children.push(((value, value), self.by_variables(own, depth + 1, elsewhere)));
        }
        let (_, whole) = self.variables[depth];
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
