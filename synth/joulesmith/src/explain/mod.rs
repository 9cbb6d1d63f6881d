//! Why no controller exists, as data. Its wording is in its `Display`.

mod cause;
mod conflict;
mod counterplay;
mod deadline;
mod explanation;
mod obstacles;
mod tries;
mod wording;

use joulesmith_ir::{Counter, GoalId, Objective, Side};
use joulesmith_source::Diagnostic;

use crate::context::Context;
use crate::error::Error;
use crate::trace::Trace;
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
pub(crate) fn explain(context: &Context) -> Result<Option<Explanation<'_>>, Error> {
    let credit = context.credit(&*context.engine)?;
    (!context.affords(credit))
        .then(|| explanation(context, credit, Depth::Full))
        .transpose()
}

fn explanation(
    context: &Context,
    credit: Option<u64>,
    depth: Depth,
) -> Result<Explanation<'_>, Error> {
    let cause = cause::find(context, credit)?;
    // The short form tells only of a loop that drains.
    let mut explanation = if depth == Depth::Full || counterplay::has_no_limit(context, &cause) {
        counterplay::play(context, &cause)?
    } else {
        let counter = Counter::Battery(context.battery.capacity);
        let trace = Trace::new(context.engine.signature(), counter, 0);
        Explanation::new(context, cause, trace, Ending::Unfinished)
    };
    let in_depth = depth == Depth::Full || context.engine.effort().work <= QUICK_EDGES;
    if let Some(model) = context.model.as_ref().filter(|_| in_depth) {
        let goals = |ids: &[GoalId]| Some(ids.iter().map(|&id| Goal::new(context, id)).collect());
        let guarantees = model.signature.goals_of(Side::Guarantee);
        let mut suspects: Vec<_> = guarantees.map(|(id, _)| id).collect();
        if explanation.cause == Cause::Goals {
            suspects = conflict::minimize(context, model, suspects, Objective::Goals)?;
            explanation.conflict_with_free_energy = goals(&suspects);
        } else {
            explanation.deadlines = deadline::find(context, model)?;
        }
        suspects = conflict::minimize(context, model, suspects, context.battery.capacity.into())?;
        explanation.conflict = goals(&suspects);
    }
    Ok(explanation)
}

/// The short form of the explanation, for a start that needs `credit`.
pub(crate) fn refusal(context: &Context, credit: Option<u64>) -> Error {
    // Who solves benchmark games wants the verdict at once, and the verdict must not hang on an
    // explanation that passes a limit.
    let wanted = context.is_spec && context.engine.effort().work <= CAUSE_EDGES;
    let diagnostic = match wanted.then(|| explanation(context, credit, Depth::Quick)) {
        Some(Ok(explanation)) => explanation.summary(),
        _ => Diagnostic::error(format!("`{}` is unrealizable", context.name)),
    };
    let note = "`joulesmith explain` shows a run in which the controller loses";
    Error::unrealizable(&context.source, diagnostic.note(note))
}
