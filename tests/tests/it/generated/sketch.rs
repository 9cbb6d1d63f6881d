//! The Arduino example on a simulated Uno, with a clock, a gauge and power cuts.

use std::fmt::Write;

use joulesmith::Problem;
use joulesmith_ir::{Machine, Run};
use joulesmith_tests::{path, text};

use super::agreement::glue;
use super::avr::ARDUINO;
use super::toolchain::{Folder, has, has_file};

/// Millivolts at the gauge's pin, and the level that they stand for.
type Gauge = (u32, u64);
const EMPTY: Gauge = (400, 0);
const CHARGED: [Gauge; 3] = [(800, 28), (900, 38), (1100, 60)];

/// The lines for `uno.c`, and what the sketch must say in each.
#[derive(Default)]
struct Scenario {
    lines: String,
    says: Vec<String>,
    was_cut: bool,
    clock_stopped: bool,
}

impl Scenario {
    fn add(&mut self, period: i64, gauge: Gauge, inputs: [i64; 3], says: &str) {
        let was_cut = u8::from(std::mem::take(&mut self.was_cut));
        let status = if self.clock_stopped { 80 } else { 0 };
        let port = inputs[0] << 2 | inputs[1] << 3 | inputs[2] << 4;
        // `uno.c` reads the hour as hexadecimal, which makes it BCD.
        let hour = period % 12 * 2;
        writeln!(self.lines, "{was_cut} {hour} {status} {} {port}", gauge.0).unwrap();
        self.says.push(says.into());
    }

    /// The period begins, and the sketch must take the step that `run` takes.
    fn step(&mut self, run: &mut Run, period: i64, gauge: Gauge, inputs: [i64; 3]) {
        run.sync_energy(gauge.1).unwrap();
        let action = run.step(&inputs).unwrap().choice.action;
        let name = &run.machine().signature.actions[action.index()].name;
        self.add(period, gauge, inputs, name);
    }

    /// The power returns within the period, and the sketch must wait for the next.
    fn boot(&mut self, period: i64) {
        self.was_cut = true;
        self.add(period, CHARGED[2], [0, 1, 1], "");
    }
}

fn scenario(machine: &Machine) -> Scenario {
    let resume = |period: i64, samples| Run::resume(machine, &[period % 12, 0, 0, samples], 60);
    let samples = |run: &Run| run.values()[3];
    let mut scenario = Scenario::default();

    // It starts blank in the afternoon, and then carries on as if there were no power cuts.
    scenario.boot(7);
    let mut run = resume(8, 0).unwrap();
    for period in 8..26 {
        let inputs = [period % 3 == 0, period % 12 == 9, period % 5 != 0].map(i64::from);
        scenario.step(&mut run, period, CHARGED[period as usize % 3], inputs);
        if period % 3 == 1 {
            scenario.boot(period);
        }
    }

    // After an outage it keeps its samples, but neither its time nor its level.
    assert!(samples(&run) > 0);
    scenario.boot(47);
    scenario.add(48, EMPTY, [0, 0, 1], "too low");
    run = resume(49, samples(&run)).unwrap();
    // The second alarm of the day breaks an assumption, and is sounded all the same.
    for (period, alarm) in [
        (49, 0),
        (50, 0),
        (51, 0),
        (52, 1),
        (53, 1),
        (54, 0),
        (55, 0),
    ] {
        if period == 53 {
            run = resume(period, samples(&run)).unwrap();
        }
        scenario.step(&mut run, period, CHARGED[2], [0, alarm, 1]);
    }

    scenario.clock_stopped = true;
    scenario.add(56, CHARGED[2], [0, 0, 1], "");
    scenario
}

/// Builds `sketch.elf` with the parts of Arduino's core that it uses.
fn build(folder: &Folder) {
    let (core, libraries) = (
        format!("{ARDUINO}/cores/arduino"),
        format!("{ARDUINO}/libraries"),
    );
    let uno = format!(
        "avr-gcc -mmcu=atmega328p -DF_CPU=16000000L -Os -ffunction-sections -fdata-sections -I{core} \
         -I{ARDUINO}/variants/standard -I{libraries}/EEPROM/src -I{libraries}/Wire/src"
    );
    let compile = format!("{uno} -xc++ -std=gnu++11 -include Arduino.h -Wall -Wextra -Werror");
    folder.run(&mut folder.command(&format!("{compile} -c arduino.ino -o sketch.o")));
    let sources = "hooks.c wiring.c wiring_analog.c wiring_digital.c main.cpp abi.cpp Print.cpp \
                   HardwareSerial.cpp HardwareSerial0.cpp";
    let sources = sources
        .split_whitespace()
        .map(|file| format!("{core}/{file}"));
    let wire = format!("{libraries}/Wire/src/Wire.cpp {libraries}/Wire/src/utility/twi.c");
    let link = format!("{uno} -w -std=gnu++11 -Wl,--gc-sections sketch.o {wire} -o sketch.elf");
    folder.run(folder.command(&link).args(sources));
}

#[test]
fn the_sketch_sleeps_and_carries_on_across_power_cuts() {
    let files = [ARDUINO, "/usr/include/simavr/sim_avr.h"];
    if !has("avr-gcc") || !has("cc") || !files.into_iter().all(has_file) {
        return;
    }
    let problem = Problem::load(path("examples/sensor_node.yaml")).unwrap();
    let (synthesis, folder) = (problem.synthesize().unwrap(), Folder::new());
    folder.write("sensor_node.h", &synthesis.c().unwrap());
    for name in ["arduino.ino", "storage.h"] {
        folder.write(name, &text(&format!("examples/arduino/{name}")));
    }
    build(&folder);
    folder.write("uno.c", &glue("uno.c"));
    folder.run(&mut folder.command("cc uno.c -o uno -lsimavr"));

    let scenario = scenario(synthesis.machine());
    let output = folder.feed("./uno sketch.elf", &scenario.lines);
    let lines = output.lines().map(|line| line.split_once(',').unwrap());
    let (said, asleep): (Vec<_>, Vec<_>) = lines.unzip();
    assert_eq!(said, scenario.says);
    assert!(
        ["sample", "upload", "siren"]
            .iter()
            .all(|action| said.contains(action))
    );
    assert!(
        asleep
            .iter()
            .all(|percent| percent.parse::<u8>().unwrap() >= 90),
        "{asleep:?}"
    );
}
