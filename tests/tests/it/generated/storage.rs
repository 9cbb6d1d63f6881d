//! The advice on saved states, as the examples and the manual give it, in Rust and in C.

use fastrand::Rng;
use joulesmith::Problem;
use joulesmith_tests::{path, text};

use super::examples::sensor_node::{self, Controller, Fault, Inputs};
use super::toolchain::{Folder, c_warnings};
use two_slots::{SLOT_LEN, Slots, load, store};

#[path = "../../../../examples/embassy/src/storage.rs"]
#[allow(unreachable_pub)]
mod two_slots;

/// Loads from each memory in a file and stores again, and prints a hash of the result.
const C_MAIN: &str = r#"
#include <stdio.h>
#include <string.h>
#include "storage.h"
static uint8_t memory[2 * SLOT_LEN];
static void read_slot(int slot, uint8_t bytes[SLOT_LEN]) { memcpy(bytes, memory + slot * SLOT_LEN, SLOT_LEN); }
static void write_slot(int slot, const uint8_t bytes[SLOT_LEN]) { memcpy(memory + slot * SLOT_LEN, bytes, SLOT_LEN); }
int main(void)
{
    for (FILE *file = fopen("memories", "rb"); fread(memory, sizeof memory, 1, file) == 1;) {
        sensor_node_controller controller;
        sensor_node_init(&controller);
        const bool opened = load(&controller) == SENSOR_NODE_OK;
        store(&controller);
        uint32_t hash = opened;
        for (size_t at = 0; at < sizeof memory; at++) {
            hash = hash * 31 + memory[at];
        }
        printf("%lu\n", (unsigned long)hash);
    }
    return 0;
}
"#;

/// What release 140b951 saved after two steps.
const FORMAT_1: [u8; 16] = *b"\x01\xb2\xc9\xf5\xd0\x00\x07\x02\x01\x01\x00\x01\xfc\xc6\xfd\x10";

#[derive(Clone, Copy)]
enum Medium {
    /// Each byte is replaced on its own.
    Eeprom,
    /// The slot is erased, which sets bits, and then written, which clears some.
    Flash,
}

#[derive(Clone, Copy, Debug)]
struct Memory([[u8; SLOT_LEN]; 2]);

impl Slots for Memory {
    fn read(&mut self, slot: usize) -> [u8; SLOT_LEN] {
        self.0[slot]
    }

    fn write(&mut self, slot: usize, bytes: &[u8; SLOT_LEN]) {
        self.0[slot] = *bytes;
    }
}

impl Memory {
    /// All that a power cut can leave on the way to `after`: with each byte half changed, and changed.
    fn torn(mut self, after: Self, medium: Medium, rng: &mut Rng) -> Vec<Self> {
        let slot = usize::from(self.0[0] == after.0[0]);
        let mut changes = Vec::new();
        if let Medium::Flash = medium {
            let mut order = Vec::from_iter(0..SLOT_LEN);
            match rng.bool() {
                true => order.reverse(),
                false => rng.shuffle(&mut order),
            }
            changes.extend(order.into_iter().map(|at| (at, 0xff)));
        }
        changes.extend(after.0[slot].into_iter().enumerate());
        let mut left = Vec::new();
        for (at, byte) in changes {
            let old = self.0[slot][at];
            let half = match medium {
                Medium::Eeprom => rng.u8(..),
                Medium::Flash => old ^ (old ^ byte) & rng.u8(..),
            };
            for value in [half, byte].into_iter().filter(|_| old != byte) {
                self.0[slot][at] = value;
                left.push(self);
            }
        }
        left
    }

    /// What `C_MAIN` prints for it.
    fn hash_after_storing(mut self) -> u32 {
        let opened = load(&mut self);
        store(&mut self, &opened.clone().unwrap_or_default());
        let add = |hash: u32, &byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte));
        self.0
            .as_flattened()
            .iter()
            .fold(opened.is_ok().into(), add)
    }
}

/// Stores `count` states with a cut at every byte of each, and returns all that was left in memory.
fn cut_at_every_byte(mut memory: Memory, medium: Medium, count: usize) -> Vec<Memory> {
    let (mut rng, mut controller, mut seen) = (Rng::with_seed(1), Controller::new(), vec![memory]);
    for _ in 0..count {
        let inputs = Inputs {
            cloudy: false,
            alarm: false,
            link_up: rng.bool(),
        };
        controller.sync_energy(rng.u64(30..=60)).unwrap();
        controller.step(inputs).unwrap();
        let (before, mut after) = (load(&mut memory), memory);
        store(&mut after, &controller);
        assert_eq!(load(&mut after).as_ref(), Ok(&controller));
        let mut torn = memory.torn(after, medium, &mut rng);
        for left in &mut torn {
            let opened = load(left);
            assert!(
                opened == before || opened.as_ref() == Ok(&controller),
                "{opened:?} in {left:?}"
            );
        }
        // Now and then the device lives on from a torn write, often from one in the last bytes.
        memory = match rng.u8(..16) {
            0 => torn[rng.usize(..torn.len())],
            1 => torn[torn.len() - rng.usize(2..5)],
            _ => after,
        };
        seen.extend(torn);
    }
    seen
}

#[test]
fn a_cut_at_any_byte_leaves_the_state_before_or_the_new_one() {
    let mut rng = Rng::with_seed(2);
    let mut starts = vec![Memory([[0; SLOT_LEN]; 2]), Memory([[0xff; SLOT_LEN]; 2])];
    starts.push(Memory(
        [(); 2].map(|()| [(); SLOT_LEN].map(|()| rng.u8(..))),
    ));
    for mut blank in starts.clone() {
        assert_eq!(load(&mut blank), Err(Fault::SaveDamaged));
        // Older firmware left a bare state at the start.
        for bare in [&FORMAT_1[..], &Controller::new().save()] {
            let mut upgraded = blank;
            upgraded.0[0][..bare.len()].copy_from_slice(bare);
            assert_eq!(load(&mut upgraded), Ok(Controller::migrate(bare).unwrap()));
            starts.push(upgraded);
        }
    }
    let mut seen = Vec::new();
    for medium in [Medium::Eeprom, Medium::Flash] {
        // The sequence number wraps around, from either slot to the other.
        for slot in 0..2 {
            let mut late = starts[1];
            late.0[slot][..FORMAT_1.len()].copy_from_slice(&FORMAT_1);
            late.0[slot][SLOT_LEN - 2..].copy_from_slice(&[0xf0, 0x0f]);
            let left = cut_at_every_byte(late, medium, 60);
            assert!(
                left.iter()
                    .any(|memory| memory.0[slot].ends_with(&[0, 0xff]))
            );
            seen.extend(left);
        }
        seen.extend(
            starts
                .iter()
                .flat_map(|&start| cut_at_every_byte(start, medium, 12)),
        );
    }

    let (problem, folder) = (
        Problem::load(path("examples/sensor_node.yaml")).unwrap(),
        Folder::new(),
    );
    folder.write("sensor_node.h", &problem.synthesize().unwrap().c().unwrap());
    folder.write("storage.h", &text("examples/arduino/storage.h"));
    folder.write("main.c", C_MAIN);
    let bytes = seen.iter().flat_map(|memory| memory.0.as_flattened());
    folder.write("memories", &Vec::from_iter(bytes.copied()));
    folder.run(&mut folder.command(&format!("cc -std=c99 -O1 {} main.c -o main", c_warnings())));
    let hashes = folder.run(&mut folder.command("./main"));
    assert_eq!(hashes.lines().count(), seen.len());
    for (memory, hash) in seen.iter().zip(hashes.lines()) {
        assert_eq!(hash.parse(), Ok(memory.hash_after_storing()), "{memory:?}");
    }
}

/// The manual's block of code in this language that defines `boot`.
fn manuals_boot(language: &str) -> String {
    let manual = text("docs/firmware.md");
    let mut blocks = manual
        .split("```")
        .filter_map(|block| block.strip_prefix(language));
    blocks
        .find(|block| block.contains(" boot("))
        .unwrap()
        .into()
}

/// Both programs boot in the middle of each step of four days, and again after it.
const RUST_BOOTS: &str = "
include!(\"node.rs\");
fn main() {
    let mut node = Controller::new();
    for _ in 0..96 {
        node.step(Inputs {}).unwrap();
        let mut slot = [0xff; 99];
        slot[..SAVED_LEN].copy_from_slice(&node.save());
        node = boot(&slot, MAX_LEVEL + GAUGE_ERROR - 2).unwrap();
        node = boot(&node.save(), MAX_LEVEL + GAUGE_ERROR).unwrap();
        println!(\"{} {}\", node.state().hour, MAX_LEVEL - HARVEST_SHORTFALL - node.energy());
    }
}";
const C_BOOTS: &str = r#"
int main(void)
{
    const lora_node_inputs inputs = {0};
    lora_node_controller node;
    lora_node_action action;
    uint8_t slot[99] = {0};
    lora_node_init(&node);
    for (int step = 0; step < 96; step++) {
        assert(lora_node_step(&node, &inputs, &action) == LORA_NODE_OK);
        for (uint64_t more = 0; more <= 2; more += 2) {
            lora_node_save(&node, slot);
            lora_node_init(&node);
            assert(boot(&node, slot, sizeof slot, LORA_NODE_MAX_LEVEL + LORA_NODE_GAUGE_ERROR - 2 + more) == LORA_NODE_OK);
        }
        printf("%d %d\n", lora_node_current_state(&node)->hour, (int)(LORA_NODE_MAX_LEVEL - LORA_NODE_HARVEST_SHORTFALL - lora_node_energy(&node)));
    }
    return 0;
}"#;

#[test]
fn the_manuals_boot_works_in_mid_step_and_between_steps() {
    let problem = Problem::load(path("examples/lora_node.yaml")).unwrap();
    let (synthesis, folder) = (problem.synthesize().unwrap(), Folder::new());
    folder.write("node.rs", &synthesis.rust().unwrap());
    folder.write("node.h", &synthesis.c().unwrap());
    folder.write("main.rs", &(manuals_boot("rust\n") + RUST_BOOTS));
    let includes = "#include <assert.h>\n#include <stdio.h>\n#include \"node.h\"\n";
    folder.write(
        "main.c",
        &format!("{includes}{}{C_BOOTS}", manuals_boot("c\n")),
    );
    folder.run(folder.rust("rustc", "").args(["--edition=2021", "-orust"]));
    folder.run(&mut folder.command(&format!("cc -std=c99 {} main.c -o c", c_warnings())));
    let expected: String = (1..=96).map(|step| format!("{} 0\n", step % 24)).collect();
    for program in ["./rust", "./c"] {
        assert_eq!(folder.run(&mut folder.command(program)), expected);
    }
}
