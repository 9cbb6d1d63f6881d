//! End-to-end tests of Joulesmith.
