# Names outside ASCII.
name: Wärmepumpe
constants:
  ÉTÉ: [1, 3]
energy: {capacity: 300, unit: µJ}
inputs:
  größe: 0..=1
  天气: [晴, 雨]
state:
  режим: {type: [день, ночь], init: день}
define:
  收获: if 天气 == 晴 then ÉTÉ[größe] else 1
every_step:
  energy: 收获
actions:
  arrêt:
    set: {режим: ночь}
  加热:
    params: {功率: 1..=2}
    energy: -7 * 功率
    set: {режим: день}
assume:
  - name: größe bleibt klein ☂
    always: 天气 == 雨 -> größe == 0
guarantee:
  - infinitely_often: 加热
