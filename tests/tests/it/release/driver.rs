//! Programs that hold several controllers, and answer calls for one of them.

use std::fmt::{Display, Write};

use super::text;
use crate::generated::toolchain::Folder;

/// One line of input, as `tests/release/programs/driver.rs` describes it.
pub(crate) fn call(letter: char, values: &[impl Display]) -> String {
    let mut line = format!("{letter} {}", values.len());
    for value in values {
        write!(line, " {value}").unwrap();
    }
    line + "\n"
}

/// Compiles the folder's `NAME.rs` into `./rust`. `open` is a path within each module.
pub(crate) fn compile_rust(folder: &Folder, names: &[&str], open: &str) {
    let entry = |name| format!("{name} opens with {name}::{open};");
    let entries: String = names.iter().map(entry).collect();
    let main = format!("{}subjects! {{ {entries} }}", text("programs/driver.rs"));
    folder.write("main.rs", &main);
    folder.run(folder.rust("rustc", "").args(["--edition=2021", "-orust"]));
}

/// Compiles the folder's `NAME.h` into `./c`.
pub(crate) fn compile_c(folder: &Folder, names: &[&str]) {
    let (mut main, mut branches) = (text("programs/driver.h"), String::new());
    for name in names {
        main += &format!("#include \"{name}.h\"\n");
        branches += &format!("if (!strcmp(word[words - 1], \"{name}\")) drive_{name}();\n");
    }
    main += &format!("int main(int words, char **word) {{\n{branches}}}\n");
    folder.write("main.c", &main);
    let words = "cc main.c -o c -std=c99 -fsanitize=undefined -fno-sanitize-recover=all";
    folder.run(&mut folder.command(words));
}
