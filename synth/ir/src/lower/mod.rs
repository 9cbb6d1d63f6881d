//! Lowers a draft to a machine. Every choice of type, table and form is made here, before the check.

mod diagram;
mod draft;
mod expr;
mod function;
mod shield;
mod step;
