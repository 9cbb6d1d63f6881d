//! Joulesmith's HTML design report.
