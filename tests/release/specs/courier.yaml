# Several liveness goals. Only one call ever comes, so a controller that forgets it starves it.
energy: {capacity: 60}
inputs:
  call: bool
  green: bool
state:
  place: {type: 0..=6, init: 3}
  called: {type: bool, init: false}
every_step:
  set: {called: called or call}
actions:
  rest: {energy: if place == 3 then 5 else 0}
  left: {when: place > 0, energy: -2, set: {place: place - 1}}
  right: {when: place < 6 and green, energy: -2, set: {place: place + 1}}
  answer: {when: place == 6, energy: -9}
  register: {when: place == 0, energy: -7}
assume:
  - always: called -> not call
  - infinitely_often: green
guarantee:
  - whenever: call
    eventually: answer
  - eventually: register
  - infinitely_often: place == 2
  - infinitely_often: place == 4
