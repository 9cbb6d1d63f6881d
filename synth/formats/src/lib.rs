//! PGSolver, HOA and DOT for Joulesmith.
