//! Reads the text of a CSV cell as a name or a value, however a spreadsheet or a logger spells it.

use super::number::Decimal;

/// Spreadsheets write booleans in the user's language.
const TRUE: &str = "true yes on t y wahr vrai verdadero verdadeiro vero waar";
const FALSE: &str = "false no off f n falsch faux falso onwaar";

/// What loggers and data frames write for no value, without spaces and dashes.
const MISSING: &str = "nan n/a na n.a. <na> null \\n none nil missing nodata err error inf infinity ? . \
    #n/a #nv #div/0! #value! #ref! #num! #name?";

/// The indices of the `words` that are `wanted`; case and spaces matter only where they have to.
pub fn matches(words: &[impl AsRef<str>], wanted: &str) -> Vec<usize> {
    let find = |form: fn(&str) -> String| -> Vec<usize> {
        let wanted = form(wanted);
        (0..words.len())
            .filter(|&index| form(words[index].as_ref()) == wanted)
            .collect()
    };
    let exact = find(read_back);
    if exact.is_empty() { find(loose) } else { exact }
}

/// What comes of writing `word` into a cell and reading it.
fn read_back(word: &str) -> String {
    let cell = crate::text::unix_lines(inert(word.to_owned()));
    cell.trim().to_owned()
}

/// `word` without what people and programs vary in a name.
pub(super) fn loose(word: &str) -> String {
    let word = read_back(word);
    let parts = word.trim_start_matches('\'').split_whitespace();
    Vec::from_iter(parts)
        .join("_")
        .to_lowercase()
        .replace('-', "_")
}

/// Quotes what a spreadsheet would run as a formula.
pub fn inert(cell: String) -> String {
    let risky =
        cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if risky && cell.parse::<i128>().is_err() {
        format!("'{cell}")
    } else {
        cell
    }
}

/// The boolean that `cell` is, as a word or a number.
pub fn boolean(cell: &str) -> Option<bool> {
    match Decimal::read(cell).and_then(Decimal::whole) {
        Some(bit @ (0 | 1)) => Some(bit == 1),
        _ => is_in(TRUE, cell)
            .then_some(true)
            .or(is_in(FALSE, cell).then_some(false)),
    }
}

/// Whether `word` is among the space-separated words of `list`, in any case.
pub(super) fn is_in(list: &str, word: &str) -> bool {
    list.split(' ')
        .any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether `cell` is empty, or a mark for no value.
pub(super) fn is_missing(cell: &str) -> bool {
    !is_figure(cell) && {
        let mark = cell.replace([' ', '-', '–', '—'], "");
        mark.is_empty() || is_in(MISSING, &mark)
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    is_figure(cell) && (cell.parse::<f64>().is_ok() || Decimal::read(cell).is_some())
}

/// Whether `cell` starts as a number, a date or a time does. The unit `1/s` does not.
pub(super) fn is_figure(cell: &str) -> bool {
    let is_unit =
        (cell.strip_prefix("1/")).is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    let size = cell.trim_start_matches(['-', '−', '+', '.', ',']);
    size.starts_with(|letter: char| letter.is_ascii_digit()) && !is_unit
}

/// Whether `cell` holds text, such as a name or a unit.
pub(super) fn is_text(cell: &str) -> bool {
    !is_figure(cell) && !is_missing(cell)
}
