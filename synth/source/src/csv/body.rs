//! Tells the rows of values from units, totals, comments and a legend.

use std::ops::Range;

use super::cells::{is_figure, is_in, is_text};
use super::header::{Layout, UNIT_ROWS};
use super::number::Decimal;
use super::rows::Row;
use super::sheet::Sheet;

/// The words that label a row of totals, wherever it stands.
const TOTALS: &str = "total totals subtotal sum σ ∑ summe gesamt gesamtergebnis insgesamt zwischensumme \
    somme totaux suma soma totale totaal";
/// Those of other summaries.
const SUMMARIES: &str = "average avg mean median std stdev annual year yearly overall mittel mittelwert \
    durchschnitt jahr moyenne promedio media gemiddelde";
/// Those that are as likely to label a row of values, as in `min`, `mid` and `max`.
const EXTREMES: &str = "min minimum max maximum count all";

const SKIPPED_SUMMARY: &str = "skipped a row that sums up the others";
pub(super) const KEPT_SUMMARY: &str = "read a row as values, though it may sum up the others";

/// What the rows of values have in common.
#[derive(Clone, Default)]
pub(super) struct Body {
    pub(super) range: Range<usize>,
    /// Whether each starts with a figure, such as a time.
    is_numbered: bool,
    /// Whether each starts with `#`, which then starts no comment.
    is_hashed: bool,
    /// Whether there are several, and all have as many cells.
    pub(super) is_even: bool,
}

impl Sheet<'_> {
    /// Finds the rows of values, in one pass that keeps none of them.
    pub(super) fn find_body(&mut self) {
        let first = &self.layout.first.span;
        let start = match self.layout.has_header {
            true => first.end + 1,
            false => first.start,
        };
        let is_hashed = (self.cut(start..self.text().len()).flatten())
            .filter(|row| self.has_value(row))
            .all(|row| row.is_comment() && !row.cells[0].starts_with("# "));
        self.body.is_hashed = is_hashed;
        self.find_end(self.below_units(start));
    }

    /// Finds where the rows of values end that begin at byte `start`.
    pub(super) fn find_end(&mut self, start: usize) {
        let (mut count, mut last, mut width) = (0, None::<Row>, None);
        let (mut is_numbered, mut was_numbered, mut first_summary) =
            (true, true, None::<Range<usize>>);
        let (mut is_even, mut end, mut passed_text) = (true, start, false);
        for row in self.cut(start..self.text().len()) {
            let Ok(row) = row else {
                // Reading the rows reports it.
                (last, end) = (None, self.text().len());
                break;
            };
            if row.cells.len() < self.named_count
                || !self.has_value(&row)
                || self.skip(&row).is_some()
            {
                continue;
            }
            // These are values only if plainer ones follow.
            let is_summary = self.is_summary(&row);
            if is_summary {
                let is_at_end = first_summary.get_or_insert(row.span.clone()).start >= end;
                let follows_one = first_summary.as_ref() != Some(&row.span);
                if count > 0
                    && is_at_end
                    && (is_numbered || follows_one || self.is_labelled(&row, SUMMARIES))
                {
                    continue;
                }
            } else if count > 1 && is_numbered && self.has_label_column() && is_text(&row.cells[0])
            {
                passed_text = true;
                continue;
            }
            was_numbered = is_numbered && !passed_text;
            is_numbered = was_numbered && (is_figure(&row.cells[0]) || is_summary);
            is_even &= *width.get_or_insert(row.cells.len()) == row.cells.len();
            (count, end, last) = (count + 1, row.span.end + 1, Some(row));
        }
        self.body = Body {
            range: start..end.min(self.text().len()),
            is_numbered: is_numbered && last.as_ref().is_some_and(|row| is_figure(&row.cells[0])),
            is_hashed: self.body.is_hashed,
            is_even: is_even && count > 1,
        };
        if let Some(row) = first_summary.filter(|row| row.start < end && !self.body.is_numbered) {
            self.warn(KEPT_SUMMARY, row);
        }
        let damaged = self.last_damaged_row(count > 0);
        match (damaged, last) {
            (Some(row), _) => self.body.range.end = row.end,
            (None, Some(last)) if self.is_a_total(&last, was_numbered && count > 2) => {
                self.warn(SKIPPED_SUMMARY, last.span.clone());
                self.body.range.end = last.span.start;
            }
            _ => {}
        }
    }

    /// Why `row` is skipped, wherever it stands among the values.
    pub(super) fn skip(&self, row: &Row) -> Option<&'static str> {
        let Layout {
            first, has_header, ..
        } = &self.layout;
        if is_figure(&row.cells[0]) {
            None
        } else if row.filled() == 0 {
            // Otherwise it is a row of gaps, and every later row would shift.
            let has_no_cells = row.cells.len() == 1 && first.cells.len() > 1;
            (has_no_cells || self.has_label_column()).then_some("skipped an empty row")
        } else if row.is_comment() && !(self.body.is_hashed && self.has_value(row)) {
            Some("skipped a comment")
        } else if *has_header && row.cells == first.cells && !self.has_value(row) {
            Some("skipped a copy of the header")
        } else {
            let is_summary = self.body.is_numbered && self.is_summary(row);
            (is_summary || self.is_labelled(row, TOTALS)).then_some(SKIPPED_SUMMARY)
        }
    }

    pub(super) fn has_value(&self, row: &Row) -> bool {
        let mut cells = self.wanted.iter().zip(&self.layout.places);
        self.wanted.is_empty() && row.filled() > 0
            || cells
                .any(|(column, &place)| row.cells.get(place).is_some_and(|cell| column.takes(cell)))
    }

    /// Whether the first column is not wanted, so that it may say what a row is.
    fn has_label_column(&self) -> bool {
        !self.layout.places.contains(&0)
    }

    pub(super) fn is_summary(&self, row: &Row) -> bool {
        self.is_labelled(row, SUMMARIES) || self.is_labelled(row, EXTREMES)
    }

    /// Whether a wanted cell is a number in a form that is not read, such as `<5` or `about 5`.
    fn has_marred_number(&self, row: &Row) -> bool {
        let places = self.layout.places.iter();
        let cells = places.filter_map(|&place| row.cells.get(place));
        let mut ends = cells.filter_map(|cell| cell.split_whitespace().next_back());
        ends.any(|end| end.contains(char::is_numeric) && !end.contains(char::is_alphabetic))
    }

    fn is_labelled(&self, row: &Row, words: &str) -> bool {
        self.is_label(row.label(), words)
    }

    /// Whether `cell` starts or ends with one of `words`, as `Grand total:` does.
    fn is_label(&self, cell: &str, words: &str) -> bool {
        is_text(cell) && {
            let lower = cell.to_lowercase();
            let parts = lower
                .split([' ', ':', '.', '(', ')', '*'])
                .filter(|part| !part.is_empty());
            let ends = [parts.clone().next(), parts.clone().next_back()];
            // `Year 2` counts its rows.
            let is_counted = words != TOTALS && parts.clone().any(is_figure);
            ends.into_iter().flatten().any(|word| is_in(words, word))
                && !is_counted
                && self.wanted.iter().all(|column| !column.takes(cell))
        }
    }

    /// Where the values start, if rows from `start` on have no figure, and text above a figure.
    fn below_units(&self, start: usize) -> usize {
        let rows = self.cut(start..self.text().len()).flatten();
        let rows = rows.filter(|row| row.filled() > 0 && self.skip(row).is_none());
        let rows = Vec::from_iter(rows.take(UNIT_ROWS + 1));
        let is_values = |row: &Row| {
            self.has_value(row)
                || self.has_marred_number(row)
                || row.cells.iter().any(|cell| is_figure(cell))
        };
        let count = rows.iter().position(is_values).unwrap_or(0);
        let has_unit = |row: &Row| {
            let mut pairs = row.cells.iter().zip(&rows[count].cells);
            // Dashes stand for no unit, unless the row could be one of gaps.
            let is_dashes = row.cells.concat().trim_matches('-').is_empty();
            is_dashes && self.has_label_column() && is_figure(&rows[count].cells[0])
                || pairs.any(|(unit, below)| is_text(unit) && is_figure(below))
        };
        match &rows[..count] {
            units @ [.., last] if units.iter().all(has_unit) => {
                for row in units {
                    self.warn("skipped a row of units", row.span.clone());
                }
                last.span.end + 1
            }
            _ => start,
        }
    }

    /// Warns of what stands below the values, but for rows that lack theirs, which are errors.
    fn last_damaged_row(&self, has_values: bool) -> Option<Range<usize>> {
        let (text, mut is_apart, mut damaged) = (self.text(), false, None);
        for row in self.cut(self.body.range.end..text.len()).flatten() {
            let line = &text[row.span.clone()];
            let is_short = row.cells.len() < self.named_count;
            let is_prose = line.trim().contains(' ')
                && (line.split(|letter: char| !letter.is_alphabetic())).any(|word| word.len() > 3);
            let is_out_of_line = self.body.is_numbered
                && (self.has_label_column()
                    || is_short
                    || is_prose && !self.has_marred_number(&row));
            let is_legend =
                is_text(row.label()) && (is_apart || is_out_of_line) || is_short && is_prose;
            if row.filled() == 0 {
                let is_cut = is_short && row.cells.len() > 1 && row.span.end == text.len();
                let is_gap = self.layout.first.cells.len() == 1 && line.contains('"');
                damaged = (is_cut || is_gap).then_some(row.span).or(damaged);
                is_apart = true;
            } else if let Some(reason) = self.skip(&row) {
                self.warn(reason, row.span);
            } else if self.has_value(&row) && self.is_summary(&row) {
                self.warn(SKIPPED_SUMMARY, row.span);
            } else if is_legend && has_values {
                self.warn_of_lines("below the values", row.span.start..text.len());
                break;
            } else {
                (damaged, is_apart) = (Some(row.span), false);
            }
        }
        damaged
    }

    /// Whether the `last` row is a total, though its first cell does not say so. Where it only may
    /// be one, it stays, with a warning.
    fn is_a_total(&self, last: &Row, follows_figures: bool) -> bool {
        let lacks_label = follows_figures && last.cells[0].is_empty();
        let is_marked = lacks_label || last.cells.iter().any(|cell| self.is_label(cell, TOTALS));
        if !is_marked && self.has_label_column() && is_figure(&last.cells[0]) {
            return false;
        }
        let number = |row: &Row, place: usize| Some(Decimal::read(row.cells.get(place)?)?.float());
        // How many rows add up to the last in this column, or 0 if they do not.
        let terms = |&place: &usize| {
            let (total, mut sum, mut terms) = (number(last, place)?, 0.0, 0);
            for row in self.cut(self.body.range.start..last.span.start).flatten() {
                let term = number(&row, place)
                    .filter(|_| self.skip(&row).is_none())
                    .unwrap_or(0.0);
                (sum, terms) = (sum + term, terms + usize::from(term != 0.0));
            }
            // The rows may be rounded apart from their total.
            let adds_up = (sum - total).abs() < total.abs() / 1000.0;
            Some(if adds_up { terms } else { 0 })
        };
        let mut counts = self.layout.places.iter().filter_map(terms);
        let terms = counts.try_fold(0, |most, terms| (terms > 0).then_some(terms.max(most)));
        if is_marked && terms >= Some(2) {
            return true;
        }
        if lacks_label || terms >= Some(3) {
            self.warn(KEPT_SUMMARY, last.span.clone());
        }
        false
    }
}
