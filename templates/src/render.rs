//! Runs the built-in templates, or the user's in their place.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use joulesmith_source::Diagnostic;
use tera::{Context, Tera};

use crate::Options;
use crate::context::{Record, View};

/// A built-in template: its file name and its text.
pub(crate) type Template = (&'static str, &'static str);

/// The built-in templates with these names, for the language whose files have this extension.
macro_rules! templates {
    ($extension:literal: $($name:ident),*) => {
        &[$((
            concat!(stringify!($name), $extension, ".tera"),
            include_str!(concat!("../../tera/", stringify!($name), $extension, ".tera")),
        )),*]
    };
}
pub(crate) use templates;

/// The templates in which the code of format 1 stood.
const SAVERS: [&str; 2] = ["controller.rs.tera", "saved.h.tera"];
/// A template that has one of these leaves saving to the built-in ones, or is a copy of theirs.
const FORMAT_2_WORDS: [&str; 3] = ["builtin/", "saved.len", "saved.region"];

/// The templates whose copies must know of a harvest, by the start of their names.
const GAUGED: [&str; 3] = ["controller.", "anyway.", "saved."];

/// Renders the first of `built_in`, which may include the others. Also says whether the file is laid
/// out by the built-in main template: the lines of any other are the user's to break.
pub(crate) fn render(
    built_in: &[Template],
    view: View,
    lang: Record,
    options: &Options,
) -> Result<(String, bool), Diagnostic> {
    // A checkout may have changed the line ends.
    let originals = |folder: &'static str| {
        (built_in.iter())
            .map(move |(name, text)| (format!("{folder}{name}"), text.replace("\r\n", "\n")))
    };
    let mut templates: BTreeMap<_, _> = originals("").collect();
    let mut saves_itself = false;
    if let Some(folder) = &options.templates {
        let own = replacements(folder, built_in, !options.promise.is_empty())?;
        saves_itself = (own.iter())
            .any(|(name, text)| SAVERS.contains(&&**name) && !has_any(text, &FORMAT_2_WORDS));
        templates.extend(originals("builtin/").chain(own));
    }
    let (name, _) = built_in[0];
    let (main, original) = (&templates[name], format!("builtin/{name}"));
    let is_built_in =
        main.contains(&original) || templates.get(&original).is_none_or(|text| text == main);
    let (mut tera, mut context) = (Tera::new(), Context::new());
    for (key, value) in view.context(lang, options, saves_itself) {
        context.insert_value(key, value);
    }
    tera.add_raw_templates(templates)
        .and_then(|()| Ok((tera.render(name, &context)?, is_built_in)))
        .map_err(|error| failure(options, "a template fails", &error))
}

pub(crate) fn has_any(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.contains(word))
}

/// The user's templates in `folder`, unless they cannot stand in for the `built_in` ones.
fn replacements(
    folder: &Path,
    built_in: &[Template],
    has_harvest: bool,
) -> Result<Vec<(String, String)>, Diagnostic> {
    let (names, shown) = (
        Vec::from_iter(built_in.iter().map(|&(name, _)| name)),
        folder.display(),
    );
    let own = read_folder(folder, language(names[0])).map_err(|error| {
        Diagnostic::error(format!("cannot read the templates in {shown}: {error}"))
    })?;
    if !own.iter().any(|(name, _)| names.contains(&&**name)) {
        let error = Diagnostic::error(format!("{shown} replaces none of the templates"));
        return Err(error.help(format!("name a file {}", names.join(" or "))));
    }
    for (name, text) in &own {
        let is_gauged = GAUGED.iter().any(|start| name.starts_with(start));
        if has_harvest && is_gauged && !has_any(text, &["builtin/", "harvest"]) {
            let path = folder.join(name);
            let message = format!("{} knows nothing of a `harvest`", path.display());
            let help = format!("have it extend `builtin/{name}`, or copy today's again");
            return Err(Diagnostic::error(message).help(help));
        }
    }
    Ok(own)
}

/// The `rs` of `controller.rs.tera`, if the name has that form and is a back end's.
fn language(name: &str) -> Option<&str> {
    let extension = name.rsplit('.').nth(1)?;
    matches!(extension, "rs" | "h").then_some(extension)
}

/// The templates in `folder`, without those of the other back end.
pub(crate) fn read_folder(
    folder: &Path,
    wanted: Option<&str>,
) -> std::io::Result<Vec<(String, String)>> {
    let mut templates = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.ends_with(".tera") && language(&name).is_none_or(|own| Some(own) == wanted) {
            let text = fs::read_to_string(entry.path())?;
            templates.push((name, text.trim_start_matches('\u{feff}').to_owned()));
        }
    }
    Ok(templates)
}

/// The user's error if the templates are theirs, and otherwise ours.
pub(crate) fn failure(options: &Options, what: &str, error: &dyn Error) -> Diagnostic {
    let diagnostic = match &options.templates {
        Some(folder) => Diagnostic::error(format!("{what} in {}", folder.display())),
        None => Diagnostic::internal(what),
    };
    let causes = std::iter::successors(Some(error), |error| (*error).source());
    (causes.map(ToString::to_string)).fold(diagnostic, Diagnostic::note)
}
