# A solar-powered sensor on a supercapacitor.
name: sensor_node
period: 2 h

constants:
  SUN: [0, 0, 0, 2, 5, 8, 8, 5, 2, 0, 0, 0]
  MAX_CLOUDY: 2

energy:
  capacity: 60
  unit: J

inputs:
  cloudy: bool
  alarm: bool
  link_up: bool

state:
  slot: {type: 0..=11, init: 0}
  cloudy_run: {type: 0..=MAX_CLOUDY, init: 0}
  alarm_today: {type: bool, init: false}
  samples: {type: 0..=3, init: 0}

define:
  harvest: if cloudy then SUN[slot] / 2 else SUN[slot]

every_step:
  energy: harvest - 1
  set:
    slot: (slot + 1) % 12
    cloudy_run: if cloudy then cloudy_run + 1 else 0
    alarm_today: slot != 11 and (alarm_today or alarm)

actions:
  sleep:
  sample:
    when: samples < 3
    energy: -2
    set: {samples: samples + 1}
  upload:
    when: link_up and samples == 3
    energy: -9
    set: {samples: 0}
  siren:
    energy: -6

assume:
  - name: clouds pass
    always: cloudy_run == MAX_CLOUDY -> not cloudy
  - name: one alarm a day at most
    always: alarm_today -> not alarm
  - name: the link comes back
    infinitely_often: link_up

guarantee:
  - name: alarms are sounded in time
    whenever: alarm
    eventually: siren
    within: 2 h
  - name: no false alarm
    always: siren -> alarm or alarm_today or slot == 0
  - name: data keeps flowing
    infinitely_often: upload
