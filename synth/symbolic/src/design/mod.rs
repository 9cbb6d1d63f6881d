//! Makes a controller of the credits.
//!
//! Its decision is the thriftiest move that keeps to the ranks. Its wishes follow the manners, behind a
//! shield unless the checker finds that they win unaided.

mod claims;
mod queue;
mod ranking;
mod tables;

use joulesmith_games::Player;
use joulesmith_ir::support::choices;
use joulesmith_ir::{Concession, Conduct, Machine, Request};
use joulesmith_source::{Diagnostic, Limit};

use crate::check::check;
use crate::dd::Dd;
use crate::game::Game;
use crate::solve::{Certificate, LOST, Node, Rules, Solution, ranks};
use claims::Wishes;
use ranking::Ranking;

/// The most choices of a controller. Its tables have a row for each that it can take.
const MOST_CHOICES: u64 = 1 << 12;

/// A controller, and the ranks by which it wins.
pub(crate) struct Design {
    pub(crate) machine: Machine,
    pub(crate) ranks: Certificate,
}

/// The controller that `request` asks for, on a battery that holds `top`. The positions that are `doomed`
/// can reach a fault, and so get no credit.
pub(crate) fn design(
    game: Game,
    tree: &Node,
    (solution, doomed): (&Solution, &Dd),
    (request, top): (&Request, i64),
) -> Result<Design, Diagnostic> {
    let space = game.space;
    let choices = choices::list(game.system, MOST_CHOICES)
        .map_err(|error| error.help("narrow them, or use `--engine explicit`"))?;
    let rules = Rules::new(game, solution.top);
    let ranks = ranks(&rules, tree, &solution.credits, Player::Controller);
    let credits = space.ite(doomed, &space.leaf(LOST), &solution.credits);
    let ranking = Ranking::new(Rules::new(game, top), credits, choices, request);

    let mut smallest = usize::MAX;
    let mut fits = |machine: &Machine| {
        smallest = smallest.min(machine.table_bytes());
        request.passed_budget(machine).is_none()
    };
    let write = |decision, wishes| tables::machine(&ranking, &ranks, decision, wishes);
    let is_mannered = request.preferences.patience > 0;

    // Wishes that look at the least are the smallest, and with no liveness goal they often win.
    let rough = (is_mannered && ranks.is_empty())
        .then(|| Wishes::new(&ranking, true))
        .filter(|wishes| !wishes.has_ages());
    if let Some(wishes) = &rough {
        let machine = write(None, Some(wishes))?;
        if check(game, &machine, &ranks).is_ok() && fits(&machine) {
            return Ok(Design { machine, ranks });
        }
    }
    let decision = ranking.decision(&ranks);
    let is_rough = ranking.is_intricate(&ranking.credits);
    let rough = rough.as_ref().filter(|_| is_rough);
    let others = (is_mannered && rough.is_none()).then(|| Wishes::new(&ranking, is_rough));
    let machine = write(Some(&decision), rough.or(others.as_ref()))?;
    if fits(&machine) {
        return Ok(Design { machine, ranks });
    }
    let mut machine = write(Some(&decision), None)?;
    machine.concession = Some(Concession {
        lateness: 0,
        roughness: 0,
        conduct: Conduct::Plain,
        reward: None,
    });
    if fits(&machine) {
        return Ok(Design { machine, ranks });
    }
    let most = request.max_table_bytes.unwrap_or_default();
    let message = format!("the controller's tables do not fit in {most} bytes");
    let note = format!("the smallest that the symbolic engine reached take {smallest} bytes");
    Err((Diagnostic::limit(Limit::Controller, message).note(note))
        .help("raise `--max-table-bytes`, or use `--engine explicit`, which can round its tables"))
}
