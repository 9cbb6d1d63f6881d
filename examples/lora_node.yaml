# A solar LoRa sensor whose packets can get lost. It must deliver a reading every four hours, and
# measures more often when the sun allows. `joulesmith size` gives its battery in mAh.
#
# The radio's currents are the typical ones in table 6 of Semtech's SX1276/77/78/79 datasheet.
# The sunlight is three columns of NREL's TMY3 file for Greensboro, North Carolina (station 723170), by
# way of pvlib's sample data. All other figures are this design's own.
name: lora_node
period: 1 h

types:
  power: [low, high]

constants:
  TX: {low: 29 mA, high: 120 mA}   # at +13 dBm and +20 dBm
  RX: 12 mA
  RADIO_ASLEEP: 0.2 uA
  SENSOR: 25 mA * 10 s             # for one reading
  BOARD: 20 uA                     # the rest of the board, on average
  PANEL: 12 mW                     # into the cell, at 1000 W/m²
  CELL: 3.7 V                      # behind a linear regulator, so every current is the cell's
  WORTH: [0, 100, 160, 200, 225, 240, 250]   # of so many readings in one hour

energy:
  capacity: 6 mAh * CELL
  minimum: 0.5 mAh * CELL
  gauge_error: 5%
  unit: 0.001 mAh * 3.7 V

harvest:
  file: greensboro.csv
  columns: {light: GHI (W/m^2)}
  power: light / 1000 * PANEL
  margin: 40%                      # wide, since a typical year has no bad winter in it

outcomes:
  acked: bool

state:
  hour: {type: 0..=23, init: 0}

define:
  loud: send and send.power == high

every_step:
  energy: -(BOARD + RADIO_ASLEEP) * CELL * 1 h
  set:
    hour: (hour + 1) % 24

actions:
  sleep:
  send:
    params: {power: power, readings: 1..=6}
    energy: -(readings * SENSOR + TX[power] * 1.5 s + RX * 2 s) * CELL

assume:
  - name: a second try at high power gets through
    always: loud and prev(loud and not acked, false) -> acked

guarantee:
  - name: a reading arrives every four hours
    whenever: true
    eventually: send and acked
    within: 3 h

typical:
  acked: if loud then 95% else 70%

reward:
  data: if send and acked then WORTH[send.readings] else 0

fallback: sleep
