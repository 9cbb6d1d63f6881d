//! The spec language, tested through `parse`.

mod arrays;
mod declarations;
mod exports;
mod expressions;
mod files;
mod goals;
mod graphs;
mod harvest;
mod limits;
mod messages;
mod numbers;
mod outcomes;
mod outputs;
mod overrides;
mod past;
mod preferences;
mod schema;
mod support;
mod tables;
mod times;
mod units;
