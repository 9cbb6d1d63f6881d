//! The rows of a CSV file, each with the cells of the columns that are wanted.

use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::iter::zip;
use std::ops::Range;

use super::body::Body;
use super::cells::{is_figure, is_missing};
use super::header::{Column, Layout};
use super::makers::Maker;
use super::number::{Decimal, readings};
use super::rows::{Row, Separator, rows};
use crate::{Diagnostic, Diagnostics, Location, Source};

/// More would push the first off the screen.
const MOST_ERRORS: usize = 10;

pub(super) const MAY_BE_A_GAP: &str = "read a number that may be a mark for a missing value";

/// A CSV file whose columns and rows of values have been found.
pub struct Sheet<'a> {
    pub(super) source: &'a Source,
    pub(super) wanted: &'a [Column<'a>],
    pub(super) maker: Option<Maker>,
    pub(super) layout: Layout<'a>,
    /// The count of columns, without those at the end that have no name and are not wanted.
    pub(super) named_count: usize,
    pub(super) body: Body,
    /// The mark that starts a fraction in each wanted column, if its cells show that.
    pub(super) decimal_marks: Vec<OnceCell<Option<char>>>,
    pub(super) guesses: RefCell<Vec<Guess>>,
}

/// What was done to some rows without being sure that it is right.
pub(super) struct Guess {
    pub(super) what: String,
    first: Range<usize>,
    pub(super) has_more: bool,
}

impl Guess {
    pub(super) fn warning(self, source: &Source) -> Diagnostic {
        let Location { file, line, .. } = source.locate(self.first.clone().into());
        let more = if self.has_more { " and later ones" } else { "" };
        Diagnostic::warning(format!("{file}, line {line}{more}: {}", self.what))
            .at(self.first, "")
            .help("check that this is right; a file with only a header and plain values leaves nothing to guess")
    }
}

impl<'a> Sheet<'a> {
    /// Finds the `wanted` columns in `source`.
    pub fn open(source: &'a Source, wanted: &'a [Column<'a>]) -> Result<Self, Diagnostics> {
        check_whole(source)?;
        let maker = Maker::of(source)?;
        let layout = Layout::find(source, wanted, maker).map_err(|mut errors| {
            errors[0]
                .notes
                .extend(maker.and_then(Maker::columns).map(str::to_owned));
            errors
        })?;
        let named = match maker {
            _ if !layout.has_header => layout.first.cells.len(),
            Some(Maker::MidcRaw(width)) => width.max(layout.first.filled()),
            _ => layout.first.filled(),
        };
        let last_place = layout.places.iter().max().unwrap_or(&0);
        let mut sheet = Self {
            source,
            wanted,
            maker,
            named_count: named.max(last_place + 1),
            layout,
            body: Body::default(),
            decimal_marks: vec![OnceCell::new(); wanted.len()],
            guesses: RefCell::default(),
        };
        sheet.find_body();
        let Layout {
            first, has_header, ..
        } = &sheet.layout;
        // Excel's line that names the separator leaves nothing to guess.
        let above = source.text()[..first.span.start].trim();
        if above.len() != "sep=;".len() || !above.starts_with("sep=") {
            let place = match has_header {
                true => "above the header",
                false => "above the values",
            };
            sheet.warn_of_lines(place, 0..first.span.start);
        }
        sheet.warn_if_ambiguous();
        let is_value = |cell: &str| cell.contains('"') || cell.parse::<f64>().is_ok();
        if sheet.rows().next().is_none() && first.cells.iter().any(|cell| is_value(cell)) {
            let message = "there is no row below the header, and the header holds values";
            let error = Diagnostic::error(message).at(first.span.clone(), "");
            return Err(error.help("start each row on a line of its own").into());
        }
        Ok(sheet)
    }

    pub(super) fn warn_if_ambiguous(&self) {
        let what = match self.layout.has_header {
            true => "took this for the header, and the column's number for a name in it",
            false => "read this as values, though it may be a header that names the column",
        };
        if self.layout.is_ambiguous {
            self.warn(what, self.layout.first.span.clone());
        }
    }

    /// The rows of values, each with the wanted cells alone. They are cut as they are asked for.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'a>, Diagnostic>> {
        let kept = self.cut(self.body.range.clone()).filter(|row| match row {
            Ok(row) if let Some(what) = self.skip(row) => {
                self.warn(what, row.span.clone());
                false
            }
            _ => true,
        });
        kept.map(|row| {
            let row = row?;
            self.check_width(&row)?;
            let places = self.layout.places.iter();
            let cells = places.map(|&place| row.cells[place].clone()).collect();
            Ok(Row { cells, ..row })
        })
    }

    /// What `convert` makes of each of the [`rows`](Self::rows). A gap is an error in its row, and so
    /// is what `convert` refuses.
    pub fn read<T>(
        &self,
        mut convert: impl FnMut(&Row) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostics> {
        let mut step = |row: Row| {
            let mut cells = self.wanted.iter().zip(&row.cells);
            let result = match cells.find(|(column, cell)| is_missing(cell) && !column.takes(cell))
            {
                Some((column, cell)) => Err(gap(column, cell)),
                None => convert(&row),
            };
            result.map_err(|error| error.at(row.span, "in this row"))
        };
        let (mut steps, mut errors) = (Vec::new(), Vec::new());
        for row in self.rows() {
            match row.and_then(&mut step) {
                Ok(values) => steps.push(values),
                Err(error) => errors.push(error),
            }
            if errors.len() == MOST_ERRORS {
                break;
            }
        }
        errors.is_empty().then_some(steps).ok_or(errors)
    }

    /// The number in a `column` of one of the [`rows`](Self::rows). `may_be` says whether a value
    /// could be meant, which can settle whether `12.000` is twelve thousand.
    pub fn number(
        &self,
        row: &Row,
        column: usize,
        may_be: impl Fn(i64) -> bool,
    ) -> Result<Decimal, Diagnostic> {
        let cell = &*row.cells[column];
        let number = self.as_written(cell, column, may_be)?;
        if number.may_mark_a_gap() {
            self.warn(MAY_BE_A_GAP, row.span.clone());
        }
        self.warn_of_lost_digits(cell, number, row);
        let clean = number.without_noise();
        let clean = clean
            .inspect(|_| self.warn("rounded off the noise of a printed float", row.span.clone()));
        Ok(clean.unwrap_or(number))
    }

    /// The number in a `cell` of the wanted `column`.
    pub(super) fn as_written(
        &self,
        cell: &str,
        column: usize,
        may_be: impl Fn(i64) -> bool,
    ) -> Result<Decimal, Diagnostic> {
        Ok(match readings(cell) {
            (Some(number), None) => number,
            (Some(small), Some(large)) => {
                let is_point = cell.contains('.');
                let is_decimal = match (self.decimal_mark(column), self.layout.separator) {
                    (Some(mark), _) => Some(cell.contains(mark)),
                    (_, Separator::Mark(b',')) if is_point && self.layout.first.cells.len() > 1 => {
                        Some(true)
                    }
                    // Semicolons are a sign of the other convention.
                    (_, Separator::Mark(b';')) => None,
                    _ => (is_point && !may_be(large)).then_some(true),
                };
                match is_decimal {
                    Some(true) => small,
                    Some(false) => large.into(),
                    None => return Err(ambiguous(cell, large)),
                }
            }
            (None, _) => return Err(no_number(&self.wanted[column], cell)),
        })
    }

    /// A spreadsheet shows 12,345 as `1.23E+04`, and saves what it shows.
    pub(super) fn warn_of_lost_digits(&self, cell: &str, number: Decimal, row: &Row) {
        if let Some((shown, exponent)) = cell.split_once('E')
            && exponent.starts_with('+')
            && number.magnitude() >= Some(shown.trim_start_matches('-').len() as i64)
            && shown.contains(['.', ','])
        {
            self.warn(
                "read a number whose last digits a spreadsheet may have dropped",
                row.span.clone(),
            );
        }
    }

    /// Notes `what` was done to the row at `span`. All rows with the same words give one warning.
    pub fn warn(&self, what: &str, span: Range<usize>) {
        let mut guesses = self.guesses.borrow_mut();
        match guesses.iter_mut().find(|guess| guess.what == what) {
            Some(guess) if span.start < guess.first.start => {
                (guess.first, guess.has_more) = (span, true)
            }
            Some(guess) => guess.has_more |= span != guess.first,
            None => guesses.push(Guess {
                what: what.to_owned(),
                first: span,
                has_more: false,
            }),
        }
    }

    /// Notes that the lines of `span` were skipped, if they hold anything.
    pub(super) fn warn_of_lines(&self, place: &str, span: Range<usize>) {
        let lines = self.text()[span.clone()].trim();
        let start = span.end - self.text()[span].trim_start().len();
        if let Some(first) = lines.lines().next()
            && lines.contains(char::is_alphanumeric)
        {
            let what = match lines.lines().count() {
                1 => format!("skipped a line {place}"),
                count => format!("skipped {count} lines {place}"),
            };
            self.warn(&what, start..start + first.len());
        }
    }

    /// What was guessed in the rows that have been read, in file order.
    pub fn warnings(self) -> Diagnostics {
        let mut guesses = self.guesses.into_inner();
        guesses.sort_by_key(|guess| guess.first.start);
        Vec::from_iter(guesses.into_iter().map(|guess| guess.warning(self.source)))
    }

    pub(super) fn text(&self) -> &'a str {
        self.source.text()
    }

    pub(super) fn cut(
        &self,
        range: Range<usize>,
    ) -> impl Iterator<Item = Result<Row<'a>, Diagnostic>> + use<'a> {
        rows(self.text(), range, self.layout.separator)
    }

    /// Refuses a row whose cells may have shifted.
    ///
    /// A lost or added separator shifts the cells after it. If the last column is wanted, that
    /// leaves it empty or pushes it out. If not, only the count of cells in other rows can tell.
    pub(super) fn check_width(&self, row: &Row) -> Result<(), Diagnostic> {
        let Layout { first, places, .. } = &self.layout;
        let (found, width, named) = (row.cells.len(), first.cells.len(), self.named_count);
        let may_differ = || found >= named && (self.body.is_even || places.contains(&(named - 1)));
        if row.filled() <= named && (found == width || may_differ()) {
            return Ok(());
        }
        let model = match self.layout.has_header {
            true => "the header",
            false => "the first",
        };
        let message = match found.cmp(&width) {
            Ordering::Less if found < named || row.filled() <= named => {
                format!("this row has fewer cells than {model}: {found}, not {width}")
            }
            Ordering::Greater => {
                format!("this row has more cells than {model}: {found}, not {width}")
            }
            _ => format!(
                "the cell `{:.60}` has no column",
                row.cells[row.filled() - 1]
            ),
        };
        let help = match found < width && row.filled() <= named {
            true => "give every column a cell, even if it is empty; a missing one shifts the rest",
            false => "name every column, and quote a cell that holds the separator",
        };
        let beyond = zip(self.wanted, places).find(|&(_, &place)| place >= found);
        let label = beyond.map_or(String::new(), |(column, _)| {
            format!("{} has no value", column.holds)
        });
        Err(Diagnostic::error(message)
            .at(row.span.clone(), label)
            .help(help))
    }

    fn decimal_mark(&self, column: usize) -> Option<char> {
        *self.decimal_marks[column].get_or_init(|| {
            let shown = self.rows().flatten().filter_map(|row| {
                let cell = &row.cells[column];
                let last = cell.chars().rfind(|&mark| mark == '.' || mark == ',')?;
                let is_point = (last == '.') == (cell.matches(last).count() == 1);
                let mark = if is_point { '.' } else { ',' };
                matches!(readings(cell), (Some(_), None)).then_some(mark)
            });
            let mut marks = BTreeSet::new();
            marks.extend(shown);
            marks.first().copied().filter(|_| marks.len() == 1)
        })
    }
}

/// Refuses NUL characters. A run of them is what a power cut leaves of a logger's rows.
pub(super) fn check_whole(source: &Source) -> Result<(), Diagnostic> {
    source.text().find('\0').map_or(Ok(()), |at| {
        Err(Diagnostic::error("a NUL character in the text")
            .at(at..at + 1, "")
            .help("check that the file is whole, and saved as CSV"))
    })
}

fn gap(column: &Column, cell: &str) -> Diagnostic {
    let reason = match cell {
        "" => "its cell is empty".to_owned(),
        _ => format!("`{cell}` marks a missing one"),
    };
    let message = format!("{} has no value: {reason}", column.holds);
    Diagnostic::error(message)
        .help("fill the gap with the worst case; without the row, every later one would shift")
}

fn ambiguous(cell: &str, large: i64) -> Diagnostic {
    let message = format!("`{cell}` is ambiguous: it may be {large}, or have three decimals");
    Diagnostic::error(message)
        .help("write numbers without a mark between thousands, and not with exactly three decimals")
}

fn no_number(column: &Column, cell: &str) -> Diagnostic {
    let has_unit = is_figure(cell)
        && cell.ends_with(|last: char| last.is_alphabetic() || "%²°".contains(last));
    let help = match cell {
        _ if cell.parse::<f64>().is_ok() => "it is too large: use a larger unit",
        _ if has_unit => "write the number without its unit",
        _ => "write a number, such as `12`, `0.5` or `1.5e2`",
    };
    let holds = &column.holds;
    let message = format!("`{cell:.60}` is not a value of {holds}: it is not a number");
    Diagnostic::error(message).help(help)
}
