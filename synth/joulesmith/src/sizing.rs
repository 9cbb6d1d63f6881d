//! How small a battery will do.

use crate::{Error, Problem, Sizing};

impl Problem {
    /// The least capacity that wins, and the least initial level at each capacity above it. The
    /// problem's own capacity and initial level play no part.
    pub fn size(&self) -> Result<Sizing, Error> {
        Ok(joulesmith_games::sizing::size(self.game(), self.start())?)
    }
}
