//! Follows a shield's waits without counting them out.
//!
//! A count only matters once it reaches the patience, so all smaller ones are taken as one, and any
//! step that counts may be the last. Otherwise each wait would multiply the states by its patience.

use joulesmith_games::{Player, Priority};

/// It stands for all counts below the patience. A step can be seen to raise it, or to reset it.
const SOME: u32 = 1;

/// Passes each wait's priority, patience and count to a function that returns the new count.
pub(crate) type Visit<'a, S> = &'a dyn Fn(&mut S, &mut dyn FnMut(u32, u32, u32) -> u32);

/// What stands for a controller after a step.
pub(crate) struct Abstracted<S> {
    pub(crate) patient: S,
    /// The same with the wait that has just counted overdue, if one has.
    pub(crate) overdue: Option<S>,
    /// Whether each wait counted or was reset only where the step's priority calls for that.
    pub(crate) is_regular: bool,
}

pub(crate) fn abstract_waits<S: Clone>(
    mut state: S,
    priority: Priority,
    each_wait: Visit<S>,
) -> Abstracted<S> {
    let (mut counted, mut is_regular) = (None, true);
    each_wait(&mut state, &mut |odd, patience, count| {
        if count == patience || patience <= SOME + 1 {
            return count;
        }
        let resets = priority.0 < odd && priority.winner() == Player::Controller;
        let raised = SOME + u32::from(priority.0 == odd);
        is_regular &= count == if resets { 0 } else { raised };
        counted = counted.or((count > SOME).then_some(odd));
        SOME
    });
    let overdue = counted.map(|counted| {
        let mut overdue = state.clone();
        each_wait(&mut overdue, &mut |odd, patience, count| {
            if odd == counted { patience } else { count }
        });
        overdue
    });
    Abstracted {
        patient: state,
        overdue,
        is_regular,
    }
}

/// What stands for a controller at its start.
pub(crate) fn start<S: Clone>(state: S, each_wait: Visit<S>) -> S {
    abstract_waits(state, Priority(0), each_wait).patient
}
