//! Tells the runtime whether the compiler is Rust 1.80, whose `core` has no `Error`.

use std::{env, process::Command};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(no_core_error)");
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let version = Command::new(rustc).arg("--version").output();
    if version.is_ok_and(|version| version.stdout.starts_with(b"rustc 1.80.")) {
        println!("cargo::rustc-cfg=no_core_error");
    }
}
