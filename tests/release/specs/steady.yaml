# Synthesized with `--mean-payoff`.
inputs:
  sunny: bool
state:
  queued: {type: 0..=2, init: 0}
actions:
  charge: {energy: if sunny then 4 else 2}
  sense: {when: queued < 2, energy: -1, set: {queued: queued + 1}}
  send: {when: queued == 2, energy: -6, set: {queued: 0}}
guarantee:
  - infinitely_often: send
