//! The samples on a simulated AVR, where `int` has 16 bits and flash is an address space of its own.

use joulesmith::{Capacity, Loader, Problem};
use joulesmith_tests::path;

use super::agreement::{assert_agrees, glue};
use super::samples::{SAMPLES, Sample};
use super::toolchain::{Folder, c_warnings, has, has_file};

/// Where Debian keeps Arduino's core.
pub(super) const ARDUINO: &str = "/usr/share/arduino/hardware/arduino/avr";

/// A simulated call takes some milliseconds.
const MOST_CALLS: usize = 250;

const MAIN: &str = "\
#include <avr/io.h>
#include \"driver.h\"
#include \"sample.h\"
extern volatile uint8_t others_are_wrong;
int main(void) { DRIVE(); GPIOR2 = others_are_wrong; return 0; }
";

/// A program's other data in flash, as three arrays of `SIZE` bytes. It reads the first with 16 bits.
const OTHERS: &str = "\
#include <avr/pgmspace.h>
const uint8_t others[][SIZE] PROGMEM = {{42}}, more[SIZE] PROGMEM = {1}, yet_more[SIZE] PROGMEM = {2};
volatile uint8_t others_are_wrong;
__attribute__((constructor)) static void read(void) { others_are_wrong = pgm_read_byte(others) != 42; }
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

/// Runs `samples` in programs that have three `other` arrays of that size, linked before or after them.
fn assert_run(samples: &[Sample], compiler: &str, flags: &str, other: usize) {
    if !has(compiler) || !has("cc") || !has_file("/usr/include/simavr/sim_avr.h") {
        return;
    }
    let folder = Folder::new();
    for name in ["driver.h", "driver.c", "simulator.c"] {
        folder.write(name, &glue(name));
    }
    folder.write("main.c", MAIN);
    folder.write("others.c", OTHERS);
    let run = |words: &str| folder.run(&mut folder.command(words));
    run("cc simulator.c -o simulator -lsimavr");
    run(&format!(
        "avr-gcc -mmcu=atmega2560 -fno-toplevel-reorder -DSIZE={other} -c others.c"
    ));
    let compile = format!(
        "{compiler} -mmcu=atmega2560 -Os -c {flags} {}",
        c_warnings()
    );
    run(&format!("{compile} driver.c"));
    assert!(ram(&folder, "driver.o") > 32, "the RAM is not measured");
    let orders = ["others.o main.o", "main.o others.o"].into_iter().cycle();
    for (sample, objects) in samples.iter().zip(orders) {
        folder.write("sample.h", &sample.c);
        run(&format!("{compile} main.c"));
        let bytes = ram(&folder, "main.o");
        assert!(bytes <= 32, "{bytes} bytes of RAM for {}", sample.origin);
        run(&format!(
            "avr-gcc -mmcu=atmega2560 {objects} driver.o -o main.elf"
        ));
        let script = sample.script.first(MOST_CALLS);
        assert_agrees(
            &sample.origin,
            &script,
            &folder.feed("./simulator main.elf", &script.calls),
        );
    }
}

#[test]
fn the_c_is_clean_and_agrees_beside_90_kb_of_other_progmem() {
    assert_run(&SAMPLES, "avr-gcc", "-std=c99", 30_000);
}

/// It reads the tables as the smaller chips do.
#[test]
fn the_c_is_clean_and_agrees_as_cpp_among_arduinos_macros() {
    if has_file(ARDUINO) {
        let core =
            format!("-I{ARDUINO}/cores/arduino -I{ARDUINO}/variants/mega -include Arduino.h");
        let flags = format!("-xc++ -std=c++11 -DF_CPU=16000000L -U__AVR_HAVE_ELPM__ {core}");
        assert_run(&SAMPLES, "avr-g++", &flags, 1);
    }
}

/// One sample, since the AVR back end of clang 14 crashes on some of the drivers.
#[test]
fn clang_keeps_tables_and_causes_in_flash() {
    let node = Problem::load(path("examples/sensor_node.yaml"));
    let samples = [Sample::of("the sensor node", node, false)];
    assert_run(&samples, "clang", "--target=avr -std=c99", 30_000);
}

/// Its lists take 72 and 70 KB, and its actions 40 KB.
fn long_lists() -> String {
    let list =
        |length: u64, modulus: u64| Vec::from_iter((0..length).map(|at| at * at * 7919 % modulus));
    format!(
        "name: long\nconstants: {{WIDE: {:?}, MANY: {:?}}}\ninputs: {{at: 0..=99}}\n\
         state: {{wide: {{type: 0..=96, init: 0}}, many: {{type: 0..=250, init: 0}}}}\n\
         every_step: {{set: {{wide: 'WIDE[at * 90] % 97', many: 'MANY[at * 707]'}}}}\n\
         actions: {{idle: {{when: false}}, pick: {{params: {{number: 5000000000..=5000003999}}, when: number == 5000000000 + at * 40}}}}\n\
         fallback: idle",
        list(9000, 1 << 40),
        list(70_000, 251),
    )
}

#[test]
fn tables_may_pass_64_kib_and_leave_other_progmem_in_reach() {
    let robot = Loader::new().set("W", 40).set("H", 40);
    let robot = robot.capacity(Capacity::Bounded(600));
    let samples = [
        Sample::of(
            "the robot",
            robot.load(path("examples/warehouse_robot.yaml")),
            false,
        ),
        Sample::of("long lists", Problem::from_yaml(&long_lists()), false),
    ];
    assert!(
        samples
            .iter()
            .all(|sample| sample.c.contains("#ifdef __AVR__"))
    );
    assert_run(&samples, "avr-g++", "-xc++ -std=c++11", 1);
    if has("clang") {
        assert!(complaints("clang --target=avr", &samples[1].c).contains("--max-table-bytes"));
    }
}

/// simavr has no such chip. Its pointers reach flash, but at other addresses than `printf_P` wants.
#[test]
fn an_avrxmega3_has_its_causes_in_progmem_and_no_copy() {
    if has("avr-gcc") {
        let folder = Folder::new();
        let problem = Problem::load(path("examples/sensor_node.yaml")).unwrap();
        folder.write("own.h", &problem.synthesize().unwrap().c().unwrap());
        let compile =
            r#"avr-gcc -mmcu=avrxmega3 -std=c99 -Os -c -I. -DHEADER="own.h" -DPREFIX=sensor_node"#;
        let mut command = folder.command(&format!("{compile} {}", c_warnings()));
        folder.run(command.arg(path("scripts/every_call.c")));
        assert_eq!(ram(&folder, "every_call.o"), 0);
    }
}

/// What `compiler` has to say of a header.
fn complaints(compiler: &str, header: &str) -> String {
    let folder = Folder::new();
    folder.write("big.h", header);
    let check = format!(
        "{compiler} -mmcu=atmega2560 -std=c99 -fsyntax-only -xc big.h {}",
        c_warnings()
    );
    String::from_utf8(folder.command(&check).output().unwrap().stderr).unwrap()
}

#[test]
fn an_enum_may_have_more_variants_than_an_int_holds() {
    if has("avr-gcc") {
        let variants: String = (0..=32768).map(|it| format!("v{it}, ")).collect();
        let state = format!("state: {{last: {{type: [{variants}], init: v32768}}}}");
        let problem = Problem::from_yaml(&format!("{state}\nactions: {{idle: }}")).unwrap();
        let header = problem.synthesize().unwrap().c().unwrap();
        assert_eq!(complaints("avr-gcc", &header), "");
    }
}
