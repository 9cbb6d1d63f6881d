// Answers the calls on standard input, one a line: a letter, a count, and that many numbers.
//
// `n` starts at a level, `o` opens saved bytes and `s` steps. Each is answered with the action, the
// variables and the level, or else with the fault. `w` writes the saved bytes.

use std::io::Write;

use joulesmith_runtime::{Fault, Reflect};

fn numbers(write: impl FnOnce(&mut dyn FnMut(i64))) -> String {
    let mut words = Vec::new();
    write(&mut |number| words.push(number.to_string()));
    words.join(" ")
}

fn drive<C: Reflect + Default, const N: usize>(
    start: fn(u64) -> Result<C, Fault>,
    open: fn(&[u8]) -> Result<C, Fault>,
    save: fn(&C) -> [u8; N],
) {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    let mut controller = C::default();
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let words = line.split_ascii_whitespace().skip(2);
        let values: Vec<i64> = words.map(|word| word.parse().unwrap()).collect();
        let mut replace = |new: Result<C, Fault>| new.map(|new| controller = new).map(|()| None);
        let result = match &line[..1] {
            "n" => replace(start(values[0] as u64)),
            "o" => replace(open(&Vec::from_iter(values.iter().map(|&it| it as u8)))),
            "s" => controller.step(C::inputs_from(&values).unwrap()).map(Some),
            _ => {
                let hex = save(&controller).map(|byte| format!("{byte:02x}"));
                writeln!(out, "{}", hex.concat()).unwrap();
                continue;
            }
        };
        match result {
            Ok(action) => writeln!(
                out,
                "{}\t{}\t{}",
                numbers(|out| action.into_iter().for_each(|it| C::write_action(it, out))),
                numbers(|out| C::write_state(controller.state(), out)),
                controller.energy()
            ),
            Err(Fault::AssumptionBroken(_)) => writeln!(out, "unlawful"),
            Err(Fault::SaveDamaged) => writeln!(out, "damaged"),
            Err(Fault::SaveForeign) => writeln!(out, "foreign"),
            Err(fault) => writeln!(out, "{fault:?}"),
        }
        .unwrap();
    }
}

/// Defines a `main` that drives the module which its argument names.
macro_rules! subjects {
    ($($module:ident opens with $open:path;)*) => {
        $(mod $module;)*

        fn main() {
            match std::env::args().nth(1).unwrap().as_str() {
                $(stringify!($module) => {
                    drive($module::Controller::with_energy, $open, $module::Controller::save)
                })*
                other => panic!("there is no subject {other}"),
            }
        }
    };
}
