//! From the statements of a PGSolver file to a graph: orders the vertices and turns the priorities.

use std::cmp::Reverse;

use joulesmith_games::{Game, Priority, StateId};
use joulesmith_ir::{Graph, StateNames};
use joulesmith_source::{Diagnostic, Diagnostics, Limits, Source};

use super::doubts;
use super::scan::{Statements, locate, scan};
use crate::error;

/// Reads a PGSolver file, with warnings. States come by rising id, and labels are dropped.
///
/// ```
/// use joulesmith_formats::pg;
/// use joulesmith_source::{Limits, Source};
///
/// let source = Source::new("loop.pg", "parity 1;\n0 2 0 1:-3;\n1 1 1 0:4;\n");
/// let (graph, _) = pg::read(&source, &Limits::default()).unwrap();
/// assert_eq!((graph.name.as_str(), graph.game.edge_count()), ("loop", 2));
/// ```
pub fn read(source: &Source, limits: &Limits) -> Result<(Graph, Diagnostics), Diagnostic> {
    let text = source.text();
    let mut file = scan(text, limits).map_err(|error| *error)?;
    if file.ids.is_empty() {
        let message = format!("{} has no vertex", source.name());
        return Err(Diagnostic::error(message).help("the smallest game is `0 0 0 0;`"));
    }
    if !file.weights.is_empty() {
        file.weights.resize(file.successors.len(), 0);
    }

    let mut warnings = Vec::new();
    let order = order_by_id(&file.ids, text, &mut warnings);
    if let Some(order) = &order {
        reorder(&mut file, order);
    }
    warnings.extend(doubts::header(&file));
    resolve_successors(&mut file, order.as_deref(), text)?;
    let priorities = least_first(&file);
    let start = match file.start.clone() {
        None => StateId(0),
        Some((id, span)) => find(&file.ids, id).ok_or_else(|| {
            let help = "name a vertex of the game, or drop the line to start at the lowest id";
            error(span, format!("the start vertex {id} is not defined"), help)
        })?,
    };
    if file.weights.is_empty() {
        // Zeroed pages cost nothing until they are written.
        file.weights = vec![0; file.successors.len()];
    }
    let game = Game::from_arrays(
        file.owners,
        priorities,
        file.offsets,
        file.successors,
        file.weights,
    )
    .map_err(|error| Diagnostic::internal(error.to_string()))?;
    if let (None, Some(order)) = (file.start, order) {
        warnings.extend(doubts::dialect(&game, &file.ids, &order, text));
    }
    let graph = Graph {
        name: crate::name_after(source.name(), "game"),
        unit: None,
        minimum: 0,
        game,
        start,
        names: StateNames::Numbers(file.ids),
        labels: Vec::new(),
    };
    Ok((graph, warnings))
}

/// The smallest least-first priorities that decide every play as the file's do.
fn least_first(file: &Statements) -> Vec<Priority> {
    let mut last = None;
    // Takes the file's priorities from the greatest down.
    let mut turn = |size: u64| {
        let parity = (size % 2) as u32;
        Priority(*last.insert(last.map_or(parity, |last| last + ((last % 2) ^ parity))))
    };
    let sizes = &file.priorities;
    let greatest = sizes.iter().copied().max().unwrap_or(0);
    // A table spares the sort, where it is not much larger than the game.
    if file.negative.is_empty() && greatest <= 2 * sizes.len() as u64 {
        let mut used = vec![false; greatest as usize + 1];
        sizes.iter().for_each(|&size| used[size as usize] = true);
        let mut table = vec![Priority(0); used.len()];
        for size in (0..used.len()).rev().filter(|&size| used[size]) {
            table[size] = turn(size as u64);
        }
        return sizes.iter().map(|&size| table[size as usize]).collect();
    }
    let signed = sizes.iter().map(|&size| i128::from(size));
    let mut signed: Vec<_> = signed.zip(0..).collect();
    for &vertex in &file.negative {
        let (priority, _) = &mut signed[vertex];
        *priority *= -1;
    }
    signed.sort_unstable_by_key(|&(priority, _)| Reverse(priority));
    let mut priorities = vec![Priority(0); sizes.len()];
    for (_, vertex) in signed {
        priorities[vertex] = turn(sizes[vertex]);
    }
    priorities
}

/// The last statement of each vertex by rising id, or `None` if that is how the file stands.
fn order_by_id(ids: &[u64], text: &str, warnings: &mut Diagnostics) -> Option<Vec<usize>> {
    if ids.is_sorted_by(|earlier, later| earlier < later) {
        return None;
    }
    let mut order: Vec<_> = ids.iter().copied().zip(0..).collect();
    order.sort_unstable();
    warnings.extend(doubts::redefined(&order, text));
    let last = order
        .chunk_by(|(one, _), (other, _)| one == other)
        .filter_map(<[_]>::last);
    Some(last.map(|&(_, statement)| statement).collect())
}

/// The state with `id`, given the rising ids of all.
fn find(ids: &[u64], id: u64) -> Option<StateId> {
    let index = if ids[ids.len() - 1] - ids[0] == ids.len() as u64 - 1 {
        id.checked_sub(ids[0])
            .filter(|&index| index < ids.len() as u64)? as usize
    } else {
        ids.binary_search(&id).ok()?
    };
    Some(StateId(index as u32))
}

/// Replaces each successor's id by its state. `order` leads back to the statements.
fn resolve_successors(
    file: &mut Statements,
    order: Option<&[usize]>,
    text: &str,
) -> Result<(), Diagnostic> {
    let last = file.ids.len() as u32 - 1;
    if file.ids[last as usize] == last.into()
        && file.successors.iter().fold(0, |most, to| to.0.max(most)) <= last
    {
        return Ok(());
    }
    for edge in 0..file.successors.len() {
        let id = file.id(file.successors[edge]);
        file.successors[edge] = find(&file.ids, id).ok_or_else(|| {
            let begun = |&first: &u32| first as usize <= edge;
            let vertex = file.offsets.partition_point(begun) - 1;
            let statement = order.map_or(vertex, |order| order[vertex]);
            let help = format!("add a statement for vertex {id}, or check that the file is whole");
            Diagnostic::error(format!("the successor {id} is not defined"))
                .at(locate(text, statement), "named here")
                .help(help)
        })?;
    }
    Ok(())
}

fn gather<T: Copy>(items: &[T], order: &[usize]) -> Vec<T> {
    order.iter().map(|&index| items[index]).collect()
}

/// Keeps the statements that `order` lists, in that order.
fn reorder(file: &mut Statements, order: &[usize]) {
    file.ids = gather(&file.ids, order);
    file.priorities = gather(&file.priorities, order);
    file.owners = gather(&file.owners, order);
    if !file.negative.is_empty() {
        let is_negative = |&vertex: &usize| file.negative.binary_search(&order[vertex]).is_ok();
        file.negative = (0..order.len()).filter(is_negative).collect();
    }
    let mut offsets = vec![0];
    let mut successors = Vec::with_capacity(file.successors.len());
    let mut weights = Vec::with_capacity(file.weights.len());
    for &statement in order {
        let edges = file.offsets[statement] as usize..file.offsets[statement + 1] as usize;
        successors.extend_from_slice(&file.successors[edges.clone()]);
        if !file.weights.is_empty() {
            weights.extend_from_slice(&file.weights[edges]);
        }
        offsets.push(successors.len() as u32);
    }
    (file.offsets, file.successors, file.weights) = (offsets, successors, weights);
}
