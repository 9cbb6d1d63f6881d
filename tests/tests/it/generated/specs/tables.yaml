# A decision and credits that are too irregular for branches.
energy: {capacity: 70}
inputs:
  key: -6..=6
state:
  place: {type: 0..=22, init: 0}
every_step:
  energy: place * place % 23 - 6
  set:
    place: (place + 1) % 23
actions:
  turn:
    params: {by: 0..=2}
    when: by == (place * place * 7 + key * key * key * place) % 29 % 3
  send:
    energy: -9
guarantee:
  - infinitely_often: send
