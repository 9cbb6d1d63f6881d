//! A design report for a [`Problem`], as one HTML page that needs no script and no other file.
//!
//! ```
//! let problem = joulesmith::Problem::from_yaml("
//!     name: beacon
//!     energy: {capacity: 10}
//!     actions:
//!       charge: {energy: 2}
//!       transmit: {energy: -5}
//!     guarantee:
//!       - infinitely_often: transmit
//! ")?;
//! let page = joulesmith_report::html(&problem)?;
//! assert!(page.contains("A controller exists"));
//! # Ok::<(), joulesmith::Error>(())
//! ```

mod controller;
mod failure;
mod figure;
mod long_run;
mod omissions;
mod page;
mod render;
mod rules;
mod runs;
mod sizing;
mod steps;
mod weather;

use joulesmith::sim::Bench;
use joulesmith::{Error, Options, Problem};

use crate::figure::Timeline;

/// The report, whatever the verdict. A part that passes a limit is replaced by the reason.
pub fn html(problem: &Problem) -> Result<String, Error> {
    html_with(problem, &Options::new())
}

/// Like [`html`], for the controller that `options` ask for. The page is about a battery, so they
/// must not ask for a mean payoff.
pub fn html_with(problem: &Problem, options: &Options) -> Result<String, Error> {
    render::render("page.html", &page::describe(problem, options)?)
}

/// The report's plot of a recorded harvest, or else of the worst-case or the losing run, as an SVG file.
pub fn level_plot(problem: &Problem) -> Result<String, Error> {
    level_plot_with(problem, &Options::new())
}

/// Like [`level_plot`], with the options of [`html_with`].
pub fn level_plot_with(problem: &Problem, options: &Options) -> Result<String, Error> {
    let figure = match problem.explain()? {
        Some(explanation) => Timeline::of_loss(problem, &explanation).figure(),
        None => {
            let bench = Bench::new(problem, options);
            let synthesis = problem.synthesize_with(options)?;
            match weather::replay(problem, bench, &synthesis)? {
                Some(replay) => replay,
                None => Timeline::of_run(problem, &runs::worst(bench, &synthesis)?).figure(),
            }
        }
    };
    render::render("picture.svg", &serde_json::json!({"plot": figure}))
}
