//! The samples on a simulated AVR, where `int` has 16 bits and flash is an address space of its own.

use joulesmith::{Emit, Language, Problem};

use super::agreement::{assert_agrees, glue};
use super::samples::SAMPLES;
use super::toolchain::{Folder, c_warnings, has, has_file};

/// Where Debian keeps Arduino's core.
const ARDUINO: &str = "/usr/share/arduino/hardware/arduino/avr";

/// A simulated call takes some milliseconds.
const MOST_CALLS: usize = 250;

const MAIN: &str = "\
#include <avr/io.h>
#include \"driver.h\"
#include \"sample.h\"
int main(void) { DRIVE(); GPIOR2 = 0; return 0; }
";

/// The bytes of an object file that a program has in RAM. A linker counts `.rodata` as data.
fn ram(folder: &Folder, object: &str) -> usize {
    let sizes = folder.run(&mut folder.command(&format!("avr-size -A {object}")));
    let in_ram = |line: &&str| {
        [".data", ".rodata", ".bss"]
            .iter()
            .any(|it| line.starts_with(it))
    };
    let size = |line: &str| {
        line.split_whitespace()
            .nth(1)
            .unwrap()
            .parse::<usize>()
            .unwrap()
    };
    sizes.lines().filter(in_ram).map(size).sum()
}

fn assert_samples_run(compiler: &str, flags: &str) {
    if !has(compiler) || !has("cc") || !has_file("/usr/include/simavr/sim_avr.h") {
        return;
    }
    let folder = Folder::new();
    for name in ["driver.h", "driver.c", "simulator.c"] {
        folder.write(name, &glue(name));
    }
    folder.write("main.c", MAIN);
    let run = |words: &str| folder.run(&mut folder.command(words));
    run("cc simulator.c -o simulator -lsimavr");
    let compile = format!(
        "{compiler} -mmcu=atmega2560 -Os -c {flags} {}",
        c_warnings()
    );
    run(&format!("{compile} driver.c"));
    assert!(ram(&folder, "driver.o") > 32, "the RAM is not measured");
    for sample in SAMPLES.iter() {
        folder.write("sample.h", &sample.c);
        run(&format!("{compile} main.c"));
        let bytes = ram(&folder, "main.o");
        assert!(bytes <= 32, "{bytes} bytes of RAM for {}", sample.origin);
        run("avr-gcc -mmcu=atmega2560 main.o driver.o -o main.elf");
        let script = sample.script.first(MOST_CALLS);
        assert_agrees(
            &sample.origin,
            &script,
            &folder.feed("./simulator main.elf", &script.calls),
        );
    }
}

#[test]
fn the_c_is_clean_and_agrees_on_an_avr() {
    assert_samples_run("avr-gcc", "-std=c99");
}

#[test]
fn the_c_is_clean_and_agrees_as_cpp_among_arduinos_macros() {
    if has_file(ARDUINO) {
        let core = format!("-I{ARDUINO}/cores/arduino -I{ARDUINO}/variants/mega");
        let flags = format!("-xc++ -std=c++11 -DF_CPU=16000000L {core} -include Arduino.h");
        assert_samples_run("avr-g++", &flags);
    }
}

/// What avr-gcc has to say of the header of `spec`.
fn complaints(spec: &str) -> String {
    let (problem, folder) = (Problem::from_yaml(spec).unwrap(), Folder::new());
    let synthesis = problem.synthesize().unwrap();
    folder.write("big.h", &synthesis.emit(&Emit::new(Language::C)).unwrap());
    let check = "avr-gcc -mmcu=atmega2560 -std=c99 -fsyntax-only -xc big.h";
    let output = folder
        .command(&format!("{check} {}", c_warnings()))
        .output();
    String::from_utf8(output.unwrap().stderr).unwrap()
}

#[test]
fn an_enum_may_have_more_variants_than_an_int_holds() {
    if has("avr-gcc") {
        let variants: String = (0..=32768).map(|it| format!("v{it}, ")).collect();
        let state = format!("state: {{last: {{type: [{variants}], init: v32768}}}}");
        assert_eq!(complaints(&format!("{state}\nactions: {{idle: }}")), "");
    }
}

#[test]
fn tables_beyond_the_reach_of_16_bits_are_refused() {
    let spec = |length: usize| {
        let list = format!("[{}]", "5000000000, ".repeat(length));
        format!(
            "constants: {{A: {list}, B: {list}, C: {list}}}\ninputs: {{at: 0..=1}}\n\
             actions: {{idle: {{energy: 'A[at] + B[at] - C[at]'}}}}"
        )
    };
    if has("avr-gcc") {
        assert_eq!(complaints(&spec(2600)), "");
        assert!(complaints(&spec(2800)).contains("--max-table-bytes"));
    }
}
