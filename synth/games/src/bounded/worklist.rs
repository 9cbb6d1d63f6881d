//! The states that an attractor has yet to look at, in rounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use super::tuning::{HUB_EDGES, SCAN_SHARE};
use crate::StateId;

pub(super) struct Worklist {
    listed: FixedBitSet,
    next: Vec<StateId>,
    /// A round longer than this is read off `listed`, in the order of memory.
    long_round: usize,
    /// Counts the states handed out.
    clock: u64,
    /// Hubs, by when they are due. A hub waits for as much other work as it costs itself, or else
    /// each step along a chain could cost all its edges.
    hubs: BinaryHeap<Reverse<(u64, StateId)>>,
}

impl Worklist {
    pub(super) fn new(states: usize) -> Self {
        Self {
            listed: FixedBitSet::with_capacity(states),
            next: Vec::new(),
            long_round: states / SCAN_SHARE,
            clock: 0,
            hubs: BinaryHeap::new(),
        }
    }

    /// The length of the next round, without the hubs that wait.
    pub(super) fn len(&self) -> usize {
        self.next.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.next.is_empty() && self.hubs.is_empty()
    }

    /// Lists `state` for the next round, unless it is listed.
    #[inline]
    pub(super) fn push(&mut self, state: StateId) {
        if !self.listed.put(state.index()) {
            self.next.push(state);
        }
    }

    /// Lets `state` be listed again.
    #[inline]
    pub(super) fn release(&mut self, state: StateId) {
        self.listed.remove(state.index());
    }

    /// Replaces `round` by the next one. Its states stay listed until they are released.
    pub(super) fn take_round(&mut self, round: &mut Vec<StateId>) {
        round.clear();
        if self.next.len() > self.long_round && self.hubs.is_empty() {
            self.next.clear();
            round.extend(self.listed.ones().map(|index| StateId(index as u32)));
        } else {
            std::mem::swap(round, &mut self.next);
        }
    }

    /// [`Self::take_round`], but with hubs held back until they are due.
    pub(super) fn take_fair_round(
        &mut self,
        round: &mut Vec<StateId>,
        edges: impl Fn(StateId) -> usize,
    ) {
        self.take_round(round);
        round.retain(|&state| {
            let edges = edges(state);
            if edges > HUB_EDGES {
                self.hubs.push(Reverse((self.clock + edges as u64, state)));
            }
            edges <= HUB_EDGES
        });
        self.clock += round.len() as u64;
        while let Some(&Reverse((due, hub))) = self.hubs.peek()
            && (due <= self.clock || round.is_empty())
        {
            self.hubs.pop();
            self.clock = self.clock.max(due);
            round.push(hub);
        }
    }

    pub(super) fn clear(&mut self) {
        let hubs = self.hubs.drain().map(|Reverse((_, hub))| hub);
        for state in self.next.drain(..).chain(hubs) {
            self.listed.remove(state.index());
        }
    }
}
