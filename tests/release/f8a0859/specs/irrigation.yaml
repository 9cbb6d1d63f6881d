# A solar pump waters the beds of a market garden, one valve at a time.
#
# Any of the beds may be waiting for water, which makes too many states to list. The symbolic
# engine solves it, and is picked without being asked.
name: irrigation
period: 6 h

constants:
  BEDS: 24
  PANEL: 8 W                       # at least, over a step that counts as sunny
  PUMP: 48 W
  STANDBY: 1 W

types:
  bed: 0..=BEDS - 1
  terrace: BEDS * 2 / 3..=BEDS - 1 # the last third lie uphill

energy:
  capacity: 12 V * 20 Ah
  minimum: 12 V * 4 Ah
  unit: Wh

inputs:
  sunny: bool
  dry: bool[bed]                   # a probe in each bed

define:
  run_time(b): if b in terrace then 15 min else 10 min

every_step:
  energy: ((if sunny then PANEL else 0 W) - STANDBY) * 6 h

actions:
  wait:
  water:
    params: {valve: bed}
    energy: -PUMP * run_time(valve)

assume:
  - name: the sun comes out every day
    whenever: true
    eventually: sunny
    within: 18 h

guarantee:
  - name: the terrace is pumped only in sunshine
    always: exists(b in terrace, water(b)) -> sunny
  - for: b in bed
    name: bed {b} is watered
    whenever: dry[b]
    eventually: water(b)

typical:
  sunny: 35%
  dry: 2%
