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
mod omissions;
mod page;
mod render;
mod rules;
mod sizing;
mod steps;

use joulesmith::{Error, Problem};

/// The report, whatever the verdict. A part that passes a limit is replaced by the reason.
pub fn html(problem: &Problem) -> Result<String, Error> {
    render::page(&page::Page::new(problem)?)
}

/// The report's plot of the worst-case run, or else of the losing run, as an SVG file.
pub fn level_plot(problem: &Problem) -> Result<String, Error> {
    let figure = match problem.explain()? {
        Some(explanation) => failure::plot(problem, &explanation),
        None => controller::plot(
            problem,
            &controller::worst_run(problem, &problem.synthesize()?)?,
        ),
    };
    render::picture(&figure)
}
