//! Keeps long arrays of numbers away from `syn`, which takes hundreds of bytes for each.

use std::fmt::Write;

/// Shorter rows are formatted with the rest.
const LONG: usize = 8_192;
const WIDTH: usize = 88;
const MARK: &str = "__joulesmith_long_row";

/// Splits a line of the form `field: &[1, 2, 3],` into the field and the numbers.
fn row(line: &str) -> Option<(&str, &str)> {
    let (field, numbers) = line.trim().strip_suffix("],")?.split_once(": &[")?;
    let is_field = (field.bytes()).all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    let is_plain = (numbers.bytes()).all(|byte| byte.is_ascii_digit() || b"-, ".contains(&byte));
    (is_field && is_plain).then_some((field, numbers))
}

/// [`format`](super::format), with the long rows taken out before and wrapped in afterwards.
pub(super) fn format_around(source: &str) -> syn::Result<String> {
    let (mut short, mut rows) = (String::new(), Vec::new());
    for line in source.lines() {
        match row(line).filter(|_| line.len() > LONG) {
            Some((field, numbers)) => {
                let _ = writeln!(short, "{field}: &[{MARK}],");
                rows.push(numbers);
            }
            None => short.extend([line, "\n"]),
        }
    }
    if source.contains(MARK) {
        return super::format(source);
    }
    let formatted = super::format(&short)?;
    let mut code = String::with_capacity(source.len() + source.len() / 4);
    let mut rows = rows.into_iter();
    for piece in formatted.split(MARK) {
        code.push_str(piece);
        let Some(numbers) = rows.next() else { break };
        let line = code.rsplit('\n').next().unwrap_or_default();
        let indent = " ".repeat(line.len() - line.trim_start().len());
        let mut used = WIDTH;
        for number in numbers.split([',', ' ']).filter(|word| !word.is_empty()) {
            if used + number.len() + 2 > WIDTH {
                code.extend(["\n", &indent, "   "]);
                used = indent.len() + 3;
            }
            code.extend([" ", number, ","]);
            used += number.len() + 2;
        }
        code.extend(["\n", &indent]);
    }
    Ok(code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_rows_come_back_whole_and_text_is_left_alone() {
        let numbers =
            |from: i32| Vec::from_iter((from..from + 3_000).map(|n| n.to_string())).join(", ");
        let (a, b) = (numbers(-9), numbers(70_000));
        let source =
            format!("/// a: &[{a}],\nstatic T: D = D {{\na: &[{a}],\nb: &[1, 2],\nc: &[{b}],\n}};");
        let code = format_around(&source).unwrap();
        assert!(code.lines().skip(1).all(|line| line.len() <= WIDTH));
        assert_eq!(
            crate::rust::format(&code).unwrap(),
            crate::rust::format(&source).unwrap()
        );
    }
}
