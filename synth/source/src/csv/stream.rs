//! Reads a file of measurements, which may have gaps, a window at a time.
//!
//! The first window gives the columns and the start of the values, and the last their end.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use super::body::KEPT_SUMMARY;
use super::cells::{is_figure, is_missing};
use super::header::holds_a_value;
use super::number::Decimal;
use super::rows::Row;
use super::sheet::{Guess, MAY_BE_A_GAP, Sheet, check_whole};
use crate::text::line_ends;
use crate::{Diagnostic, Diagnostics, Source, Windows};

/// The bytes at the end of a window that are left to the next. So a row is whole even if it has
/// several lines, and the last window has all that stands below the values.
const OVERLAP: usize = 32 << 10;

/// A row of values in a file that is streamed.
pub struct Record<'a> {
    sheet: &'a Sheet<'a>,
    window: &'a Arc<Source>,
    pub(super) row: Row<'a>,
    /// The line at which it starts, from 1.
    pub line: u64,
}

impl Record<'_> {
    /// The number in the wanted `column`, unless that is missing.
    pub fn figure(&self, column: usize) -> Result<Option<Decimal>, Diagnostic> {
        let Self { sheet, row, .. } = self;
        let place = sheet.layout.places[column];
        let cell = &*row.cells[place];
        if is_missing(cell) {
            return Ok(None);
        }
        let number = sheet.as_written(cell, column, |_| true);
        let number = number.map_err(|error| self.blame(error))?;
        // No weather is as cold as -99 or -99.9.
        let is_mark = number.may_mark_a_gap()
            || matches!((number.digits, number.places), (-99, 0) | (-999, 1));
        match sheet.maker {
            _ if is_mark && number.digits < 0 => return Ok(None),
            Some(maker) if maker.marks_a_gap(row, place, number) => return Ok(None),
            None if is_mark => self.warn(MAY_BE_A_GAP),
            _ => {}
        }
        sheet.warn_of_lost_digits(cell, number, row);
        Ok(Some(number.without_noise().unwrap_or(number)))
    }

    /// What messages call its file.
    pub fn file(&self) -> &str {
        self.window.name()
    }

    /// Whether it has only separators.
    pub fn is_empty(&self) -> bool {
        self.row.filled() == 0
    }

    /// Warns that `what` was done to it, along with all rows that get the same words.
    pub fn warn(&self, what: &str) {
        self.sheet.warn(what, self.row.span.clone());
    }

    /// `diagnostic`, pointing at this row.
    pub fn blame(&self, diagnostic: Diagnostic) -> Diagnostic {
        (diagnostic.at(self.row.span.clone(), "in this row")).in_file(self.window)
    }
}

impl Sheet<'_> {
    /// Hands `visit` each row of values of the file that starts with the `window` that was opened,
    /// up to the first error. Gives the warnings.
    pub fn stream(
        mut self,
        mut window: Arc<Source>,
        mut rest: Windows,
        mut visit: impl FnMut(&Record) -> Result<(), Diagnostic>,
    ) -> Result<Diagnostics, Diagnostic> {
        let mut start = self.body.range.start;
        let first = self.guesses_above().into_iter();
        let mut guesses = Vec::from_iter(first.map(|guess| (guess, window.clone())));
        loop {
            let in_window = |error: Diagnostic| error.in_file(&window);
            check_whole(&window).map_err(in_window)?;
            let sheet = self.over(&window, start, rest.is_done());
            let text = window.text();
            let (mut line, mut counted) = (window.lines_before + 1, 0);
            for row in sheet.cut(sheet.body.range.clone()) {
                let row = row.map_err(in_window)?;
                line += line_ends(&text[counted..row.span.start]);
                (counted, start) = (row.span.start, row.span.end + 1);
                let fits = sheet.check_width(&row);
                // A row of only separators is one of gaps.
                let skipped = sheet
                    .skip(&row)
                    .filter(|_| row.filled() > 0 || fits.is_err());
                let is_cut = fits.is_err()
                    && row.span.end == text.len()
                    && row.cells.len() < sheet.named_count;
                if let Some(what) =
                    skipped.or(is_cut.then_some("skipped the last row, which is cut short"))
                {
                    sheet.warn(what, row.span);
                    continue;
                }
                fits.map_err(in_window)?;
                visit(&Record {
                    sheet: &sheet,
                    window: &window,
                    row,
                    line: line as u64,
                })?;
            }
            for guess in sheet.guesses.take() {
                match guesses.iter_mut().find(|(old, _)| old.what == guess.what) {
                    Some((old, _)) => old.has_more = true,
                    None => guesses.push((guess, window.clone())),
                }
            }
            if rest.is_done() {
                let warning =
                    |(guess, window): (Guess, Arc<_>)| guess.warning(&window).in_file(&window);
                return Ok(guesses.into_iter().map(warning).collect());
            }
            let known = |mark: &OnceCell<Option<char>>| match mark.get() {
                Some(Some(_)) => mark.clone(),
                _ => OnceCell::new(),
            };
            self.decimal_marks = sheet.decimal_marks.iter().map(known).collect();
            (window, start) = (rest.after(&window, start.min(text.len()))?.into(), 0);
        }
    }

    /// What was guessed about the top of the file. Titles are to be expected, but not lost values.
    fn guesses_above(&self) -> Vec<Guess> {
        self.guesses.take();
        if self.maker.is_none() && (self.layout.has_header || self.titles().is_empty()) {
            self.warn_if_ambiguous();
        }
        let above = self.cut(0..self.layout.first.span.start).flatten().last();
        if let Some(row) =
            above.filter(|row| is_figure(&row.cells[0]) && holds_a_value(row, self.wanted))
            && !self.layout.has_header
            && self.maker.is_none()
        {
            self.warn(
                "took the values to start below this, where their rows are alike",
                row.span,
            );
        }
        self.guesses.take()
    }

    /// The same columns in a `window` whose values begin at byte `start`.
    fn over<'w>(&'w self, window: &'w Source, start: usize, is_last: bool) -> Sheet<'w> {
        let mut sheet = Sheet {
            source: window,
            layout: self.layout.clone(),
            body: self.body.clone(),
            decimal_marks: self.decimal_marks.clone(),
            guesses: RefCell::default(),
            ..*self
        };
        let mut end = window.text().len().saturating_sub(OVERLAP);
        if is_last {
            sheet.find_end(start);
            end = sheet.body.range.end;
            // Totals and a legend are to be expected below the values, but not lost values.
            let mut below = sheet.cut(end..window.text().len()).flatten();
            if !below.any(|row| {
                sheet.has_value(&row) && sheet.skip(&row).is_none() && !sheet.is_summary(&row)
            }) {
                let guesses = sheet.guesses.get_mut();
                guesses.retain(|guess| guess.what == KEPT_SUMMARY);
            }
        }
        sheet.body = self.body.clone();
        sheet.body.range = start..end;
        sheet
    }
}
