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
use tables::TablePlan;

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
        .map_err(|it| it.help("narrow them, or use `--engine explicit`"))?;
    let ranks = ranks(
        &Rules::new(game, solution.top),
        tree,
        &solution.credits,
        Player::Controller,
    );
    let credits = space.ite(doomed, &space.leaf(LOST), &solution.credits);
    let ranking = Ranking::new(Rules::new(game, top), credits, choices, request);

    let fits = |machine: &Machine| {
        request
            .max_table_bytes
            .is_none_or(|most| machine.table_bytes() as u64 <= most)
    };
    let mut smallest = usize::MAX;
    let mut accept = |machine: Machine| {
        smallest = smallest.min(machine.table_bytes());
        fits(&machine).then(|| Design {
            machine,
            ranks: ranks.clone(),
        })
    };
    let table_plan = |decision, wishes| TablePlan {
        ranking: &ranking,
        ranks: &ranks,
        decision,
        wishes,
    };
    let is_mannered = request.preferences.patience > 0;

    // Wishes that look at the least are the smallest, and with no liveness goal they often win.
    let rough = (is_mannered && ranks.is_empty())
        .then(|| Wishes::new(&ranking, true))
        .filter(|it| !it.has_ages());
    if let Some(wishes) = &rough {
        let machine = table_plan(None, Some(wishes)).machine()?;
        if let Some(design) = check(game, &machine, &ranks)
            .ok()
            .and_then(|()| accept(machine))
        {
            return Ok(design);
        }
    }
    let (decision, is_rough) = (
        ranking.decision(&ranks),
        ranking.is_intricate(&ranking.credits),
    );
    let rough = rough.as_ref().filter(|_| is_rough);
    let others = (is_mannered && rough.is_none()).then(|| Wishes::new(&ranking, is_rough));
    if let Some(design) = accept(table_plan(Some(&decision), rough.or(others.as_ref())).machine()?)
    {
        return Ok(design);
    }
    let concession = Some(Concession {
        lateness: 0,
        roughness: 0,
        conduct: Conduct::Plain,
        reward: None,
    });
    accept(Machine {
        concession,
        ..table_plan(Some(&decision), None).machine()?
    })
    .ok_or_else(|| {
        let most = request.max_table_bytes.unwrap_or_default();
        Diagnostic::limit(
            Limit::Controller,
            format!("the controller's tables do not fit in {most} bytes"),
        )
        .note(format!(
            "the smallest that the symbolic engine reached take {smallest} bytes"
        ))
        .help("raise `--max-table-bytes`, or use `--engine explicit`, which can round its tables")
    })
}
