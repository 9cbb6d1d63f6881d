# Deadlines on both sides, and one of everything that the generated API has.
constants:
  GAIN: [2, 4, 7]
types:
  gear: [low, high]
energy: {capacity: 30, initial: 20, unit: J}
inputs:
  sun: 0..=2
  cold: bool
  wanted: gear
state:
  warmth: {type: -3..=3, init: -1}
  setting: {type: gear, init: low}
every_step:
  energy: GAIN[sun] - 3
actions:
  idle:
    set:
      warmth: max(warmth - 1, -3)
  heat:
    params: {power: 1..=2}
    energy: -power - (if setting == high then 1 else 0)
    set:
      warmth: min(warmth + power, 3)
      setting: wanted
assume:
  - name: sun is warm
    always: sun == 2 -> not cold
  - name: sun returns
    whenever: sun < 2
    eventually: sun == 2
    within: 2
guarantee:
  - name: cold is answered
    whenever: cold
    eventually: heat
    within: 4
  - name: it gets warm
    infinitely_often: warmth > 0
