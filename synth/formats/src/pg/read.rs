//! From the statements of a PGSolver file to a graph: orders the vertices and turns the priorities.

use std::cmp::Reverse;
use std::path::Path;

use joulesmith_games::{Game, Priority, StateId};
use joulesmith_ir::{Graph, StateNames};
use joulesmith_source::{Diagnostic, Limits, Source};

use super::scan::{Statements, locate, scan};

/// Reads a PGSolver file. States come by rising id, and the labels of vertices are dropped.
///
/// ```
/// use joulesmith_formats::pg;
/// use joulesmith_source::{Limits, Source};
///
/// let source = Source::new("loop.pg", "parity 1;\n0 2 0 1:-3;\n1 1 1 0:4;\n");
/// let graph = pg::read(&source, &Limits::default()).unwrap();
/// assert_eq!((graph.name.as_str(), graph.game.edge_count()), ("loop", 2));
/// ```
pub fn read(source: &Source, limits: &Limits) -> Result<Graph, Diagnostic> {
    let text = source.text();
    let mut file = scan(text, limits).map_err(|error| *error)?;
    if file.ids.is_empty() {
        return Err(
            Diagnostic::error(format!("{} has no vertex", source.name()))
                .help("the smallest game is `0 0 0 0;`"),
        );
    }
    if file.weights.is_empty() {
        // Zeroed pages cost nothing until they are written.
        file.weights = vec![0; file.successors.len()];
    }
    file.weights.resize(file.successors.len(), 0);

    let mut priorities = least_first(&file);
    let order = order_by_id(&file, text)?;
    if let Some(order) = &order {
        file.ids = gather(&file.ids, order);
    }
    resolve_successors(&mut file, text)?;
    if let Some(order) = &order {
        priorities = gather(&priorities, order);
        file.owners = gather(&file.owners, order);
        gather_edges(&mut file, order);
    }
    let start = match file.start {
        None => StateId(0),
        Some((id, span)) => find(&file.ids, id).ok_or_else(|| {
            Diagnostic::error(format!("the start vertex {id} is not defined"))
                .at(span, "")
                .help("name a vertex of the game, or drop the line to start at the lowest id")
        })?,
    };
    let game = Game::from_arrays(
        file.owners,
        priorities,
        file.offsets,
        file.successors,
        file.weights,
    )
    .map_err(|error| Diagnostic::internal(error.to_string()))?;
    let stem = Path::new(source.name()).file_stem();
    Ok(Graph {
        name: stem.map_or("game".into(), |stem| stem.to_string_lossy().into()),
        unit: None,
        game,
        start,
        names: StateNames::Numbers(file.ids),
        labels: Vec::new(),
    })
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
    let mut signed: Vec<_> = sizes
        .iter()
        .map(|&size| i128::from(size))
        .zip(0..)
        .collect();
    for &vertex in &file.negative {
        signed[vertex].0 *= -1;
    }
    signed.sort_unstable_by_key(|&(priority, _)| Reverse(priority));
    let mut priorities = vec![Priority(0); sizes.len()];
    for (_, vertex) in signed {
        priorities[vertex] = turn(sizes[vertex]);
    }
    priorities
}

/// The vertices by rising id, or `None` if the file has them so.
fn order_by_id(file: &Statements, text: &str) -> Result<Option<Vec<usize>>, Diagnostic> {
    if file.ids.is_sorted_by(|earlier, later| earlier < later) {
        return Ok(None);
    }
    let mut order: Vec<_> = file.ids.iter().copied().zip(0..).collect();
    order.sort_unstable();
    if let Some(pair) = order.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(
            Diagnostic::error(format!("vertex {} is defined twice", pair[0].0))
                .at(locate(text, pair[1].1), "again here")
                .at(locate(text, pair[0].1), "first here")
                .help("give each vertex one statement, with all its successors"),
        );
    }
    Ok(Some(order.into_iter().map(|(_, vertex)| vertex).collect()))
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

/// Replaces each successor's id by its state. The ids are sorted, the edges still in file order.
fn resolve_successors(file: &mut Statements, text: &str) -> Result<(), Diagnostic> {
    let last = file.ids.len() as u32 - 1;
    if file.ids[last as usize] == last.into()
        && file.successors.iter().fold(0, |most, to| to.0.max(most)) <= last
    {
        return Ok(());
    }
    for edge in 0..file.successors.len() {
        let id = file.id(file.successors[edge]);
        file.successors[edge] = find(&file.ids, id).ok_or_else(|| {
            let vertex = file
                .offsets
                .partition_point(|&first| first as usize <= edge)
                - 1;
            Diagnostic::error(format!("the successor {id} is not defined"))
                .at(locate(text, vertex), "named here")
                .help(format!(
                    "add a statement for vertex {id}, or check that the file is whole"
                ))
        })?;
    }
    Ok(())
}

fn gather<T: Copy>(items: &[T], order: &[usize]) -> Vec<T> {
    order.iter().map(|&index| items[index]).collect()
}

fn gather_edges(file: &mut Statements, order: &[usize]) {
    let mut edges = Vec::with_capacity(file.successors.len());
    let mut offsets = vec![0];
    for &vertex in order {
        edges.extend(file.offsets[vertex] as usize..file.offsets[vertex + 1] as usize);
        offsets.push(edges.len() as u32);
    }
    file.offsets = offsets;
    file.successors = gather(&file.successors, &edges);
    file.weights = gather(&file.weights, &edges);
}
