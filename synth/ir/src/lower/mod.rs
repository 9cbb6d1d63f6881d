//! Lowers a draft to a machine. Every choice of type, table and form is made here, before the check.

mod diagram;
mod expr;
mod function;
mod step;
