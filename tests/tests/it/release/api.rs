//! Programs that were written for the release, and code that it generated.

use joulesmith::{Emit, Language, Problem};

use super::driver::{call, compile_rust};
use super::subjects::{Point, Subject, bytes};
use super::{path, text};
use crate::generated::toolchain::Folder;

/// A folder with today's code for the specs that `api.rs` and `api.c` use.
fn generated(emit: &Emit, extension: &str) -> Folder {
    let folder = Folder::new();
    for spec in "heater.yaml wide.yaml pump.yaml names.yaml crossing.yaml arbiter.hoa".split(' ') {
        let problem = Problem::load(path("specs").join(spec)).unwrap();
        let code = problem.synthesize().unwrap().emit(emit).unwrap();
        folder.write(&format!("{}.{extension}", problem.name()), &code);
    }
    folder
}

#[test]
fn a_rust_program_finds_the_documented_api() {
    let folder = generated(&Emit::new(Language::Rust).derive("PartialOrd"), "rs");
    folder.write("main.rs", &text("programs/api.rs"));
    let flags = ["--edition=2021", "-Dwarnings"];
    folder.run(folder.rust("rustc", "").args(flags));
    folder.run(&mut folder.command("./main"));
}

#[test]
fn a_c_program_finds_the_documented_api() {
    let folder = generated(&Emit::new(Language::C), "h");
    folder.write("main.c", &text("programs/api.c"));
    folder.run(&mut folder.command("cc main.c -o main -std=c99 -Wall -Wextra -Wpedantic -Werror"));
    folder.run(&mut folder.command("./main"));
}

#[test]
fn the_releases_code_repeats_its_runs_on_todays_runtime() {
    let (folder, names) = (Folder::new(), ["heater", "sensor_node", "wide"]);
    for name in names {
        let code = text(&format!("generated/{name}.rs.txt"));
        folder.write(&format!("{name}.rs"), &code);
    }
    compile_rust(&folder, &names, "Controller::restore");
    for name in names {
        for run in Subject::named(name).recordings() {
            // Each step starts from the bytes before it, so reading is held as well as writing.
            let mut calls = call('n', &[run.points[0].level]) + "w 0\n";
            for (saved, point) in run.saved.iter().zip(&run.points[1..]) {
                calls += &(call('o', saved) + &call('s', &point.inputs) + "w 0\n");
            }
            let answers = folder.feed(&format!("./rust {name}"), &calls);
            let answers = Vec::from_iter(answers.lines());
            for (at, (point, saved)) in run.points.iter().zip(&run.saved).enumerate() {
                assert_eq!(&Point::answered(&point.inputs, answers[3 * at]), point);
                assert_eq!(&bytes(answers[3 * at + 1]), saved, "{name}, step {at}");
            }
        }
    }
}
