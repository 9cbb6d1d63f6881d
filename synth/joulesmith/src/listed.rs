//! A problem's game, for the answers that are about the listed game itself.

use std::sync::{Arc, OnceLock};

use joulesmith_explicit::Explicit;

use crate::brief::{Brief, Exact};
use crate::error::Error;

/// The symbolic engine lists no game, so that is done when it is first asked for.
pub(crate) struct Listed(OnceLock<Result<Arc<Explicit>, Error>>);

impl Listed {
    pub(crate) fn new(known: Option<Arc<Explicit>>) -> Self {
        Self(known.map_or_else(OnceLock::new, |it| Ok(it).into()))
    }

    pub(crate) fn get(&self, brief: &Brief) -> Result<&Arc<Explicit>, Error> {
        let list = || {
            let system = brief
                .model
                .as_ref()
                .expect("only a model is not listed when it is read")
                .lower();
            brief.engines.list(system).map_err(|it| brief.error(it))
        };
        self.0.get_or_init(list).as_ref().map_err(Error::clone)
    }

    /// The game in which no input counts as its worst case, if that is within the limits.
    pub(crate) fn whole(&self, brief: &Brief) -> Arc<Explicit> {
        let list = |exact: &Exact| brief.engines.list(exact.system.clone()).ok();
        (brief.exact.as_ref().and_then(list)).unwrap_or_else(|| self.expect(brief).clone())
    }

    /// For the calls that cannot fail.
    pub(crate) fn expect(&self, brief: &Brief) -> &Arc<Explicit> {
        self.get(brief)
            .expect("the game is too large to list; `Problem::list_states` tells beforehand")
    }
}
