//! Formats Rust, so that texts that differ only in layout come out equal.

/// `source` as `prettyplease` prints it, with a blank line between items.
pub(crate) fn format(source: &str) -> syn::Result<String> {
    let dense = prettyplease::unparse(&syn::parse_file(&source.replace("\r\n", "\n"))?);
    let mut spaced = String::with_capacity(dense.len());
    let mut item_ended = false;
    for line in dense.lines() {
        let code = line.trim_start();
        let opens = ["///", "#[", "fn ", "impl ", "mod "]
            .iter()
            .any(|it| code.starts_with(it));
        if item_ended && opens {
            spaced.push('\n');
        }
        item_ended = !code.starts_with("///") && code.ends_with(['}', ';']);
        spaced.push_str(line);
        spaced.push('\n');
    }
    Ok(spaced)
}
