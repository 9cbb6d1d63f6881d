# Right: at least 20 samples a day, and every downlink.
energy: {capacity: 100}
state: {hour: {type: 0..=23, init: 0}}
every_step: {energy: 5, set: {hour: (hour + 1) % 24}}
actions:
  idle:
  sample: {energy: -1}
  downlink: {when: hour == 0, energy: -1}
guarantee:
  - infinitely_often: sample
  - infinitely_often: downlink
