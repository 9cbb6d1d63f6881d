//! Runs the built-in templates, or the user's in their place.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use joulesmith_source::Diagnostic;
use serde::Serialize;
use tera::{Context, Tera};

use crate::Options;

/// A built-in template: its file name and its text.
pub(crate) type Template = (&'static str, &'static str);

/// The templates in which the code of format 1 stood.
const SAVERS: [&str; 2] = ["controller.rs.tera", "saved.h.tera"];
/// A template that has one of these leaves saving to the built-in ones, or is a copy of theirs.
const FORMAT_2_WORDS: [&str; 3] = ["builtin/", "saved.len", "saved.region"];

/// The templates whose copies must know of a harvest, by the start of their names.
const GAUGED: [&str; 3] = ["controller.", "anyway.", "saved."];

/// Renders the first of `built_in`, which may include the others. `context` is told whether the user
/// has a text for format 1 in place of one of the [`SAVERS`]. Also says whether the file is laid out by
/// the built-in main template: the lines of any other are the user's to break.
pub(crate) fn render<C: Serialize>(
    built_in: &[Template],
    context: impl FnOnce(bool) -> C,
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
        let own = read_folder(folder, language(built_in[0].0)).map_err(|error| {
            Diagnostic::error(format!(
                "cannot read the templates in {}: {error}",
                folder.display()
            ))
        })?;
        if !own.iter().any(|(name, _)| templates.contains_key(name)) {
            let names: Vec<_> = built_in.iter().map(|template| template.0).collect();
            let message = format!("{} replaces none of the templates", folder.display());
            return Err(
                Diagnostic::error(message).help(format!("name a file {}", names.join(" or ")))
            );
        }
        let is_stale = |(name, text): &&(String, String)| {
            GAUGED.iter().any(|start| name.starts_with(start))
                && !["builtin/", "harvest"]
                    .iter()
                    .any(|word| text.contains(word))
        };
        if let Some((name, _)) = own
            .iter()
            .find(is_stale)
            .filter(|_| !options.promise.is_empty())
        {
            let message = format!(
                "{} knows nothing of a `harvest`",
                folder.join(name).display()
            );
            return Err(Diagnostic::error(message).help(format!(
                "have it extend `builtin/{name}`, or copy today's again"
            )));
        }
        let knows_format_2 = |text: &str| FORMAT_2_WORDS.iter().any(|word| text.contains(word));
        saves_itself =
            (own.iter()).any(|(name, text)| SAVERS.contains(&&**name) && !knows_format_2(text));
        templates.extend(originals("builtin/").chain(own));
    }
    let (main, original) = (
        &templates[built_in[0].0],
        format!("builtin/{}", built_in[0].0),
    );
    let is_built_in =
        main.contains(&original) || templates.get(&original).is_none_or(|text| text == main);
    let mut tera = Tera::new();
    tera.add_raw_templates(templates)
        .and_then(|()| {
            tera.render(
                built_in[0].0,
                &Context::from_serialize(&context(saves_itself))?,
            )
        })
        .map(|text| (text, is_built_in))
        .map_err(|error| failure(options, "a template fails", &error))
}

/// The `rs` of `controller.rs.tera`, if the name has that form and is a back end's.
fn language(name: &str) -> Option<&str> {
    name.rsplit('.')
        .nth(1)
        .filter(|part| matches!(*part, "rs" | "h"))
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
    std::iter::successors(Some(error), |error| (*error).source())
        .fold(diagnostic, |diagnostic, cause| {
            diagnostic.note(cause.to_string())
        })
}
