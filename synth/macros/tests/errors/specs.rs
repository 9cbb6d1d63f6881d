joulesmith_macros::synthesize!(
    "
    inputs: {cloudy: bool}
    actions:
      idle: {when: not clody}
    "
);

joulesmith_macros::synthesize!(
    "
    name: beacon
    energy: {capacity: 4, unit: J}
    actions:
      charge: {energy: 2}
      transmit: {energy: -5}
    guarantee:
      - infinitely_often: transmit
    "
);

fn main() {}
