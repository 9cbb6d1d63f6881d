//! Trades promptness and reward for smaller tables.
//!
//! Most of a controller's tables tell apart levels that differ by a unit or two. Raised to multiples
//! of a *grain*, they coincide. The controller then acts less than a grain later, and still wins
//! from the same levels.

use joulesmith_ir::{Concession, Machine, Request};
use joulesmith_source::{Diagnostic, Limit};

/// A grain that cuts the counter's range into more parts than this saves too little to try.
const MOST_PARTS: u64 = 256;

/// The machine of the finest grain that fits the request. `make` has none for a grain that loses.
pub(super) fn fit(
    request: &Request,
    bound: u64,
    mut make: impl FnMut(u64) -> Result<Option<Machine>, Diagnostic>,
) -> Result<Machine, Diagnostic> {
    let most = request.max_table_bytes.unwrap_or(u64::MAX);
    // Powers of two, and the grains halfway between them.
    let coarse = (1..u64::BITS - 1).flat_map(|power| [2 << power >> 1, 3 << power >> 1]);
    let coarse = coarse.filter(|grain| bound / grain <= MOST_PARTS && grain / 3 * 2 <= bound);
    let mut smallest = u64::MAX;
    for grain in std::iter::once(1).chain(coarse) {
        let Some(mut machine) = make(grain)? else {
            continue;
        };
        let bytes = machine.table_bytes() as u64;
        if bytes <= most {
            if grain > 1 {
                machine.concession.get_or_insert(Concession {
                    grain,
                    reward: None,
                });
            }
            return Ok(machine);
        }
        smallest = smallest.min(bytes);
    }
    let message =
        format!("the controller's tables do not fit in {most} bytes; the smallest take {smallest}");
    Err(Diagnostic::limit(Limit::Controller, message)
        .help("raise `--max-table-bytes`, or narrow the variables and deadlines that the tables tell apart"))
}
