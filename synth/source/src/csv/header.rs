//! Finds the separator of a CSV file, its header if it has one, and the columns that are wanted.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::iter::zip;

use super::cells::{boolean, is_figure, is_missing, is_number, is_text, loose, matches};
use super::makers::Maker;
use super::rows::Separator::{self, Mark, Spaces};
use super::rows::{Row, rows};
use crate::{Diagnostic, Diagnostics, Source};

/// Where several fit, the earlier wins: a comma may be a decimal mark, and a space part of a date.
const SEPARATORS: [Separator; 6] = [
    Mark(b';'),
    Mark(b'\t'),
    Mark(b'|'),
    Mark(b','),
    Spaces(1),
    Spaces(2),
];
/// The header is looked for among this many rows, since titles and settings may stand above it.
const SEARCHED_ROWS: usize = 1000;
/// The most rows of units between the header and the values.
pub(super) const UNIT_ROWS: usize = 3;

/// A column that a file must have.
#[derive(Clone, Debug)]
pub struct Column<'a> {
    /// What messages call the thing that it holds, such as "the input `sun`".
    pub holds: String,
    /// Its name in the header, or its number from 1.
    pub name: &'a str,
    /// The words that are values in it, besides numbers and booleans.
    pub variants: &'a [String],
    /// How the user picks another column.
    pub help: String,
}

impl Column<'_> {
    pub(super) fn takes(&self, cell: &str) -> bool {
        is_number(cell) || boolean(cell).is_some() || !matches(self.variants, cell).is_empty()
    }

    /// Its place from 0, if its name is a number.
    pub(super) fn place(&self) -> Option<usize> {
        self.name.trim().parse::<usize>().ok()?.checked_sub(1)
    }
}

#[derive(Clone)]
pub(super) struct Layout<'a> {
    pub(super) separator: Separator,
    /// The header, or else the first row of values.
    pub(super) first: Row<'a>,
    pub(super) has_header: bool,
    /// The place of each wanted column.
    pub(super) places: Vec<usize>,
    /// Whether a wanted column could be meant as a name and as a number.
    pub(super) is_ambiguous: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn find(
        source: &'a Source,
        wanted: &[Column],
        maker: Option<Maker>,
    ) -> Result<Self, Diagnostics> {
        let samples = SEPARATORS.map(|separator| Sample::new(source.text(), separator));
        let places = Option::<Vec<_>>::from_iter(wanted.iter().map(Column::place));
        let Some(places) = places.filter(|places| !places.is_empty()) else {
            return Self::by_name(source, &samples, wanted);
        };
        let reaches = |row: &Row| {
            zip(wanted, &places).all(|(column, &place)| {
                let cell = row.cells.get(place);
                cell.is_some_and(|cell| column.takes(cell) || is_missing(cell))
            })
        };
        let Some((sample, index)) = first_values(&samples, wanted, reaches) else {
            let mut layout = Self::by_name(source, &samples, wanted)?;
            layout.is_ambiguous = is_figure(&layout.first.cells[0]);
            return Ok(layout);
        };
        let is_gaps = |row: &Row| {
            row.cells
                .iter()
                .all(|cell| is_missing(cell) && cell.contains(char::is_alphabetic))
        };
        // A row whose wanted cell is wrong is still a row, and an error.
        let is_row = |row: &&Row| {
            row.cells.len() == sample.rows[index].cells.len()
                && (is_figure(&row.cells[0]) || is_gaps(row))
        };
        let index = index - sample.rows[..index].iter().rev().take_while(is_row).count();
        // A spreadsheet makes a title as wide as the header below it, and the title may hold numbers.
        let is_header = |row: &Row| {
            row.filled() > 2
                && row.cells[..row.filled()].iter().all(|cell| is_text(cell))
                && !holds_a_value(row, wanted)
        };
        let index = match &sample.rows[index..] {
            [_, header, next, ..] if is_header(header) && !header.is_comment() && reaches(next) => {
                index + 2
            }
            _ => index,
        };
        // A header may call its columns 1, 2 and 3.
        let first = &sample.rows[index];
        let names = |row: &Row| {
            let is_named = |column: &Column| row.cells.contains(&column.name.into());
            row.cells.len() == first.cells.len() && wanted.iter().all(is_named)
        };
        let is_ambiguous = names(first) && first.cells[places[0]] != wanted[0].name;
        if sample.rows[..index].last().is_some_and(names)
            || is_ambiguous && is_text(&first.cells[0])
        {
            let mut layout = Self::by_name(source, &samples, wanted)?;
            layout.is_ambiguous = layout.places != places;
            return Ok(layout);
        }
        Ok(Self {
            separator: sample.separator,
            first: first.clone(),
            has_header: maker == Some(Maker::Srml) && first.span.start == 0,
            places,
            is_ambiguous,
        })
    }

    /// The header is the row that names the most wanted columns; of several, the first above values.
    fn by_name(
        source: &Source,
        samples: &[Sample<'a>],
        wanted: &[Column],
    ) -> Result<Self, Diagnostics> {
        let all_numbers = wanted.iter().all(|column| column.place().is_some());
        let named = wanted
            .iter()
            .filter(|column| all_numbers || column.place().is_none());
        let names = BTreeSet::from_iter(named.map(|column| loose(column.name)));
        let values = first_values(samples, wanted, |_| true);
        // Spaces part the names only if they part the values, or any title could pass for a header.
        let may_part =
            |separator, row: &Row| match (separator, values.map(|(sample, _)| sample.separator)) {
                (Mark(b','), _) => true,
                _ if row.cells.len() == 1 => false,
                (Mark(_), _) | (_, Some(Spaces(_))) => true,
                (_, found) => {
                    found == Some(Mark(b'\t')) && !source.text()[row.span.clone()].contains('\t')
                }
            };
        let first_value = values.map(|(sample, first)| sample.rows[first].span.start);
        let mut candidates = Vec::new();
        for sample in samples {
            let count = |row: &Row| {
                let cells = row.cells.iter().map(|cell| loose(cell));
                let cells =
                    cells.chain(row.is_comment().then(|| loose(uncommented(&row.cells[0]))));
                BTreeSet::from_iter(cells.filter(|cell| names.contains(cell))).len()
            };
            for (index, row) in sample.rows.iter().enumerate() {
                // Among the values, a number names nothing.
                if all_numbers && first_value.is_some_and(|start| row.span.start > start) {
                    break;
                }
                let found = match may_part(sample.separator, row) {
                    true => count(row),
                    false => 0,
                };
                if found == 0 {
                    continue;
                }
                let header = sample.header(index, wanted);
                let below = sample.rows[index + 1..].iter();
                let below =
                    below.take_while(|row| holds_a_value(row, wanted) || count(row) < found);
                let fits = (below.filter(|row| !row.is_comment()).take(UNIT_ROWS + 1))
                    .find(|row| holds_a_value(row, wanted))
                    .is_some_and(|row| heads(&header, row, wanted));
                let width = header.cells.len();
                let rank = (Reverse(found), !fits, row.span.start, Reverse(width));
                candidates.push((rank, sample, header));
                if fits && found == names.len() {
                    break;
                }
            }
        }
        let best = candidates.into_iter().min_by_key(|&(rank, ..)| rank);
        let found = best.as_ref().map_or(0, |((Reverse(found), ..), ..)| *found);
        let header = best.map(|(_, sample, header)| (sample, header));
        let header = header.or_else(|| likely_header(samples, values, wanted));
        // An open quote hides the rows from there on, and the header may be one of them.
        let mut cut = samples.iter().filter(|sample| match &header {
            Some((own, row)) if found > 0 || row.cells.len() > 1 => {
                own.separator == sample.separator
            }
            _ => matches!(sample.separator, Mark(_)),
        });
        if found < names.len()
            && let Some(error) = cut.find_map(|sample| sample.error.clone())
        {
            return Err(error.into());
        }
        let Some((sample, first)) = header else {
            let error = Diagnostic::error(format!("{} is empty", source.name()));
            let names = Vec::from_iter(wanted.iter().map(|column| column.name)).join(", ");
            let help =
                format!("write a header row that names the columns ({names}), then the rows");
            return Err(error.help(help).into());
        };
        Ok(Self {
            separator: sample.separator,
            places: places(&first, wanted, found > 0)?,
            first,
            has_header: true,
            is_ambiguous: false,
        })
    }
}

/// The first rows that hold anything, as one separator cuts them.
struct Sample<'a> {
    separator: Separator,
    rows: Vec<Row<'a>>,
    /// What ended them early.
    error: Option<Diagnostic>,
}

impl<'a> Sample<'a> {
    fn new(text: &'a str, separator: Separator) -> Self {
        let mut error = None;
        let all = rows(text, 0..text.len(), separator);
        let whole = all.map_while(|row| row.map_err(|found| error = Some(found)).ok());
        let filled = whole.filter(|row| row.filled() > 0);
        let rows = filled.take(SEARCHED_ROWS).collect();
        Self {
            separator,
            rows,
            error,
        }
    }

    /// A row, without the mark of a comment.
    fn header(&self, index: usize, wanted: &[Column]) -> Row<'a> {
        let mut row = self.rows[index].clone();
        if row.is_comment() && wanted.iter().all(|column| column.name != row.cells[0]) {
            match (uncommented(&row.cells[0]), self.separator) {
                ("", Spaces(_)) if row.cells.len() > 1 => drop(row.cells.remove(0)),
                ("", _) => {}
                (name, _) => row.cells[0] = name.to_owned().into(),
            }
        }
        row
    }
}

fn uncommented(cell: &str) -> &str {
    cell.trim_start_matches(['#', '/']).trim_start()
}

pub(super) fn holds_a_value(row: &Row, wanted: &[Column]) -> bool {
    let variants = || wanted.iter().flat_map(|column| column.variants);
    let is_value = |cell: &str| {
        is_number(cell) || boolean(cell).is_some() || variants().any(|name| name == cell)
    };
    !row.is_comment() && row.cells.iter().any(|cell| is_value(cell))
}

/// Whether `row` has the cells that `header` names, and no text in a wanted one.
fn heads(header: &Row, row: &Row, wanted: &[Column]) -> bool {
    let is_clean = |column: &Column| {
        let mut cells = matches(&header.cells, column.name)
            .into_iter()
            .filter_map(|place| row.cells.get(place));
        cells.all(|cell| column.takes(cell) || !is_text(cell))
    };
    row.cells.len() >= header.filled()
        && row.filled() <= header.cells.len()
        && wanted.first().is_none_or(is_clean)
}

/// Where the values start, going by no name: the most rows of one width that pass `test`.
fn first_values<'s, 'a>(
    samples: &'s [Sample<'a>],
    wanted: &[Column],
    test: impl Fn(&Row) -> bool,
) -> Option<(&'s Sample<'a>, usize)> {
    let mut blocks = Vec::new();
    for sample in samples
        .iter()
        .filter(|sample| sample.separator != Spaces(2))
    {
        let mut by_width = BTreeMap::<usize, Vec<usize>>::new();
        for (index, row) in sample.rows.iter().enumerate() {
            if holds_a_value(row, wanted) && test(row) {
                by_width.entry(row.cells.len()).or_default().push(index);
            }
        }
        for (width, indices) in by_width {
            let typical = &sample.rows[indices[indices.len() / 2]];
            let cells = typical.cells.iter();
            let others = cells.filter(|cell| !is_number(cell) && !cell.is_empty());
            // Settings above the values may be as wide, but start with a name rather than a time.
            let is_alike = |index: &usize| {
                is_figure(&sample.rows[*index].cells[0]) || !is_figure(&typical.cells[0])
            };
            let first = indices.iter().copied().find(is_alike)?;
            // `1,5` is two cells rather than one, unless most rows have no comma.
            let rank = (Reverse(indices.len() * width.min(2)), others.count());
            blocks.push((rank, sample, first));
        }
    }
    let (_, sample, first) = blocks.into_iter().min_by_key(|&(rank, ..)| rank)?;
    Some((sample, first))
}

/// The row to blame for a missing column: the fullest of those just above the values.
fn likely_header<'s, 'a>(
    samples: &'s [Sample<'a>],
    values: Option<(&'s Sample<'a>, usize)>,
    wanted: &[Column],
) -> Option<(&'s Sample<'a>, Row<'a>)> {
    let Some((sample, first)) = values.filter(|_| !wanted.is_empty()) else {
        let firsts = samples
            .iter()
            .filter(|sample| matches!(sample.separator, Mark(_)));
        let firsts = firsts.filter_map(|sample| Some((sample, sample.rows.first()?.clone())));
        return firsts.max_by_key(|(_, row)| row.cells.len());
    };
    let above = (0..first).rev().take(UNIT_ROWS + 1);
    let above = above
        .take_while(|&index| index + 1 == first || !holds_a_value(&sample.rows[index], wanted));
    let width = sample.rows[first].cells.len();
    let fullest = (above.map(|index| sample.header(index, wanted)))
        .max_by_key(|row| (row.cells.len() == width, row.filled()));
    let header = fullest.unwrap_or_else(|| sample.rows[first].clone());
    Some((sample, header))
}

/// The place of each wanted column in `header`, which `is_sure` if it names any of them.
pub(super) fn places(
    header: &Row,
    wanted: &[Column],
    is_sure: bool,
) -> Result<Vec<usize>, Diagnostics> {
    let named = |column: &Column| matches(&header.cells, column.name);
    let found = Vec::from_iter(wanted.iter().map(named));
    let (mut places, mut errors) = (Vec::new(), Vec::new());
    for (column, own) in wanted.iter().zip(&found) {
        let Column { holds, name, .. } = column;
        // Of the names `a` and `A`, a column `a` is only the first one's.
        let is_own = |place: usize| {
            let mut all = wanted.iter().zip(&found);
            header.cells[place] == **name
                || all.all(|(other, places)| places != own || other.name == *name)
        };
        let error = match (&own[..], column.place()) {
            (&[place], _) if is_own(place) => {
                places.push(place);
                continue;
            }
            ([], Some(place)) if place < header.cells.len() => {
                places.push(place);
                continue;
            }
            ([] | [_], _) => Diagnostic::error(format!("there is no column for {holds}")),
            _ => Diagnostic::error(format!("several columns are called `{name}`")),
        };
        let label = match column.place() {
            _ if own.len() > 1 => "this is the header".to_owned(),
            Some(_) => format!("the last column is number {}", header.cells.len()),
            None if !is_sure && is_figure(header.label()) => {
                "the file has no header above this row".to_owned()
            }
            None => format!("this header has no `{name}`"),
        };
        let error = error.at(header.span.clone(), label);
        errors.push(error.note(listing(header)).help(&column.help));
    }
    errors.is_empty().then_some(places).ok_or(errors)
}

/// The columns with their numbers, since the excerpt of a long header is cut short.
fn listing(header: &Row) -> String {
    const MOST: usize = 40;
    let named = (1..)
        .zip(&header.cells)
        .filter(|(_, name)| !name.is_empty());
    let mut shown = named.map(|(number, name)| format!("{number} `{name:.60}`"));
    let first = Vec::from_iter(shown.by_ref().take(MOST)).join(", ");
    let more = shown.next().map_or("", |_| " and more");
    format!("its columns are {first}{more}")
}
