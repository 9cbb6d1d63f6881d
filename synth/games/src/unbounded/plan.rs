//! Why the controller wins its region: the nested sets that Algorithm 1 found, laid out flat.

use super::subgame::Subgame;
use crate::{Player, StateId};

/// A solved subgame.
#[derive(Default)]
pub(super) struct Regions {
    pub won: Plan,
    pub lost: Vec<StateId>,
}

/// A run of states in a [`Plan`]. The environment leaves a part only for earlier ones, or for
/// the attractor of a layer around it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    /// This many states, from which the controller forces the play to earlier parts.
    Approach(usize),
    Layer(Layer),
}

/// A subgame that has a good-for-energy strategy everywhere.
///
/// Its states are the goals, the rest of their attractor, and those of the nested parts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layer {
    /// How many states have a priority below every odd one of the layer.
    pub goals: usize,
    /// How many states the controller's attractor to the goals has.
    pub attractor: usize,
    /// How many states there are in all.
    pub states: usize,
    /// How many of the parts that follow are nested in this one.
    pub nested: usize,
}

/// A sequence of parts.
#[derive(Debug, Default)]
pub(super) struct Plan {
    pub states: Vec<StateId>,
    pub parts: Vec<Part>,
}

impl Plan {
    /// One layer: `attractor`, which starts with its `goals`, around `nested`.
    pub(super) fn layer(goals: usize, mut attractor: Vec<StateId>, mut nested: Self) -> Self {
        let layer = Layer {
            goals,
            attractor: attractor.len(),
            states: attractor.len() + nested.states.len(),
            nested: nested.parts.len(),
        };
        if layer.states > 0 {
            nested.parts.insert(0, Part::Layer(layer));
        }
        attractor.append(&mut nested.states);
        Self {
            states: attractor,
            parts: nested.parts,
        }
    }

    /// Adds the controller's attractor, and takes it all out of the subgame. All but the first
    /// `covered` states, which the parts describe, become an approach.
    pub(super) fn attract(&mut self, subgame: &mut Subgame, covered: usize) {
        subgame.remove_attractor(Player::Controller, &mut self.states);
        if self.states.len() > covered {
            self.parts.push(Part::Approach(self.states.len() - covered));
        }
    }

    /// Continues the sequence with `later`.
    pub(super) fn append(&mut self, later: Self) {
        self.parts.extend(later.parts);
        self.states.extend(later.states);
    }
}
