# No capacity, and a deadline that is met as late as it can be.
inputs:
  rain: bool
state:
  tank: {type: 0..=3, init: 0}
actions:
  wait: {energy: if rain then 2 else 3}
  fill: {when: tank < 3, energy: -100, set: {tank: tank + 1}}
  drain: {when: tank == 3, energy: 290, set: {tank: 0}}
  vent: {energy: -2}
guarantee:
  - infinitely_often: drain
  - whenever: rain
    eventually: vent
    within: 3
