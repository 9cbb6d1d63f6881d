//! Runs the templates. All text passes through here, and is escaped here.

use std::io::{self, Write};

use joulesmith::Error;
use joulesmith_source::Diagnostic;
use tera::{Context, Tera};

macro_rules! templates {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../templates/", $name)))),*] };
}

const TEMPLATES: [(&str, &str); 9] = templates!(
    "page.html",
    "controller.html",
    "failure.html",
    "long_run.html",
    "weather.html",
    "parts.html",
    "picture.svg",
    "page.css",
    "figure.css"
);

pub(crate) fn render(name: &str, context: &serde_json::Value) -> Result<String, Error> {
    let mut tera = Tera::new();
    tera.autoescape_on([".html", ".svg"]);
    tera.set_escape_fn(escape);
    // A checkout may have changed the line ends.
    tera.add_raw_templates(TEMPLATES.map(|(name, text)| (name, text.replace("\r\n", "\n"))))
        .and_then(|()| tera.render(name, &Context::from_serialize(context)?))
        .map_err(|error| {
            Diagnostic::internal(format!("the report's template fails: {error}")).into()
        })
}

/// XML has no way to write most control characters, not even as entities.
fn escape(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let unwritable = |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}');
    tera::escape_html(&text.replace(unwritable, " "), out)
}
