//! Energies with units against exact integers.

use fastrand::Rng;

use super::assert_alike;

/// A decimal with one of two units, and its value in millionths of the larger.
fn figure(rng: &mut Rng, unit: &str) -> (String, i128) {
    let thousandths = rng.i128(1..4000);
    let text = format!("{}.{:03}", thousandths / 1000, thousandths % 1000);
    match rng.bool() {
        true => (format!("{text} {unit}"), thousandths * 1000),
        false => (format!("{thousandths} m{unit}"), thousandths * 1000),
    }
}

#[test]
fn a_step_is_summed_exactly_and_rounded_down_once() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let [panel, dim, idle] = ["W"; 3].map(|unit| figure(&mut rng, unit));
        let [current, voltage, burst, unit] =
            ["A", "V", "s", "J"].map(|unit| figure(&mut rng, unit));
        let (share, whole) = (rng.i128(1..8), rng.i128(0..3));
        let short = format!(
            "
constants: {{PANEL: [0, {}, {}], SEND: {} * {} * {}}}
energy: {{capacity: 0.01 Wh, unit: {}}}
inputs: {{sun: 0..=2}}
every_step:
  energy: (PANEL[sun] - {} / {share}) * 0.05 min
actions:
  rest:
  mend: {{energy: {whole}}}
  send:
    params: {{times: 1..=2}}
    energy: -times * SEND - {whole}
",
            dim.0, panel.0, current.0, voltage.0, burst.0, unit.0, idle.0
        );
        // Everything in 10^-18 J, times `share`.
        let (tera, one) = (10_i128.pow(12), unit.1 * 10_i128.pow(12) * share);
        let send = current.1 * voltage.1 * burst.1 * share;
        let row = |own: i128| {
            [0, dim.1, panel.1].map(|sun| ((sun * share - idle.1) * 3 * tera + own).div_euclid(one))
        };
        let plain = format!(
            "
constants: {{STEP: {:?}}}
energy: {{capacity: {}}}
inputs: {{sun: 0..=2}}
actions:
  act:
    params: {{which: 0..=3}}
    energy: STEP[which][sun]
",
            [0, whole * one, -send - whole * one, -2 * send - whole * one].map(row),
            36_000_000 / unit.1
        );
        assert_alike(&short, &plain);
    }
}

#[test]
fn a_duration_is_rounded_against_the_controller() {
    let spec = |period: &str, [sun, lull, send, rest]: [String; 4]| {
        format!(
            "{period}
energy: {{capacity: 20}}
inputs: {{sun: bool, call: bool}}
every_step: {{energy: if sun then 9 else -1}}
actions: {{rest: , send: {{energy: -2}}}}
assume:
  - {{whenever: true, eventually: sun, within: {sun}}}
  - {{whenever: call, then: not call, during: {lull}}}
guarantee:
  - {{whenever: call, eventually: send, within: {send}}}
  - {{whenever: send, then: rest, during: {rest}}}
"
        )
    };
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        // In tenths of a minute, so that some durations are whole steps.
        let period = rng.u32(1..5);
        let tenths = [(); 4].map(|()| rng.u32(period..=3 * period));
        let mut write = |tenths: u32| match rng.u8(..3) {
            0 => format!("{}.{} min", tenths / 10, tenths % 10),
            1 => format!("{} s", tenths * 6),
            _ => format!("{tenths} h / 600"),
        };
        let short = spec(&format!("period: {}", write(period)), tenths.map(write));
        let [sun, lull, send, rest] = tenths;
        let steps = [
            sun.div_ceil(period),
            lull / period,
            send / period,
            rest.div_ceil(period),
        ];
        assert_alike(&short, &spec("", steps.map(|steps| steps.to_string())));
    }
}
