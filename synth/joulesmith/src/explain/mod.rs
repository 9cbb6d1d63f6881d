//! Why no controller exists, as data. Its wording is in its `Display`.

mod cause;
mod conflict;
mod deadline;
mod duel;
mod explanation;
mod obstacles;
mod tries;
mod wording;

use joulesmith_ir::{GoalId, Side, Stakes};
use joulesmith_source::Diagnostic;

use crate::brief::Brief;
use crate::error::Error;
pub use explanation::{Cause, Deadline, Ending, Explanation, Goal, Obstacle, Reason};

/// A failed synthesis looks for conflicts and deadlines only up to this many edges, since each
/// takes several solves.
const QUICK_EDGES: u64 = 100_000;
/// It names the kind of failure up to this many, which takes about as long.
const CAUSE_EDGES: u64 = 20 * QUICK_EDGES;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    Quick,
    Full,
}

/// Why no controller exists, or `None` if one does.
pub(crate) fn explain(brief: &Brief) -> Result<Option<Explanation<'_>>, Error> {
    let credit = brief.engine.credits(brief.battery.capacity.into())?(brief.engine.start());
    (!brief.affords(credit))
        .then(|| explanation(brief, credit, Depth::Full))
        .transpose()
}

fn explanation(brief: &Brief, credit: Option<u64>, depth: Depth) -> Result<Explanation<'_>, Error> {
    let cause = cause::find(brief, credit)?;
    let duel::Played {
        trace,
        ending,
        obstacles,
    } = match depth {
        // The short form tells only of a loop that drains.
        Depth::Quick if !duel::has_no_limit(brief, &cause) => duel::Played::nothing(brief),
        _ => duel::play(brief, &cause)?,
    };
    let mut explanation = Explanation {
        brief,
        cause,
        conflict: None,
        conflict_with_free_energy: None,
        deadlines: Vec::new(),
        trace,
        ending,
        obstacles,
    };
    let in_depth = depth == Depth::Full || brief.engine.effort().work <= QUICK_EDGES;
    if let Some(model) = brief.model.as_ref().filter(|_| in_depth) {
        let goals = |ids: &[GoalId]| Some(ids.iter().map(|&id| Goal::new(brief, id)).collect());
        let mut suspects: Vec<_> = model
            .signature
            .goals_of(Side::Guarantee)
            .map(|it| it.0)
            .collect();
        if explanation.cause == Cause::Goals {
            suspects = conflict::minimize(brief, model, suspects, Stakes::Goals)?;
            explanation.conflict_with_free_energy = goals(&suspects);
        } else {
            explanation.deadlines = deadline::find(brief, model)?;
        }
        suspects = conflict::minimize(brief, model, suspects, brief.battery.capacity.into())?;
        explanation.conflict = goals(&suspects);
    }
    Ok(explanation)
}

/// The short form of the explanation, for a start that needs `credit`.
pub(crate) fn refusal(brief: &Brief, credit: Option<u64>) -> Error {
    // Who solves benchmark games wants the verdict at once, and the verdict must not hang on an
    // explanation that passes a limit.
    let wanted = brief.is_spec && brief.engine.effort().work <= CAUSE_EDGES;
    let diagnostic = match wanted.then(|| explanation(brief, credit, Depth::Quick)) {
        Some(Ok(explanation)) => explanation.summary(),
        _ => Diagnostic::error(format!("`{}` is unrealizable", brief.name)),
    };
    Error::unrealizable(
        &brief.source,
        diagnostic.note("`joulesmith explain` shows a run in which the controller loses"),
    )
}
