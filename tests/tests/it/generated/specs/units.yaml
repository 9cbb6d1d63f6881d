# Energies that are computed exactly on the device, and rounded there.
name: units
period: 90 s
types: {mode: [sleep, listen, talk]}
constants:
  DRAW: {sleep: 17 uA, listen: 4.6 mA, talk: 29 mA}
energy: {capacity: 2.5 mAh * 3.7 V, minimum: 1.1 J, unit: 0.25 J}
inputs: {light: 0..=3, call: bool}
every_step:
  energy: 0.85 * (light + 1) * 41.3 mW * 90 s
actions:
  run:
    params: {mode: mode}
    energy: -DRAW[mode] * 3.3 V * 90 s - 1
guarantee:
  - {whenever: call, eventually: run(talk), within: 10 min}
