//! Terms over a box of inputs: their values, or else where to cut the box.

use joulesmith_ir::{Demand, InputId};

use super::code::Frame;
use super::intervals::{Intervals, Stop};
use super::plan::{Lifetime, Plan, TermId};

/// How many boxes are tried to see whether a trigger can hold, before taking it that it can. Only a
/// warning hangs on it.
const PROBES: u32 = 1 << 10;

/// A value that holds in the box of this depth and serial number, and so in all boxes within.
#[derive(Clone, Copy, Default)]
struct Memo {
    depth: usize,
    serial: u64,
    value: i64,
}

pub(crate) struct Evaluator<'a> {
    plan: &'a Plan,
    pub(crate) frame: Frame,
    memos: Vec<Memo>,
    /// The serial numbers of the boxes from the position's whole box down to the present one.
    boxes: Vec<u64>,
    serial: u64,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            frame: Frame::default(),
            memos: vec![Memo::default(); plan.terms.len()],
            boxes: Vec::new(),
            serial: 0,
        }
    }

    /// Notes that the frame now holds a new box, this many splits below a position's whole box.
    pub(crate) fn enter(&mut self, depth: usize) {
        self.serial += 1;
        self.boxes.truncate(depth);
        self.boxes.push(self.serial);
    }

    /// The one value of a term in the whole box.
    #[inline]
    pub(crate) fn value(&mut self, id: TermId) -> Result<i64, Stop> {
        let memo = self.memos[id.0];
        if self.boxes.get(memo.depth) == Some(&memo.serial) {
            return Ok(memo.value);
        }
        self.compute(id)
    }

    #[inline(never)]
    fn compute(&mut self, id: TermId) -> Result<i64, Stop> {
        let term = &self.plan.terms[id.0];
        let value = match (term.code)(&self.frame) {
            Some(value) => value,
            None => self.meet(id, Demand::Holds)?,
        };
        let depth = match term.lifetime {
            Lifetime::Position => 0,
            Lifetime::Inputs => self.boxes.len() - 1,
            Lifetime::Choice => return Ok(value),
        };
        self.memos[id.0] = Memo {
            depth,
            serial: self.boxes[depth],
            value,
        };
        Ok(value)
    }

    /// A term's value; for [`Demand::Defined`], 1 if it fails nowhere in the box.
    pub(crate) fn meet(&self, id: TermId, demand: Demand) -> Result<i64, Stop> {
        let intervals = Intervals {
            definitions: &self.plan.system.definitions,
            variables: &self.frame.variables,
            inputs: &self.frame.inputs,
            choice: &self.frame.choice,
            level: (0, 0),
        };
        let bounds = intervals.eval(&self.plan.terms[id.0].expr)?;
        match demand {
            Demand::Holds => bounds.value(),
            Demand::Defined => Ok(1),
        }
    }

    /// The end of a long range of `input`, from `low` up, over which the term need not split it.
    /// It gallops, so the cost follows the logarithm of the range that it finds.
    pub(crate) fn reach(&mut self, id: TermId, demand: Demand, input: InputId, low: i64) -> i64 {
        let whole = self.frame.inputs[input.index()];
        let (mut good, mut limit, mut stride) = (low, whole.1, 1_u64);
        if low == whole.0 {
            // The whole range is known to fail.
            limit -= 1;
        }
        while good < limit {
            let gap = limit.abs_diff(good);
            let last = good.saturating_add_unsigned(stride.min(gap.div_ceil(2)));
            self.frame.inputs[input.index()] = (low, last);
            if self.meet(id, demand) == Err(Stop::Open(input)) {
                limit = last - 1;
            } else {
                good = last;
                stride = stride.saturating_mul(2);
            }
        }
        self.frame.inputs[input.index()] = whole;
        good
    }

    /// Whether a term may be true somewhere in the box.
    pub(crate) fn may_hold(&mut self, id: TermId) -> bool {
        match self.value(id) {
            Ok(value) => return value != 0,
            Err(Stop::Fault(_)) => return false,
            Err(Stop::Open(_)) => {}
        }
        let whole = self.frame.inputs.clone();
        let (mut boxes, mut probes) = (vec![whole.clone()], 0);
        let mut found = false;
        while !found && let Some(inputs) = boxes.pop() {
            self.frame.inputs = inputs;
            probes += 1;
            match self.meet(id, Demand::Holds) {
                Err(Stop::Open(input)) if probes < PROBES => {
                    let (low, high) = self.frame.inputs[input.index()];
                    let last = self.reach(id, Demand::Holds, input, low);
                    for range in [(last + 1, high), (low, last)] {
                        self.frame.inputs[input.index()] = range;
                        boxes.push(self.frame.inputs.clone());
                    }
                }
                Ok(0) | Err(Stop::Fault(_)) => {}
                Ok(_) | Err(Stop::Open(_)) => found = true,
            }
        }
        self.frame.inputs = whole;
        found
    }
}
