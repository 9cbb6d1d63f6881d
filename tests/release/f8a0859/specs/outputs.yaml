# Outputs of every type beside actions with params, and a fallback that sets them.
name: outputs
types: {outputs: [low, high]}
energy: {capacity: 24}
inputs: {dry: "bool[2]", sun: 0..=2}
outputs:
  valve: bool[2]
  gear: outputs
  concept: -1..=1
state:
  trim: {type: -1..=1, init: 0}
every_step:
  energy: 2 + sun - 2 * count(i in 0..=1, valve[i]) - abs(concept - trim)
  set: {trim: concept}
actions:
  rest: {when: gear == low}
  pump:
    params: {turns: 1..=2}
    when: valve[0] or valve[1]
    energy: if gear == high then -turns else -2 * turns
assume:
  - always: prev(valve[0], false) -> not dry[0]
guarantee:
  - for: i in 0..=1
    whenever: dry[i]
    eventually: pump and valve[i]
  - infinitely_often: concept == -1
fallback:
  action: rest
  outputs: {valve: [false, true], gear: low, concept: 0}
