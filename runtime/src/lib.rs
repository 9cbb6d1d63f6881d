//! The no_std runtime of controllers that Joulesmith generates.
