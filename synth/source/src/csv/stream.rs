//! Reads a file of measurements, which may have gaps, a window at a time.
//!
//! The first window gives the columns and the start of the values, and the last their end.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use super::cells::is_missing;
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
        let cell = &*row.cells[sheet.layout.places[column]];
        if is_missing(cell) {
            return Ok(None);
        }
        let number = sheet.as_written(cell, column, |_| true);
        let number = number.map_err(|error| self.blame(error))?;
        if number.may_mark_a_gap() {
            if number.digits < 0 {
                return Ok(None);
            }
            sheet.warn(MAY_BE_A_GAP, row.span.clone());
        }
        sheet.warn_of_lost_digits(cell, number, row);
        Ok(Some(number.without_noise().unwrap_or(number)))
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
        let (mut start, mut guesses) = (self.body.range.start, Vec::<(Guess, _)>::new());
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
                if let Some(what) = sheet.skip(&row) {
                    sheet.warn(what, row.span);
                    continue;
                }
                sheet.check_width(&row).map_err(in_window)?;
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
            // What stands below the values shifts none of them.
            sheet.guesses.take();
        }
        sheet.body = self.body.clone();
        sheet.body.range = start..end;
        sheet
    }
}
