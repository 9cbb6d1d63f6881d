# A solar LoRa sensor whose packets can get lost. `joulesmith size` gives its battery in mAh.
#
# The radio's currents are the typical ones in table 6 of Semtech's SX1276/77/78/79 datasheet.
# The sunlight was measured by NOAA's SURFRAD station at Alamosa, Colorado, on 1 January 2016, and
# comes by way of pvlib's sample data. It is in W/m², as hourly means rounded down, with the
# sensor's negative readings at night taken as 0. All other figures are this design's own.
name: lora_node
period: 1 h

tables:
  SUN: {file: alamosa.csv, column: irradiance}

types:
  power: [low, high]

constants:
  TX: {low: 29 mA, high: 120 mA}   # at +13 dBm and +20 dBm
  RX: 12 mA
  RADIO_ASLEEP: 0.2 uA
  BOARD: 20 uA                     # the rest of the board, on average
  PANEL: 7 mW                      # into the cell, at 1000 W/m²
  CELL: 3.7 V                      # behind a linear regulator, so every current is the cell's

energy:
  capacity: 1.5 mAh * CELL
  minimum: 0.2 mAh * CELL
  unit: 0.001 mAh * 3.7 V

inputs:
  overcast: bool

outcomes:
  acked: bool

state:
  hour: {type: 0..=len(SUN) - 1, init: 0}

define:
  light: if overcast then SUN[hour] / 4 else SUN[hour]

every_step:
  energy: (light / 1000 * PANEL - (BOARD + RADIO_ASLEEP) * CELL) * 1 h
  set:
    hour: (hour + 1) % len(SUN)

actions:
  sleep:
  send:
    params: {power: power}
    energy: -(TX[power] * 1.5 s + RX * 2 s) * CELL

assume:
  - name: a second try at high power gets through
    always: send(high) and prev(send(high) and not acked, false) -> acked

guarantee:
  - name: a reading arrives every four hours
    whenever: true
    eventually: send and acked
    within: 3 h

typical:
  overcast: 30%
  acked: if send(high) then 95% else 70%
