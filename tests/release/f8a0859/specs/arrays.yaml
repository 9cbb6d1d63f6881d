# Arrays of every kind of element and index, and params that goals and defines read.
name: arrays
types:
  room: [hall, den]
  floor: 1..=2
  mode: [idle, busy, loop]
constants:
  COST: {hall: [1, 2], den: [3, 1]}
energy: {capacity: 30}
inputs:
  calm: bool
  ask: bool[floor]
  type: (-1..=0)[room][1]
state:
  lamp:
    type: mode[room]
    init: [idle, loop]
  at: {type: room, init: den}
  seen:
    type: (0..=1)[2][floor]
    init: [[0, 1], 0]
define:
  haste: if visit then visit.speed else 0
  wanted(f): ask[f] and seen[0][f] == 0
every_step:
  energy: 4 + type[at][0] - haste
  set:
    seen[0][f in floor]: if ask[f] then 1 else 0
actions:
  rest:
  mark:
    params: {to: mode}
    when: to in [idle, busy]
    set:
      lamp[at]: to
  visit:
    params: {where: room, speed: floor}
    energy: -COST[where][speed - 1] - count(r in room, lamp[r] == busy)
    set:
      at: where
      seen[if calm then 0 else 1][speed]: 0
assume:
  - always: not forall(f in floor, ask[f])
guarantee:
  - for: f in floor
    whenever: wanted(f)
    eventually: visit(hall, f)
    within: 2
  - always: visit and visit.where == den -> haste == 1
  - for: m in [idle, busy]
    infinitely_often: mark(m)
typical:
  ask: 20%
  type[r in room][0]: {0: 75%}
reward:
  haste: haste
fallback: rest
