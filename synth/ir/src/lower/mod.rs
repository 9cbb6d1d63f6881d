//! Lowers a draft to a machine. Every choice of type, table and form is made here, before the check.

mod control;
mod defined;
mod diagram;
mod draft;
mod expr;
mod fallback;
mod function;
mod harvest;
mod shield;
mod step;
