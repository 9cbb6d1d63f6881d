//! A problem's game, for the answers that are about the listed game itself.

use std::sync::{Arc, OnceLock};

use joulesmith_explicit::Explicit;

use crate::context::{Context, Exact};
use crate::error::Error;

/// The symbolic engine lists no game, so that is done when it is first asked for.
pub(crate) struct Listed(OnceLock<Result<Arc<Explicit>, Error>>);

impl Listed {
    pub(crate) fn new(known: Option<Arc<Explicit>>) -> Self {
        Self(known.map_or_else(OnceLock::new, |game| Ok(game).into()))
    }

    pub(crate) fn get(&self, context: &Context) -> Result<&Arc<Explicit>, Error> {
        let list = || {
            let system = context
                .lowered()
                .expect("only a model is not listed when it is read");
            context
                .engines
                .list(system)
                .map_err(|error| context.error(error))
        };
        self.0.get_or_init(list).as_ref().map_err(Error::clone)
    }

    /// The game in which no input counts as its worst case, if that is within the limits.
    pub(crate) fn whole(&self, context: &Context) -> Arc<Explicit> {
        let list = |exact: &Exact| context.engines.list(exact.system.clone()).ok();
        (context.exact.as_ref().and_then(list)).unwrap_or_else(|| self.expect(context).clone())
    }

    /// For the calls that cannot fail.
    pub(crate) fn expect(&self, context: &Context) -> &Arc<Explicit> {
        self.get(context)
            .expect("the game is too large to list; `Problem::list_states` tells beforehand")
    }
}
