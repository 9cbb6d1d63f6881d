//! The `joulesmith` command.

fn main() {}
