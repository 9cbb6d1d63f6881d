//! Each line of input is a run: whether it has a gauge, its first level, its length and its harvests.
//! The answer is its reward, the hours that it could not pay for, and its missed deadlines.

mod node;

const WORTH: [u32; 7] = [0, 100, 160, 200, 225, 240, 250];

fn main() {
    for line in std::io::stdin().lines() {
        let numbers: Vec<f64> = line.unwrap().split(' ').map(|number| number.parse().unwrap()).collect();
        let (mut controller, mut level) = (node::Controller::new(), numbers[1]);
        let (mut reward, mut flat, mut late, mut waited) = (0, 0, 0, 0);
        for harvest in &numbers[3..] {
            if numbers[0] == 1.0 {
                controller.sync_energy(level as u64).unwrap();
            }
            let mut packets = match controller.step_anyway(node::Inputs {}).0 {
                node::Action::Send { packets } => u32::from(packets),
                node::Action::Sleep => 0,
            };
            if level + harvest < f64::from(27 + 100 * packets) {
                (packets, flat) = (0, flat + 1);
            }
            level = (level + (harvest - f64::from(27 + 100 * packets))).clamp(0.0, node::MAX_LEVEL as f64);
            waited = if packets > 0 { 0 } else { waited + 1 };
            late += u32::from(waited > 0 && waited % 4 == 0);
            reward += WORTH[packets as usize];
        }
        println!("{reward} {flat} {late}");
    }
}
